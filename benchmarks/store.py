"""Whole loads into Neo4j. Each side gets a fresh server with the same settings."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from kglattice.client import connect, db

from .baselines.sets import write_by_plain_cypher
from .inputs import Inputs
from .measuring import Run, measure_function, measure_kglattice, report, require, warm
from .week.setup import new_home

_CHECKSUMS = """
    MATCH (s:CharSet {graph: 'g'})
    RETURN count(s) AS sets, sum(COUNT { (s)-[:HAS]->() }) AS has, sum(COUNT { (s)-[:IN_VERSION]->() }) AS counts,
           sum(s.size * COUNT { (s)-[:SUBSET_OF]->() }) AS up, sum(s.size * COUNT { (s)<-[:SUBSET_OF]-() }) AS down"""


@contextmanager
def _fresh_home(inputs: Inputs, *, in_use: bool) -> Iterator[Path]:
    """A home with no server yet. If `in_use`, its server holds another graph, which rules out the bulk importer."""
    with new_home(inputs.work / "server") as home:
        if in_use:
            with connect("other", home=home) as kg:
                kg.load(*inputs.versions(2000))
        yield home


def _load(home: Path, dump: Path) -> Run:
    return measure_kglattice(home, "load", warm(dump), "--engine", "local", "--no-profile", "--graph", "g")


def checksums(home: Path) -> object:
    """Sums over the graph "g" in a home's server, which tell whether two loads stored the same."""
    with connect(home=home) as kg:
        return kg.query(_CHECKSUMS)


def against_plain_cypher(inputs: Inputs) -> None:
    """A load over Bolt and one by the bulk importer, against batched Cypher."""
    count = inputs.scaled(200_000)
    first, _ = inputs.versions(count)
    with _fresh_home(inputs, in_use=True) as home:
        over_bolt = _load(home, first)
        expected = checksums(home)
    with _fresh_home(inputs, in_use=False) as home:
        imported = _load(home, first)
        require(checksums(home) == expected, "the importer's store")
    with _fresh_home(inputs, in_use=True) as home:
        server = db.status(home=home)
        run = measure_function(
            write_by_plain_cypher, first, NEO4J_URI=server.uri, NEO4J_PASSWORD=server.password, KGLATTICE_HOME=home
        )
        plain = Run(run.output, run.peak)
        require(checksums(home) == expected, "plain Cypher's store")
    report(f"load of {count:,} sets, server in use", over_bolt, "plain batched Cypher", plain)
    report("the same, empty local server", imported, "plain batched Cypher", plain)
