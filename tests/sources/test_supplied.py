"""Standard input, pipes, and graphs in memory."""

import gzip
import io
import json
import os
import subprocess
import threading

import pytest
import rdflib
from command_line import COMMAND
from kglattice.algebra import InputError
from kglattice.client import Archive, compare, extract, profile
from pyoxigraph import RdfFormat, Store
from support import ROOT, WORKED_V1, WORKED_V2, ntriples, write

FILMS = ROOT / "examples" / "films" / "2024-05-01.ttl"


@pytest.fixture
def piped(monkeypatch):
    return lambda data: monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(data)))


def test_standard_input(cli, piped, tmp_path):
    piped(gzip.compress(FILMS.read_bytes()))
    assert cli.json("profile", "-") == cli.json("profile", FILMS)
    piped(ntriples(WORKED_V1).encode())
    assert cli.json("diff", "-", write(tmp_path / "new.nt", WORKED_V2))["moved"] == 3
    piped(gzip.compress(FILMS.read_bytes())[:-9])
    assert "standard input is truncated" in cli.error("extract", "-")
    assert "can be read only once" in cli.error("diff", "-", "-")


def test_standard_input_as_a_version(cli, piped, kg):
    piped(FILMS.read_bytes())
    cli.run("load", "-", "--version", "2024-05", "--graph", kg.graph)
    assert [(one.date, one.subjects, one.source) for one in kg.versions()] == [("2024-05-01", 93, "standard input")]


def test_a_named_pipe(tmp_path):
    os.mkfifo(pipe := tmp_path / "1.0.ttl")
    threading.Thread(target=pipe.write_bytes, args=[FILMS.read_bytes()], daemon=True).start()
    assert [version.name for version in Archive(tmp_path / "a.kga").create(pipe).versions()] == ["1.0"]


@pytest.mark.slow
def test_the_pipes_of_a_shell(tmp_path):
    old = write(tmp_path / "old.nt", WORKED_V1)
    new = write(tmp_path / "new.nt", WORKED_V2)
    script = 'gzip -c "$1" | "${@:3}" diff - <(xz -c "$2") --json'
    done = subprocess.run(["bash", "-c", script, "bash", old, new, *COMMAND], capture_output=True, check=True)
    assert json.loads(done.stdout)["created"] == 3


def test_graphs_in_memory(tmp_path):
    graph = rdflib.Graph().parse(FILMS)
    store = Store()
    store.load(path=FILMS)
    assert profile(graph).to_dict() == profile(store).to_dict() == profile(FILMS).to_dict()
    assert compare(graph, store).findings == []

    trig = "<a:g> { <a:s> <a:p> 1 } <a:s> <a:p> 2 ."
    store.clear()
    store.load(trig, RdfFormat.TRIG)
    archive = Archive(tmp_path / "a.kga").create(store, rdflib.Dataset().parse(data=trig, format="trig"))
    assert [one[:5] for one in archive.versions()] == [("graph-1", 2, 2, 0, 1), ("graph-2", 2, 0, 0, 1)]

    graph.add((rdflib.URIRef("a:s t"), rdflib.RDF.type, rdflib.RDF.Bag))
    with pytest.raises(InputError, match="rdflib cannot write"):
        extract(graph)
