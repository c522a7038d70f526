// Which datasets share most entities with one? With a domain, also how many each shares with that domain's datasets.
// The pluralism is the mean number of datasets that tell of one of its entities: itself and those listed so far.
// A null dataset is the one that shares most.
// :param {graph: "default", dataset: null, domain: null, limit: 20}
MATCH (mine:Dataset)-[:IN_OVERLAP]->(overlap:Overlap {graph: $graph})
WHERE $dataset IS NULL OR mine.name = $dataset
WITH mine, overlap ORDER BY mine.shared DESC, mine.name LIMIT 1
MATCH (mine)-[pair:SHARES {overlap: overlap.key}]-(other)
WITH mine, overlap, pair, other ORDER BY pair.entities DESC, other.name
LIMIT CASE WHEN $limit > 0 THEN $limit ELSE 2147483647 END
WITH mine, overlap, collect(other) AS others, collect(pair.entities) AS counts
UNWIND range(0, size(others) - 1) AS rank
WITH mine, overlap, others[rank] AS other, counts, rank
CALL (overlap, other) {
  WITH other WHERE $domain IS NOT NULL
  MATCH (other)<-[:HAS]-(set)-[held:IN_OVERLAP]->(overlap)
  WHERE EXISTS { (set)-[:HAS]->(third:Dataset {domain: $domain}) WHERE third <> other }
  RETURN CASE WHEN $domain IS NOT NULL THEN sum(held.entities) END AS with_domain
}
RETURN other.name AS dataset, other.domain AS domain, counts[rank] AS entities,
       1 + toFloat(reduce(sum = 0, count IN counts[..rank + 1] | sum + count)) / mine.entities AS pluralism, with_domain
ORDER BY rank
