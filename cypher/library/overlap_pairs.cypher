// Which pairs of datasets share entities, and how many of those only the links reveal?
// They are in order of "entities" or of "gain". With only_closure, a pair that shares any IRI is left out.
// :param {graph: "default", by: "entities", only_closure: false, limit: 20}
MATCH (first:Dataset)-[:IN_OVERLAP]->(overlap:Overlap {graph: $graph})
MATCH (first)-[pair:SHARES {overlap: overlap.key}]->(second)
WHERE NOT $only_closure OR pair.same_iri = 0
RETURN [first.name, second.name] AS datasets, pair.entities AS entities, pair.same_iri AS same_iri,
       pair.entities - pair.same_iri AS gain
ORDER BY CASE $by WHEN "gain" THEN gain ELSE entities END DESC, datasets
LIMIT CASE WHEN $limit > 0 THEN $limit ELSE 2147483647 END
