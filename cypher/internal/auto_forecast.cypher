// The default forecast is written as a PendingVersion, and becomes one again when it is out of date.

// name: key
MATCH (forecast:AutoForecast {graph: $graph}) RETURN forecast.key AS key

// name: read
RETURN COLLECT { MATCH (forecast:AutoForecast {graph: $graph}) RETURN properties(forecast) }
  + COLLECT { MATCH (class:ClassForecast {graph: $graph}) RETURN properties(class) ORDER BY class.rank } AS nodes

// name: predictions
MATCH (s)-[predicted:PREDICTED_IN]->(:AutoForecast {graph: $graph})
RETURN [id(s), predicted.subjects, predicted.now, predicted.changes] AS prediction ORDER BY prediction[0]

// name: add_changes
MATCH (forecast) WHERE id(forecast) = $forecast
UNWIND $rows AS row
MATCH (s) WHERE id(s) = row[0]
CREATE (s)-[:PREDICTED_IN {subjects: row[1], now: row[2], changes: row[3]}]->(forecast)

// name: reveal
MATCH (forecast) WHERE id(forecast) = $forecast
REMOVE forecast:PendingVersion SET forecast:AutoForecast, forecast += $values
FOREACH (given IN $classes | CREATE (class:ClassForecast {graph: $graph}) SET class += given)

// name: retire
// Unless it has this key.
MATCH (forecast:AutoForecast {graph: $graph}) WHERE forecast.key <> $key
REMOVE forecast:AutoForecast, forecast.name SET forecast:PendingVersion
WITH forecast
MATCH (class:ClassForecast {graph: $graph})
REMOVE class:ClassForecast SET class:PendingClass
