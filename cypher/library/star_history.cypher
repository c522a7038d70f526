// How many subjects had all these properties in each version, and how many of them came and went?
// :param {graph: "default", properties: ["http://www.w3.org/2000/01/rdf-schema#label"]}
MATCH (version:Version {graph: $graph})
OPTIONAL MATCH (:Version)-[step:NEXT]->(version)
WITH collect({version: version, diff: step.diff}) AS versions
OPTIONAL MATCH (p:Property {graph: $graph}) WHERE p.iri IN $properties
WITH versions, p ORDER BY COUNT { (p)<-[:HAS]-() }
WITH versions, collect(p) AS wanted, sum(p.code) AS signature
WITH versions, wanted, signature, all(iri IN $properties WHERE iri IN [p IN wanted | p.iri]) AS known
OPTIONAL MATCH (same:CharSet {graph: $graph, signature: signature})
WHERE known AND same.size = size(wanted) AND all(p IN wanted WHERE EXISTS { (same)-[:HAS]->(p) })
  AND (same.size = 0 OR EXISTS { (same)-[:IN_VERSION]->(:Version) })
CALL (versions, same, wanted, known) {
  CALL (same, wanted, known) {
    WITH same WHERE same IS NOT NULL
    RETURN same AS start
    UNION ALL
    // These properties are no stored set, so start from each least set that has them all.
    WITH wanted[0] AS rarest WHERE same IS NULL AND known
    MATCH (rarest)<-[:HAS]-(start)
    WHERE all(p IN wanted[1..] WHERE EXISTS { (start)-[:HAS]->(p) })
      AND NOT EXISTS { (start)<-[:SUBSET_OF]-(below) WHERE all(p IN wanted WHERE EXISTS { (below)-[:HAS]->(p) }) }
    RETURN start
  }
  MATCH (start)-[:SUBSET_OF*0..]->(above)
  WITH DISTINCT above
  RETURN collect(above) AS matching
}
UNWIND versions AS one
WITH one.version AS version, one.diff AS diff, matching, wanted
CALL (version, matching) {
  UNWIND matching AS above
  MATCH (above)-[held:IN_VERSION]->(version)
  RETURN sum(held.subjects) AS matches
}
CALL (diff, matching, wanted) {
  UNWIND matching AS above
  MATCH (above)-[move:MOVED {diff: diff}]-(other)
  WHERE above.size > 0 AND (other.size = 0 OR NOT all(p IN wanted WHERE EXISTS { (other)-[:HAS]->(p) }))
  RETURN sum(CASE WHEN endNode(move) = above THEN move.subjects ELSE 0 END) AS entered,
         sum(CASE WHEN endNode(move) = other THEN move.subjects ELSE 0 END) AS left
}
WITH version.name AS name, version.position AS position, matches, entered, left
RETURN name AS version, matches, entered, left
ORDER BY position
