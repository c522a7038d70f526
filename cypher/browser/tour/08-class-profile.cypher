// What does a class look like?
// For each of its commonest properties: the members that have it, that lack it, and that have several values of it.
// needs: class
OPTIONAL MATCH (version:Version {graph: $graph, name: $version})
OPTIONAL MATCH (class:Class {iri: $class})-[:CLASS_IN]->(version)
OPTIONAL MATCH (property:Property)-[use:USED_BY]->(class)
RETURN CASE WHEN version IS NULL THEN "There is no such version." WHEN class IS NULL THEN "Neo4j has no such class in it."
            ELSE property.name END AS name,
       use.subjects AS have, class.subjects - use.subjects AS lack, use.many AS several, use.kinds AS kinds
ORDER BY have DESC, name
