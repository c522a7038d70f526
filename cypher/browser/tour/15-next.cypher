// Where do the subjects of a set go next?
// Where they have gone so far, summed over all releases. `kglattice forecast` carries such flows forward.
// needs: set previous
MATCH (:Version {graph: $graph})-[step:NEXT]->(:Version)
MATCH (set:CharSet {graph: $graph, id: $set})-[move:MOVED {diff: step.diff}]->(next)
RETURN CASE WHEN next = set THEN "stayed" WHEN next.size = 0 THEN "deleted" ELSE "moved" END AS fate,
       move.adds AS gained, move.drops AS lost, sum(move.subjects) AS subjects
ORDER BY subjects DESC LIMIT 20
