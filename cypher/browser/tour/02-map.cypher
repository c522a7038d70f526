// Which classes link to which
// A pink circle is a class, and a grey one is a group of untyped subjects with similar sets. Click an arrow for its
// number of links and its fan-out. `kglattice schema` gives the same map, and what this one leaves out.
// needs: map
OPTIONAL MATCH (version:Version {graph: $graph, name: $version})
OPTIONAL MATCH (version)<-[:CLASS_IN]-(:Class)<-[:GROUP_OF*0..1]-(node {on_page: true})
OPTIONAL MATCH (node)-[link:LINKS_TO {on_page: true}]->()
RETURN CASE WHEN version IS NULL THEN "There is no such version." ELSE coalesce(node, "It has no map.") END AS node, link
