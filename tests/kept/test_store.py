"""Stored versions with their statements: reloading, samples, pruning, one subject's values, and archives."""

import shutil

import pytest
from kglattice.algebra import UsageError
from kglattice.client import Archive, compare, connect
from kglattice.loader.kept.reading import is_sampled
from support import EX, graph_of, stored
from told import each, short
from turtle_pairs import HEADER

SHIPS = """
<http://example.org/> a owl:Ontology; owl:versionInfo "1.0".
:Vessel a owl:Class; rdfs:label "vessel". :P31 a owl:ObjectProperty; rdfs:label "home port".
:Ship a owl:Class; rdfs:label "ship"; rdfs:subClassOf :Vessel, [ owl:onProperty :P31; owl:minCardinality 1 ].
:Fery a owl:Class; rdfs:label "ferry"; skos:definition "It carries people to and fro across a water.".
""" + each(1200, "<https://ships.example/s#> a :Ship; :P31 :port; :tons #.")
TEXTS = {
    "v1": SHIPS,
    "v2": SHIPS.replace(":tons ", ":tons 9").replace("minCardinality 1", "minCardinality 2"),
    "v3": SHIPS.replace(":tons ", ":tons 9").replace("minCardinality 1", "minCardinality 2").replace(":Fery", ":Ferry"),
}


def write(folder, name, text):
    folder.mkdir(exist_ok=True)
    (folder / f"{name}.ttl").write_text(HEADER + text)
    return folder / f"{name}.ttl"


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("ships")
    return [write(folder, name, text) for name, text in TEXTS.items()]


@pytest.fixture(scope="module")
def ships(server, files):
    with connect("ships") as kg:
        kg.load(*files)
        yield kg


@pytest.mark.parametrize(
    "options",
    [[], ["--statements"], ["--finding", 1], ["--limit", 0], ["--class", "Ship", "--statements"], ["--records"]],
)
def test_versions_answer_as_their_files_do(cli, ships, files, options):
    def answer(*sides):
        printed = cli.json("diff", *sides, *options)
        return {name: value for name, value in printed.items() if name not in ("old", "new")}

    expected = answer(files[0], files[1])
    assert expected["values"]["checked"] == 1
    assert answer("v1", "v2", "--graph", "ships") == expected
    if "--statements" in options:
        assert answer("v1", files[1], "--graph", "ships") == expected


def test_notes_the_changelog_and_settings_work_on_versions(cli, ships, files, tmp_path):
    assert (
        cli.run("diff", "v1", "v3", "--format", "notes", "-g", "ships").stdout
        == cli.run("diff", files[0], files[2], "--format", "notes").stdout
    )
    assert (
        cli.run("changelog", "--subject", "ex:Ferry", "-g", "ships").stdout
        == cli.run("changelog", *files, "--subject", "ex:Ferry").stdout
    )
    (settings := tmp_path / "kglattice.toml").write_text('[ignore]\nsubjects = ["https://ships.example/*"]')
    assert [finding.kind for finding in ships.changes("v1", "v2", limit=1, settings=settings).findings] == [
        "restriction_changed"
    ]
    assert cli.run("properties", "-g", "ships").stdout.count("ex:P31 (home port)") == 1


def test_neo4j_has_the_bump_and_the_first_rows_which_no_accept_entry_takes_for_all(cli, ships, tmp_path):
    finding = ships.query("findings", {"version": "v2"})[0]
    assert (finding["kind"], finding["subjects"], finding["bump"]) == ("values_altered", 1200, "major")
    rows = ships.query("affected", {"version": "v2", "limit": 0})
    assert (len(rows), short(rows[0]["old"]), short(rows[0]["new"])) == (1000, "0", "90")
    assert rows[0]["note"] == "Neo4j holds 1000 of its 1200 rows."
    life = ships.query("subject_history", {"subject": EX + "Ferry"})
    assert [(row["version"], row["kind"], row["subject"]) for row in life] == [("v3", "subjects_renamed", EX + "Fery")]
    (accept := tmp_path / "accepted.toml").write_text(
        '[[accept]]\nkind = "restriction_changed"\n[[accept]]\nkind = "values_altered"\n'
        f"subjects = {[row['subject'] for row in rows]}"
    )
    cli.run("diff", "v1", "v2", "--fail-on", "warning", "--accept", accept, "-g", "ships", status=3)


def test_a_subjects_values_are_followed_through_the_versions(cli, ships):
    later = [change for change in ships.subject("ex:Ship").values if change.version != "v1"]
    assert [(one.version, short(one.path[-1]), short(one.old), short(one.new)) for one in later] == [
        ("v2", "minCardinality", "1", "2")
    ]
    printed = cli.run("subject", "https://ships.example/s7", "-g", "ships").stdout
    assert "the same, and 1 value changed" in printed and "~ ex:tons 7 became 97" in printed


def test_a_corrected_file_is_other_content_and_a_rewritten_one_is_not(kg, new_graph, files, tmp_path):
    kg.load(*files[:2])
    before = stored(kg)
    shuffled = write(
        tmp_path / "same",
        "v2",
        "\n".join(reversed(TEXTS["v2"].splitlines())) + ' :Vessel rdfs:label "vessel"^^xsd:string.',
    )
    assert (kg.load(shuffled)[0].status, stored(kg)) == ("unchanged", before)
    corrected = write(tmp_path / "corrected", "v2", SHIPS.replace("minCardinality 1", "minCardinality 2"))
    with pytest.raises(UsageError, match="--replace"):
        kg.load(corrected)
    assert kg.load(corrected, replace=True)[0].status == "replaced"
    assert [row["kind"] for row in kg.query("findings")] == ["restriction_changed"]
    assert (kg.versions()[1].source, len(stored(kg)["statements"]), kg.check()) == (str(corrected), 2, [])


def test_blank_nodes_that_swap_their_owners_are_other_content(kg, tmp_path):
    text = ":a :at [ :code 1 ]. :b :at [ :code 2 ]."
    kg.load(write(tmp_path, "v1", text), write(tmp_path, "v2", text))
    swapped = write(tmp_path / "other", "v2", ":a :at [ :code 2 ]. :b :at [ :code 1 ].")
    with pytest.raises(UsageError, match="--replace"):
        kg.load(swapped)
    for source, verdict in ((swapped, "warning"), (tmp_path / "v2.ttl", "safe")):
        assert (kg.load(source, replace=True)[0].status, kg.changes(limit=1).verdict) == ("replaced", verdict)


def test_a_file_is_read_with_the_options_of_the_version(cli, kg, files):
    kg.load(files[0], rewrite={EX: "https://example.org/"})
    assert cli.json("diff", files[0], "-g", kg.graph)["findings"] == []


def test_a_sample_says_its_share_and_judges_every_term(cli, kg, files):
    kg.load(*files[:2], keep="12.5%")
    changes = kg.changes(limit=1)
    sampled = sum(is_sampled(f"https://ships.example/s{number}", 3) for number in range(1200))
    assert [(one.kind, one.subjects) for one in changes.findings] == [
        ("values_altered", sampled),
        ("restriction_changed", 1),
    ]
    printed = " ".join(cli.run("diff", "--fail-on-unchecked", "-g", kg.graph, status=3).stdout.split())
    assert printed.startswith("Breaking (values were compared on only 12.5% of the subjects)")
    assert cli.json("diff", "v1", files[1], "-g", kg.graph)["values"] == changes.values._asdict()
    unsampled = next(iri for number in range(9) if not is_sampled(iri := f"https://ships.example/s{number}", 3))
    assert kg.subject(unsampled).without_values == ("v1", "v2")
    assert "ex:P31 (home port)" in cli.run("properties", "-g", kg.graph).stdout
    assert "only those of 12.5%" in cli.error("archive", "create", "unwritten.kga", "-g", kg.graph)

    assert [one.status for one in kg.load(*files[:2], keep="all")] == ["unchanged"] * 2
    assert (kg.changes(limit=1).not_checked, len(stored(kg)["statements"])) == ([], 2)
    assert "Choose auto, all, none" in cli.error("load", files[0], "--keep", "0.5", "-g", kg.graph)


def test_a_sample_shows_changes_of_kind_that_cancel_out_in_the_counts(kg, tmp_path):
    old = each(40, ':a# :n #. :b# :n "#".')
    kg.load(write(tmp_path, "v1", old), write(tmp_path, "v2", each(40, ':a# :n "#". :b# :n #.')), keep="50%")
    assert [finding.kind for finding in kg.changes(limit=1).findings] == ["value_kind_changed"] * 2


def test_pruned_versions_keep_their_findings(cli, kg, files, tmp_path):
    kg.load(*files)
    findings = [release.findings for release in kg.changelog()]
    assert cli.json("prune", "--keep-last", 1, "-g", kg.graph) == {"pruned": ["v1", "v2"]}
    assert ([version.kept for version in kg.versions()], len(stored(kg)["statements"])) == ([0, 0, 1], 1)
    assert ([release.findings for release in kg.changelog()], kg.check(repair=True)) == (findings, [])
    assert kg.changes("v1", "v2").values.checked == 1 and kg.changes("v1", "v3").values.checked == 0
    assert (
        "200 more rows of this finding are not kept"
        in cli.run("diff", "v1", "v2", "--finding", 1, "-g", kg.graph).stderr
    )
    assert "the home has none" in cli.error("diff", "--statements", "-g", kg.graph)
    with pytest.raises(UsageError, match="--replace"):
        kg.load(write(tmp_path, "v2", TEXTS["v2"].replace(":tons 9", ":tons 8")))
    assert kg.load(files[1])[0].status == "restored"
    assert kg.changes().statements == compare(*files[1:]).statements
    assert [release.findings for release in kg.changelog()] == findings

    shutil.rmtree(graph_of(kg).statements(kg.versions()[2]).folder)
    assert "The statements of version v3 are missing" in cli.error("diff", "--statements", "-g", kg.graph)
    assert (kg.load(files[2])[0].status, kg.check()) == ("restored", [])


def test_an_archive_takes_stored_versions_and_is_a_side_of_a_diff(cli, ships, files, tmp_path):
    cli.run("archive", "create", tmp_path / "a@b.kga", "--graph", "ships")
    triples = [(version.name, version.triples) for version in Archive(tmp_path / "a@b.kga").versions()]
    assert triples == [(name, 3615) for name in TEXTS]
    assert compare(f"{tmp_path}/a@b.kga@v1", files[0]).findings == []
    archived = cli.json("diff", f"{tmp_path}/a@b.kga@v1", f"{tmp_path}/a@b.kga@v2")
    assert archived["findings"] == cli.json("diff", "v1", "v2", "-g", "ships")["findings"]
    assert cli.json("diff", f"{tmp_path}/a@b.kga@v3", "-g", "ships")["findings"] == []
    assert "v9" in cli.error("diff", f"{tmp_path}/a@b.kga@v9", files[0])


def test_the_classes_of_values_need_no_source(kg, tmp_path):
    source = write(tmp_path, "v1", ":a a :Ship; :home :b. :b a :Port.")
    kg.load(source)
    source.unlink()
    assert "sh:class ex:Port" in kg.shapes(object_classes=True).text()
