// How many subjects had exactly this set in each version?
// Give the set's id, or enough of its start to tell it from all others; null is the largest set.
// :param {graph: "default", id: null}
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
WHERE EXISTS { (charSet)-[:IN_VERSION]->(:Version) }
MATCH (version:Version {graph: $graph})
OPTIONAL MATCH (charSet)-[held:IN_VERSION]->(version)
WITH version.name AS version, version.position AS position, coalesce(held.subjects, 0) AS subjects
RETURN version, subjects
ORDER BY position
