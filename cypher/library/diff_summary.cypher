// How many subjects stayed in their set, moved, were created and were deleted between consecutive versions?
// With null for both, the last two.
// :param {graph: "default", old: null, new: null}
// Cypher cannot raise an error, so a date that does not parse stands in for one.
WITH CASE WHEN NOT EXISTS {
    MATCH (a:Version {graph: $graph})-[:NEXT]->(b) WHERE a.name = coalesce($old, a.name) AND b.name = coalesce($new, b.name)
  }
  THEN date("kglattice: This graph has no such two consecutive versions. `kglattice diff` compares any two.")
END AS refusal WHERE refusal IS NULL
MATCH (old:Version {graph: $graph})-[step:NEXT]->(new:Version)
WHERE ($old IS NULL OR old.name = $old) AND ($new IS NULL OR new.name = $new)
WITH old, step, new ORDER BY new.position DESC LIMIT 1
RETURN old.name AS old, new.name AS new, step.stayed AS stayed, step.moved AS moved,
       step.created AS created, step.deleted AS deleted, step.pairs AS pairs,
       [i IN range(0, size(step.renamed) - 1) |
         {old: step.renamed_from[i], new: step.renamed_to[i], subjects: step.renamed[i]}] AS renamed
