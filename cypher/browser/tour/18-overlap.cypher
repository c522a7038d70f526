// How are the datasets connected?
// A line counts the entities that two datasets have in common.
// needs: overlap
MATCH (first:Dataset)-[:IN_OVERLAP]->(overlap:Overlap {graph: $graph})
MATCH (first)-[pair:SHARES {overlap: overlap.key}]->(second)
RETURN first, pair, second
ORDER BY pair.entities DESC LIMIT 20
