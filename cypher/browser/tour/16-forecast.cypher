// What will the next version look like?
// The sets that are expected to change most. The library's `auto_forecast` adds 80% ranges and transitive counts.
// needs: forecast
MATCH (set)-[predicted:PREDICTED_IN]->(:AutoForecast {graph: $graph}) WHERE predicted.changes IS NOT NULL
RETURN left(set.id, 8) AS id, set.name AS set, predicted.now AS now, predicted.subjects AS next
ORDER BY abs(next - now) DESC, next DESC LIMIT 10
