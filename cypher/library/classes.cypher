// Which classes does a version have, largest first? The untyped count as one. A null version is the latest.
// A last row with a note says what is missing, if anything is.
// :param {graph: "default", version: null}
// Cypher cannot raise an error, so a date that does not parse stands in for one.
WITH CASE WHEN NOT EXISTS { MATCH (v:Version {graph: $graph}) WHERE v.name = coalesce($version, v.name) }
  THEN date("kglattice: This graph has no such version. The query `versions` lists those that it has.")
END AS refusal WHERE refusal IS NULL
MATCH (version:Version {graph: $graph})
WHERE $version IS NULL OR version.name = $version
WITH version ORDER BY version.position DESC LIMIT 1
CALL (version) {
  MATCH (class:Class)-[:CLASS_IN]->(version)
  RETURN class, null AS note
  UNION ALL
  WITH version, version.classes - COUNT { (:Class)-[:CLASS_IN]->(version) } AS left
  WITH CASE
    WHEN version.profile IS NULL THEN "Version " + version.name + " has no profile. To add one, load its source again."
    WHEN left > 0 THEN "Smaller classes that only `kglattice profile` lists: " + left
  END AS note
  WHERE note IS NOT NULL
  RETURN null AS class, note
}
WITH class, note ORDER BY class.rank
RETURN coalesce(class.iri, class.name) AS class, class.subjects AS subjects, class.properties AS properties,
       class.sets AS sets, note
