// Which properties grew and shrank?
// The subjects that have each property, before and after. Any two versions can be compared.
// needs: previous
MATCH (property:Property)-[use:USED_IN]->(version:Version {graph: $graph})
WITH property, sum(CASE version.name WHEN $previous THEN use.subjects END) AS before,
               sum(CASE version.name WHEN $version THEN use.subjects END) AS after
WHERE before <> after
RETURN property.name AS name, before, after ORDER BY abs(after - before) DESC LIMIT 20
