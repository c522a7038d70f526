"""`diff` as the gate of a release: its statuses, the file of accepted changes, and what it prints."""

import json

import pytest
from support import EX, write, write_typed

OLD = {f"s{number}": "Unit abc" for number in range(20)}
NEW = {f"s{number}": "Unit axc" if number else "Unit ax" for number in range(20)}


@pytest.fixture
def files(tmp_path):
    return write_typed(tmp_path / "old.nt", OLD), write_typed(tmp_path / "new.nt", NEW)


def test_the_verdict_comes_first_and_the_detail_on_request(cli, files):
    lines = cli.run("diff", *files, COLUMNS=200).stdout.splitlines()
    text = " ".join(" ".join(lines).split())
    assert text.startswith(f"Breaking: {files[0]} to {files[1]} has 1 breaking change and 1 warning. Breaking 1. ex:b")
    assert "  1. ex:b was renamed to ex:x on 20 members of ex:Unit." in lines
    assert "     e.g. ex:s0, ex:s1, ex:s10" in lines and "Largest moves" not in text
    cut = cli.run("diff", *files, "--moves", "--limit", 1).stdout
    for note in ("Not shown: 1 warning.", "Showing 1 of 3 rows.", "Showing 1 of 2 moves."):
        assert note in cut


def test_json_has_every_finding_whatever_the_limit(cli, files):
    printed = cli.json("diff", *files, "--limit", 1)
    assert (printed["verdict"], printed["not_checked"], len(printed["moves"])) == ("breaking", [], 1)
    assert printed["findings"][1] == {
        "kind": "property_lost",
        "severity": "warning",
        "class": EX + "Unit",
        "property": EX + "c",
        "from": None,
        "to": None,
        "subjects": 1,
        "examples": [EX + "s0"],
        "sentence": "ex:c was lost by 1 of the 20 members of ex:Unit that had it.",
        "classes": {EX + "Unit": 1},
        "affected": [
            {
                "subject": EX + "s0",
                "label": None,
                "property": EX + "c",
                "path": [],
                "old": '"v"',
                "new": None,
                "successors": [],
                "guesses": [],
            }
        ],
        "affected_rows": 1,
        "accepted": False,
    }


def test_accepted_changes_pass_until_they_grow(cli, files, tmp_path):
    accept = tmp_path / "accepted.toml"
    accept.write_text('# Mine.\n[[accept]]\nkind = "property_renamed"\nfrom = "ex:b"\nreason = "planned"\n')
    cli.run("diff", *files, "--fail-on", "breaking", status=3)
    passed = cli.run("diff", *files, "--fail-on", "breaking", "--accept", accept)
    assert "has 1 warning, beside 1 accepted." in " ".join(passed.stdout.split())
    drafted = cli.run("diff", *files, "--fail-on", "warning", "--accept", accept, "--write-accept", accept, status=3)
    assert "Added 1 entry" in drafted.stderr and accept.read_text().startswith("# Mine.\n")
    assert cli.json("diff", *files, "--fail-on", "warning", "--accept", accept)["verdict"] == "safe"
    worse = write_typed(tmp_path / "worse.nt", NEW | {"s1": "Unit ax"})
    assert (
        "and not for ex:s1"
        in cli.run("diff", files[0], worse, "--fail-on", "warning", "--accept", accept, status=3).stderr
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[[accept]", "is not TOML"),
        ('[[acept]]\nkind = "now_many"', "other than [[accept]]"),
        ('[[accept]]\nkind = "now_many"\nproprety = "ex:a"', "the key 'proprety'"),
        ('[[accept]]\nproperty = "ex:a"', "needs a kind"),
        ('[[accept]]\nkind = "now_many"\nsubjects = "3"', "whole number"),
    ],
)
def test_a_faulty_file_of_accepted_changes_is_refused_and_kept(cli, files, tmp_path, text, message):
    (accept := tmp_path / "accepted.toml").write_text(text)
    for option in ("--accept", "--write-accept"):
        assert message in cli.error("diff", *files, option, accept)
    assert accept.read_text() == text


def test_an_unknown_severity_is_refused(cli, files):
    assert "Choose breaking or warning" in cli.error("diff", *files, "--fail-on", "error")


def test_thresholds_judge_blank_nodes_by_their_counts(cli, tmp_path):
    fewer, more = (
        write(tmp_path / f"{own}.nt", {f"_:b{n}": own for n in range(9)} | {"s": "abc"}) for own in ("ab", "abc")
    )
    cli.run("diff", fewer, more, "--max-lost", 0, "--max-deleted", 0)
    lost = cli.run("diff", more, fewer, "--max-lost", "50%", "--max-deleted", 0, "--json", status=3)
    assert json.loads(lost.stdout)["violations"] == ["ex:c was lost by 9 of its 10 subjects, which is more than 50%."]
    cli.run("diff", more, write(tmp_path / "none.nt", {"s": "abc"}), "--max-deleted", 8, status=3)


def test_a_users_text_stays_text(cli, tmp_path):
    odd = "{old}*_[x](y)\\u0060\\u001B"
    old = write(tmp_path / "old.nt", {f"s{number}": ["a", odd] for number in range(4)})
    new = write(tmp_path / "new.nt", {f"s{number}": "a" for number in range(4)})
    accept = tmp_path / "accepted.toml"
    markdown = cli.run("diff", old, new, "--format", "markdown", "--write-accept", accept).stdout
    assert "- `` ex:{old}*_[x](y)`\\u001B `` is no longer used." in markdown
    assert markdown.index("**Breaking:**") < markdown.index("#### Breaking") < markdown.index("| Property |")
    cli.run("diff", old, new, "--fail-on", "warning", "--accept", accept)
