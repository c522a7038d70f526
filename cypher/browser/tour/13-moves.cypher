// Which subjects moved?
// An arrow counts the subjects that went from one set to another in the last release. Click it to see the properties
// that they gained and lost. Those from ∅ were created, and those to it deleted.
// needs: previous
MATCH (:Version)-[step:NEXT]->(:Version {graph: $graph, name: $version})
MATCH (from)-[move:MOVED {diff: step.diff}]->(to) USING INDEX move:MOVED(diff, rank)
WHERE move.rank <= 6
RETURN from, move, to
