// How many subjects will have exactly, and at least, these properties in the next version, by the delta model?
// :param {graph: "default", window: 6, properties: ["http://www.w3.org/2000/01/rdf-schema#label"]}
MATCH (version:Version {graph: $graph})
WITH version ORDER BY version.position DESC LIMIT $window
OPTIONAL MATCH (version)-[step:NEXT]->(:Version)
WITH version, step ORDER BY version.position DESC
WITH collect(version)[0] AS last, collect(step.diff) AS diffs
WHERE last IS NOT NULL
OPTIONAL MATCH (p:Property {graph: $graph}) WHERE p.iri IN $properties
WITH last, diffs, p ORDER BY COUNT { (p)<-[:HAS]-() }
WITH last, diffs, collect(p) AS wanted, sum(p.code) AS signature
WITH last, diffs, wanted, signature, all(iri IN $properties WHERE iri IN [p IN wanted | p.iri]) AS known
OPTIONAL MATCH (same:CharSet {graph: $graph, signature: signature})
WHERE known AND same.size = size(wanted) AND all(p IN wanted WHERE EXISTS { (same)-[:HAS]->(p) })
  AND (same.size = 0 OR EXISTS { (same)-[:IN_VERSION]->(:Version) })
CALL (last, diffs, same, wanted, known) {
  CALL (same, wanted, known) {
    WITH same WHERE same IS NOT NULL
    RETURN same AS start
    UNION ALL
    // These properties are no stored set, so start from each least set that has them all.
    WITH wanted[0] AS rarest WHERE same IS NULL AND known
    MATCH (rarest)<-[:HAS]-(start)
    WHERE all(p IN wanted[1..] WHERE EXISTS { (start)-[:HAS]->(p) })
      AND NOT EXISTS { (start)<-[:SUBSET_OF]-(below) WHERE all(p IN wanted WHERE EXISTS { (below)-[:HAS]->(p) }) }
    RETURN start
  }
  MATCH (start)-[:SUBSET_OF*0..]->(above)
  WITH DISTINCT above
  CALL (above, last, diffs) {
    MATCH (source)-[move:MOVED]->(above) WHERE move.diff IN diffs
    OPTIONAL MATCH (source)-[held:IN_VERSION]->(last)
    RETURN move.subjects * CASE WHEN source.size = 0 THEN 1.0 / size(diffs)
      ELSE toFloat(coalesce(held.subjects, 0)) /
           reduce(total = 0, n IN [(source)-[out:MOVED WHERE out.diff IN diffs]->() | out.subjects] | total + n)
    END AS inflow
    UNION ALL
    // A set that no diff starts from keeps its subjects.
    MATCH (above)-[held:IN_VERSION]->(last)
    WHERE NOT EXISTS { (above)-[out:MOVED]->() WHERE out.diff IN diffs }
    RETURN held.subjects AS inflow
  }
  WITH above, sum(inflow) AS expected WHERE above.size > 0
  WITH above, toInteger(floor(expected * (1 + 1e-14) + 0.5 + 1e-9)) AS subjects
  RETURN sum(CASE WHEN above = same THEN subjects ELSE 0 END) AS exact, sum(subjects) AS at_least
}
RETURN exact, at_least
