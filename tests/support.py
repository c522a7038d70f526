"""Small graphs, and the way to the data that is kept beside the checkout."""

import itertools
import json
import os
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import psutil
import pytest
from kglattice.base.home import Home
from kglattice.base.progress import Progress
from kglattice.base.wording.short_names import RDF_TYPE
from kglattice.cypher.database.lock import Writer
from kglattice.cypher.server.process import LocalServer

ROOT = Path(__file__).parent.parent
FOLDERS = ("base", "algebra", "loader", "cypher", "review", "client")
EX = "http://example.org/"

# The worked example of docs/concepts.md. Each letter is a property.
WORKED_V1 = {"A": "dn", "C": "dns", "U": "ns", "G": "nw", "P": "nw"}
WORKED_V2 = {"C": "dn", "U": "dns", "G": "nw", "P": "nsw", "X": "nw", "Y": "nw", "Z": "nw"}
WORKED_FORECAST = {"nw": 5, "nsw": 3, "dn": 1}


def shared(*parts):
    path = ROOT.parent.joinpath("shared", *parts)
    if not path.exists():
        reason = f"needs {Path('..', 'shared', *parts)}, which is not part of the repository"
        if os.environ.get("CI") == "true":
            pytest.fail(reason)
        pytest.skip(reason, allow_module_level=True)
    return path


@contextmanager
def benchmarks_on_path():
    """The benchmarks are not installed. The root must not stay on the path, where it hides the tests' folders."""
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(ROOT)
        yield


def program(path, needed):
    """A file that is installed beside the project. Without it a test skips, or fails if CI=true."""
    if path is None or not Path(path).exists():
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(f"needs {needed}")
    return path


def random_history(rng, versions, subjects=40, properties="abcdef"):
    def draw():
        return "".join(sorted(rng.sample(properties, rng.randint(1, len(properties) - 1))))

    history = [{f"s{i}": draw() for i in range(subjects)}]
    while len(history) < versions:
        kept = {s: draw() if rng.random() < 0.3 else own for s, own in history[-1].items() if rng.random() < 0.9}
        history.append(kept | {f"s{rng.randrange(3 * subjects)}": draw() for _ in range(subjects // 8)})
    return history


def ntriples(subjects):
    def term(subject):
        return subject if subject.startswith("_:") else f"<{EX}{subject}>"

    return "".join(f'{term(s)} <{EX}{p}> "v" .\n' for s, properties in subjects.items() for p in properties)


def write(path, subjects):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(ntriples(subjects), encoding="utf-8")
    return path


def write_typed(path, subjects, more=""):
    """Like `write`, with a subject's classes before its properties, as in "Unit Prefix ab". `more` is N-Triples."""
    write(path, {subject: words.split()[-1] for subject, words in subjects.items()})
    with path.open("a", encoding="utf-8") as file:
        for subject, words in subjects.items():
            file.writelines(f"<{EX}{subject}> <{RDF_TYPE}> <{EX}{name}> .\n" for name in words.split()[:-1])
        file.write(more)
    return path


def letters(iris):
    return "".join(sorted(iri.removeprefix(EX) for iri in iris))


def by_letters(lattice):
    return {letters(properties): count for properties, count in lattice.to_dict().items()}


def figures(found):
    return {"subjects": found.subjects, "sets": found.sets, "properties": found.properties}


def load_history(kg, folder, history, names=None):
    names = names or [f"v{number + 1}" for number in range(len(history))]
    return kg.load(*(write(folder / f"{name}.nt", version) for name, version in zip(names, history, strict=True)))


def load_slides(kg):
    """The running example of the slides on commonalities, with two datasets in one domain."""
    kg.overlap.load(ROOT / "examples" / "datasets" / "*.ttl", links=ROOT / "examples" / "links.ttl", domain="general")
    kg.overlap.set_domain("news", "NYT")
    kg.overlap.set_domain("places", "GeoNames")
    return kg.overlap


def discard_server(home):
    """End a home's server without waiting for it to write out data that nobody will read."""
    LocalServer(Home(home), Progress()).stop(at_once=True)


def graph_of(kg):
    """The stored graph behind a store, for the tests that look at its files or damage them."""
    return kg._graph  # noqa: SLF001 (the one place where tests go behind the API)


def stored(kg):
    """Everything that Neo4j and the home hold of a graph, in a form that does not depend on the graph's name."""

    def plain(labels, properties):
        return repr((labels, sorted((k, v) for k, v in properties.items() if k not in ("graph", "source", "diff"))))

    nodes = kg.query("MATCH (n {graph: $graph}) RETURN labels(n) AS labels, properties(n) AS properties")
    links = kg.query(
        "MATCH (a {graph: $graph})-[r]->(b) RETURN [coalesce(a.id, a.iri, a.key), a.version] AS a, type(r) AS type, "
        "[coalesce(b.id, b.iri, b.key), b.version] AS b, properties(r) AS properties"
    )
    return {
        "nodes": sorted(plain(row["labels"], row["properties"]) for row in nodes),
        "links": sorted(plain([row["a"], row["type"], row["b"]], row["properties"]) for row in links),
        "marks": kg.query("MATCH (g:LatticeGraph {name: $graph}) RETURN g.unfinished AS unfinished"),
        "extents": sorted(path.name for path in graph_of(kg).folder.glob("versions/*")),
        "statements": sorted(path.name for path in graph_of(kg).folder.glob("statements/*")),
    }


@contextmanager
def flipped_bit(path, rng):
    """Within the block, one bit of a file is changed."""
    sound = path.read_bytes()
    damaged = bytearray(sound)
    damaged[rng.randrange(len(sound))] ^= 1 << rng.randrange(8)
    path.write_bytes(damaged)
    try:
        yield
    finally:
        path.write_bytes(sound)


def without_seal(manifest, *later_facts):
    """Rewrite a manifest as the first release wrote it."""
    facts = json.loads(manifest.read_bytes())
    manifest.write_text(json.dumps({name: facts[name] for name in facts if name not in ("seal", *later_facts)}))


def wait_until(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.05)


@contextmanager
def stopped_before_write(number, *arguments, **environment):
    """A command that has got as far as one of its writes, and is frozen there."""
    command = [sys.executable, ROOT / "tests" / "server" / "interrupted.py", str(number), *arguments]
    env = os.environ | {key: str(value) for key, value in environment.items()}
    with subprocess.Popen(command, env=env, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True) as process:
        try:
            wait_until(
                lambda: process.poll() is not None or psutil.Process(process.pid).status() == psutil.STATUS_STOPPED
            )
            yield process
        finally:
            process.kill()


@contextmanager
def failing_write(number):
    """One of the writes to Neo4j fails before it starts."""
    writes = itertools.count(1)
    real = Writer.write_together

    def failing(writer, steps):
        if next(writes) == number:
            raise InterruptedError
        return real(writer, steps)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Writer, "write_together", failing)
        yield


def flowing_history(rng, versions, *, subjects=1500, arrivals=60, rate=0.06, bursts=0.0, days=None):
    """Synthetic: subjects arrive as stubs, gain properties at a fixed rate, and now and then are deleted.

    `bursts` is the chance that a version also has a bulk edit, and `days` scales each step's flow.
    """
    properties = "abcdefgh"
    weights = [8, 6, 5, 4, 3, 2, 1, 1]
    things = {}
    numbers = itertools.count()
    history = []
    for step in range(-12, versions):
        scale = days[step] if days and step >= 0 else 1
        for subject, own in list(things.items()):
            if rng.random() < 0.005 * scale:
                del things[subject]
            elif rng.random() < rate * scale:
                things[subject] = own | set(rng.choices(properties, weights))
        if step >= 0 and rng.random() < bursts:
            having, flipped = rng.sample(properties, 2)
            things |= {s: own ^ {flipped} for s, own in things.items() if having in own and rng.random() < 0.8}
        for _ in range(subjects if step == -12 else round(rng.gauss(arrivals * scale, (arrivals * scale) ** 0.5))):
            things[f"s{next(numbers)}"] = frozenset(["t", *rng.choices(properties, weights)])
        history.append(dict(things))
    return history[-versions:]


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]
