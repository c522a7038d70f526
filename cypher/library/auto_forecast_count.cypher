// How many subjects will have exactly, and at least, these properties, by the default forecast?
// Each count has its 80% range.
// :param {graph: "default", properties: ["http://www.w3.org/2000/01/rdf-schema#label"]}
// Cypher cannot raise an error, so a date that does not parse stands in for one.
WITH CASE WHEN NOT EXISTS { (:AutoForecast {graph: $graph}) }
  THEN date("kglattice: This graph has no stored forecast. With two versions or more, run `kglattice forecast --store`.")
END AS refusal WHERE refusal IS NULL
MATCH (forecast:AutoForecast {graph: $graph})
OPTIONAL MATCH (p:Property {graph: $graph}) WHERE p.iri IN $properties
WITH forecast, p ORDER BY COUNT { (p)<-[:HAS]-() }
WITH forecast, collect(p) AS wanted, sum(p.code) AS signature
WITH forecast, wanted, signature, all(iri IN $properties WHERE iri IN [p IN wanted | p.iri]) AS known
OPTIONAL MATCH (same:CharSet {graph: $graph, signature: signature})
WHERE known AND same.size = size(wanted) AND all(p IN wanted WHERE EXISTS { (same)-[:HAS]->(p) })
  AND (same.size = 0 OR EXISTS { (same)-[:IN_VERSION]->(:Version) })
MATCH (latest:Version {graph: $graph, name: forecast.after})
// A count is the sum, over some sets, of their subjects now and of their changes if each past diff came again.
CALL (forecast, latest, same, wanted, known) {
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
  OPTIONAL MATCH (above)-[held:IN_VERSION]->(latest)
  OPTIONAL MATCH (above)-[predicted:PREDICTED_IN]->(forecast)
  WITH above.size = size(wanted) AS isExact, held.subjects AS now, predicted.changes AS changes
  RETURN [{now: sum(CASE WHEN isExact THEN now END), lines: collect(CASE WHEN isExact THEN changes END)},
          {now: sum(now), lines: collect(changes)}] AS counts
}
CALL (forecast, counts) {
  UNWIND counts AS count
  WITH count.now AS now,
       [i IN range(0, size(forecast.votes) - 1) | reduce(total = 0.0, line IN count.lines | total + line[i])] AS changes
  // The likely change is the largest that diffs with over half of all votes reach.
  WITH now, changes, forecast.votes AS votes, range(0, size(changes) - 1) AS diffs,
       reduce(total = 0, n IN forecast.votes | total + n) AS cast
  WITH *, reduce(best = 0.0, change IN changes | CASE
    WHEN abs(change) > abs(best) AND cast + forecast.caution < 2 * reduce(total = 0, i IN diffs |
      total + CASE WHEN sign(change) * changes[i] >= abs(change) THEN votes[i] ELSE 0 END) THEN change
    ELSE best
  END) AS likely
  // The range reaches as far to each side as the diffs lie from that, with allowances for turnover and size.
  WITH now, now + likely AS middle,
       reduce(total = 0.0, i IN diffs |
         total + CASE WHEN changes[i] < likely THEN votes[i] * (likely - changes[i]) ELSE 0 END) / cast AS below,
       reduce(total = 0.0, i IN diffs |
         total + CASE WHEN changes[i] > likely THEN votes[i] * (changes[i] - likely) ELSE 0 END) / cast AS above,
       sqrt(reduce(total = 0.0, i IN diffs | total + votes[i] * abs(changes[i])) / cast) + forecast.unrest * now AS noise
  WITH now, middle, floor(middle - forecast.reach * (below + 0.25 * (above + noise)) + 0.5) AS low,
       floor(middle + forecast.reach * (above + 0.25 * (below + noise)) + 0.5) AS high
  RETURN collect({now: now, subjects: toInteger(floor(middle + 0.5)),
                  low: CASE WHEN low < 0 THEN 0 ELSE toInteger(low) END, high: toInteger(high)}) AS estimates
}
WITH estimates[0] AS exact, estimates[1] AS transitive
RETURN exact.subjects AS exact, exact.low AS exact_low, exact.high AS exact_high,
       transitive.subjects AS at_least, transitive.low AS at_least_low, transitive.high AS at_least_high
