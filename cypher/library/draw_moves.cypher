// Between which sets did most subjects move? Draws the largest moves. With null for both, the last two versions.
// :param {graph: "default", old: null, new: null, limit: 10}
// Cypher cannot raise an error, so a date that does not parse stands in for one.
WITH CASE WHEN NOT EXISTS {
    MATCH (a:Version {graph: $graph})-[:NEXT]->(b) WHERE a.name = coalesce($old, a.name) AND b.name = coalesce($new, b.name)
  }
  THEN date("kglattice: This graph has no such two consecutive versions. `kglattice diff` compares any two.")
END AS refusal WHERE refusal IS NULL
MATCH (old:Version {graph: $graph})-[step:NEXT]->(new:Version)
WHERE ($old IS NULL OR old.name = $old) AND ($new IS NULL OR new.name = $new)
WITH step ORDER BY new.position DESC LIMIT 1
MATCH (from)-[move:MOVED {diff: step.diff}]->(to) USING INDEX move:MOVED(diff, rank)
WHERE move.rank <= CASE WHEN $limit > 0 THEN $limit ELSE 1000 END
RETURN from, move, to
