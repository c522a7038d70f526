// How many members will each class have in the next version, by the default forecast?
// It covers the 100 largest classes, each with its 80% range, if the last two versions have profiles.
// Limit 0 gives all.
// :param {graph: "default", limit: 20}
// Cypher cannot raise an error, so a date that does not parse stands in for one.
WITH CASE WHEN NOT EXISTS { (:AutoForecast {graph: $graph}) }
  THEN date("kglattice: This graph has no stored forecast. With two versions or more, run `kglattice forecast --store`.")
END AS refusal WHERE refusal IS NULL
MATCH (predicted:ClassForecast {graph: $graph})
RETURN predicted.name AS class, predicted.iri AS iri, predicted.now AS now, predicted.subjects AS subjects,
       predicted.low AS low, predicted.high AS high
ORDER BY predicted.rank LIMIT CASE WHEN $limit > 0 THEN $limit ELSE 2147483646 END
