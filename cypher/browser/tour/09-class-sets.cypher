// The largest sets of a class
// An arrow to the class counts its members that have the set. A set is named after its commonest class and two of
// its properties, with the number of the others.
// needs: class
OPTIONAL MATCH (version:Version {graph: $graph, name: $version})
OPTIONAL MATCH (class:Class {iri: $class})-[:CLASS_IN]->(version)
OPTIONAL MATCH (set:CharSet)-[held:IN_CLASS]->(class)
RETURN CASE WHEN version IS NULL THEN "There is no such version." WHEN class IS NULL THEN "Neo4j has no such class in it."
            ELSE set END AS set, held, class
ORDER BY held.subjects DESC LIMIT 6
