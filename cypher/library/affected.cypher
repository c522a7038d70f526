// What does a finding concern: which subjects, and their old and new values?
// The query `findings` gives each one's rank. A null version is the latest, and limit 0 gives all stored rows.
// :param {graph: "default", version: null, finding: 1, limit: 50}
OPTIONAL MATCH (version:Version {graph: $graph})
WHERE $version IS NULL OR version.name = $version
WITH version ORDER BY version.position DESC LIMIT 1
OPTIONAL MATCH (finding:Finding {rank: $finding})-[:FOUND_IN]->(version)
OPTIONAL MATCH (affected:Affected)-[:AFFECTED_BY]->(finding)
WITH affected, CASE
  WHEN version IS NULL THEN "This graph has no such version."
  WHEN finding IS NULL THEN "This version has no such finding."
  WHEN affected IS NULL THEN "No rows are stored for this finding."
  WHEN finding.rows > finding.rows_stored THEN "Neo4j holds " + finding.rows_stored + " of its " + finding.rows + " rows."
END AS note
ORDER BY affected.rank LIMIT CASE WHEN $limit > 0 THEN $limit ELSE 2147483646 END
RETURN affected.subject AS subject, affected.label AS label, affected.property AS property, affected.path AS path,
       affected.old AS old, affected.new AS new, affected.successors AS successors, note
