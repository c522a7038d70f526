// What happened to this term?
// Every finding that names one subject, newest first. Put in any other IRI.
// needs: subject
OPTIONAL MATCH (row:Affected {subject: $subject})-[:AFFECTED_BY]->(finding)-[:FOUND_IN]->(version:Version {graph: $graph})
WITH version, finding, row ORDER BY version.position DESC, finding.rank, row.rank
RETURN coalesce(version.name, "No stored finding names this subject. Is it a full IRI?") AS version,
       finding.kind AS kind, row.property AS property, row.old AS old, row.new AS new
