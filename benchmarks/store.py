"""Whole loads into Neo4j. Each side gets a fresh server with the same settings."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import psutil
from kglattice.client import connect, db

from .baselines.sets import write_by_plain_cypher
from .inputs import Inputs
from .lattice import FULL_SIZE
from .measuring import GIB, Run, measure_function, measure_kglattice, print_row, report, require, warm

# Sums that tell whether two loads stored the same graph.
_CHECKSUMS = """
    MATCH (s:CharSet {graph: 'g'})
    RETURN count(s) AS sets, sum(COUNT { (s)-[:HAS]->() }) AS has, sum(COUNT { (s)-[:IN_VERSION]->() }) AS counts,
           sum(s.size * COUNT { (s)-[:SUBSET_OF]->() }) AS up, sum(s.size * COUNT { (s)<-[:SUBSET_OF]-() }) AS down"""


@contextmanager
def _fresh_home(inputs: Inputs, *, in_use: bool) -> Iterator[Path]:
    """A home with no server yet. If `in_use`, its server holds another graph, which rules out the bulk importer."""
    home = inputs.work / "server"
    db.stop(home=home)
    shutil.rmtree(home, ignore_errors=True)
    try:
        if in_use:
            with connect("other", home=home) as kg:
                kg.load(*inputs.versions(2000))
        yield home
    finally:
        db.stop(home=home)
    shutil.rmtree(home)


def _command(home: Path, *arguments: object) -> Run:
    return measure_kglattice(home, *arguments, "--graph", "g")


def _load(home: Path, dump: Path) -> Run:
    return _command(home, "load", warm(dump), "--engine", "local")


def _checksums(home: Path) -> object:
    with connect(home=home) as kg:
        return kg.query(_CHECKSUMS)


def against_plain_cypher(inputs: Inputs) -> None:
    """A load over Bolt and one by the bulk importer, against batched Cypher; and the load of a next version."""
    count = inputs.scaled(200_000)
    first, second = inputs.versions(count)
    with _fresh_home(inputs, in_use=True) as home:
        over_bolt = _load(home, first)
        expected = _checksums(home)
        next_version = _load(home, second)
    with _fresh_home(inputs, in_use=False) as home:
        imported = _load(home, first)
        require(_checksums(home) == expected, "the importer's store")
    with _fresh_home(inputs, in_use=True) as home:
        server = db.status(home=home)
        run = measure_function(
            write_by_plain_cypher, first, NEO4J_URI=server.uri, NEO4J_PASSWORD=server.password, KGLATTICE_HOME=home
        )
        plain = Run(run.output, run.peak)
        require(_checksums(home) == expected, "plain Cypher's store")
    report(f"load of {count:,} sets, server in use", over_bolt, "plain batched Cypher", plain)
    report("the same, empty local server", imported, "plain batched Cypher", plain)
    report("a next version with 1% new sets", next_version, "its first load over Bolt", over_bolt)


def at_full_size(inputs: Inputs) -> None:
    """Load two versions with as many sets as Wikidata had in 2017, and time questions on them."""
    count = inputs.scaled(FULL_SIZE)
    dumps = inputs.versions(count)
    with _fresh_home(inputs, in_use=False) as home:
        for label, dump in zip((f"load of {count:,} sets", "the next version"), dumps, strict=True):
            run = _load(home, dump)
            disk = sum(path.stat().st_size for path in home.rglob("*") if path.is_file())
            memory = psutil.Process(db.status(home=home).pid).memory_info().rss
            print_row(label, run, f"then {memory / GIB:.1f} GiB in the server, {disk / GIB:.1f} GiB on disk")
        _time_questions(home)


def _time_questions(home: Path) -> None:
    with connect("g", home=home) as kg:
        (largest,) = kg.sets(limit=1)
        lattice = kg.lattice()
        (row,) = kg.query("MATCH ()-[e:SUBSET_OF]->() RETURN count(e) AS edges")
        print_row("SUBSET_OF", f"{row['edges']:,}")
    for command, *options in (["versions"], ["sets", "--limit", 20], ["diff", "--limit", 20]):
        print_row(command, _command(home, command, *options))
    for label, properties in (
        ("a stored set", largest.properties),
        ("no stored set", largest.properties[:1] + largest.properties[-8:]),
        ("rdf:type", ["rdf:type"]),
        ("rdf:type rdfs:label", ["rdf:type", "rdfs:label"]),
    ):
        run = _command(home, "count", *properties)
        subjects = run.output["at_least"]
        require(subjects == lattice.at_least(*properties), label)
        print_row(f"count, {label} ({subjects:,} subjects)", run)
