// Which characteristic sets have the most subjects? A null version is the latest; limit 0 gives all.
// :param {graph: "default", version: null, limit: 20}
// Cypher cannot raise an error, so a date that does not parse stands in for one.
WITH CASE WHEN NOT EXISTS { MATCH (v:Version {graph: $graph}) WHERE v.name = coalesce($version, v.name) }
  THEN date("kglattice: This graph has no such version. The query `versions` lists those that it has.")
END AS refusal WHERE refusal IS NULL
MATCH (version:Version {graph: $graph})
WHERE $version IS NULL OR version.name = $version
WITH version ORDER BY version.position DESC LIMIT 1
CALL (version) {
  // A version's 1,000 largest sets carry an indexed rank.
  WITH version WHERE 0 < $limit <= 1000
  MATCH (charSet)-[held:IN_VERSION]->(of) USING INDEX held:IN_VERSION(rank)
  WHERE held.rank <= $limit AND of = version
  RETURN charSet, held.subjects AS subjects
  UNION ALL
  WITH version WHERE NOT 0 < $limit <= 1000
  MATCH (charSet)-[held:IN_VERSION]->(version)
  RETURN charSet, held.subjects AS subjects
}
WITH charSet, subjects ORDER BY subjects DESC, charSet.id LIMIT CASE WHEN $limit > 0 THEN $limit ELSE 2147483646 END
RETURN charSet.id AS id, COLLECT { MATCH (charSet)-[:HAS]->(p:Property) RETURN p.iri ORDER BY p.iri } AS properties, subjects
