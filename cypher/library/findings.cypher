// What did a version change, and does that break anything?
// It is compared with the version before it. A null version is the latest, and limit 0 gives all findings.
// :param {graph: "default", version: null, limit: 20}
OPTIONAL MATCH (version:Version {graph: $graph})
WHERE $version IS NULL OR version.name = $version
WITH version ORDER BY version.position DESC LIMIT 1
OPTIONAL MATCH (old:Version)-[step:NEXT]->(version)
OPTIONAL MATCH (finding:Finding {review: step.review})-[:FOUND_IN]->(version)
WITH version, step, finding, CASE
  WHEN version IS NULL THEN "This graph has no such version."
  WHEN step IS NULL THEN "No version comes before this one."
  WHEN step.review IS NULL THEN "Its findings are not stored. `kglattice check --repair` adds them."
  WHEN step.not_checked <> [] THEN step.not_checked[0]
  WHEN finding IS NULL THEN "Nothing was found."
END AS note
ORDER BY finding.rank LIMIT CASE WHEN $limit > 0 THEN $limit ELSE 2147483646 END
RETURN version.name AS version, finding.severity AS severity, finding.sentence AS sentence, finding.kind AS kind,
       finding.class AS class, finding.property AS property, finding.from AS from, finding.to AS to,
       finding.subjects AS subjects, finding.examples AS examples, finding.rank AS rank, step.bump AS bump, note
