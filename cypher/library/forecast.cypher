// How many subjects will each set have in the next version, by the delta model over the last `window` versions?
// Limit 0 gives all.
// :param {graph: "default", window: 6, limit: 20}
MATCH (version:Version {graph: $graph})
WITH version ORDER BY version.position DESC LIMIT $window
OPTIONAL MATCH (version)-[step:NEXT]->(:Version)
WITH version, step ORDER BY version.position DESC
WITH collect(version)[0] AS last, collect(step.diff) AS diffs
CALL (last) {
  MATCH (source)-[held:IN_VERSION]->(last)
  RETURN source, held.subjects AS have
  UNION ALL
  MATCH (source:CharSet {graph: $graph, signature: 0}) WHERE source.size = 0
  RETURN source, 0 AS have
}
OPTIONAL MATCH (source)-[move:MOVED]->() WHERE move.diff IN diffs
WITH diffs, source, have, collect(move) AS moves, sum(move.subjects) AS total
// A set's subjects move in the shares seen before. Created subjects come at their mean rate.
UNWIND CASE WHEN total = 0 THEN [{to: source, subjects: have}] ELSE [move IN moves | {
  to: endNode(move),
  subjects: move.subjects * CASE WHEN source.size = 0 THEN 1.0 / size(diffs) ELSE toFloat(have) / total END
}] END AS flow
WITH flow.to AS charSet, sum(flow.subjects) AS expected
WITH charSet, toInteger(floor(expected * (1 + 1e-14) + 0.5 + 1e-9)) AS subjects
WHERE charSet.size > 0 AND subjects > 0
WITH charSet, subjects ORDER BY subjects DESC, charSet.id LIMIT CASE WHEN $limit > 0 THEN $limit ELSE 2147483646 END
RETURN charSet.id AS id, COLLECT { MATCH (charSet)-[:HAS]->(p:Property) RETURN p.iri ORDER BY p.iri } AS properties, subjects
