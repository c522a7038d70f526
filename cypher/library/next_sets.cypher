// Where does a subject of this set go next, by the last `window` versions?
// The set itself is staying; no properties is deletion.
// Give the set's id, or enough of its start to tell it from all others; null is the largest set.
// :param {graph: "default", id: null, window: 6}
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
MATCH (:Version {graph: $graph})-[step:NEXT]->(version:Version)
WITH charSet, step ORDER BY version.position DESC LIMIT $window - 1
MATCH (charSet)-[move:MOVED]->(next) WHERE move.diff = step.diff
WITH next, sum(move.subjects) AS subjects
WITH collect({set: next, subjects: subjects}) AS found, sum(subjects) AS total
UNWIND found AS one
WITH one.set AS next, toFloat(one.subjects) / total AS chance
RETURN next.id AS id, COLLECT { MATCH (next)-[:HAS]->(p:Property) RETURN p.iri ORDER BY p.iri } AS properties, chance
ORDER BY chance DESC, id
