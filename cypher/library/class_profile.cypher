// What do the members of a class look like, and how many lack each property? Every number counts members, and
// `many` those with several values. A null version is the latest. A last row with a note says what is missing.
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
  MATCH (p:Property)-[use:USED_BY]->(class)
  RETURN p.iri AS property, use, null AS note
  UNION ALL
  WITH version, class, class.properties - COUNT { (:Property)-[:USED_BY]->(class) } AS left
  WITH CASE
    WHEN version.profile IS NULL THEN "Version " + version.name + " has no profile. To add one, load its source again."
    WHEN class IS NULL AND version.classes > COUNT { (:Class)-[:CLASS_IN]->(version) }
      THEN "Neo4j has only the largest classes, and not this one. Ask `kglattice profile --class`."
    WHEN class IS NULL THEN "No subject of version " + version.name + " has this class. Is it a full IRI?"
    WHEN left > 0 THEN "Rarer properties that only `kglattice profile --class` lists: " + left
  END AS note
  WHERE note IS NOT NULL
  RETURN null AS property, null AS use, note
}
WITH class, wanted, property, use, note, [kind IN use.kinds |
  replace(replace(kind, "http://www.w3.org/2001/XMLSchema#", "xsd:"), "http://www.w3.org/1999/02/22-rdf-syntax-ns#", "rdf:")
] AS kinds
RETURN coalesce(class.name, wanted) AS class, property, use.subjects AS subjects,
       class.subjects - use.subjects AS lacking, use.many AS many,
       [i IN range(0, coalesce(size(kinds), 0) - 1) | kinds[i] + " " + use.kind_subjects[i]] AS kinds,
       [i IN range(0, coalesce(size(use.languages), 0) - 1) | use.languages[i] + " " + use.language_subjects[i]] AS languages,
       note
ORDER BY lacking, property
