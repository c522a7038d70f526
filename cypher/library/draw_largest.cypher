// How do the largest sets lie to one another? Draws them, with the stored edges that lead from one to another
// directly or through one more set. A null version is the latest.
// :param {graph: "default", version: null, limit: 12}
// Cypher cannot raise an error, so a date that does not parse stands in for one.
WITH CASE WHEN NOT EXISTS { MATCH (v:Version {graph: $graph}) WHERE v.name = coalesce($version, v.name) }
  THEN date("kglattice: This graph has no such version. The query `versions` lists those that it has.")
END AS refusal WHERE refusal IS NULL
MATCH (version:Version {graph: $graph})
WHERE $version IS NULL OR version.name = $version
WITH version ORDER BY version.position DESC LIMIT 1
MATCH (charSet)-[held:IN_VERSION]->(of) USING INDEX held:IN_VERSION(rank)
WHERE held.rank <= CASE WHEN $limit > 0 THEN $limit ELSE 1000 END AND of = version
WITH collect(charSet) AS largest
UNWIND largest AS charSet
CALL (charSet, largest) {
  UNWIND largest AS other
  WITH other WHERE other.size < charSet.size AND all(p IN [(other)-[:HAS]->(own:Property) | own] WHERE EXISTS { (charSet)-[:HAS]->(p) })
  OPTIONAL MATCH edges = shortestPath((other)-[:SUBSET_OF*..2]->(charSet))
  WITH edges WHERE edges IS NOT NULL ORDER BY length(edges) LIMIT 2
  RETURN collect(edges) AS edges
}
RETURN charSet, edges
