"""The GitHub Action, in a checkout as `actions/checkout` leaves it, and the pre-commit hook."""

import json
import os
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
import yaml
from kglattice.client.cli.ci.annotations import command
from kglattice.client.cli.ci.comments import cut
from kglattice.client.cli.ci.subject_lines import subject_lines
from repository import Repository
from support import EX, ROOT
from turtle_pairs import HEADER

FILE = "src/my ships.ttl"
SHIPS = f"""{HEADER}
:Vessel a owl:Class; rdfs:label "vessel".
:Ship a owl:Class; rdfs:label "ship"; rdfs:subClassOf :Vessel.
:draught a owl:DatatypeProperty;
    rdfs:domain :Vessel.
"""
NARROWED = SHIPS.replace("domain :Vessel", "domain :Ship")
PORT = f'{HEADER}:Port a owl:Class; rdfs:label "port".\n'
LINE_OF_DRAUGHT = SHIPS[: SHIPS.index(":draught")].count("\n") + 1


class PullRequest:
    """A branch that left main before main gained a class. So a comparison with main's tip would find that deleted."""

    def __init__(self, folder, api, monkeypatch):
        self.folder = folder
        self.api = api
        self.monkeypatch = monkeypatch
        self.origin = Repository(folder / "origin")
        self.origin.commit("2024-01-01", {FILE: SHIPS})
        self.origin.git("branch", "edit")
        self.base = self.origin.commit("2024-01-02", {"src/ports.ttl": PORT})
        self.runs = 0

    def push(self, files, checkout="merge"):
        """Commit to the branch, clone one commit of it into the working folder, and give the job's variables."""
        git = self.origin.git
        git("switch", "edit")
        head = self.origin.commit("2024-01-03", files)
        git("switch", "--force-create", "merge", "main")
        git("merge", "--no-ff", "edit")
        self.runs += 1
        work = self.folder / f"run{self.runs}"
        git("clone", "--depth=1", "--branch", checkout, self.origin.path.as_uri(), work / "checkout")
        self.monkeypatch.chdir(work / "checkout")
        event = {"pull_request": {"number": 7, "base": {"sha": self.base}, "head": {"sha": head}}}
        (work / "event.json").write_text(json.dumps(event))
        return {
            "GITHUB_EVENT_PATH": work / "event.json",
            "GITHUB_STEP_SUMMARY": work / "summary.md",
            "GITHUB_OUTPUT": work / "output",
            "GITHUB_API_URL": f"http://127.0.0.1:{self.api.server_port}",
            "GITHUB_REPOSITORY": "harbour/ships",
            "GITHUB_TOKEN": "writes",
        }


@pytest.fixture
def pull(tmp_path, api, monkeypatch):
    return PullRequest(tmp_path, api, monkeypatch)


def annotations(done):
    return [line for line in done.stdout.splitlines() if line.startswith(("::error", "::warning"))]


def test_the_step_of_the_action_checks_comments_and_writes_the_report(pull, api, tmp_path):
    job = pull.push({FILE: NARROWED})
    action = yaml.safe_load((ROOT / "action.yml").read_text())
    (step,) = [step for step in action["runs"]["steps"] if step.get("id") == "check"]
    inputs = {name: one.get("default") for name, one in action["inputs"].items()} | {"path": FILE, "token": "writes"}
    variables = {name: inputs[value.split()[1].removeprefix("inputs.")] for name, value in step["env"].items()}
    (tmp_path / "kglattice").symlink_to(Path(sys.executable).parents[1])
    environment = os.environ | job | variables | {"RUNNER_TEMP": tmp_path}
    done = subprocess.run(
        ["bash", "-eo", "pipefail", "-c", step["run"]], env=environment, capture_output=True, text=True
    )

    assert done.returncode == 3, done.stderr
    assert annotations(done) == [
        f"::error title=kglattice%3A domain_narrowed,file={FILE},line={LINE_OF_DRAUGHT}::The domain of 1 term was "
        "narrowed or replaced.%0Aex:draught, rdfs:domain ex:Vessel became ex:Ship"
    ]
    assert job["GITHUB_OUTPUT"].read_text() == "verdict=breaking\nbump=major\n"
    summary = job["GITHUB_STEP_SUMMARY"].read_text().strip()
    assert "**Breaking:** 1 breaking change." in summary
    assert [comment["body"].endswith(summary) for comment in api.comments] == [True]
    assert "narrowed or replaced" in (tmp_path / "kglattice-report.html").read_text()


def test_one_comment_is_kept_up_to_date_among_many(cli, pull, api):
    api.comments += [{"id": number, "body": "Looks good"} for number in range(120)]
    cli.run("ci", "github", FILE, **pull.push({"README.md": "Ships"}))
    assert len(api.comments) == 120
    cli.run("ci", "github", FILE, status=3, **pull.push({FILE: NARROWED}))
    assert "**Breaking:**" in api.comments[120]["body"]
    job = pull.push({FILE: SHIPS})
    cli.run("ci", "github", FILE, **job)
    assert len(api.comments) == 121 and "**Safe:** no findings." in api.comments[120]["body"]


@pytest.mark.parametrize("checkout", ["merge", "edit"])
def test_what_the_base_gained_meanwhile_is_not_taken_for_deleted(cli, pull, checkout):
    job = pull.push({FILE: SHIPS + ':Boat a owl:Class; rdfs:label "boat".'}, checkout)
    cli.run("ci", "github", "src", "--fail-on", "warning", **job)
    assert job["GITHUB_OUTPUT"].read_text() == "verdict=safe\nbump=minor\n"


def test_a_token_that_may_not_write_changes_no_verdict(cli, pull, api):
    job = pull.push({FILE: NARROWED}) | {"GITHUB_TOKEN": "reads"}
    done = cli.run("ci", "github", FILE, "--fail-on", "never", **job)
    assert "pull-requests: write" in annotations(done)[-1] and api.comments == []
    cli.run("ci", "github", FILE, status=3, **job)


def test_a_push_a_named_base_and_a_new_path(cli, pull, api):
    job = pull.push({FILE: NARROWED, "new.ttl": PORT})
    assert "so nothing was compared" in annotations(cli.run("ci", "github", "new.ttl", **job))[0]
    assert job["GITHUB_OUTPUT"].read_text().startswith("verdict=unchecked")
    cli.run("ci", "github", "new.ttl", "--fail-on-unchecked", status=3, **job)
    assert "Check the path" in cli.run("ci", "github", "nwe.ttl", status=1, **job).stderr
    job["GITHUB_EVENT_PATH"].write_text(json.dumps({"before": pull.base}))
    cli.run("ci", "github", FILE, status=3, **job)
    job["GITHUB_EVENT_PATH"].write_text(json.dumps({"before": "0" * 40}))
    assert "Give a base" in cli.error("ci", "github", FILE, **job)
    cli.run("ci", "github", FILE, "--against", "main", status=3, **job)
    assert api.comments == []


def test_a_deleted_file_does_not_pass(cli, pull):
    job = pull.push({})
    Path(FILE).unlink()
    assert FILE in cli.run("ci", "github", FILE, status=1, **job).stderr


@pytest.mark.parametrize(
    "text",
    [
        f"<{EX}a> <{EX}p> <{EX}b> .\n\n<{EX}b> <{EX}p> 1 .",
        f"PREFIX my: <{EX}>\nmy:a my:p my:b .\nmy:b my:p 1 .",
        f"@base <{EX}> .\n<a> <p> <b> .\n<b>\n  <p> 1 .",
        f'<rdf:RDF xml:base="{EX}">\n<p rdf:resource="b"/><C rdf:about="b"/>\n<C rdf:about="b">',
        f'<!ENTITY my "{EX}">\n<C rdf:about="&my;a">\n<C rdf:about="&my;b">',
        f'{{"@context": {{"my": "{EX}"}}, "@graph": [\n{{"@id": "my:a", "p": {{"@id": "my:b"}}}},\n{{"@id": "my:b",',
    ],
)
def test_a_subjects_line_is_where_it_is_described(tmp_path, text):
    (tmp_path / "graph").write_text(text)
    assert subject_lines([tmp_path / "graph"], {EX + "b", EX + "c"}) == {EX + "b": (tmp_path / "graph", 3)}


def test_a_users_text_stays_text_and_a_long_comment_is_cut_between_lines():
    written = command("error", "100%\n::warning::x", file="a,b::c.ttl")
    assert written == "::error file=a%2Cb%3A%3Ac.ttl::100%25%0A::warning::x"
    assert cut("- `item`\n" * 100, 50) == "- `item`\n- `item`\n\nThe rest is in the report."


def test_the_hook_stops_a_breaking_commit(cli, tmp_path, monkeypatch):
    (hook,) = yaml.safe_load((ROOT / ".pre-commit-hooks.yaml").read_text())
    words = shlex.split(hook["entry"])[1:]
    repository = Repository(tmp_path / "ships")
    monkeypatch.chdir(repository.path)
    Path("ships.ttl").write_text(SHIPS)
    assert "first commit" in cli.run(*words, "ships.ttl").stderr
    repository.commit("2024-01-01", {})
    Path("ports.ttl").write_text(PORT)
    assert "ports.ttl is new" in cli.run(*words, "ships.ttl", "ports.ttl").stderr
    Path("ships.ttl").write_text(NARROWED)
    assert "narrowed or replaced" in cli.run(*words, "ports.ttl", "ships.ttl", status=3).stdout
