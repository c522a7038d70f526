// Which properties grew and shrank?
// The subjects that have each property, before and after. Any two versions can be compared.
// needs: previous
OPTIONAL MATCH (old:Version {graph: $graph, name: $previous}), (new:Version {graph: $graph, name: $version})
OPTIONAL MATCH (property:Property)-[use:USED_IN]->(version) WHERE version IN [old, new]
WITH old, property, sum(CASE version WHEN old THEN use.subjects END) AS before,
                    sum(CASE version WHEN new THEN use.subjects END) AS after
WHERE before <> after OR old IS NULL
RETURN coalesce(property.name, "There is no such version.") AS name,
       CASE WHEN old IS NOT NULL THEN before END AS before, CASE WHEN old IS NOT NULL THEN after END AS after
ORDER BY abs(after - before) DESC LIMIT 20
