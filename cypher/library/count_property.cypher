// How many subjects have only this property, and how many have it at all?
// It reads a stored total, so it is quick however common the property is. A null version is the latest.
// :param {graph: "default", version: null, property: "http://www.w3.org/1999/02/22-rdf-syntax-ns#type"}
// Cypher cannot raise an error, so a date that does not parse stands in for one.
WITH CASE WHEN NOT EXISTS { MATCH (v:Version {graph: $graph}) WHERE v.name = coalesce($version, v.name) }
  THEN date("kglattice: This graph has no such version. The query `versions` lists those that it has.")
END AS refusal WHERE refusal IS NULL
MATCH (version:Version {graph: $graph})
WHERE $version IS NULL OR version.name = $version
WITH version ORDER BY version.position DESC LIMIT 1
OPTIONAL MATCH (p:Property {graph: $graph, iri: $property})-[use:USED_IN]->(version)
OPTIONAL MATCH (same:CharSet {graph: $graph, signature: p.code}) USING INDEX same:CharSet(graph, signature)
WHERE same.size = 1 AND EXISTS { (same)-[:HAS]->(p) }
OPTIONAL MATCH (same)-[held:IN_VERSION]->(version)
RETURN coalesce(held.subjects, 0) AS exact, coalesce(use.subjects, 0) AS at_least
