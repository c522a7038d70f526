// Which classes link to which, and by what properties? The untyped take part as groups of similar sets.
// `fan_out` is the links for each subject that has any. A null version is the latest, and limit 0 gives all.
// :param {graph: "default", version: null, limit: 50}
// Cypher cannot raise an error, so a date that does not parse stands in for one.
WITH CASE WHEN NOT EXISTS { MATCH (v:Version {graph: $graph}) WHERE v.name = coalesce($version, v.name) }
  THEN date("kglattice: This graph has no such version. The query `versions` lists those that it has.")
END AS refusal WHERE refusal IS NULL
MATCH (version:Version {graph: $graph})
WHERE $version IS NULL OR version.name = $version
WITH version ORDER BY version.position DESC LIMIT 1
OPTIONAL MATCH (version)<-[:CLASS_IN]-(:Class)<-[:GROUP_OF*0..1]-(source)-[link:LINKS_TO]->(target)
WHERE link.rank IS NOT NULL
RETURN coalesce(source.iri, source.name) AS source, link.property AS property, coalesce(target.iri, target.name) AS target,
  link.links AS links, link.subjects AS subjects, link.fan_out AS fan_out, CASE
  WHEN NOT EXISTS { MATCH (c:Class {rank: 1})-[:CLASS_IN]->(version) WHERE c.links_of IS NOT NULL }
    THEN "Version " + version.name + " has no map. `kglattice schema` says what it needs."
  WHEN link IS NULL THEN "No subject of this version links to another."
  WHEN link.estimated THEN "Estimated from a sample."
END AS note
ORDER BY link.rank LIMIT CASE WHEN $limit > 0 THEN $limit ELSE 1000000 END
