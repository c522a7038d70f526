// The largest sets of a class
// An arrow to the class counts its members that have the set. A set is named after its commonest class and two of
// its properties, with the number of the others.
// needs: class
MATCH (class:Class {iri: $class})-[:CLASS_IN]->(:Version {graph: $graph, name: $version})
MATCH (set:CharSet)-[held:IN_CLASS]->(class)
RETURN set, held, class
ORDER BY held.subjects DESC LIMIT 6
