// Which releases broke something, or changed one property or class?
// It lists what is breaking or a warning, or for a property or a class every finding on that.
// :param {graph: "default", property: null, class: null, limit: 50}
WITH $property AS property, $class AS class  // each a full IRI in quotes, or null for any
OPTIONAL CALL (property, class) {
  MATCH (:Version {graph: $graph})-[step:NEXT]->(version:Version)
  OPTIONAL MATCH (finding:Finding {review: step.review})-[:FOUND_IN]->(version)
  WHERE (property IS NULL OR property IN [finding.property, finding.from, finding.to])
    AND (class IS NULL OR class IN finding.classes + [finding.class, finding.from, finding.to])
    AND (finding.severity <> "info" OR coalesce(property, class) IS NOT NULL)
  WITH version, finding, coalesce(step.not_checked, ["Its findings are not stored. `kglattice check --repair` adds them."])[0] AS note
  WHERE finding IS NOT NULL OR NOT note STARTS WITH "Values were"  // which may hold for every step
  RETURN version, finding, note
}
WITH version, finding, CASE WHEN version IS NULL THEN "No step of this graph has such a finding." ELSE note END AS note
ORDER BY version.position DESC, finding.rank LIMIT CASE WHEN $limit > 0 THEN $limit ELSE 2147483646 END
RETURN version.name AS version, finding.severity AS severity, finding.sentence AS sentence, finding.kind AS kind,
       finding.subjects AS subjects, note
