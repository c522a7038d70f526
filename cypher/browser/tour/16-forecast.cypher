// What will the next version look like?
// The sets that are expected to change most. The library's `auto_forecast` adds 80% ranges and transitive counts.
// needs: forecast
MATCH (forecast:AutoForecast {graph: $graph})
OPTIONAL MATCH (set)-[predicted:PREDICTED_IN]->(forecast) WHERE predicted.subjects <> predicted.now
RETURN coalesce(set.name, "No single set is expected to change.") AS set, left(set.id, 8) AS id,
       predicted.now AS now, predicted.subjects AS next
ORDER BY abs(next - now) DESC, next DESC LIMIT 10
