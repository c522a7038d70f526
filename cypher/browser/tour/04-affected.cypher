// What does a finding concern?
// The subjects of the gravest finding, with their old and new values. For another finding, change its rank.
// needs: subject
OPTIONAL MATCH (version:Version {graph: $graph, name: $version})
OPTIONAL MATCH (row:Affected)-[:AFFECTED_BY]->(:Finding {rank: 1})-[:FOUND_IN]->(version)
RETURN CASE WHEN version IS NULL THEN "There is no such version."
            ELSE coalesce(row.subject, "No finding of this rank has rows.") END AS subject,
       row.property AS property, row.old AS old, row.new AS new
ORDER BY row.rank LIMIT 50
