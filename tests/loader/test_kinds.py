import random
from collections import defaultdict

import pytest
from kglattice.algebra import InputError, UsageError
from kglattice.base.wording.short_names import Names
from kglattice.loader.set_kinds import SetKind
from loader.fuzzing import random_document
from pyoxigraph import BlankNode, Literal, RdfFormat, parse, serialize
from support import EX

TYPE = "http://www.w3.org/1999/02/22-rdf-syntax-ns#type"
TEXT = rf"""
<{EX}a> <{TYPE}> <{EX}Film> .
<{EX}a> <{EX}cast> <{EX}b> .
<{EX}a> <{EX}title> "A" .
<{EX}b> <{EX}title> "B"@en .
<{EX}a> <{EX}cast> _:c .
<{EX}a> <{EX}title> "\u0041"^^<http://www.w3.org/2001/XMLSchema#string> <{EX}graph> .
<{EX}b> <{EX}title> "B"@EN .
"""


def named(read):
    sets = read.subjects()
    names = Names(set().union(*sets.values()))
    assert all(names.resolve(names.short(iri)) == iri for own in sets.values() for iri in own)
    return {s.removeprefix(EX)[0]: " ".join(sorted(map(names.short, own))) for s, own in sets.items()}


@pytest.mark.parametrize("syntax", [None, RdfFormat.TRIG])
@pytest.mark.parametrize(
    ("kind", "expected"),
    [
        ({"direction": "in"}, {"F": "^rdf:type", "b": "^ex:cast", "_": "^ex:cast"}),
        (
            {"direction": "both", "exclude": ["rdf:"]},
            {"a": "ex:cast ex:title", "b": "^ex:cast ex:title", "_": "^ex:cast"},
        ),
        (
            {"values": ["rdf:type", "ex:title"], "exclude": ["ex:cast"]},
            {"a": 'ex:title ex:title="A" rdf:type rdf:type=ex:Film', "b": 'ex:title ex:title="B"@en'},
        ),
        ({"multiplicity": True}, {"a": "ex:cast ex:cast+ ex:title rdf:type", "b": "ex:title"}),
        ({"include": [EX + "ca*", "rdf:type"]}, {"a": "ex:cast rdf:type"}),
    ],
)
def test_kinds_by_hand(read, tmp_path, kind, expected, syntax):
    text = (
        TEXT.encode()
        if syntax is None
        else b"@prefix : <a:> .\n" + serialize(parse(TEXT, RdfFormat.N_QUADS), format=syntax)
    )
    (file := tmp_path / "dump").write_bytes(text)
    read(file, kind=SetKind(**kind), running={"block_bytes": 50})
    assert named(read) == expected


def test_both_directions_with_multiplicity_against_pyoxigraph(either, tmp_path):
    text = random_document(random.Random(4), 1500)
    (file := tmp_path / "a.nq").write_bytes(text)
    values = defaultdict(lambda: defaultdict(set))
    for quad in parse(text, RdfFormat.N_QUADS):
        values[quad.subject][quad.predicate.value].add(quad.object)
        if not isinstance(quad.object, Literal):
            values[quad.object][quad.predicate.value + "<^>"].add(quad.subject)
    sets = {s: {*own, *(p + "<+>" for p in own if len(own[p]) > 1)} for s, own in values.items()}
    found = either(
        file, kind=SetKind(direction="both", multiplicity=True), running={"range_bytes": 20_000, "memory": "256k"}
    )
    assert found.subjects == len(sets)
    assert {s: own for s, own in either.subjects().items() if s[0] != "_"} == {
        s.value: own for s, own in sets.items() if not isinstance(s, BlankNode)
    }


def test_a_filter_that_leaves_nothing_is_refused(read, tmp_path):
    (file := tmp_path / "a.nq").write_text(TEXT)
    with pytest.raises(InputError, match="Check the filters"):
        read(file, kind=SetKind(include=["foaf:"]))
    read(file, kind=SetKind(exclude=[f"<{EX}cast>", "ex:mistyped"]))
    assert read.warnings == [f"No property of {file} matches {EX}mistyped."]
    with pytest.raises(UsageError, match="full IRI"):
        SetKind(values=["type"])
