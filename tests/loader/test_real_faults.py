"""Files after public bug reports, and the W3C's suites of whole documents."""

import json
import shlex
import tarfile
import xml.etree.ElementTree as ET
from itertools import groupby

import pytest
from kglattice.algebra import InputError
from kglattice.client import Archive
from kglattice.loader.options import ReadOptions
from kglattice.loader.rdf.parsers import lines_of, texts_of
from kglattice.loader.scan.documents import Opener
from kglattice.loader.scan_statistics import TaskStatistics
from kglattice.loader.sources.paths import local_files
from pyoxigraph import CanonicalizationAlgorithm, Dataset, RdfFormat, parse
from support import shared

CASES = json.loads(shared("data", "reported", "cases.json").read_text())
FIGURES = ("subjects", "properties", "sets", "stayed", "moved", "created", "deleted")


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["why"])
def test_reported(case, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for path in shared("data", "reported").iterdir():
        (tmp_path / path.name).symlink_to(path)
    *before, last = (shlex.split(command)[1:] for command in case["command"].split(" && "))
    for arguments in before:
        cli.run(*arguments)
    if case.get("refused"):
        message = cli.error(*last)
        assert [word for word in case["message_mentions"] if word not in message] == []
    elif "added" in case:
        assert cli.json(*last) == []
    elif last[0] == "archive":
        printed = cli.run(*last).stdout
        assert printed.count("\n") == 1 and case.get("output_contains", "") in printed
        if case.get("literal_is_well_formed_xml"):
            (quad,) = parse(printed, RdfFormat.N_TRIPLES)
            assert ET.fromstring(quad.object.value).tag == "{http://www.w3.org/1999/xhtml}p"
    else:
        expected = {name: case[name] for name in FIGURES if name in case}
        printed = json.loads(cli.run(*last).stdout)
        assert expected and {name: printed[name] for name in expected} == expected


@pytest.fixture(scope="module")
def suites(tmp_path_factory):
    folder = tmp_path_factory.mktemp("w3c")
    with tarfile.open(shared("data", "w3c-documents", "suites.tar.xz")) as packed:
        packed.extractall(folder, filter="data")
    return folder


def manifest_of(folder):
    """The suite's base, and for each test whether it is valid, its file, and the file of its graph if it has one."""
    quads = sorted(parse(path=folder / "manifest.ttl", base_iri="file:///"), key=lambda quad: str(quad.subject))
    entries = [
        {quad.predicate.value.rpartition("#")[2]: quad.object.value for quad in about}
        for _, about in groupby(quads, lambda quad: quad.subject)
    ]
    (base,) = (entry["assumedTestBase"] for entry in entries if "assumedTestBase" in entry)
    tests = [entry for entry in entries if "action" in entry]
    paths = [
        [test[key].removeprefix("file:///") if key in test else None for key in ("action", "result")] for test in tests
    ]
    return base, [("Negative" not in test["type"], *files) for test, files in zip(tests, paths, strict=True)]


def canonical(text):
    dataset = Dataset(parse(text, RdfFormat.N_QUADS, lenient=True))
    dataset.canonicalize(CanonicalizationAlgorithm.UNSTABLE)
    return sorted(map(str, dataset))


def lines_in(path, **reading):
    """What the scanner is given for a file that is taken for the syntax of its extension."""
    options = ReadOptions(format=path.suffix[1:], **reading)
    statistics = TaskStatistics()
    (file,) = local_files(str(path), [])
    with Opener(options).open(file) as documents:
        texts = (text for document in documents for text in texts_of(document, options, statistics))
        return b"".join(chunk for text in texts for chunk in lines_of(text, options, statistics, exact=True))


@pytest.mark.parametrize("suite", ["rdf-turtle", "rdf-trig", "rdf-xml"])
def test_w3c_documents_give_their_graphs(suites, suite, read):
    base, tests = manifest_of(suites / suite)
    assert len(tests) > 160
    wrong = []
    for is_valid, action, result in tests:
        path = suites / suite / action
        for strict in (True, False) if is_valid else (True,):
            try:
                lines = lines_in(path, base=base + action, strict=strict)
            except InputError as error:
                wrong += [str(error)] if is_valid else []
                continue
            if not is_valid or (result and canonical(lines) != canonical((suites / suite / result).read_bytes())):
                wrong.append(f"{action}, strict={strict}")
    assert wrong == []

    # Without a base or a format, as a user would first try them.
    valid = [suites / suite / action for is_valid, action, _ in tests if is_valid]
    assert read(*valid).statements == read(*valid, strict=True).statements > len(valid)


@pytest.mark.slow
@pytest.mark.parametrize("suite", ["rdf-turtle", "rdf-trig", "rdf-xml"])
def test_w3c_documents_come_back_from_an_archive(suites, suite, tmp_path):
    """As one version, in which each file has its own address, since an archive for each would take minutes."""
    base, tests = manifest_of(suites / suite)
    evaluated = [(action, result) for _, action, result in tests if result]
    archive = Archive(tmp_path / "all.kga")
    archive.create(*(suites / suite / action for action, _ in evaluated), version="all", base=base)
    archive.checkout("all", tmp_path / "all.nq")
    expected = Dataset()
    for _, result in evaluated:
        for quad in parse(path=suites / suite / result, rename_blank_nodes=True, lenient=True):
            expected.add(quad)
    Archive(tmp_path / "expected.kga").create(write_quads(tmp_path / "expected.nq", expected))
    Archive(tmp_path / "expected.kga").checkout("expected", tmp_path / "again.nq")
    assert (tmp_path / "all.nq").read_text().lower() == (tmp_path / "again.nq").read_text().lower()


def write_quads(path, quads):
    path.write_text("".join(f"{quad} .\n" for quad in quads))
    return path
