// Nodes are sought by internal id, which is several times faster than by index. Such an id holds only while
// nothing deletes the node, so it is used only under the graph's lock.

// name: properties
MATCH (p:Property {graph: $graph}) WHERE p.iri IS NOT NULL RETURN p.iri AS iri, id(p) AS node

// name: add_properties
UNWIND $rows AS row
CREATE (p:Property {graph: $graph, iri: row[0], name: row[1], code: row[2]})
RETURN p.iri AS iri, id(p) AS node

// name: nodes
// One page of the sets, in the order of their ids.
MATCH (s:CharSet {graph: $graph}) WHERE s.id > $after
WITH s.id AS id, id(s) AS node ORDER BY id LIMIT 200000
RETURN collect(id) AS ids, collect(node) AS nodes

// name: sets
UNWIND $nodes AS node
MATCH (s) WHERE id(s) = node
RETURN [(s)-[:HAS]->(p) | id(p)] AS row

// name: covers
UNWIND $nodes AS node
MATCH (s) WHERE id(s) = node
RETURN [(s)-[:SUBSET_OF]->(t) | id(t)] AS row

// name: unused
MATCH (s:CharSet {graph: $graph})
WHERE s.id IS NOT NULL AND s.size > 0 AND NOT EXISTS { (s)-[:IN_VERSION|IN_FORECAST]->(:Version|Forecast) }
RETURN s.id AS id

// name: add_sets
// A row is a set's id, its caption, its signature and the nodes of its properties.
UNWIND $rows AS row
CREATE (s:CharSet {graph: $graph, id: row[0], name: row[1], signature: row[2], size: size(row[3])})
WITH s, row
CALL (s, row) {
  UNWIND row[3] AS node
  MATCH (p) WHERE id(p) = node
  CREATE (s)-[:HAS]->(p)
}
RETURN collect(id(s)) AS nodes

// name: misnamed
// A row is a set's node and the name that it should have. So is a row of the next statement.
UNWIND $rows AS row
MATCH (s) WHERE id(s) = row[0] AND coalesce(s.name, "") <> row[1]
  AND none(mark IN $excused WHERE coalesce(s.name, "") CONTAINS mark)
RETURN collect(row) AS rows

// name: rename
UNWIND $rows AS row
MATCH (s) WHERE id(s) = row[0]
SET s.name = row[1]

// name: add_edges
// A row is a set's node and the nodes of the sets directly above it. So is a row of the next statement.
UNWIND $rows AS row
MATCH (s) WHERE id(s) = row[0]
UNWIND row[1] AS node
MATCH (t) WHERE id(t) = node
CREATE (s)-[:SUBSET_OF]->(t)

// name: drop_edges
UNWIND $rows AS row
MATCH (s) WHERE id(s) = row[0]
UNWIND row[1] AS node
MATCH (t) WHERE id(t) = node
WITH s, t
MATCH (s)-[edge:SUBSET_OF]->(t)
DELETE edge

// name: drop_repeated_edges
UNWIND $nodes AS node
MATCH (s)-[edge:SUBSET_OF]->(t) WHERE id(s) = node
WITH s, t, collect(edge) AS edges
FOREACH (edge IN edges[1..] | DELETE edge)

// name: drop_sets
// A node that a user has linked to data of their own only leaves the graph, so that their link survives.
UNWIND $nodes AS node
MATCH (s) WHERE id(s) = node
CALL (s) { MATCH (s)-[own:HAS|SUBSET_OF|MOVED]-(other:CharSet|Property {graph: $graph}) DELETE own }
WITH s, EXISTS { (s)--() } AS linked
CALL (s, linked) { WITH s WHERE linked REMOVE s:CharSet SET s:RemovedCharSet }
CALL (s, linked) { WITH s WHERE NOT linked DELETE s }

// name: drop_unused_properties
// As with a set, a node that a user has linked to is only relabelled.
MATCH (p:Property {graph: $graph})
WHERE p.iri IS NOT NULL AND p.code IS NOT NULL AND NOT EXISTS { (p)<-[:HAS]-(:CharSet) }
WITH p, EXISTS { (p)--() } AS linked
CALL (p, linked) { WITH p WHERE linked REMOVE p:Property SET p:RemovedProperty }
CALL (p, linked) { WITH p WHERE NOT linked DELETE p }
