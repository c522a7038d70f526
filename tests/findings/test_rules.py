"""The rules' finer points, on graphs that are small enough to read. They hold with the statements and without."""

import random
from collections import Counter

import pytest
from kglattice.algebra import Diff
from kglattice.client import compare
from kglattice.review.extents.evidence import evidence_of
from kglattice.review.extents.moved import Movements
from kglattice.review.finder import find_edits
from support import EX

HEADER = f"@prefix : <{EX}> . @prefix owl: <http://www.w3.org/2002/07/owl#> .\n"


def things(count, body, name="s", first=0):
    """Subjects that all say the same. With the name "[]" they are blank nodes."""
    subjects = ("[]" if name == "[]" else f":{name}{number}" for number in range(first, first + count))
    return "".join(f"{subject} {body} .\n" for subject in subjects)


@pytest.fixture(params=["by statements", "by counts"])
def sets_only(request):
    return request.param == "by counts"


@pytest.fixture
def changes(tmp_path, sets_only):
    def of(old, new, **options):
        for name, text in (("old", old), ("new", new)):
            (tmp_path / f"{name}.ttl").write_text(HEADER + text)
        return compare(tmp_path / "old.ttl", tmp_path / "new.ttl", sets_only=sets_only, **options)

    return of


def told(changes):
    return [f"{finding.severity}: {finding.sentence}" for finding in changes.findings]


def renames(*moves):
    diff = Diff.from_moves((old.split(), new.split(), subjects) for old, new, subjects in moves)
    findings = find_edits(evidence_of(diff, Movements.of_diff(diff), None))
    return {(one.old, one.new, one.subjects) for one in findings if one.kind == "property_renamed"}


def test_equal_local_names_decide_first_and_then_similar_ones():
    assert renames(("t a/x a/y", "t b/y b/x", 20)) == {("a/x", "b/x", 20), ("a/y", "b/y", 20)}
    found = renames(("t unit symbol", "t hasSymbol hasUnit", 20))
    assert found == {("unit", "hasUnit", 20), ("symbol", "hasSymbol", 20)}


def test_a_split_and_a_merge_have_a_finding_for_each_part():
    parts = {("p", "q", 40), ("p", "r", 35), ("p", "s", 25)}
    assert renames(("t p", "t q", 40), ("t p", "t r", 35), ("t p", "t s", 25)) == parts
    assert renames(("t p", "t r", 40), ("t q", "t r", 12)) == {("p", "r", 40), ("q", "r", 12)}


def test_what_is_no_rename():
    assert renames(("t p", "t q", 40), ("t p", "t", 60)) == set()  # most of those that lost it gained nothing
    assert renames(("t p", "t q", 40), ("t", "t q", 500)) == set()  # everything gained it
    assert renames(("t note", "t label", 2), ("t note label", "t note label", 90)) == set()  # two stray edits


def test_a_link_is_not_replaced_by_a_text(changes):
    kept = things(50, "a :C; :broader :x", "k")
    found = changes(kept + things(20, "a :C; :broader :x"), kept + things(20, 'a :C; :alias "x"'))
    assert [finding.kind for finding in found.findings] == ["property_lost", "property_added"]


def test_a_moved_vocabulary_is_one_edit_and_further_edits_show_through_it(changes, sets_only):
    old = things(30, "a :Unit; :size 1; :note 1")
    new = "@prefix new: <https://example.org/> .\n" + things(30, "a :Unit; :size 1.5").replace(":", "new:")
    assert told(changes(old, new)) == [
        "breaking: 30 subjects moved from http://example.org/ to https://example.org/. So did 1 property and 1 class.",
        f"breaking: ex:note is no longer used. It was on 30 members of {'ex' if sets_only else 'new'}:Unit.",
        "breaking: The values of new:size went from xsd:integer to xsd:decimal on 30 members of new:Unit.",
    ]


def test_serial_numbers_under_another_prefix_are_no_move(changes):
    old, new = (
        "".join(f"<{prefix}{number}> :p 1 .\n" for number in range(9))
        for prefix in ("http://example.org/order/", "urn:invoices:")
    )
    assert [finding.kind for finding in changes(old, new).findings] == ["subjects_deleted", "subjects_created"]


def test_a_deletion_that_was_announced_is_harmless(changes):
    kept = things(20, "a :C; :p 1", "k")
    old = kept + things(3, "a :C; :p 1; owl:deprecated true") + things(2, "a :C; :p 1; :isReplacedBy :k0", "r")
    assert changes(old, kept).verdict == "safe"
    (sentence,) = told(changes(old + things(1, "a :C; :p 1", "u"), old))
    assert sentence.startswith("breaking: 1 member of ex:C was deleted.")


def test_a_mark_that_every_member_has_announces_nothing(changes):
    assert (
        changes(things(20, "a :C; owl:deprecated false"), things(17, "a :C; owl:deprecated false")).verdict
        == "breaking"
    )


def test_members_that_leave_a_class_are_one_finding(changes):
    found = changes(things(20, "a :C; :p 1"), things(14, "a :C; :p 1") + things(6, ":p 1", first=14))
    assert told(found) == ["breaking: 6 of the 20 members of ex:C left that class."]


def test_deleting_the_only_holders_of_a_kind_or_a_language_changes_no_values(changes):
    kept = things(20, 'a :C; :p "x"@en', "k")
    found = changes(kept + things(4, 'a :C; :p 1, "x"@de'), kept)
    assert [finding.kind for finding in found.findings] == ["subjects_deleted"]


def test_a_subject_with_several_classes_counts_once(changes):
    old, new = (things(9, f"a :A, :B; :p {value}") + things(4, f"a :B; :p {value}", "t") for value in (1, '"1"'))
    (finding,) = changes(old, new).findings
    assert (finding.subjects, finding.of_class, finding.classes) == (13, EX + "B", {EX + "B": 13, EX + "A": 9})


def test_blank_nodes_without_an_owner(changes, sets_only):
    whole = things(20, "a :R; :on 1; :min 1", "[]")
    partly = things(8, "a :R; :on 1; :min 1", "[]") + things(12, "a :R; :on 1", "[]")
    lost = changes(whole, partly)
    assert told(lost) == ["breaking: ex:min was lost by 12 of the 20 members of ex:R that had it."]
    assert lost.blank_nodes == (12, {EX + "min": 12})
    assert told(changes(partly, whole)) == ["info: ex:min was gained by 12 members of ex:R."]
    assert changes(whole, things(20, "a :R; :on 1; :least 1", "[]")).findings[0].kind == "property_renamed"
    assert changes(whole, things(20, "a :Rr; :on 1; :min 1", "[]")).findings[0].kind == "class_renamed"
    fewer = told(changes(whole, things(15, "a :R; :on 1; :min 1", "[]")))
    assert fewer == ([] if sets_only else ["warning: 5 structures that no subject points to were removed."])


@pytest.mark.parametrize("seed", range(4))
def test_growth_of_blank_nodes_never_shows_as_a_loss(changes, seed):
    rng = random.Random(seed)

    def some(least):
        return set(rng.sample(["a :A", "a :B", ":p 1", ":q 1", ":r 1", ":s 1"], rng.randint(least, 3)))

    old = [some(1) for _ in range(40)]
    new = [node | some(0) for node in old] + [some(1) for _ in range(15)]
    found = changes(*("".join(things(1, "; ".join(node), "[]") for node in nodes) for nodes in (old, new)))
    assert Counter(finding.severity for finding in found.findings).keys() == {"info"}
    assert found.blank_nodes.lost == {}


def test_other_kinds_of_set_give_the_findings_of_their_properties(changes):
    old = things(20, "a :C; :p :x, :y")
    new = old.replace(":p", ":q")
    other_kind = changes(old, new, direction="both", multiplicity=True, values=["rdf:type", "ex:p"])
    assert told(other_kind) == told(changes(old, new)) == ["breaking: ex:p was renamed to ex:q on 20 members of ex:C."]


def test_a_sliver_of_a_bulk_rename_replaces_nothing_else():
    moves = [("n year", "n date", 5000), ("n fax", "n date", 20), ("n fax", "n fax", 500)]
    assert renames(*moves) == {("year", "date", 5000)}
    assert renames(*moves[:2]) == {("year", "date", 5000), ("fax", "date", 20)}
