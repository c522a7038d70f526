// What does the schema look like? Draws the main classes and groups of untyped subjects, and their main links.
// A null version is the latest.
// :param {graph: "default", version: null}
// Cypher cannot raise an error, so a date that does not parse stands in for one.
WITH CASE WHEN NOT EXISTS { MATCH (v:Version {graph: $graph}) WHERE v.name = coalesce($version, v.name) }
  THEN date("kglattice: This graph has no such version. The query `versions` lists those that it has.")
END AS refusal WHERE refusal IS NULL
MATCH (version:Version {graph: $graph})
WHERE $version IS NULL OR version.name = $version
WITH version ORDER BY version.position DESC LIMIT 1
OPTIONAL MATCH (version)<-[:CLASS_IN]-(:Class)<-[:GROUP_OF*0..1]-(node) WHERE node.on_page
OPTIONAL MATCH (node)-[link:LINKS_TO {on_page: true}]->()
RETURN node, link, CASE
  WHEN NOT EXISTS { MATCH (c:Class {rank: 1})-[:CLASS_IN]->(version) WHERE c.links_of IS NOT NULL }
    THEN "Version " + version.name + " has no map. `kglattice schema` says what it needs."
END AS note
