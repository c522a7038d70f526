// A class's `links_of` is the hash of the statements that its LINKS_TO relationships tell of.

// name: lacking
MATCH (version:Version {graph: $graph})<-[:CLASS_IN]-(class:Class {rank: 1})
WHERE version.statements IS NOT NULL AND coalesce(class.links_of, "") <> version.statements
RETURN version.name AS name

// name: drop
// It takes the map from one version's classes, or for a null version from the retired classes.
// A group that a user has linked to data of their own is only relabelled, so that their link survives.
CALL () {
  MATCH (:Version {graph: $graph, name: $version})<-[:CLASS_IN]-(class:Class) RETURN class
  UNION ALL
  MATCH (class:PendingClass {graph: $graph}) WHERE $version IS NULL RETURN class
}
WITH class WHERE class.links_of IS NOT NULL
UNWIND [class] + [(class)<-[:GROUP_OF]-(group:SetGroup) | group] AS node
CALL (node) { MATCH (node)-[link:LINKS_TO]->(:Class|PendingClass|SetGroup) WHERE link.rank IS NOT NULL DELETE link }
REMOVE node:OnMap
WITH collect(node) AS nodes
UNWIND nodes AS group
WITH group WHERE group:SetGroup
CALL (group) { MATCH (group)-[own:GROUP_OF]->(:Class|PendingClass) DELETE own }
WITH group, EXISTS { (group)--() } AS linked
CALL (group, linked) { WITH group WHERE linked REMOVE group:SetGroup SET group:RemovedSetGroup }
CALL (group, linked) { WITH group WHERE NOT linked DELETE group }

// name: add
// A link is the positions of its two ends among the classes by rank and then the groups, and its values.
MATCH (version:Version {graph: $graph, name: $version})<-[:CLASS_IN]-(class:Class)
SET class:OnMap, class.links_of = version.statements, class.on_page = coalesce(class.iri IN $on_page, false),
    class.caption = coalesce($captions[coalesce(class.iri, "")], class.name)
WITH class ORDER BY class.rank
WITH collect(class) AS classes
CALL (classes) {
  UNWIND [class IN classes WHERE class.iri IS NULL] AS untyped
  UNWIND $groups AS given
  CREATE (group:SetGroup:OnMap {graph: $graph, version: $version})-[:GROUP_OF]->(untyped) SET group += given
  WITH group ORDER BY group.rank
  RETURN collect(group) AS groups
}
WITH [class IN classes WHERE class.iri IS NOT NULL] + groups AS nodes
UNWIND $links AS given
WITH nodes[given[0]] AS source, nodes[given[1]] AS target, given[2] AS figures
CREATE (source)-[link:LINKS_TO]->(target) SET link = figures
