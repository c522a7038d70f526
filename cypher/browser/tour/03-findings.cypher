// Did the last release break anything?
// A finding is one edit, and the gravest come first. Its severity is breaking, warning or info.
// `kglattice diff` gives the verdict, and `kglattice changelog` the findings of every release.
// needs: previous
OPTIONAL MATCH (version:Version {graph: $graph, name: $version})
OPTIONAL MATCH (:Version)-[step:NEXT]->(version)
OPTIONAL MATCH (finding:Finding)-[:FOUND_IN]->(version)
RETURN finding.rank AS rank, finding.severity AS severity,
  CASE WHEN version IS NULL THEN "There is no such version." WHEN step IS NULL THEN "No version comes before this one."
       WHEN step.review IS NULL THEN "Its findings are not stored. Run: kglattice check --repair"
       ELSE coalesce(finding.sentence, step.not_checked[0], "Nothing was found.") END AS sentence
ORDER BY rank
