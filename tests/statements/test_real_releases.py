"""Real releases against a plain set difference, and the route through memory against that through the engines."""

import lzma
import os
import random
import re
from itertools import pairwise

import pyoxigraph
import pytest
import real_releases
from kglattice.client import compare
from real_releases import release, step
from support import shared
from told import assert_every_change_is_covered, rows, sentences

STEPS = [(entry["project"], entry["old"], entry["new"]) for entry in real_releases.STEPS]


def quads(path):
    with lzma.open(path) as file:
        return list(pyoxigraph.parse(file, pyoxigraph.RdfFormat.N_TRIPLES))


def outside_blank_nodes(path):
    return {
        (quad.subject.value, quad.predicate.value, quad.object)
        for quad in quads(path)
        if not any(isinstance(term, pyoxigraph.BlankNode) for term in (quad.subject, quad.object))
    }


def term(text):
    return next(pyoxigraph.parse(f"<a:s> <a:p> {text} .", pyoxigraph.RdfFormat.N_TRIPLES)).object


@pytest.mark.parametrize(("project", "old", "new"), STEPS)
def test_the_changes_are_the_set_difference(project, old, new):
    before, after = (outside_blank_nodes(release(project, version)) for version in (old, new))
    found = step(project, old, new)
    plain = [change for change in found.statements if not change.path and change.subject != "_:"]
    for side, expected in (("old", before - after), ("new", after - before)):
        values = [(change.subject, change.property, getattr(change, side)) for change in plain]
        listed = [(subject, iri, term(value)) for subject, iri, value in values if value and value[0] in '<"']
        assert set(listed) == expected and len(listed) == len(expected)
    assert_every_change_is_covered(found)


@pytest.mark.parametrize(("project", "version"), sorted({project: new for project, _, new in STEPS}.items()))
def test_a_shuffled_copy_in_another_syntax_has_no_changes(project, version, tmp_path):
    with lzma.open(release(project, version), "rb") as file:
        lines = file.read().splitlines(keepends=True)
    random.Random(0).shuffle(lines)
    shuffled = list(pyoxigraph.parse(b"".join(lines), pyoxigraph.RdfFormat.N_TRIPLES, rename_blank_nodes=True))
    for name in ("copy.ttl",) if project == "qudt" else ("copy.nt", "copy.ttl", "copy.rdf", "copy.jsonld"):
        pyoxigraph.serialize(shuffled, tmp_path / name)
        found = compare(release(project, version), tmp_path / name)
        assert (found.statements, found.findings, found.values.checked) == ([], [], 1), name


def test_dcat_ap_says_which_constraint_on_which_path_changed(cli):
    files = (release("dcat-ap", "2.0.1"), release("dcat-ap", "2.1.0"))
    assert ("Catalog_Shape", "property dataset minCount", "1", None) in rows(
        step("dcat-ap", "2.0.1", "2.1.0").statements
    )
    printed = cli.run("diff", *files, "--subject", "Dataset_Shape").stdout.splitlines()
    assert "  + dcat:temporalResolution: sh:maxCount 1 was added" in printed
    assert "  - dcterms:creator: sh:maxCount 1 was removed" in printed


def test_gist_says_that_place_became_geolocation(cli):
    assert "Place became GeoLocation" in cli.run("diff", release("gist", "13.0.0"), release("gist", "14.0.0")).stdout


def test_gist_with_its_hierarchy_pointed_at_the_wrong_class_is_breaking(tmp_path):
    text = lzma.decompress(release("gist", "14.0.0").read_bytes()).decode()
    wrong = "<https://w3id.org/semanticarts/ns/ontology/gist/Tag>"
    (wrecked := tmp_path / "wrecked.nt").write_text(
        re.sub(r"(#(subClassOf|domain|range)>) <\S*/gist/\S*>", rf"\1 {wrong}", text)
    )
    found = compare(release("gist", "14.0.0"), wrecked)
    broken = {finding.kind for finding in found.findings if finding.severity == "breaking"}
    assert broken >= {"ancestor_lost", "domain_narrowed", "range_narrowed"}, sentences(found)


def history_steps():
    """The last step of each history. EVERY_STEP=1 takes them all."""
    for folder in sorted(shared("data", "histories").iterdir()):
        files = sorted(folder.glob("*.nt.xz"), key=lambda path: list(map(int, re.findall(r"\d+", path.name))))
        yield from list(pairwise(files))[0 if os.environ.get("EVERY_STEP") else -1 :]
    for project, old, new in STEPS:
        if os.environ.get("EVERY_STEP") or project in ("dcat-ap", "gist", "ric-o"):
            yield release(project, old), release(project, new)


@pytest.mark.slow
@pytest.mark.parametrize(("old", "new"), list(history_steps()), ids=lambda path: f"{path.parent.name}-{path.name}")
def test_memory_and_the_local_engine_agree(old, new):
    assert_the_same(compare(old, new), compare(old, new, engine="local"))


def test_memory_and_spark_agree(spark):
    files = (release("gist", "13.0.0"), release("gist", "14.0.0"))
    assert_the_same(compare(*files), compare(*files, spark=spark))


def assert_the_same(in_memory, on_engine):
    assert [one.to_dict() for one in in_memory.findings] == [one.to_dict() for one in on_engine.findings]
    assert in_memory == on_engine
