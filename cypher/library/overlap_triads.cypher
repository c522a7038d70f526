// Which three datasets, from three different domains, have the most entities in common?
// :param {graph: "default", limit: 20}
MATCH (set:DatasetSet)-[held:IN_OVERLAP]->(:Overlap {graph: $graph}) WHERE set.size > 2
WITH held, [(set)-[:HAS]->(dataset:Dataset) WHERE dataset.domain IS NOT NULL | dataset] AS members
UNWIND members AS a
UNWIND [b IN members WHERE b.name > a.name AND b.domain <> a.domain] AS b
UNWIND [c IN members WHERE c.name > b.name AND NOT c.domain IN [a.domain, b.domain]] AS c
RETURN [a.name, b.name, c.name] AS datasets, [a.domain, b.domain, c.domain] AS domains, sum(held.entities) AS entities
ORDER BY entities DESC, datasets LIMIT CASE WHEN $limit > 0 THEN $limit ELSE 2147483647 END
