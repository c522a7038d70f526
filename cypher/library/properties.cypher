// How many subjects, and how many sets, have each property? A null version is the latest; limit 0 gives all.
// :param {graph: "default", version: null, limit: 20}
// Cypher cannot raise an error, so a date that does not parse stands in for one.
WITH CASE WHEN NOT EXISTS { MATCH (v:Version {graph: $graph}) WHERE v.name = coalesce($version, v.name) }
  THEN date("kglattice: This graph has no such version. The query `versions` lists those that it has.")
END AS refusal WHERE refusal IS NULL
MATCH (version:Version {graph: $graph})
WHERE $version IS NULL OR version.name = $version
WITH version ORDER BY version.position DESC LIMIT 1
MATCH (p:Property)-[use:USED_IN]->(version)
RETURN p.iri AS property, use.subjects AS subjects, use.sets AS sets
ORDER BY subjects DESC, property LIMIT CASE WHEN $limit > 0 THEN $limit ELSE 2147483646 END
