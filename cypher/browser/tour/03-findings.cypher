// Did the last release break anything?
// A finding is one edit, and the gravest come first. Its severity is breaking, warning or info.
// `kglattice diff` gives the verdict, and `kglattice changelog` the findings of every release.
// needs: previous
MATCH (finding:Finding)-[:FOUND_IN]->(:Version {graph: $graph, name: $version})
RETURN finding.rank AS rank, finding.severity AS severity, finding.sentence AS sentence
ORDER BY finding.rank
