// How many entities are in exactly these datasets, and how many do they have in common?
// The second count climbs SUBSET_OF from each dataset's own set, and takes the sets that all of them reach.
// :param {graph: "default", datasets: []}
MATCH (overlap:Overlap {graph: $graph})
WITH overlap, COLLECT { UNWIND $datasets AS name RETURN DISTINCT name } AS names
CALL (overlap, names) {
  CALL (names) {
    UNWIND names AS name
    MATCH (:Dataset {graph: $graph, name: name})<-[:HAS]-(own:DatasetSet {size: 1})
    RETURN own
    UNION
    WITH names WHERE names = []
    MATCH (own:DatasetSet {graph: $graph, size: 0}) WHERE own.id IS NOT NULL
    RETURN own
  }
  MATCH (own)-[:SUBSET_OF*0..]->(above)
  WITH DISTINCT own, above
  WITH above, count(own) AS reached WHERE reached >= size(names)
  MATCH (above)-[held:IN_OVERLAP]->(overlap)
  RETURN sum(CASE WHEN above.size = size(names) THEN held.entities ELSE 0 END) AS exact, sum(held.entities) AS at_least
}
RETURN exact, at_least
