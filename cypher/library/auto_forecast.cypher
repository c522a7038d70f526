// How many subjects will each set have in the next version, by the default forecast?
// Each count has its 80% range. Limit 0 gives all. On a graph of millions of sets, turn `transitive` off.
// :param {graph: "default", limit: 20, transitive: true}
// Cypher cannot raise an error, so a date that does not parse stands in for one.
WITH CASE WHEN NOT EXISTS { (:AutoForecast {graph: $graph}) }
  THEN date("kglattice: This graph has no stored forecast. With two versions or more, run `kglattice forecast --store`.")
END AS refusal WHERE refusal IS NULL
MATCH (forecast:AutoForecast {graph: $graph})
MATCH (latest:Version {graph: $graph, name: forecast.after})
CALL (forecast, latest) {
  MATCH (charSet)-[predicted:PREDICTED_IN]->(forecast) WHERE predicted.subjects > 0
  RETURN charSet, predicted.subjects AS subjects
  UNION ALL
  // The other sets keep their counts, and are not among the 1,000 largest.
  WITH forecast, latest WHERE NOT 0 < $limit <= 1000
  MATCH (charSet)-[held:IN_VERSION]->(latest) WHERE NOT EXISTS { (charSet)-[:PREDICTED_IN]->(forecast) }
  RETURN charSet, held.subjects AS subjects
}
WITH forecast, latest, charSet, subjects
ORDER BY subjects DESC, charSet.id LIMIT CASE WHEN $limit > 0 THEN $limit ELSE 2147483646 END
// A count is the sum, over some sets, of their subjects now and of their changes if each past diff came again.
CALL (forecast, latest, charSet) {
  CALL (charSet) {
    RETURN charSet AS counted, 0 AS kind
    UNION ALL
    WITH charSet WHERE $transitive
    MATCH (charSet)-[:SUBSET_OF*0..]->(above)
    RETURN DISTINCT above AS counted, 1 AS kind
  }
  OPTIONAL MATCH (counted)-[held:IN_VERSION]->(latest)
  OPTIONAL MATCH (counted)-[predicted:PREDICTED_IN]->(forecast)
  WITH kind, sum(held.subjects) AS now, collect(predicted.changes) AS lines ORDER BY kind
  RETURN collect({now: now, lines: lines}) AS counts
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
WITH charSet, estimates[0] AS exact, estimates[1] AS transitive
RETURN charSet.id AS id, COLLECT { MATCH (charSet)-[:HAS]->(p:Property) RETURN p.iri ORDER BY p.iri } AS properties,
       exact.now AS now, exact.subjects AS subjects, exact.low AS low, exact.high AS high,
       transitive.subjects AS at_least, transitive.low AS at_least_low, transitive.high AS at_least_high
ORDER BY subjects DESC, id
