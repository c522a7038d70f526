// How many subjects, and how many sets, have each property? A null version is the latest; limit 0 gives all.
// :param {graph: "default", version: null, limit: 20}
MATCH (version:Version {graph: $graph})
WHERE $version IS NULL OR version.name = $version
WITH version ORDER BY version.position DESC LIMIT 1
MATCH (p:Property)-[use:USED_IN]->(version)
RETURN p.iri AS property, use.subjects AS subjects, use.sets AS sets
ORDER BY subjects DESC, property LIMIT CASE WHEN $limit > 0 THEN $limit ELSE 2147483646 END
