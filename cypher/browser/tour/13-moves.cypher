// Which subjects moved?
// The subjects that went from one set to another in the last release, with the properties that they gained and lost.
// The library's `draw_moves` draws them.
// needs: previous
OPTIONAL MATCH (version:Version {graph: $graph, name: $version})
OPTIONAL MATCH (:Version)-[step:NEXT]->(version)
OPTIONAL MATCH (from)-[move:MOVED {diff: step.diff}]->(to) USING INDEX move:MOVED(diff, rank) WHERE move.rank <= 20
RETURN CASE WHEN version IS NULL THEN "There is no such version." WHEN step IS NULL THEN "No version comes before this one."
            ELSE coalesce(move.subjects, "No subject moved.") END AS subjects,
       CASE WHEN from.size = 0 THEN "created" WHEN to.size = 0 THEN "deleted" ELSE left(from.id, 8) + " to " + left(to.id, 8) END AS move,
       CASE WHEN from.size = 0 THEN to.name ELSE from.name END AS set,
       CASE WHEN from.size > 0 THEN move.adds END AS gained, CASE WHEN to.size > 0 THEN move.drops END AS lost
ORDER BY subjects DESC
