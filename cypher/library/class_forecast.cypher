// What share of a class's members will have each property, by the default forecast?
// Each share has its 80% range, to four decimals. A row with a note says what is missing.
// :param {graph: "default", class: null}
// Cypher cannot raise an error, so a date that does not parse stands in for one.
WITH CASE WHEN NOT EXISTS { (:AutoForecast {graph: $graph}) }
  THEN date("kglattice: This graph has no stored forecast. With two versions or more, run `kglattice forecast --store`.")
END AS refusal WHERE refusal IS NULL
WITH $class AS wanted  // a full IRI in quotes, or "untyped", or null for the largest class
OPTIONAL MATCH (predicted:ClassForecast {graph: $graph})
WHERE coalesce(predicted.iri, "untyped") = wanted OR (wanted IS NULL AND predicted.rank = 1)
UNWIND range(0, coalesce(size(predicted.iris), 1) - 1) AS i
RETURN coalesce(predicted.name, wanted) AS class, predicted.iris[i] AS property, round(predicted.shares_now[i], 4) AS now,
       round(predicted.shares[i], 4) AS share, round(predicted.shares_low[i], 4) AS low, round(predicted.shares_high[i], 4) AS high,
       CASE WHEN predicted IS NULL
         THEN "Neo4j has only the latest version's largest classes, once two versions have profiles. Try `kglattice forecast --class`."
       END AS note
ORDER BY i
