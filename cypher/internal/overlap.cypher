// The diagram of dataset sets is written by the statements of diagram.cypher, under its own labels.
// Counts are written to a PendingOverlap, which no query looks at.

// name: add_properties
// Takes the place of the statement in diagram.cypher. A row is a dataset's name, an unused caption and its code.
UNWIND $rows AS row
CREATE (p:Dataset {graph: $graph, name: row[0], code: row[2]})
RETURN p.name AS iri, id(p) AS node

// name: read
MATCH (overlap:Overlap {graph: $graph}) WHERE overlap.key IS NOT NULL
RETURN properties(overlap) AS overlap, [(dataset:Dataset)-[:IN_OVERLAP]->(overlap) | properties(dataset)] AS datasets

// name: counts
MATCH (s:DatasetSet)-[held:IN_OVERLAP]->(:Overlap {graph: $graph})
RETURN [(s)-[:HAS]->(dataset:Dataset) | dataset.name] AS datasets, held.entities AS entities

// name: pending
// Finds anything that an interrupted command left: staged counts, or a dataset or set that is not published.
MATCH (n:PendingOverlap|Dataset|DatasetSet {graph: $graph})
WHERE n:PendingOverlap OR (n.code IS NOT NULL OR n.size > 0) AND NOT EXISTS { (n)-[:IN_OVERLAP]->(:Overlap) }
RETURN 1 AS found LIMIT 1

// name: add_pending
CREATE (overlap:PendingOverlap {graph: $graph, key: $key}) RETURN id(overlap) AS node

// name: add_counts
MATCH (overlap) WHERE id(overlap) = $overlap
UNWIND $rows AS row
MATCH (s) WHERE id(s) = row[0]
CREATE (s)-[:IN_OVERLAP {entities: row[1]}]->(overlap)

// name: add_pairs
UNWIND $rows AS row
MATCH (a) WHERE id(a) = row[0]
MATCH (b) WHERE id(b) = row[1]
CREATE (a)-[:SHARES {overlap: $key, entities: row[2], same_iri: row[3]}]->(b)

// name: retire
// This and `reveal` run in one transaction, which publishes the new overlap.
MATCH (overlap:Overlap {graph: $graph}) WHERE overlap.key IS NOT NULL
REMOVE overlap:Overlap SET overlap:PendingOverlap

// name: reveal
MATCH (overlap:PendingOverlap {graph: $graph, key: $key})
REMOVE overlap:PendingOverlap SET overlap:Overlap, overlap += $figures
WITH overlap
UNWIND $datasets AS given
MATCH (dataset:Dataset {graph: $graph, name: given.name})
SET dataset += given
CREATE (dataset)-[:IN_OVERLAP]->(overlap)

// name: set_domain
MATCH (dataset:Dataset {graph: $graph})-[:IN_OVERLAP]->(:Overlap) WHERE dataset.name IN $names
SET dataset.domain = $domain

// name: drop_pending_counts
MATCH (:PendingOverlap {graph: $graph})<-[held:IN_OVERLAP]-(:DatasetSet|Dataset)
WITH held LIMIT 50000
DELETE held
RETURN count(*) AS dropped

// name: drop_pending_pairs
MATCH (overlap:PendingOverlap {graph: $graph})
MATCH (dataset:Dataset {graph: $graph}) WHERE dataset.name IS NOT NULL
MATCH (dataset)-[pair:SHARES {overlap: overlap.key}]->()
WITH pair LIMIT 50000
DELETE pair
RETURN count(*) AS dropped

// name: drop_pending
// A node that a user has linked to data of their own is only relabelled, so that their link survives.
MATCH (overlap:PendingOverlap {graph: $graph})
WITH overlap, EXISTS { (overlap)--() } AS linked
CALL (overlap, linked) { WITH overlap WHERE linked REMOVE overlap:PendingOverlap SET overlap:RemovedOverlap }
CALL (overlap, linked) { WITH overlap WHERE NOT linked DELETE overlap }
