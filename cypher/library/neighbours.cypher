// Which sets lie directly above and below a set, and how many subjects has each in a version?
// Give the set's id, or enough of its start to tell it from all others; null is the largest set.
// :param {graph: "default", id: null, version: null, limit: 20}
// Cypher cannot raise an error, so a date that does not parse stands in for one.
WITH CASE WHEN NOT EXISTS { MATCH (v:Version {graph: $graph}) WHERE v.name = coalesce($version, v.name) }
  THEN date("kglattice: This graph has no such version. The query `versions` lists those that it has.")
END AS refusal WHERE refusal IS NULL
CALL () {
  MATCH (charSet:CharSet {graph: $graph}) WHERE charSet.id STARTS WITH $id
  RETURN charSet
  UNION ALL
  MATCH (version:Version {graph: $graph}) WHERE $id IS NULL
  WITH version ORDER BY version.position DESC LIMIT 1
  MATCH (charSet)-[held:IN_VERSION {rank: 1}]->(of) USING INDEX held:IN_VERSION(rank)
  WHERE of = version
  RETURN charSet
}
WITH collect(charSet) AS found WHERE size(found) = 1
WITH found[0] AS charSet
WHERE charSet.size = 0 OR EXISTS { (charSet)-[:IN_VERSION|IN_FORECAST]->(:Version|Forecast) }
MATCH (version:Version {graph: $graph})
WHERE $version IS NULL OR version.name = $version
WITH charSet, version ORDER BY version.position DESC LIMIT 1
MATCH (charSet)-[edge:SUBSET_OF]-(other)
WHERE other.size = 0 OR EXISTS { (other)-[:IN_VERSION|IN_FORECAST]->(:Version|Forecast) }
OPTIONAL MATCH (other)-[held:IN_VERSION]->(version)
WITH charSet, other, coalesce(held.subjects, 0) AS subjects
ORDER BY subjects DESC, other.id LIMIT CASE WHEN $limit > 0 THEN $limit ELSE 2147483646 END
WITH charSet, other, subjects, COLLECT { MATCH (charSet)-[:HAS]->(p:Property) RETURN p.iri ORDER BY p.iri } AS own,
     COLLECT { MATCH (other)-[:HAS]->(p:Property) RETURN p.iri ORDER BY p.iri } AS others
RETURN CASE WHEN other.size > charSet.size THEN "above" ELSE "below" END AS side, other.id AS id,
       [iri IN others WHERE NOT iri IN own] AS adds, [iri IN own WHERE NOT iri IN others] AS drops, subjects
