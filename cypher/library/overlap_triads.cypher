// Which three datasets, from three different domains, have the most entities in common?
// :param {graph: "default", limit: 20}
MATCH (a:Dataset)-[:IN_OVERLAP]->(overlap:Overlap {graph: $graph})
// One pair at a time, so that the sums in memory are those of one pair's third datasets.
MATCH (a)-[:SHARES {overlap: overlap.key}]->(b) WHERE a.domain <> b.domain
CALL (overlap, a, b) {
  MATCH (a)<-[:HAS]-(set)-[:HAS]->(b)
  MATCH (set)-[held:IN_OVERLAP]->(overlap)
  MATCH (set)-[:HAS]->(c:Dataset) WHERE c.name > b.name AND c.domain <> a.domain AND c.domain <> b.domain
  RETURN c, sum(held.entities) AS entities
  ORDER BY entities DESC, c.name LIMIT CASE WHEN $limit > 0 THEN $limit ELSE 2147483647 END
}
RETURN [a.name, b.name, c.name] AS datasets, [a.domain, b.domain, c.domain] AS domains, entities
ORDER BY entities DESC, datasets LIMIT CASE WHEN $limit > 0 THEN $limit ELSE 2147483647 END
