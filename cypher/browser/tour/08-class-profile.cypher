// What does a class look like?
// For each of its commonest properties: the members that have it, that lack it, and that have several values of it.
// needs: class
MATCH (class:Class {iri: $class})-[:CLASS_IN]->(:Version {graph: $graph, name: $version})
MATCH (property:Property)-[use:USED_BY]->(class)
RETURN property.name AS name, use.subjects AS have, class.subjects - use.subjects AS lack,
       use.many AS several, use.kinds AS kinds
ORDER BY have DESC, name
