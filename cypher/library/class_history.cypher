// How many members did a class have in each version, with how many properties and sets?
// Where Neo4j cannot tell, the figures are null and a note says why.
// :param {graph: "default", class: null}
WITH $class AS given  // a full IRI in quotes, or "untyped", or null for the largest class of the latest profile
MATCH (version:Version {graph: $graph})
OPTIONAL MATCH (class:Class)-[:CLASS_IN]->(version)
WHERE coalesce(class.iri, "untyped") = given OR (given IS NULL AND class.rank = 1)
WITH given, version, class ORDER BY version.position
WITH given, collect(version) AS versions, collect(class)[-1] AS latest
UNWIND versions AS version
OPTIONAL MATCH (class:Class)-[:CLASS_IN]->(version)
WHERE coalesce(class.iri, "untyped") = coalesce(latest.iri, latest.name)
WITH version, class, coalesce(latest.name, given) AS name, CASE
  WHEN version.profile IS NULL THEN "Version " + version.name + " has no profile. To add one, load its source again."
  WHEN class IS NULL AND version.classes > COUNT { (:Class)-[:CLASS_IN]->(version) }
    THEN "Neo4j has only the largest classes, and not this one. Ask `kglattice profile --class`."
  WHEN latest IS NULL THEN "No subject of version " + version.name + " has this class. Is it a full IRI?"
END AS note
WITH version, name, note, CASE WHEN note IS NULL THEN coalesce(properties(class), {subjects: 0, properties: 0, sets: 0}) END AS figures
ORDER BY version.position
RETURN name AS class, version.name AS version, figures.subjects AS subjects, figures.properties AS properties,
       figures.sets AS sets, note
