// The largest sets
// A blue circle is a set of properties, and its arrow to the version counts the subjects that have exactly those.
// This graph was stored without the picture of their order. `kglattice check --repair` adds it.
// needs: no_overview
MATCH (set)-[held:IN_VERSION]->(version) USING INDEX held:IN_VERSION(rank)
WHERE held.rank <= 10 AND version.graph = $graph AND version.name = $version
RETURN set, held, version
