// Where do the subjects of a set go next?
// Where they have gone so far, summed over all releases. `kglattice forecast` carries such flows forward.
// needs: set previous
OPTIONAL MATCH (set:CharSet {graph: $graph, id: $set})
OPTIONAL MATCH (set)-[move:MOVED]->(next) WHERE move.diff IN COLLECT { MATCH (:Version {graph: $graph})-[step:NEXT]->() RETURN step.diff }
RETURN CASE WHEN set IS NULL THEN "There is no such set." WHEN next IS NULL THEN "No release has followed it yet."
            WHEN next = set THEN "stayed" WHEN next.size = 0 THEN "deleted" ELSE "moved" END AS fate,
       move.adds AS gained, move.drops AS lost, sum(move.subjects) AS subjects
ORDER BY subjects DESC LIMIT 20
