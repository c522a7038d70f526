// name: largest
MATCH (set)-[held:IN_VERSION]->(version) USING INDEX held:IN_VERSION(rank)
WHERE held.rank <= $limit AND version.graph = $graph AND version.name = $version
RETURN set.id AS id, set.name AS name, held.rank AS rank, held.subjects AS subjects,
       COLLECT { MATCH (set)-[:HAS]->(p:Property) RETURN p.iri } AS iris
ORDER BY rank

// name: drop
// A node that a user has linked to data of their own is only relabelled, so that their link survives.
MATCH (set:LargeSet {graph: $graph})
CALL (set) { MATCH (set)-[own:INSIDE]-(:LargeSet) DELETE own }
WITH set, EXISTS { (set)--() } AS linked
CALL (set, linked) { WITH set WHERE linked REMOVE set:LargeSet SET set:RemovedLargeSet }
CALL (set, linked) { WITH set WHERE NOT linked DELETE set }

// name: add
// An arrow is the positions of its two ends in $sets, and its values.
UNWIND $sets AS given
CREATE (set:LargeSet {graph: $graph}) SET set += given
WITH set ORDER BY set.rank
WITH collect(set) AS sets
UNWIND $arrows AS arrow
WITH sets[arrow[0]] AS lower, sets[arrow[1]] AS upper, arrow[2] AS given
CREATE (lower)-[inside:INSIDE]->(upper) SET inside = given
