// A finding is written as a PendingFinding, which is tied to no version. The NEXT of its step has the same `review`.

// name: add
UNWIND $rows AS row
CREATE (finding:PendingFinding {graph: $graph, review: $review}) SET finding += row[0]
WITH finding, row
UNWIND row[1] AS given
CREATE (affected:Affected {graph: $graph})-[:AFFECTED_BY]->(finding) SET affected += given

// name: published
MATCH (:Version {graph: $graph})-[step:NEXT]->(version:Version) WHERE step.review IS NOT NULL
RETURN step.review AS review, version.key AS version,
       step.findings = COUNT {
         MATCH (finding:Finding {review: step.review})-[:FOUND_IN]->(version)
         WHERE coalesce(finding.rows_stored, 0) = COUNT { (finding)<-[:AFFECTED_BY]-(:Affected) }
       } AS whole

// name: read
MATCH (:Version)-[step:NEXT {review: $review}]->(version:Version {graph: $graph, name: $version})
RETURN properties(step) AS step, COLLECT {
  MATCH (finding:Finding {review: $review})-[:FOUND_IN]->(version)
  RETURN [properties(finding), COLLECT {
    MATCH (affected:Affected)-[:AFFECTED_BY]->(finding) WHERE affected.rank <= $rows OR finding.severity = "breaking"
    RETURN properties(affected) ORDER BY affected.rank
  }] ORDER BY finding.rank
} AS findings,
       step.findings = COUNT {
         MATCH (finding:Finding {review: step.review})-[:FOUND_IN]->(version)
         WHERE coalesce(finding.rows_stored, 0) = COUNT { (finding)<-[:AFFECTED_BY]-(:Affected) }
       } AS whole

// name: amounts
MATCH (last:Version {graph: $graph, name: $version})
MATCH (:Version {graph: $graph})-[step:NEXT]->(version:Version)
WHERE version.position <= last.position AND step.amount_measures IS NOT NULL
WITH version.name AS name, step ORDER BY version.position DESC LIMIT $steps
RETURN name AS version,
       step {.amount_measures, .amount_classes, .amount_properties, .amount_subjects, .amount_out_of} AS step

// name: retire
// This and `reveal` run in the transaction that publishes a change.
MATCH (version:Version {graph: $graph}) WHERE version.key IN $keys
CALL (version) {
  MATCH (:Version)-[step:NEXT]->(version)
  REMOVE step.review, step.verdict, step.findings, step.not_checked, step.blank_moved, step.blank_lost, step.blank_lost_subjects,
         step.bump, step.blank_totals, step.header_versions,
         step.values_checked, step.values_added, step.values_removed, step.values_subjects_changed,
         step.amount_measures, step.amount_classes, step.amount_properties, step.amount_subjects, step.amount_out_of
}
MATCH (finding:Finding {graph: $graph})-[link:FOUND_IN]->(version)
DELETE link REMOVE finding:Finding, finding.review SET finding:PendingFinding

// name: reveal
UNWIND $reviews AS given
MATCH (:Version)-[step:NEXT]->(version:Version {graph: $graph, key: given.version})
SET step += given.figures
WITH version, given.figures.review AS review
MATCH (finding:PendingFinding {graph: $graph, review: review})
REMOVE finding:PendingFinding SET finding:Finding
CREATE (finding)-[:FOUND_IN]->(version)

// name: drop_pending_rows
MATCH (:PendingFinding {graph: $graph})<-[link:AFFECTED_BY]-(affected:Affected)
WITH affected, link LIMIT 20000
DELETE link
WITH affected, EXISTS { (affected)--() } AS linked
CALL (affected, linked) { WITH affected WHERE linked REMOVE affected:Affected SET affected:RemovedAffected }
CALL (affected, linked) { WITH affected WHERE NOT linked DELETE affected }
RETURN count(*) AS dropped

// name: drop_pending
// A node that a user has linked to data of their own is only relabelled, so that their link survives.
MATCH (finding:PendingFinding {graph: $graph})
WITH finding, EXISTS { (finding)--() } AS linked
CALL (finding, linked) { WITH finding WHERE linked REMOVE finding:PendingFinding SET finding:RemovedFinding }
CALL (finding, linked) { WITH finding WHERE NOT linked DELETE finding }
