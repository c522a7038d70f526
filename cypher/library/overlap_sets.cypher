// Which sets of two or more datasets are exactly those of the most entities? These are the direct counts.
// :param {graph: "default", limit: 20}
MATCH (set:DatasetSet)-[held:IN_OVERLAP]->(:Overlap {graph: $graph}) WHERE set.size > 1
WITH set, held ORDER BY held.entities DESC, set.id LIMIT CASE WHEN $limit > 0 THEN $limit ELSE 2147483647 END
RETURN set.id AS id, COLLECT { MATCH (set)-[:HAS]->(dataset:Dataset) RETURN dataset.name AS name ORDER BY name } AS datasets,
       held.entities AS entities
