#!/bin/sh
# Loads a made-up history into the graph "demo", and shows what can be asked of it.
set -eu
cd "$(dirname "$0")/.."
run() {
    printf '\n$ kglattice %s\n' "$*"
    kglattice "$@"
}
echo "The data in examples/films is made up: eight monthly dumps of a small film catalogue."
run load 'examples/films/*.ttl' --graph demo --replace --engine spark
run forecast --graph demo --limit 5
if [ -z "${NEO4J_URI:-}" ]; then
    run db status
fi
cat <<END

Open Neo4j Browser, log in, and try:

    MATCH edge = (:CharSet {graph: "demo"})-[:SUBSET_OF]->() RETURN edge

Go on with \`${KGLATTICE:-kglattice} --help\`, and end with \`${KGLATTICE:-kglattice} db stop\`.
END
run changelog --graph demo --property ex:year
run diff examples/films/2024-04-01.ttl examples/films/2024-05-01.ttl --limit 4
