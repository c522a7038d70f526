// What does a finding concern?
// The subjects of the gravest finding, with their old and new values. For another finding, change its rank.
// needs: subject
MATCH (finding:Finding {rank: 1})-[:FOUND_IN]->(:Version {graph: $graph, name: $version})
MATCH (row:Affected)-[:AFFECTED_BY]->(finding)
RETURN row.subject AS subject, row.property AS property, row.old AS old, row.new AS new
ORDER BY row.rank LIMIT 50
