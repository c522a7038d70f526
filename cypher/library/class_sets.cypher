// Which sets do the members of a class have, largest first? This is the class's part of the lattice.
// A null version is the latest. A last row with a note says what is missing.
// :param {graph: "default", version: null, class: null}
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
CALL (version, class) {
  MATCH (charSet:CharSet)-[held:IN_CLASS]->(class)
  RETURN charSet.id AS id, held.subjects AS subjects, null AS note,
         COLLECT { MATCH (charSet)-[:HAS]->(p:Property) RETURN p.iri ORDER BY p.iri } AS properties
  UNION ALL
  WITH version, class, class.sets - COUNT { (:CharSet)-[:IN_CLASS]->(class) } AS left
  WITH CASE
    WHEN version.profile IS NULL THEN "Version " + version.name + " has no profile. To add one, load its source again."
    WHEN class IS NULL AND version.classes > COUNT { (:Class)-[:CLASS_IN]->(version) }
      THEN "Neo4j has only the largest classes, and not this one. Ask `kglattice profile --class`."
    WHEN class IS NULL THEN "No subject of version " + version.name + " has this class. Is it a full IRI?"
    WHEN left > 0 THEN "Smaller sets that only `kglattice sets --class` lists: " + left
  END AS note
  WHERE note IS NOT NULL
  RETURN null AS id, null AS subjects, note, null AS properties
}
RETURN coalesce(class.name, wanted) AS class, id, properties, subjects, note
ORDER BY coalesce(subjects, 0) DESC, id
