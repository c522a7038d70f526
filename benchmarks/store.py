"""Whole loads into Neo4j. Each side gets a fresh server with the same settings."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import psutil
from kglattice.client import connect, db

from .baselines import write_by_plain_cypher
from .inputs import Inputs
from .lattice import FULL_SIZE
from .measuring import KGLATTICE, Run, measure, measure_function, report, require_equal, warm

_SHAPE = """
    MATCH (s:CharSet {graph: 'g'})
    RETURN count(s) AS sets, sum(COUNT { (s)-[:HAS]->() }) AS has, sum(COUNT { (s)-[:IN_VERSION]->() }) AS held,
           sum(s.size * COUNT { (s)-[:SUBSET_OF]->() }) AS up, sum(s.size * COUNT { (s)<-[:SUBSET_OF]-() }) AS down"""


@contextmanager
def _fresh_home(inputs: Inputs, *, in_use: bool) -> Iterator[Path]:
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
    return measure([*KGLATTICE, *arguments, "--graph", "g", "--json"], {"KGLATTICE_HOME": home})


def _load(home: Path, dump: Path) -> Run:
    return _command(home, "load", warm(dump), "--engine", "local")


def _shape(home: Path) -> object:
    with connect(home=home) as kg:
        return kg.query(_SHAPE)


def against_plain_cypher(inputs: Inputs) -> None:
    count = inputs.scaled(200_000)
    first, second = inputs.versions(count)
    with _fresh_home(inputs, in_use=True) as home:
        over_bolt, shape = _load(home, first), _shape(home)
        later = _load(home, second)
    with _fresh_home(inputs, in_use=False) as home:
        imported = _load(home, first)
        require_equal(_shape(home), shape, "the importer's store")
    with _fresh_home(inputs, in_use=True) as home:
        server = db.status(home=home)
        run = measure_function(
            write_by_plain_cypher, first, NEO4J_URI=server.uri, NEO4J_PASSWORD=server.password, KGLATTICE_HOME=home
        )
        plain = Run(run.output, run.peak)
        require_equal(_shape(home), shape, "plain Cypher's store")
    report(f"load of {count:,} sets, server in use", over_bolt, "plain batched Cypher", plain)
    report("the same, empty local server", imported, "plain batched Cypher", plain)
    report("a next version with 1% new sets", later, "its first load over Bolt", over_bolt)


def at_full_size(inputs: Inputs) -> None:
    count = inputs.scaled(FULL_SIZE)
    dumps = inputs.versions(count)
    with _fresh_home(inputs, in_use=False) as home:
        for label, dump in zip((f"load of {count:,} sets", "the next version"), dumps, strict=True):
            run = _load(home, dump)
            disk = sum(path.stat().st_size for path in home.rglob("*") if path.is_file())
            server = psutil.Process(db.status(home=home).pid).memory_info().rss
            print(
                f"| {label} | {run} | then {server / 2**30:.1f} GiB in the server, {disk / 2**30:.1f} GiB on disk |",
                flush=True,
            )
        with connect("g", home=home) as kg:
            narrow, lattice = kg.sets(limit=1)[0].properties, kg.lattice()
            print(f"| SUBSET_OF | {kg.query('MATCH ()-[e:SUBSET_OF]->() RETURN count(e) AS n')[0]['n']:,} |")
        for arguments in (["versions"], ["sets", "--limit", 20], ["diff", "--limit", 20]):
            print(f"| {arguments[0]} | {_command(home, *arguments)} |", flush=True)
        for label, properties in (
            ("a stored set", narrow),
            ("no stored set", narrow[:1] + narrow[-8:]),
            ("rdf:type", ["rdf:type"]),
            ("rdf:type rdfs:label", ["rdf:type", "rdfs:label"]),
        ):
            run = _command(home, "count", *properties)
            require_equal(run.output["at_least"], lattice.at_least(*properties), label)
            print(f"| count, {label} ({run.output['at_least']:,} subjects) | {run} |", flush=True)
