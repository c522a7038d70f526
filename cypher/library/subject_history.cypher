// What happened to a term, or to any other subject?
// It lists the stored rows of every finding on it, newest first. `kglattice subject` has all its values.
// :param {graph: "default", subject: null, limit: 50}
WITH $subject AS given  // a full IRI in quotes, or null for one that the latest findings name
WITH coalesce(given, head(COLLECT {
  MATCH (row:Affected {rank: 1})-[:AFFECTED_BY]->(finding:Finding)-[:FOUND_IN]->(version:Version {graph: $graph})
  RETURN row.subject ORDER BY version.position DESC, finding.rank LIMIT 1
})) AS subject
OPTIONAL MATCH (affected:Affected)-[:AFFECTED_BY]->(finding:Finding)-[:FOUND_IN]->(version:Version {graph: $graph})
WHERE affected.subject = subject OR subject IN affected.successors
WITH affected, finding, version
ORDER BY version.position DESC, finding.rank, affected.rank LIMIT CASE WHEN $limit > 0 THEN $limit ELSE 2147483646 END
RETURN version.name AS version, affected.subject AS subject, finding.severity AS severity, finding.kind AS kind,
       affected.property AS property, affected.old AS old, affected.new AS new, affected.successors AS successors,
       CASE WHEN affected IS NULL THEN "No stored row names this subject." END AS note
