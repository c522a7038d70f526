// How are the datasets connected? Draws the pairs that share most entities.
// :param {graph: "default", limit: 20}
MATCH (first:Dataset)-[:IN_OVERLAP]->(overlap:Overlap {graph: $graph})
MATCH (first)-[pair:SHARES {overlap: overlap.key}]->(second)
RETURN first, pair, second
ORDER BY pair.entities DESC LIMIT CASE WHEN $limit > 0 THEN $limit ELSE 1000 END
