"""The real histories, against figures that a separate program computed from the definitions."""

import json
import os
from itertools import pairwise

import pytest
from kglattice.base.wording.short_names import local_name
from kglattice.client import compare, extract
from stored_forecast import assert_stored_forecast_is_default
from support import shared

# Edits that the publishers made, with the local names of their property, from and to. A split has two parts.
REAL_EDITS = {
    "qudt": [
        ("2023-07-01", "property_renamed", "unit hasUnit", 329),
        ("2024-04-01", "value_kind_changed", "value double decimal", 330),
        ("2024-04-01", "value_kind_changed", "standardUncertainty double decimal", 310),
        ("2025-01-01", "value_kind_changed", "currencyNumber integer string", 176),
        ("2026-07-01", "property_renamed", "hasQuantityKind unitForQuantityKind", 2816 - 472),
        ("2026-07-01", "property_renamed", "hasQuantityKind categorizedByQuantityKind", 472),
    ],
    "gsq": [("2023-10-01", "property_renamed", "provenance historyNote", 7351 - 75)],  # 75 are headers
    "schemaorg": [("16.0", "property_renamed", "source source", 35)],
}
LOST_OUTRIGHT = {"provenance historyNote": 2}


@pytest.fixture(scope="module", params=["schemaorg", "qudt", pytest.param("gsq", marks=pytest.mark.thorough)])
def history(request, stored_history):
    folder = shared("data", "histories", request.param)
    return stored_history(request.param), json.loads((folder / "expected.json").read_text()), folder


def test_versions_and_the_stored_diagram(history):
    kg, expected, _ = history
    found = {
        v.name: {
            "subjects": v.subjects,
            "properties": v.properties,
            "sets": v.sets,
            "edges": len(kg.lattice(v.name).edges),
        }
        for v in kg.versions()
    }
    assert list(found.items()) == list(expected["versions"].items())
    assert kg.query(
        "MATCH (s:CharSet {graph: $graph}) WHERE s.size > 0 "
        "RETURN count(s) AS sets, sum(COUNT { (s)-[:SUBSET_OF]->() }) AS edges"
    ) == [expected["all_versions"]]
    assert kg.check() == []


def test_auto_is_never_much_worse_than_no_change(history):
    assert max(history[0].backtest(window=6, models=["auto"])[0].relative.values()) <= 1.02


def test_stats(history):
    kg, expected, _ = history
    stats = kg.stats()
    for figures in stats.versions:
        assert {key: getattr(figures, key) for key in expected["versions"][figures.name]} == expected["versions"][
            figures.name
        ]
    assert {"sets": stats.all_versions.sets, "edges": stats.all_versions.edges} == expected["all_versions"]


def test_diffs(history):
    kg, expected, _ = history
    for one in expected["diffs"]:
        totals = {key: one[key] for key in ("stayed", "moved", "created", "deleted")}
        for found in (kg.diff(one["old"], one["new"]), kg.changes(one["old"], one["new"], limit=1)):
            assert {key: getattr(found, key) for key in totals} == totals


def test_backtests(history):
    kg, expected, _ = history
    for window, models in expected["backtest"].items():
        scores = {score.model: vars(score) for score in kg.backtest(window=int(window))}
        for model, errors in models.items():
            assert {key: scores[model][key] for key in errors} == pytest.approx(errors, abs=6e-5)


@pytest.mark.parametrize("window", [2, 6])
def test_the_cypher_forecast_equals_the_python_one(history, window):
    kg, _, _ = history
    predicted = kg.forecast(model="delta", window=window)
    rows = kg.query("forecast", {"window": window, "limit": 0})
    assert [(row["id"], tuple(row["properties"]), row["subjects"]) for row in rows] == predicted.sets()
    for one in predicted.sets(3):
        for wanted in (one.properties, one.properties[:2]):
            counts = {"exact": predicted.exact(*wanted), "at_least": predicted.at_least(*wanted)}
            assert kg.query("forecast_count", {"window": window, "properties": wanted}) == [counts]


def test_the_stored_forecast_equals_the_python_one(history):
    kg, _, _ = history
    assert_stored_forecast_is_default(kg, limit=25)


def test_spark_finds_the_same_content(history, spark):
    kg, _, folder = history
    files = sorted(folder.glob("*.xz"))[::8]
    assert {one.status for one in kg.load(*files, spark=spark)} == {"unchanged"}
    assert extract(files[0], spark=spark).engine == "spark"


def test_stored_findings_are_those_of_the_files(history):
    """EVERY_STEP=1 tries all steps, in place of the last but one."""
    kg, _, folder = history
    steps = list(pairwise(version.name for version in kg.versions()))
    for old, new in steps if os.environ.get("EVERY_STEP") else steps[-2:-1]:
        of_files = compare(folder / f"{old}.nt.xz", folder / f"{new}.nt.xz")
        in_neo4j = kg.changes(old, new, limit=1)
        for name in ("findings", "values", "bump", "numbering", "not_checked", "blank_totals"):
            assert getattr(in_neo4j, name) == getattr(of_files, name), (new, name)
        for stored, whole in zip(in_neo4j.findings, of_files.findings, strict=True):
            assert stored.affected == whole.affected[: len(whole.affected) - stored.rows_left_out]
    assert kg.changes(old, new).statements == of_files.statements


def test_the_real_edits_are_found_once(history):
    kg, _, _ = history
    releases = {release.new: release.findings for release in kg.changelog()}
    for version, kind, names, subjects in REAL_EDITS[kg.graph]:
        lost_outright = LOST_OUTRIGHT.get(names, 0)
        by_names = {
            tuple(local_name(iri) for iri in (one.property, one.old, one.new) if iri): one for one in releases[version]
        }
        found = by_names[tuple(names.split())]
        assert (found.kind, found.severity) == (kind, "breaking")
        assert found.subjects == pytest.approx(subjects, rel=0.01)
        # Only the subjects that did not get the new name may be said to have lost the old one.
        losses = [one for one in releases[version] if one.kind in ("property_lost", "property_removed")]
        assert sum(one.subjects for one in losses if one.property == (found.property or found.old)) <= lost_outright


def test_the_last_diff_fits_a_screen(history, cli):
    lines = cli.run("diff", "--graph", history[0].graph, COLUMNS=80).stdout.splitlines()
    assert lines[0].startswith(("Breaking: ", "Probably safe: ")) and len(lines) <= 50
    assert [line for line in lines if len(line) > 80 and len(line.split()) > 2] == []


def test_a_change_of_scheme_is_pointed_out(history):
    kg, _, _ = history
    names = [version.name for version in kg.versions()]
    flips = {name: kg.changes(new=name, limit=1).renamed for name in names[1:]}
    pairs = {(one.old.partition(":")[0], one.new.partition(":")[0]) for found in flips.values() for one in found}
    assert ({("http", "https"), ("https", "http")} <= pairs) == (kg.graph == "gsq")
