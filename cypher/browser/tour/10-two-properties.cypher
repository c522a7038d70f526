// How many subjects have both of two properties?
// In each version that has any. Put in any two IRIs, the rarer first.
// needs: set
OPTIONAL MATCH (rarer:Property {graph: $graph, iri: $rarer_property})
OPTIONAL MATCH (other:Property {graph: $graph, iri: $other_property})
OPTIONAL MATCH (rarer)<-[:HAS]-(set)-[held:IN_VERSION]->(version:Version) WHERE (set)-[:HAS]->(other)
WITH rarer, other, version, sum(held.subjects) AS subjects ORDER BY version.position
RETURN CASE WHEN rarer IS NULL OR other IS NULL THEN "There is no such property. Is it a full IRI?"
            ELSE coalesce(version.name, "No version has any.") END AS name, subjects
