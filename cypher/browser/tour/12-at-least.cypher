// How many subjects have at least a set's properties?
// Climb from the set to all that lie above it. Keep the DISTINCT: there are far more paths than sets.
// needs: set
MATCH (:CharSet {graph: $graph, id: $set})-[:SUBSET_OF*0..]->(above)
WITH DISTINCT above
MATCH (above)-[held:IN_VERSION]->(version) WHERE version.name = $version
RETURN count(above) AS sets, sum(held.subjects) AS subjects
