"""Findings that net counts would invent or hide, and the renames of subjects."""

import pytest
from told import assert_every_change_is_covered, each, grave, rows, sentences, short


def test_growth_of_blank_nodes_is_no_rename(changes):
    old = each(50, ":s# :p _:p#; :q _:q# . _:p# :a 1; :c 1; :d 1 . _:q# :a 1; :b 1 .")
    found = changes(old, old + each(50, "_:p# a :T; :x 1; :y 1 . _:q# a :T; :c 1; :d 1 ."))
    assert found.verdict == "safe"


def test_a_property_is_not_replaced_by_one_with_other_values(changes):
    old = each(5, ':s# a :Book; :marc260 "printed in #" .') + each(90, ":s# a :Book .", 5)
    found = changes(old, each(95, ':s# a :Book; :marc520 "summary #" .'))
    assert [(one.kind, one.subjects) for one in found.findings] == [("property_removed", 5), ("property_added", 95)]


def test_the_values_tell_which_property_became_which(changes):
    found = changes(each(9, ":s# :a 1#; :b 2# ."), each(9, ":s# :x 2#; :y 1# ."))
    assert {(short(one.old), short(one.new)) for one in found.findings} == {("a", "y"), ("b", "x")}


def test_growth_in_one_class_hides_no_change_of_datatype_in_another(changes):
    other = ':q a :D; :n "s" .'
    found = changes(each(20, ":s# a :C; :n 1 .") + other, each(20, ':s# a :C; :n "1" . :r# a :D; :n 1 .') + other)
    assert (
        sentences(found)[0] == "breaking: The values of ex:n went from xsd:integer to xsd:string on 20 members of ex:C."
    )


def test_addresses_that_lose_most_of_themselves(changes):
    whole = ':s# a :C; :address [ :street "a#"; :city "b"; :zip "c" ] .'
    found = changes(each(100, whole), each(1, whole) + each(99, ':s# a :C; :address [ :city "b" ] .', 1))
    assert grave(found) == [("property_lost", 99)] * 2 and found.verdict == "breaking"
    assert rows(found.findings[0].affected)[0] == ("s1", "address street", '"a1"', None)
    assert len(found.findings[0].affected) == 99


def test_a_rename_covers_neither_a_loss_nor_a_change_of_datatype(changes):
    new = each(55, ':s# a :C; :date "19#" .') + each(45, ":s# a :C .", 55)
    assert sentences(changes(each(100, ":s# a :C; :year 19# ."), new)) == [
        "breaking: ex:year was renamed to ex:date on 55 members of ex:C.",
        "breaking: The values of ex:date went from xsd:integer to xsd:string on 55 members of ex:C.",
        "breaking: ex:year was lost by 45 of the 100 members of ex:C that had it.",
    ]


def test_renames_within_a_renamed_property(changes):
    old = each(9, ':s# a :C; :address [ a :A; :street "a#"; :geo [ :street "b#" ] ] .')
    found = changes(old, old.replace(":address", ":postal").replace(":street", ":road").replace(":geo", ":spot"))
    renames = {(short(one.old), short(one.new), one.subjects) for one in found.findings}
    assert renames == {("address", "postal", 9), ("street", "road", 18), ("geo", "spot", 9)}


def test_parents_that_are_replaced_in_bulk_break_and_one_is_a_warning(changes):
    old = each(20, ":C# a owl:Class; rdfs:subClassOf :P# .")
    assert changes(old, old.replace(":P", ":Wrong")).verdict == "breaking"
    assert changes(old, old.replace(":P7", ":Wrong")).verdict == "warning"


def test_an_edited_label_is_harmless_unless_most_are_rewritten(changes):
    old = each(20, ':C# rdfs:label "café #" .')
    assert changes(old, old.replace("café 7", "Café 7")).verdict == "safe"
    assert changes(old, old.replace("café", "bar")).verdict == "breaking"


def test_a_harmless_finding_hides_no_replaced_value(changes):
    found = changes(":s :p :A; :q [] .", ":s :p [ :novel 1 ]; :q [] .")
    assert found.verdict != "safe"
    assert_every_change_is_covered(found)


def test_deprecated_is_read_from_its_value(changes):
    kept = each(9, ":k# a :C; owl:deprecated false .")
    assert changes(kept + each(191, ":s# a :C; owl:deprecated false ."), kept).verdict == "breaking"
    assert changes(kept + each(191, ":s# a :C; owl:deprecated true ."), kept).verdict == "safe"


def fates(changes):
    return {
        short(row.subject): ("/".join(map(short, row.successors)), "/".join(map(short, row.guesses)))
        for finding in changes.findings
        for row in finding.affected
        if finding.kind in ("subjects_renamed", "subjects_deleted") and row.property is None
    }


TERM = 'a owl:Class; rdfs:label "Place"; rdfs:comment "A spot on the surface of the earth"'
LINKS = each(4, ":p# rdfs:range {0} .")


@pytest.mark.parametrize(
    ("old", "new", "expected", "words"),
    [
        (":A :isReplacedBy :B . :B :n 1 .", ":B :n 1 .", {"A": ("B", "")}, "info: ex:A became ex:B, as announced"),
        (":A :n 1 .", ":B :n 2; dcterms:replaces :A .", {"A": ("B", "")}, "the data names"),
        (f":A {TERM} .", f":B {TERM} .", {"A": ("B", "")}, "breaking: ex:A became ex:B, going by equal statements."),
        (
            f":A {TERM} . :B {TERM} .",
            f":C {TERM} .",
            {"A": ("C", ""), "B": ("C", "")},
            "2 members of owl:Class were merged",
        ),
        (f":A {TERM} .", f":B {TERM} . :C {TERM} .", {"A": ("B/C", "")}, "1 member of owl:Class was split"),
        (
            f":A {TERM} ." + LINKS.format(":A"),
            ':B a owl:Class; rdfs:label "Location" .' + LINKS.format(":B"),
            {"A": ("B", "")},
            "similar statements and links",
        ),
        # Siblings, and records that say too little, are no more than a guess.
        (
            ':KiloM a :Unit; rdfs:label "kilo metre"; :factor 1000 .',
            ':MegaM a :Unit; rdfs:label "mega metre"; :factor 1000000 .',
            {"KiloM": ("", "")},
            "was deleted",
        ),
        (':o1 a :Order; :status "open" .', ':o2 a :Order; :status "open" .', {"o1": ("", "o2")}, "was deleted"),
        (
            f":A {TERM} . :P :n 1 ." + LINKS.format(":A"),
            ":P :n 1 ." + LINKS.format(":P"),
            {"A": ("", "P")},
            "was deleted",
        ),
        (
            ":A :n 1; skos:exactMatch <http://elsewhere.example/A> . :B :n 1 .",
            ":B :n 1 .",
            {"A": ("", "")},
            "was deleted",
        ),
    ],
)
def test_what_became_of_a_subject(changes, old, new, expected, words):
    found = changes(old, new)
    assert fates(found) == expected
    assert any(words in sentence for sentence in sentences(found))
    assert_every_change_is_covered(found)


def test_a_renamed_subject_and_the_links_to_it_are_one_finding_through_which_other_edits_show(changes):
    old = f":A {TERM}; :size 1 . :X rdfs:subClassOf [ owl:onProperty :p; owl:someValuesFrom :A ] ." + LINKS.format(":A")
    (only,) = changes(old, old.replace(":A", ":B")).findings
    assert (only.kind, only.subjects, len(only.affected)) == ("subjects_renamed", 1, 6)
    found = changes(old, old.replace(":A", ":B").replace("; :size 1", ""))
    assert grave(found) == [("subjects_renamed", 1), ("property_removed", 1)]


def test_an_accepted_deletion_covers_one_that_is_a_rename(cli, turtle, tmp_path):
    files = turtle(f":A {TERM} . :Gone a owl:Class . :Kept a owl:Class .", f":B {TERM} . :Kept a owl:Class .")
    accept = tmp_path / "accepted.toml"
    for subjects, status in ((2, 0), (1, 3)):
        accept.write_text(f'[[accept]]\nkind = "subjects_deleted"\nclass = "owl:Class"\nsubjects = {subjects}\n')
        cli.run("diff", *files, "--fail-on", "breaking", "--accept", accept, status=status)
