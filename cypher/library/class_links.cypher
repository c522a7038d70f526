// What does a class link to, and what links to it? A null version is the latest.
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
OPTIONAL MATCH (class)<-[:GROUP_OF*0..1]-()-[link:LINKS_TO]-() WHERE link.rank IS NOT NULL
WITH DISTINCT version, class, link, startNode(link) AS source, endNode(link) AS target
RETURN coalesce(source.iri, source.name) AS source, link.property AS property, coalesce(target.iri, target.name) AS target,
  link.links AS links, link.subjects AS subjects, link.fan_out AS fan_out, CASE
  WHEN NOT EXISTS { MATCH (c:Class {rank: 1})-[:CLASS_IN]->(version) WHERE c.links_of IS NOT NULL }
    THEN "Version " + version.name + " has no map. `kglattice schema` says what it needs."
  WHEN class IS NULL THEN "Neo4j does not have this class. Is it a full IRI? Or ask `kglattice schema --class`."
  WHEN link IS NULL THEN "Neo4j has no links of this class. `kglattice schema --class` has those that lead outside."
  WHEN link.estimated THEN "Estimated from a sample."
END AS note
ORDER BY link.rank
