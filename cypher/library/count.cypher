// How many subjects have exactly these properties, and how many have at least them?
// The second count climbs SUBSET_OF and takes each set once. A null version is the latest.
// :param {graph: "default", version: null, properties: ["http://www.w3.org/2000/01/rdf-schema#label"]}
// Cypher cannot raise an error, so a date that does not parse stands in for one.
WITH CASE WHEN NOT EXISTS { MATCH (v:Version {graph: $graph}) WHERE v.name = coalesce($version, v.name) }
  THEN date("kglattice: This graph has no such version. The query `versions` lists those that it has.")
END AS refusal WHERE refusal IS NULL
MATCH (version:Version {graph: $graph})
WHERE $version IS NULL OR version.name = $version
WITH version ORDER BY version.position DESC LIMIT 1
OPTIONAL MATCH (p:Property {graph: $graph}) WHERE p.iri IN $properties
WITH version, p ORDER BY COUNT { (p)<-[:HAS]-() }
WITH version, collect(p) AS wanted, sum(p.code) AS signature
WITH version, wanted, signature, all(iri IN $properties WHERE iri IN [p IN wanted | p.iri]) AS known
OPTIONAL MATCH (same:CharSet {graph: $graph, signature: signature})
WHERE known AND same.size = size(wanted) AND all(p IN wanted WHERE EXISTS { (same)-[:HAS]->(p) })
  AND (same.size = 0 OR EXISTS { (same)-[:IN_VERSION]->(:Version) })
CALL (version, same, wanted, known) {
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
  MATCH (above)-[held:IN_VERSION]->(version)
  RETURN sum(CASE WHEN above.size = size(wanted) THEN held.subjects ELSE 0 END) AS exact, sum(held.subjects) AS at_least
}
RETURN exact, at_least
