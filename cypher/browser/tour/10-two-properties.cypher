// How many subjects have both of two properties?
// In each version that has any. Put in any two IRIs, the rarer first.
// needs: set
MATCH (:Property {graph: $graph, iri: $rarer_property})<-[:HAS]-(set)
WITH set WHERE (set)-[:HAS]->(:Property {iri: $other_property})
MATCH (set)-[held:IN_VERSION]->(version:Version)
WITH version, sum(held.subjects) AS subjects ORDER BY version.position
RETURN version.name AS name, subjects
