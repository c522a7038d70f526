// How do the largest sets of a class lie to one another? Draws the class and those sets, with the stored edges that
// lead from one to another directly or through one more set. A null version is the latest.
// :param {graph: "default", version: null, class: null, limit: 10}
// Cypher cannot raise an error, so a date that does not parse stands in for one.
WITH CASE WHEN NOT EXISTS { MATCH (v:Version {graph: $graph}) WHERE v.name = coalesce($version, v.name) }
  THEN date("kglattice: This graph has no such version. The query `versions` lists those that it has.")
END AS refusal WHERE refusal IS NULL
MATCH (version:Version {graph: $graph})
WHERE $version IS NULL OR version.name = $version
WITH version ORDER BY version.position DESC LIMIT 1
WITH version, $class AS wanted  // a full IRI in quotes, or "untyped", or null for the largest class
OPTIONAL MATCH (class:Class)-[:CLASS_IN]->(version)
WHERE coalesce(class.iri, "untyped") = wanted OR (wanted IS NULL AND class.rank = 1)
WITH version, class, COLLECT {
  MATCH (charSet:CharSet)-[held:IN_CLASS]->(class)
  RETURN charSet ORDER BY held.subjects DESC, charSet.id LIMIT CASE WHEN $limit > 0 THEN $limit ELSE 1000 END
} AS largest
WITH class, largest, CASE
  WHEN version.profile IS NULL THEN "Version " + version.name + " has no profile. To add one, load its source again."
  WHEN class IS NULL AND version.classes > COUNT { (:Class)-[:CLASS_IN]->(version) }
    THEN "Neo4j has only the largest classes, and not this one. Ask `kglattice profile --class`."
  WHEN class IS NULL THEN "No subject of version " + version.name + " has this class. Is it a full IRI?"
  WHEN class.sets > size(largest) THEN "These are the largest " + size(largest) + " of its " + class.sets + " sets."
END AS note
UNWIND CASE WHEN class IS NULL THEN [null] ELSE largest END AS charSet
OPTIONAL MATCH (charSet)-[held:IN_CLASS]->(class)
CALL (charSet, largest) {
  UNWIND largest AS other
  WITH other WHERE other.size < charSet.size AND all(p IN [(other)-[:HAS]->(own:Property) | own] WHERE EXISTS { (charSet)-[:HAS]->(p) })
  OPTIONAL MATCH edges = shortestPath((other)-[:SUBSET_OF*..2]->(charSet))
  WITH edges WHERE edges IS NOT NULL ORDER BY length(edges) LIMIT 2
  RETURN collect(edges) AS edges
}
RETURN class, held, charSet, edges, note
