// How many subjects have at least a set's properties?
// Climb from the set to all that lie above it. Keep the DISTINCT: there are far more paths than sets.
// needs: set
OPTIONAL MATCH (version:Version {graph: $graph, name: $version})
OPTIONAL MATCH (set:CharSet {graph: $graph, id: $set})
CALL (set, version) {
  MATCH (set)-[:SUBSET_OF*0..]->(above)
  WITH DISTINCT above
  MATCH (above)-[held:IN_VERSION]->(its) WHERE its = version
  RETURN sum(held.subjects) AS total
}
RETURN CASE WHEN version IS NULL THEN "There is no such version." WHEN set IS NULL THEN "There is no such set." ELSE total END AS subjects
