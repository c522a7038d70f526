"""Findings in Neo4j, the changelog, and what is left to say when a profile or the extents are missing."""

import shutil

import pytest
from kglattice.client import compare, connect
from support import EX, graph_of, stored, write_typed


def version(units, prefixes="Prefix a"):
    return {f"u{number}": units for number in range(20)} | {f"p{number}": prefixes for number in range(2)}


HISTORY = [*[version("Unit ab")] * 4, version("Unit ax"), version("Unit ax", "Prefix ac"), version("Unit ax")]


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("releases")
    return [write_typed(folder / f"v{number}.nt", subjects) for number, subjects in enumerate(HISTORY, 1)]


@pytest.fixture(scope="module")
def releases(server, files):
    with connect("releases") as kg:
        kg.load(*files)
        yield kg


def test_stored_findings_equal_those_of_the_files_and_of_the_library(releases, files):
    findings = releases.changes("v4", "v5").findings
    assert findings == compare(files[3], files[4]).findings == releases.changes("v1", "v7").findings
    assert findings[0].sentence == compare(files[3], files[4]).findings[0].sentence
    (row,) = releases.query("findings", {"version": "v5"})
    assert row == {key: value for key, value in findings[0].to_dict().items() if key not in ("classes", "affected")} | {
        "version": "v5",
        "rank": 1,
        "bump": "major",
        "note": None,
    }
    notes = [releases.query("findings", {"version": name})[0]["note"] for name in ("v1", "v2", "v9")]
    assert notes == ["No version comes before this one.", "Nothing was found.", "This graph has no such version."]
    assert [row["version"] for row in releases.query("changelog")] == ["v7", "v5"]
    assert [row["kind"] for row in releases.query("changelog", {"class": "Prefix"})] == [
        "property_removed",
        "property_added",
    ]


def test_the_changelog_says_which_release_broke_what_and_when_it_appeared(releases, cli):
    steps = cli.json("changelog", "--graph", "releases")
    assert [(step["new"], step["verdict"], bool(step["unusual"])) for step in steps[:4]] == [
        ("v7", "breaking", False),
        ("v6", "safe", False),
        ("v5", "breaking", True),
        ("v4", "safe", False),
    ]
    text = " ".join(cli.run("changelog", "--property", "ex:c", "--graph", "releases").stdout.split())
    assert text.startswith("ex:c appeared in v6 with 2 subjects, and was gone in v7.")
    assert "v7 Breaking" in text and "ex:x" not in text
    by_class = releases.changelog(of_class="Unit", last=3)
    assert [[finding.kind for finding in step.findings] for step in by_class] == [[], [], ["property_renamed"]]
    assert releases.changes("v4", "v6", of_class="Prefix").verdict == "safe"
    assert "### `v7`" in cli.run("changelog", "--format", "markdown", "--graph", "releases").stdout
    assert "No version of this graph has" in cli.error("changelog", "--property", "ex:z", "--graph", "releases")


def test_either_side_may_be_a_file(releases, files, cli):
    def verdict(*sides):
        printed = cli.json("diff", *sides, "--graph", "releases")
        return printed["old"], printed["verdict"], [finding["kind"] for finding in printed["findings"]]

    assert verdict("v1", files[4]) == ("v1", "breaking", ["property_renamed"])
    assert verdict(files[4], "v6") == (str(files[4]), "safe", ["property_added"])
    assert verdict(files[5]) == ("v7", "safe", ["property_added"])
    assert "has no version 'v9'" in cli.error("diff", "v9", files[0], "--graph", "releases")


def test_a_version_without_statements_says_that_its_values_were_not_compared(kg, files, cli):
    cli.run("load", *files[:3], "--keep", "none", "--graph", kg.graph)
    for sides in (["v1", "v2"], ["v1", files[1]]):
        printed = cli.run("diff", *sides, "--fail-on-unchecked", "--graph", kg.graph, status=3).stdout
        assert printed.startswith("Safe, as far as checked (values were not compared): v1 to")
        assert cli.json("diff", *sides, "--graph", kg.graph)["values"]["checked"] == 0
        assert "the home has none" in cli.error("diff", *sides, "--statements", "--graph", kg.graph)
    assert cli.run("changelog", "--graph", kg.graph).stdout.count("Values were not compared") == 1


def test_a_missing_profile_is_said_and_adding_it_completes_the_findings(kg, tmp_path):
    old = write_typed(tmp_path / "v1.nt", version("Unit ab"))
    new = write_typed(tmp_path / "v2.nt", version("Unti a"))
    kg.load(old, new, profile=False)
    changes = kg.changes()
    assert [finding.kind for finding in changes.findings] == ["property_removed"]
    assert "v1 and v2 have no profile" in changes.not_checked[0] == kg.query("findings")[0]["note"]
    kg.load(old, new)
    assert [row["kind"] for row in kg.query("findings")] == ["class_renamed", "property_removed"]
    assert kg.changes().not_checked == []


def test_a_store_without_findings_answers_and_is_completed_by_a_repair(kg, files):
    kg.load(*files[3:5])
    expected = kg.changes()
    whole = stored(kg)
    graph = graph_of(kg)
    graph.database.write(
        [("MATCH (finding:Finding|Affected {graph: $graph}) DETACH DELETE finding", {"graph": kg.graph})]
    )
    assert "Some findings from v4 to v5 are missing" in kg.check()[0].cause
    assert kg.changes() == expected

    # This leaves the step as a release from before the findings wrote it.
    released = "s {.stayed, .moved, .created, .deleted, .diff, .pairs, .renamed, .renamed_from, .renamed_to}"
    graph.database.write([(f"MATCH ({{graph: $graph}})-[s:NEXT]->() SET s = {released}", {"graph": kg.graph})])
    assert (kg.check(), kg.changes()) == ([], expected)
    assert "check --repair" in kg.query("findings")[0]["note"]

    extents = graph.folder / "versions"
    shutil.move(extents, graph.folder / "away")
    from_sets = kg.changes()
    assert [(one.old, one.new, one.examples) for one in from_sets.findings] == [(EX + "b", EX + "x", ())]
    assert "the extents are not in" in from_sets.not_checked[0]
    shutil.move(graph.folder / "away", extents)
    assert (kg.check(repair=True), stored(kg)) == ([], whole)


def test_a_finding_that_a_user_has_linked_to_survives_its_version(kg, files):
    kg.load(*files[3:5])
    link = "MATCH (finding:Finding {graph: $graph}) CREATE (:Ticket {of: $graph})-[:ABOUT]->(finding)"
    graph_of(kg).database.write([(link, {"graph": kg.graph})])
    kg.remove("v4")
    assert kg.query("MATCH (:Ticket {of: $graph})-->(kept) RETURN labels(kept) AS labels") == [
        {"labels": ["RemovedFinding"]}
    ]
    assert kg.check() == []
