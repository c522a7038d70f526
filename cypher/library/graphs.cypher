// Which graphs does this database hold?
// :param {}
MATCH (graph:LatticeGraph)
MATCH (version:Version {graph: graph.name})
WITH graph, version ORDER BY version.position
RETURN graph.name AS graph, count(version) AS versions, collect(version.name)[-1] AS latest
ORDER BY graph
