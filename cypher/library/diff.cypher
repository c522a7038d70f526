// Which moves between sets were the largest between consecutive versions? With null for both, the last two.
// An empty `from` means created, and an empty `to` deleted. Limit 0 gives all; brief leaves out the properties.
// :param {graph: "default", old: null, new: null, limit: 20, brief: false}
// Cypher cannot raise an error, so a date that does not parse stands in for one.
WITH CASE WHEN NOT EXISTS {
    MATCH (a:Version {graph: $graph})-[:NEXT]->(b) WHERE a.name = coalesce($old, a.name) AND b.name = coalesce($new, b.name)
  }
  THEN date("kglattice: This graph has no such two consecutive versions. `kglattice diff` compares any two.")
END AS refusal WHERE refusal IS NULL
MATCH (old:Version {graph: $graph})-[step:NEXT]->(new:Version)
WHERE ($old IS NULL OR old.name = $old) AND ($new IS NULL OR new.name = $new)
WITH old, step, new ORDER BY new.position DESC LIMIT 1
MATCH (a)-[move:MOVED {diff: step.diff}]->(b) USING INDEX move:MOVED(diff, rank)
WHERE move.rank <= CASE WHEN $limit > 0 THEN $limit ELSE step.pairs END
WITH a, b, move ORDER BY move.rank
RETURN CASE WHEN NOT $brief THEN COLLECT { MATCH (a)-[:HAS]->(p:Property) RETURN p.iri ORDER BY p.iri } END AS from,
       CASE WHEN NOT $brief THEN COLLECT { MATCH (b)-[:HAS]->(p:Property) RETURN p.iri ORDER BY p.iri } END AS to,
       move.subjects AS subjects, a.id AS from_id, b.id AS to_id
