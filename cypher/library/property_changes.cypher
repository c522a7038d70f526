// Which properties were gained and lost between consecutive versions? With null for both, the last two.
// Gained and lost count subjects that are in both versions; before and after count all. Limit 0 gives all.
// :param {graph: "default", old: null, new: null, limit: 20}
// Cypher cannot raise an error, so a date that does not parse stands in for one.
WITH CASE WHEN NOT EXISTS {
    MATCH (a:Version {graph: $graph})-[:NEXT]->(b) WHERE a.name = coalesce($old, a.name) AND b.name = coalesce($new, b.name)
  }
  THEN date("kglattice: This graph has no such two consecutive versions. `kglattice diff` compares any two.")
END AS refusal WHERE refusal IS NULL
MATCH (old:Version {graph: $graph})-[step:NEXT]->(new:Version)
WHERE ($old IS NULL OR old.name = $old) AND ($new IS NULL OR new.name = $new)
WITH old, step, new ORDER BY new.position DESC LIMIT 1
CALL (old, step, new) {
  MATCH (p:Property)-[use:USED_IN]->(old)
  RETURN p.iri AS property, use.subjects AS before, 0 AS after, 0 AS gained, 0 AS lost
  UNION ALL
  MATCH (p:Property)-[use:USED_IN]->(new)
  RETURN p.iri AS property, 0 AS before, use.subjects AS after, 0 AS gained, 0 AS lost
  UNION ALL
  MATCH ()-[move:MOVED {diff: step.diff}]->() USING INDEX move:MOVED(diff, rank)
  WHERE move.rank > 0
  WITH move.subjects AS subjects, move.adds AS adds, move.drops AS drops
  UNWIND adds + drops AS property
  RETURN property, 0 AS before, 0 AS after,
         CASE WHEN property IN adds THEN subjects ELSE 0 END AS gained,
         CASE WHEN property IN drops THEN subjects ELSE 0 END AS lost
}
WITH property, sum(before) AS before, sum(after) AS after, sum(gained) AS gained, sum(lost) AS lost
WHERE gained + lost > 0 OR before <> after
RETURN property, before, after, gained, lost
ORDER BY gained + lost + abs(after - before - gained + lost) DESC, property
LIMIT CASE WHEN $limit > 0 THEN $limit ELSE 2147483646 END
