// How many subjects does a saved forecast predict with exactly, and with at least, these properties?
// With a null name, the first forecast.
// :param {graph: "default", forecast: null, properties: ["http://www.w3.org/2000/01/rdf-schema#label"]}
// Cypher cannot raise an error, so a date that does not parse stands in for one.
WITH CASE WHEN $forecast IS NOT NULL AND NOT EXISTS { (:Forecast {graph: $graph, name: $forecast}) }
  THEN date("kglattice: This graph has no such forecast. The query `saved_forecasts` lists those that it has.")
END AS refusal WHERE refusal IS NULL
MATCH (forecast:Forecast {graph: $graph})
WHERE $forecast IS NULL OR forecast.name = $forecast
WITH forecast ORDER BY forecast.name LIMIT 1
OPTIONAL MATCH (p:Property {graph: $graph}) WHERE p.iri IN $properties
WITH forecast, p ORDER BY COUNT { (p)<-[:HAS]-() }
WITH forecast, collect(p) AS wanted, sum(p.code) AS signature
WITH forecast, wanted, signature, all(iri IN $properties WHERE iri IN [p IN wanted | p.iri]) AS known
OPTIONAL MATCH (same:CharSet {graph: $graph, signature: signature})
WHERE known AND same.size = size(wanted) AND all(p IN wanted WHERE EXISTS { (same)-[:HAS]->(p) })
  AND (same.size = 0 OR EXISTS { (same)-[:IN_VERSION]->(:Version) })
CALL (forecast, same, wanted, known) {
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
  MATCH (above)-[held:IN_FORECAST]->(forecast)
  RETURN sum(CASE WHEN above.size = size(wanted) THEN held.subjects ELSE 0 END) AS exact,
         sum(coalesce(held.now, held.subjects)) AS now, collect(held.changes) AS lines
}
// The model auto votes on the summed changes. For the others, there are none, and the sum of the sets' counts stands.
WITH forecast, exact, now,
     [i IN range(0, coalesce(size(forecast.votes), 0) - 1) | reduce(total = 0.0, line IN lines | total + line[i])] AS changes
// The likely change is the largest that diffs with over half of all votes reach.
WITH forecast, exact, now, changes, forecast.votes AS votes, range(0, size(changes) - 1) AS diffs,
     reduce(total = 0, n IN forecast.votes | total + n) AS cast
WITH *, reduce(best = 0.0, change IN changes | CASE
  WHEN abs(change) > abs(best) AND cast + forecast.caution < 2 * reduce(total = 0, i IN diffs |
    total + CASE WHEN sign(change) * changes[i] >= abs(change) THEN votes[i] ELSE 0 END) THEN change
  ELSE best
END) AS likely
RETURN exact, toInteger(floor(now + likely + 0.5)) AS at_least
