// Which versions does the graph have, oldest first?
// :param {graph: "default"}
MATCH (version:Version {graph: $graph})
RETURN version.name AS name, version.subjects AS subjects, version.properties AS properties, version.sets AS sets,
       version.skipped AS skipped, version.source AS source, version.key AS key, version.date AS date,
       version.kind AS kind, version.profile AS profile, version.class_property AS class_property,
       version.statements AS statements, coalesce(version.kept, 0) AS kept, version.reading AS reading
ORDER BY version.position
