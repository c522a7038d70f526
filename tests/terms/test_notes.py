"""The version that a release calls for, and its drafted notes."""

import pytest
from real_releases import release, step
from told import short

HEAD = '<http://example.org/> a owl:Ontology; owl:versionInfo "{}".\n'
SHIPS = """
:Vessel a owl:Class; rdfs:label "vessel".
:Boat a owl:Class; rdfs:label "boat"; rdfs:subClassOf :Vessel.
:Raft a owl:Class; rdfs:label "raft"; rdfs:subClassOf :Vessel.
:Ship a owl:Class; rdfs:label "ship"; skos:definition "A large vessel that crosses the open sea under its own power.".
:C17 a owl:Class; rdfs:label "ferry"; skos:definition "It carries people to and fro across a water.".
"""
GROWN = SHIPS + ':Yacht a owl:Class; rdfs:label "yacht".'
EDITS = {"major": SHIPS.replace(":Raft a", "# "), "minor": GROWN, "patch": SHIPS.replace('"raft"', '"Raft"')}


@pytest.mark.parametrize(
    ("old", "new", "bump", "suggested", "too_low"),
    [
        ("1.4.2", "1.5.0", "major", "2.0.0", True),
        ("1.4.2", "2.0.0-rc1", "major", "2.0.0", False),
        ("Version 1.9 of 2024", "1.10", "minor", "1.10", False),
        ("1.9", "1.9", "patch", "1.9.1", True),
        ("0.3.1", "0.4.0", "major", "0.4.0", False),
        ("2024-01-01", "2024-02-01", "minor", None, False),
    ],
)
def test_the_header_is_compared_with_the_suggestion(changes, old, new, bump, suggested, too_low):
    found = changes(HEAD.format(old) + SHIPS, HEAD.format(new) + EDITS[bump])
    assert (found.bump, found.numbering.suggested, found.numbering.too_low) == (bump, suggested, too_low)


def test_a_draft_in_full(cli, turtle):
    new = (
        EDITS["major"].replace(":C17", ":C18").replace("open sea", "ocean")
        + ":Boat owl:deprecated true; dcterms:isReplacedBy :Yacht."
        + ' :Yacht a owl:Class; rdfs:label "yacht"; skos:definition "For *pleasure* <b>only</b>, @owner.".'
        + " :Ship rdfs:subClassOf :Vessel, schema:Vehicle."
    )
    files = turtle(HEAD.format("1.4.2") + SHIPS, HEAD.format("1.5.0") + new)
    assert cli.run("diff", *files, "--format", "notes").stdout.strip().split("\n\n") == [
        "# Version 2.0.0",
        "The changes since 1.4.2. This calls for a major version: 2.0.0 after 1.4.2. The header's 1.5.0 is too low.",
        "## Removed",
        "1 term was deleted.",
        "**Classes**",
        "- `ex:Raft`",
        "## Renamed",
        "- `ex:C17` (ferry) is now `ex:C18`.",
        "## Deprecated",
        "- `ex:Boat`. Use `ex:Yacht` instead.",
        "## Added",
        "**Classes**",
        r"- `ex:Yacht`: For \*pleasure\* \<b\>only\</b\>, \@owner.",
        "## Edited",
        "### New parents",
        "- `ex:Ship`: `rdfs:subClassOf` gained `ex:Vessel`, `schema:Vehicle`.",
        "### Definitions",
        '- `ex:Ship`: `skos:definition` "A large vessel that crosses the <del>open sea</del><ins>ocean</ins> under its '
        'own power."',
        "## Housekeeping",
        "- The header was edited.",
    ]


def test_the_syntax_and_the_form_can_be_given_together(cli, turtle):
    files = [path.rename(path.with_suffix(".txt")) for path in turtle(SHIPS, GROWN)]
    assert "- `ex:Yacht`" in cli.run("diff", *files, "--format", "turtle", "--format", "notes").stdout
    assert "**Safe:**" in cli.run("diff", *files, "--format", "markdown", "--format", "turtle").stdout
    assert "Leave out --json" in cli.error("diff", *files, "--format", "notes", "--json")


def test_real_notes_name_every_subject_and_the_screen_stays_short(cli):
    files = release("gist", "12.1.0"), release("gist", "13.0.0")
    notes = cli.run("diff", *files, "--format", "notes").stdout
    assert notes.startswith("# Version 13.0.0\n")
    told = (finding for finding in step("gist", "12.1.0", "13.0.0").findings if finding.kind != "header_edited")
    subjects = {short(row.subject) for finding in told for row in finding.affected if row.subject != "_:"}
    assert len(subjects) > 150 and [name for name in subjects if f"`{name}`" not in notes] == []
    assert len(cli.run("diff", *files).stdout.splitlines()) <= 45
