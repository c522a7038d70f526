"""All of a graph from its SPARQL endpoint."""

import io
import lzma
import os
import re
import shutil

import pytest
from kglattice.algebra import InputError, UsageError
from kglattice.base.progress import Progress
from kglattice.client import Archive, extract, profile
from kglattice.loader.extraction import endpoint_dump
from kglattice.loader.overlap.probing import prefixes_at
from kglattice.loader.sources import endpoint, http_policy
from pyoxigraph import NamedNode, RdfFormat
from sparql_server import sparql_server, virtuoso
from support import EX, figures, shared

# Many values share a text, and many a blank subject, so that pages end within a run of equal keys.
TURTLE = f"@prefix : <{EX}> . " + "".join(
    f':s{n} :p "é{n % 3}"@en, "é{n % 3}"@de, "é{n % 3}", :o ; :q{n % 4} [ :r "x" ; :p{n % 2} [] ] . ' for n in range(30)
)
DOUBLES = "<a:s> <a:p> 48.123401e0, 48.123411e0, 0.5e0 . [] <a:p> 1.2345678e-20 ."
DOUBLE_VALUES = [1.2345678e-20, 0.5, 48.123401, 48.123411]


@pytest.fixture
def remote(monkeypatch, tmp_path):
    with sparql_server(monkeypatch) as server:
        server.file = tmp_path / "dump.ttl"
        server.file.write_text(TURTLE)
        server.store.load(TURTLE, RdfFormat.TURTLE)
        yield server


@pytest.mark.parametrize("most_rows", [1000, 7, 2])
def test_every_triple_comes_whatever_an_answer_holds(remote, tmp_path, most_rows):
    remote.most_rows = most_rows
    archive = Archive(tmp_path / "a.kga").create(remote.file)
    ((added, _),) = archive.add(endpoint=remote.url)
    assert (added.triples, added.added, added.deleted) == (210, 0, 0)
    assert any("?key >=" in query and '?key >= ""' not in query for query in remote.queries) == (most_rows < 1000)


def test_blank_nodes_that_are_labelled_anew_must_fit_one_answer(remote):
    remote.fault = lambda query, number: "relabel"
    assert profile(endpoint=remote.url).to_dict() == profile(remote.file).to_dict()
    remote.most_rows = 50
    with pytest.raises(InputError, match="labels those anew in each"):
        extract(endpoint=remote.url)


def test_a_cut_answer_is_never_taken_for_the_whole(remote):
    remote.most_rows = 7
    remote.fault = lambda query, number: "empty" if '?key >= "8' in query else None
    with pytest.raises(InputError, match=r"gave \d+ of \d+ rows") as refusal:
        extract(endpoint=remote.url)
    assert "hunter2" not in str(refusal.value)
    remote.fault = lambda query, number: "time-out" if "ORDER" in query else None
    with pytest.raises(InputError, match="broke off, as at a time-out"):
        extract(endpoint=remote.url)


def test_a_graph_that_changes_while_it_is_read_is_refused(remote):
    remote.fault = lambda query, number: remote.store.load(f"<a:{number}> <a:p> 1 .", RdfFormat.TURTLE)
    with pytest.raises(InputError, match="Try again"):
        extract(endpoint=remote.url)


@pytest.mark.parametrize("front_page", [None, (400, b"No query"), (200, b"<!DOCTYPE html><html><form>")])
def test_a_plain_address_is_recognised(remote, cli, front_page):
    remote.front_page = front_page or remote.front_page
    done = cli.run("diff", remote.file, remote.url, "--fail-on", "warning")
    assert "is a SPARQL endpoint" in done.stderr and "no findings" in done.stdout


def test_a_description_that_is_only_a_file_is_read_as_one(remote):
    remote.fault = lambda query, number: 405
    assert extract(remote.url).statements == 1


def test_the_commands_take_an_endpoint(remote, cli, kg, tmp_path):
    remote.store.load("<a:s> <a:p> 1 .", RdfFormat.TURTLE, to_graph=NamedNode("a:g"))
    assert cli.json("extract", "--endpoint", remote.url, "--endpoint-graph", "a:g")["subjects"] == 1
    assert cli.json("profile", "--endpoint", remote.url) == cli.json("profile", remote.file)
    assert cli.json("diff", remote.file, "--endpoint", remote.url)["verdict"] == "safe"
    cli.run("load", "--endpoint", remote.url, "--graph", kg.graph)
    (version,) = kg.versions()
    assert version.name == version.date and "hunter2" not in version.source
    cli.run("report", "--endpoint", remote.url, "-o", tmp_path / "report.html", "--graph", kg.graph)
    assert "No edit was found" in (tmp_path / "report.html").read_text()


@pytest.fixture(scope="module")
def qudt():
    return shared("data", "histories", "qudt", "2026-07-01.nt.xz")


def doubles_in(folder, **options):
    checkout = io.BytesIO()
    Archive(folder / "doubles.kga").create(**options).checkout(None, checkout)
    return sorted(map(float, re.findall(r'"([^"]*)"\^\^<[^>]*#double>', checkout.getvalue().decode())))


@pytest.mark.parametrize("most_rows", [1000, 2])
def test_a_double_keeps_all_its_digits(remote, tmp_path, most_rows):
    remote.store.clear()
    remote.store.load(DOUBLES, RdfFormat.TURTLE)
    remote.most_rows = most_rows
    remote.fault = lambda query, number: "round"
    assert doubles_in(tmp_path, endpoint=remote.url) == DOUBLE_VALUES


def test_the_default_graph_never_stands_in_for_a_named_one(remote):
    remote.front_page = (404, b"No such graph")
    with pytest.raises(InputError, match="404"):
        extract(f"{remote.url}&graph=urn:typo")
    with pytest.raises(UsageError, match="--endpoint-graph"):
        extract(endpoint=f"{remote.url}&graph=urn:typo")
    remote.fault = lambda query, number: "one graph"
    with pytest.raises(InputError, match="ignores it"):
        extract(endpoint=remote.url, endpoint_graph="urn:typo")


@pytest.mark.slow
@pytest.mark.thorough
def test_a_real_version_from_an_endpoint(monkeypatch, qudt):
    with sparql_server(monkeypatch) as server:
        server.most_rows = 10_000
        server.store.load(lzma.decompress(qudt.read_bytes()), RdfFormat.N_TRIPLES, lenient=True)
        assert extract(endpoint=server.url).lattice == extract(qudt).lattice


@pytest.mark.slow
def test_a_real_version_from_virtuoso(tmp_path, monkeypatch, qudt):
    if shutil.which("virtuoso-t") is None:
        can_be_installed = os.environ.get("CI") == "true" and os.getuid() == 0 and shutil.which("apt-get")
        (pytest.fail if can_be_installed else pytest.skip)("needs virtuoso-t on the PATH")
    monkeypatch.setenv("NO_PROXY", "127.0.0.1")
    # More blank nodes than one answer holds, so that their labels have to last from page to page.
    blanks = "".join(f'<{EX}s{n}> <{EX}has> _:n{n} .\n_:n{n} <{EX}size> "é{n % 2}"@en .\n' for n in range(10_500))
    text = lzma.decompress(qudt.read_bytes()) + blanks.encode()
    with virtuoso(tmp_path, text, "urn:data", doubles=DOUBLES) as url:
        assert doubles_in(tmp_path, endpoint=url, endpoint_graph="urn:doubles") == DOUBLE_VALUES
        assert figures(extract(endpoint=url, endpoint_graph="urn:data")) == figures(extract(tmp_path / "data.nt"))
        with endpoint.Endpoint(url, "urn:data", 60, 0, Progress(), "") as probed:
            assert len(set(probed.select_all(f"?s <{EX}has> ?o", "s"))) == 10_500
            assert probed.ask("?s ?p ?o") and not probed.ask("?s <a:absent> ?o")
        assert endpoint_dump.is_endpoint(url, Progress())


def test_the_query_for_prefixes_is_repeated_only_if_the_endpoint_says_when(remote, monkeypatch):
    pauses = []
    monkeypatch.setattr(http_policy, "sleep", pauses.append)
    remote.retry_after = "7"
    for status, prefixes in ((429, [EX]), (503, None)):
        remote.queries.clear()
        remote.fault = lambda query, number, status=status: status if number == 2 else None
        with endpoint.Endpoint(remote.url, None, 10, 3, Progress(), "wait") as asked:
            assert prefixes_at(asked, Progress()) == prefixes
    assert pauses == [7]
