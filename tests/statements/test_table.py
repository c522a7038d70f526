"""The table of changes: what counts as a change, and how structures of blank nodes are folded and paired."""

import pyoxigraph
import pytest
from told import assert_every_change_is_covered, each, rows, sentences

SHAPE = ":Dataset sh:property [ sh:path :title; sh:minCount 1 ], [ sh:path :resolution{} ] ."
AXIOM = """:C rdfs:comment "c" .
[] a owl:Axiom; owl:annotatedSource :C; owl:annotatedProperty rdfs:comment; owl:annotatedTarget "c"; :source {} ."""

CASES = {
    "values": (
        ":s :p 1; :q 1, 2; :r 1 .",
        ":s :p 2; :q 1; :r 1, 3 .",
        [("s", "p", "1", "2"), ("s", "q", "2", None), ("s", "r", None, "3")],
    ),
    "each language with its own": (
        ':s :p "one"@en, "eins"@de .',
        ':s :p "two"@en, "zwei"@de .',
        [("s", "p", '"eins"@de', '"zwei"@de'), ("s", "p", '"one"@en', '"two"@en')],
    ),
    "similar texts": (
        ':s :p "the red fox runs", "a quiet night" .',
        ':s :p "a very quiet night", "the red fox ran" .',
        [("s", "p", '"a quiet night"', '"a very quiet night"'), ("s", "p", '"the red fox runs"', '"the red fox ran"')],
    ),
    "equal terms": (r':s :p "a"@en-US, "b", "\u00e9" .', ':s :p "a"@en-us, "b"^^xsd:string, "é" .', []),
    "a constraint": (
        SHAPE.format(""),
        SHAPE.format("; sh:maxCount 1"),
        [("Dataset", "property resolution maxCount", None, "1")],
    ),
    "a shape that is split": (
        ":S sh:property [ sh:path :p; sh:minCount 1; sh:maxCount 1; sh:class :C ] .",
        ":S sh:property [ sh:path :p; sh:maxCount 1 ], [ sh:path :p; sh:class :C ] .",
        [("S", "property p minCount", "1", None)],
    ),
    "a constraint that moves to another path": (
        ":S sh:property [ sh:path :p; sh:minCount 1 ], [ sh:path :q ] .",
        ":S sh:property [ sh:path :p ], [ sh:path :q; sh:minCount 1 ] .",
        [("S", "property p minCount", "1", None), ("S", "property q minCount", None, "1")],
    ),
    "restrictions on other properties": (
        ":C rdfs:subClassOf [ owl:onProperty :p; owl:someValuesFrom :A ] .",
        ":C rdfs:subClassOf [ owl:onProperty :q; owl:someValuesFrom :A ] .",
        [
            ("C", "subClassOf", "[ onProperty p ; someValuesFrom A ]", None),
            ("C", "subClassOf", None, "[ onProperty q ; someValuesFrom A ]"),
        ],
    ),
    "a union in another order": (":C owl:unionOf (:A [ :p 1 ] :B) .", ":C owl:unionOf (:B :A [ :p 1 ]) .", []),
    "an item of a union": (
        ":p rdfs:range [ owl:unionOf (:A :B) ] .",
        ":p rdfs:range [ owl:unionOf (:C :B :A) ] .",
        [("p", "range unionOf first", None, "C")],
    ),
    "a list in another order": (":s :stops (:A :B) .", ":s :stops (:B :A) .", [("s", "stops", "( A B )", "( B A )")]),
    "a node that two share": (
        ":s :at _:x . :t :at _:x . _:x :zip 1; :city :P .",
        ":s :at _:y . :t :at _:y . _:y :zip 2; :city :P .",
        [("s", "at zip", "1", "2"), ("t", "at zip", "1", "2")],
    ),
    "an axiom": (AXIOM.format(1), AXIOM.format(2), [("C", "comment source", "1", "2")]),
    "a reified statement": (
        ":s :p 1 . [] rdf:subject :s; rdf:predicate :p; rdf:object 1; :by :A .",
        ":s :p 1 . [] rdf:subject :s; rdf:predicate :p; rdf:object 1; :by :B .",
        [("s", "p by", "A", "B")],
    ),
    "a structure without an owner": (":s :p 1 . [] :q 1 .", ":s :p 1 .", [("_:", "", "[ q 1 ]", None)]),
    "a cycle with other labels": (
        ":s :p _:a . _:a :next _:b; :n 1 . _:b :next _:a . _:x :next _:x .",
        "_:b :next _:b . _:y :next _:x . _:x :next _:y; :n 1 . :s :p _:x .",
        [],
    ),
    "a cycle that changed": (
        ":s :p _:a . _:a :next _:b . _:b :next _:a; :n 1 .",
        ":s :p _:a . _:a :next _:b . _:b :next _:a; :n 2 .",
        [("s", "p", *(f"_:b0 next _:b1 . _:b1 n {n} . _:b1 next _:b0 ." for n in (1, 2)))],
    ),
}


@pytest.mark.parametrize("engine", ["auto", "local"])
@pytest.mark.parametrize(("old", "new", "expected"), CASES.values(), ids=CASES)
def test_the_rows(changes, old, new, expected, engine):
    found = changes(old, new, engine=engine)
    assert rows(found.statements) == expected
    assert bool(found.findings) == bool(expected)
    assert_every_change_is_covered(found)


def test_a_structure_is_turtle_that_says_the_same(changes):
    structure = '[ a :A; :q "x\\"y"@en, 1, [ :r (1 [] :B) ] ]'
    (change,) = changes(":s :n 1 .", f":s :n 1; :p {structure} .").statements
    assert (
        "\n" not in change.new
        and len(list(pyoxigraph.parse(f"<a:s> <a:p> {change.new} .", pyoxigraph.RdfFormat.TURTLE))) == 12
    )
    assert changes(f":s :p {structure} .", f":s :p {change.new} .").statements == []


def test_another_spelling_of_a_number_is_harmless(changes):
    found = changes(':s :p "01"^^xsd:integer; :q 1.50 .', ":s :p 1; :q 1.5 .")
    assert {finding.kind for finding in found.findings} == {"values_respelled"} and found.verdict == "safe"


def test_the_label_is_the_best_of_the_new_version(changes):
    found = changes(':s rdfs:label "alt"@de . :t rdfs:label "gone" .', ':s rdfs:label "neu"@de, "new"@en .')
    assert {(row.subject[-1], row.label) for row in found.statements} == {("s", "new"), ("t", "gone")}


def test_the_counts_have_blank_nodes_apart(changes):
    found = changes(":s :p [ :q 1 ] . :t :p 1 .", ":s :p [ :q 2 ], [ :r 1 ] . :u :p 1, 2 .")
    assert found.values == (1, 4, 2, 3)
    assert (found.stayed, found.created, found.deleted, found.blank_totals) == (2, 2, 1, (1, 1, 0))


def test_a_long_chain_and_much_sharing_are_compared_as_wholes(changes):
    chain = ":s :p _:n0 .\n" + "".join(f"_:n{n} :next _:n{n + 1} .\n" for n in range(5000))
    diamonds = ":t :p _:d0 .\n" + "".join(f"_:d{n} :left _:d{n + 1}; :right _:d{n + 1} .\n" for n in range(40))
    old, new = (f"{chain}{diamonds}_:n5000 :end {end} . _:d40 :end {end} ." for end in (1, 2))
    assert changes(old, old.replace("_:", "_:other")).statements == []
    assert sentences(changes(old, new)) == ["warning: 2 values of ex:p were replaced on 2 untyped subjects."]


def test_one_item_of_a_long_list(changes):
    old = f":s owl:oneOf ({each(5000, ':i#')}) ."
    assert rows(changes(old, old.replace(":i77\n", "")).statements) == [("s", "oneOf first", "i77", None)]
