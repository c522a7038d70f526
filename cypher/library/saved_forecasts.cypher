// Which forecasts have been saved?
// :param {graph: "default"}
MATCH (forecast:Forecast {graph: $graph})
RETURN forecast.name AS name, forecast.model AS model, forecast.window AS window, forecast.steps AS steps,
       forecast.after AS after, forecast.subjects AS subjects, forecast.sets AS sets, forecast.key AS key
ORDER BY name
