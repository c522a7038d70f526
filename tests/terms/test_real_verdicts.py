"""What real release notes state, and what small broken releases do, against the findings."""

import json

import pytest
from kglattice.client import compare
from real_releases import STEPS, step
from support import shared
from told import assert_every_change_is_covered, sentences, short

BROKEN = shared("data", "broken")
GONE = "subjects_deleted subjects_renamed"
AXIOMS = "restriction_changed restriction_widened"
VALUES = "values_replaced values_added values_removed property_gained property_added links_redirected link_broken"
# For each kind of item in the notes, the kinds of finding that say the same.
FITTING = {
    "annotation_changed": "note_edited label_edited",
    "definition_changed": "definition_edited",
    "deprecated": "term_deprecated",
    "disjointness_changed": "disjointness_changed",
    "domain_changed": "domain_narrowed domain_widened",
    "label_changed": "label_edited",
    "list_changed": "restriction_changed constraint_tightened constraint_widened",
    "mapping_removed": "mapping_edited",
    "namespace_moved": "namespace_moved",
    "parent_changed": "ancestor_lost parent_changed",
    "predicate_replaced": "name_corrected property_renamed",
    "range_changed": "range_narrowed range_widened",
    "restriction_changed": AXIOMS,
    "shacl_constraint_added": "constraint_tightened",
    "shacl_constraint_removed": "constraint_widened",
    "shacl_empty_shape_removed": "values_respelled",
    "status_changed": "note_edited",
    "term_added": "subjects_created",
    "term_merged": GONE,
    "term_removed": GONE,
    "term_renamed": GONE,
    "term_replaced_by_inverse": GONE,
    "term_split": GONE,
    "type_added": "declaration_edited property_gained restriction_changed term_kind_changed",
    "value_added": VALUES,
    "value_changed": VALUES,
}


def findings_of(entry):
    return step(entry["project"], entry["old"], entry["new"]).findings


def is_named(item, findings):
    """An added term may also be the successor of a removed one."""
    fitting = [finding for finding in findings if finding.kind in FITTING[item["kind"]].split()]
    if any(item["subject"] in (one.old, one.new, *(row.subject for row in one.affected)) for one in fitting):
        return True
    renames = (row for finding in findings if finding.kind == "subjects_renamed" for row in finding.affected)
    return item["kind"] == "term_added" and any(item["subject"] in row.successors for row in renames)


def test_nearly_all_that_the_notes_state_is_named_in_a_fitting_finding():
    items = [(item, findings_of(entry)) for entry in STEPS for item in entry["items"]]
    missed = [(item["kind"], short(item["subject"])) for item, findings in items if not is_named(item, findings)]
    assert len(missed) <= 0.03 * len(items), missed


def test_most_renames_are_paired_and_the_pairs_are_right():
    stated, paired, wrong = 0, 0, []
    for entry in STEPS:
        rows = [row for one in findings_of(entry) if one.kind == "subjects_renamed" for row in one.affected]
        facts = {(row.subject, new) for row in rows for new in row.successors}
        renames = {(item["old"], item["new"]) for item in entry["items"] if item["kind"] == "term_renamed"}
        others = {(item.get("old"), item.get("new")) for item in entry["items"] if item["kind"].startswith("term_")}
        stated += len(renames)
        paired += len(renames & facts)
        wrong += facts - others
    assert (stated, paired >= 8, len(wrong) <= 1) == (12, True, True), (paired, wrong)


def test_major_releases_are_major_and_the_others_break_only_where_a_statement_does():
    breaking = {}
    for entry in STEPS:
        changes = step(entry["project"], entry["old"], entry["new"])
        if entry["maintainers_level"] == "major":
            assert changes.bump == "major"
        elif kinds := {finding.kind for finding in changes.findings if finding.severity == "breaking"}:
            breaking[f"{entry['project']} {entry['new']}"] = kinds
    assert breaking == {
        "dcat-ap 2.1.0": {"constraint_tightened"},
        "dcat-ap 2.1.1": {"constraint_tightened"},
        "qudt 3.1.10": {"subjects_deleted"},
        "qudt 3.1.11": {"link_broken"},
        "ric-o 1.1": {"subjects_renamed", "domain_narrowed", "range_narrowed"},
    }


def test_two_shipped_bugs_are_flagged_and_a_repair_is_harmless():
    assert "warning: https://schema.org/rdfs:label is new, on 1 term, and looks mistyped." in sentences(
        step("schemaorg", "28.1", "29.0")
    )
    assert step("schemaorg", "29.0", "29.1").verdict == "safe"
    (row,) = step("qudt", "3.1.10", "3.1.11").findings[0].affected
    assert [short(one) for one in (row.subject, row.new, *row.guesses)] == [
        "MicroS-PER-M",
        "EletricConductivity",
        "ElectricConductivity",
    ]


@pytest.mark.parametrize("case", json.loads((BROKEN / "cases.json").read_text()), ids=lambda case: case["name"])
def test_a_broken_release_has_its_verdict_and_its_names(case):
    found = compare(*(next((BROKEN / case["name"]).glob(f"{side}.*")) for side in ("old", "new")))
    assert found.verdict in case["verdicts"], sentences(found)
    told = json.dumps([finding.to_dict() for finding in found.findings])
    assert [name for name in case["names"] if name not in told] == []
    assert_every_change_is_covered(found)
