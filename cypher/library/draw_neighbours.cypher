// How does one set lie among its neighbours? Draws it, and the largest sets directly above and below it.
// Give the set's id, or enough of its start to tell it from all others; null is the largest set.
// :param {graph: "default", id: null, limit: 8}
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
WITH charSet, version ORDER BY version.position DESC LIMIT 1
OPTIONAL MATCH (charSet)-[edge:SUBSET_OF]-(other)
WHERE other.size = 0 OR EXISTS { (other)-[:IN_VERSION|IN_FORECAST]->(:Version|Forecast) }
OPTIONAL MATCH (other)-[held:IN_VERSION]->(version)
RETURN charSet, edge, other
ORDER BY coalesce(held.subjects, 0) DESC, other.id LIMIT CASE WHEN $limit > 0 THEN $limit ELSE 1000 END
