"""What a scan keeps of a version, on both engines: all statements, or a sample with the terms."""

import gzip
import tempfile
from pathlib import Path

import pytest
from kglattice.base.progress import Progress
from kglattice.base.wording.short_names import RDF_TYPE
from kglattice.loader.extents.files import Extents
from kglattice.loader.extraction.extractor import Extractor
from kglattice.loader.extraction.in_memory import read_in_memory
from kglattice.loader.extraction.keeping import extract_kept
from kglattice.loader.kept.files import Kept, KeptStatements
from kglattice.loader.kept.reading import is_sampled, whole_graph
from kglattice.loader.options import EngineOptions, ReadOptions
from kglattice.loader.set_kinds import SetKind
from kglattice.review.kept.changed import Reading, changed_subjects, term_marks
from kglattice.review.statements.changed import ChangedSubjects
from kglattice.review.vocabulary.terms import Choices
from support import EX, shared
from told import each
from turtle_pairs import HEADER

PLACES = each(400, ':p# :name "Place #"@EN; :address [ :street "# Quay"; :town [ :code # ] ].')
CLASSES = each(30, ':C# a owl:Class; rdfs:label "class #"; rdfs:subClassOf [ owl:onProperty :p; owl:hasValue # ].')
NOTES = each(400, '[] a owl:Axiom; owl:annotatedSource :p#; rdfs:comment "On #".')
ODD_LINES = r"""<http://example.org/caf\u00E9#> <http://example.org/p> "escaped" <http://example.org/graph> .
  <http://example.org/café#> <http://example.org/p> "indented \u0041" . # a remark
<http://example.org/café#> <http://example.org/p> <<( <http://example.org/a> <http://example.org/b> "c" )>> .

<http://example.org/a b#> <http://example.org/p> "a space" .
<http://example.org/a\u0020b#> <http://example.org/p> "an escaped space" .
<http://old.example.org/s#> <http://example.org/p> _:-odd# .
_:-odd# <http://example.org/p> <http://old.example.org/o> ."""


@pytest.fixture(params=["local", pytest.param("spark", marks=pytest.mark.spark)])
def either(request):
    return {"engine": "local"} if request.param == "local" else {"spark": request.getfixturevalue("spark")}


@pytest.fixture
def keep(tmp_path):
    """Gives what an engine keeps of a source."""

    def read(source, bits, running=None, **reading):
        scratch = Path(tempfile.mkdtemp(dir=tmp_path))
        kept = Kept(KeptStatements(scratch / "statements"), Extents(scratch / "extents"))
        engine = EngineOptions(**{"block_bytes": 4096, "range_bytes": 40_000} | (running or {"engine": "local"}))
        with Extractor(ReadOptions(profile=True, **reading), engine, scratch, scratch, Progress()) as extractor:
            found = extractor.find(extractor.expand([source]))
            extract_kept(extractor.runner_for([found]), found, kept.extents, kept.statements, bits, term_marks())
        return kept

    return read


def in_memory(source, tmp_path, **reading):
    with Extractor(ReadOptions(**reading), EngineOptions(), tmp_path, tmp_path, Progress()) as extractor:
        (read,) = read_in_memory([extractor.find(extractor.expand([source])).files], extractor.reading, 1 << 30)
    return read.graph


def differing(kept, graph):
    """The subjects whose kept statements are not those of a graph, whatever the labels of blank nodes."""
    changed = ChangedSubjects()
    changed.add(whole_graph(kept.statements), graph)
    return {subject for subject in (*changed.old, *changed.new) if subject == "_:" or not subject.startswith("_:")}


def written(path, text):
    path.write_text(text, encoding="utf-8")
    return path


@pytest.mark.parametrize("bits", [0, 2])
def test_odd_lines_are_kept_as_the_reader_in_memory_has_them(keep, either, tmp_path, bits):
    source = written(tmp_path / "odd.nq", each(150, ODD_LINES.replace("# a remark", "")) + "# the end")
    rewrite = {"http://old.example.org/": EX}
    graph = in_memory(source, tmp_path, rewrite=rewrite)
    left_out = {subject for subject in graph if not subject.startswith("_:") and not is_sampled(subject, bits)}
    assert len(left_out) == pytest.approx(450 * (1 - 0.5**bits), abs=30)
    kept = keep(source, bits, either, rewrite=rewrite)
    assert differing(kept, graph) == left_out
    assert left_out.isdisjoint(whole_graph(kept.statements))
    assert (
        kept.statements.summary()
        == keep(source, bits, rewrite=rewrite, running={"engine": "local", "block_bytes": 999}).statements.summary()
    )


def test_a_sample_has_its_structures_and_every_term_and_no_more(keep, either, tmp_path):
    source = written(tmp_path / "places.ttl", HEADER + PLACES + CLASSES + NOTES)
    kept = keep(source, 3, either)
    sampled = {f"{EX}p{number}" for number in range(400) if is_sampled(f"{EX}p{number}", 3)}
    assert differing(kept, in_memory(source, tmp_path)) == {f"{EX}p{number}" for number in range(400)} - sampled
    assert kept.statements.summary().statements == 8 * len(sampled) + 5 * 30


def test_a_real_version_is_kept_whole(keep, either, tmp_path):
    source = shared("data", "releases", "gist", "13.0.0.nt.xz")
    assert differing(keep(source, None, either), in_memory(source, tmp_path)) == set()


def test_files_that_only_spark_can_read(keep, spark, tmp_path):
    (folder := tmp_path / "parts").mkdir()
    written(folder / "a.nq", each(20, ODD_LINES.replace("# a remark", "")))
    written(folder / "b.ttl", HEADER + CLASSES)
    kept = keep(f"viewfs://test{folder}", None, {"spark": spark, "work_dir": f"viewfs://test{tmp_path}/work"})
    assert differing(kept, in_memory(folder, tmp_path)) == set()


def test_the_size_of_the_input_decides_on_a_sample(keep, tmp_path, monkeypatch):
    (source := tmp_path / "a.nt.gz").write_bytes(gzip.compress(each(4000, f'<{EX}s#> <{EX}p> "#" .').encode()))
    for limit, share in ((4000, 1), (3999, 1 / 16), (100, 1 / 64)):
        monkeypatch.setattr("kglattice.loader.kept.sample.MOST_STATEMENTS", limit)
        monkeypatch.setattr("kglattice.loader.extraction.keeping.MOST_STATEMENTS", limit)
        assert keep(source, None).statements.summary().share == share


@pytest.mark.parametrize(("old_bits", "new_bits"), [(2, 2), (0, 2), (3, 1)])
def test_two_samples_differ_only_where_their_versions_do(keep, tmp_path, old_bits, new_bits):
    """One class is deleted. Another is no longer a term, and so is not kept, but is still there."""
    deleted, edited, demoted = [number for number in range(10, 30) if not is_sampled(f"{EX}C{number}", 1)][:3]
    classes = [line for line in CLASSES.splitlines() if not line.startswith((f":C{deleted} ", f":C{demoted} "))]
    new = "\n".join(classes).replace(f"class {edited}", "other") + f' :C{demoted} rdfs:label "plain".\n'
    new += PLACES.replace("0 Quay", "0 Wharf") + NOTES
    old_side = keep(written(tmp_path / "old.ttl", HEADER + PLACES + CLASSES + NOTES), old_bits)
    new_side = keep(written(tmp_path / "new.ttl", HEADER + new), new_bits)
    found = changed_subjects(old_side, new_side, Reading(SetKind(), [RDF_TYPE], Choices(), 1 << 30, tmp_path))
    bits = max(old_bits, new_bits)
    places = {f"{EX}p{number}" for number in range(0, 400, 10) if is_sampled(f"{EX}p{number}", bits)}
    named = {subject for subject in (*found.changed.old, *found.changed.new) if subject.startswith(EX)}
    assert places and named - {f"{EX}C{deleted}"} == places | {f"{EX}C{edited}"}
    assert (found.kept, f"{EX}C{deleted}" in named, "_:" in found.changed.old) == (0.5**bits, old_bits > 0, False)
