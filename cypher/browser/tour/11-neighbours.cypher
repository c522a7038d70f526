// One set among its neighbours
// The sets directly above and below it, in any version. Click a circle to see its id, and put that into the query.
// needs: set
OPTIONAL MATCH (set:CharSet {graph: $graph, id: $set})
OPTIONAL MATCH (set)-[edge:SUBSET_OF]-(other)
RETURN coalesce(set, "There is no such set.") AS set, edge, other
ORDER BY other.size LIMIT 8
