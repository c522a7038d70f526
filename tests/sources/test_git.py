"""Versions from a repository, with no checkout."""

import pytest
from kglattice.algebra import InputError, UsageError
from kglattice.client import Archive, compare, extract
from repository import Repository
from support import EX, ntriples, shared


@pytest.fixture(scope="module")
def trees(tmp_path_factory):
    """The tag "zero" comes first, and the last commit has no tag."""
    repository = Repository(tmp_path_factory.mktemp("git") / "a repository")
    repository.commit("2023-12-30", {"README.md": "Nothing yet"}, "empty")
    repository.commit("2024-01-03", {"data/ash.ttl": ntriples({"a": "p"})}, "zero")
    repository.commit("2024-01-20", {"data/more/birch é.ttl": ntriples({"b": "p"}), "data/notes.txt": "Hello"}, "v1.9")
    repository.commit("2024-02-10", {"data/ash.ttl": f"@prefix : <{EX}> .\n:a :p .\n"}, "v1.10")
    repository.commit("2024-04-01", {"data/ash.ttl": ntriples({"a": "pq"})}, "v2")
    repository.commit("2024-04-02", {"data/ash.ttl": ntriples({"a": "q", "c": "q"})})
    return repository.path


def archived(folder, *paths, **options):
    archive = Archive(folder / "a.kga").create(*paths, replace=True, **options)
    return [(version.name, version.triples) for version in archive.versions()]


def test_tags_and_periods(trees, tmp_path, caplog):
    skipping = {"git": trees, "skip_bad_commits": True}
    assert archived(tmp_path, "data", tags="*", **skipping) == [("zero", 1), ("v1.9", 2), ("v2", 3)]
    assert "they have no data: empty" in caplog.text and "Left out v1.10: v1.10:data/ash.ttl, line 2" in caplog.text
    assert archived(tmp_path, "data", every="month", **skipping) == [("2024-01-20", 2), ("2024-04-02", 3)]
    assert archived(tmp_path, "data/*.ttl", every="week", **skipping) == [
        ("2024-01-03", 1),
        ("2024-01-20", 1),
        ("2024-04-02", 2),
    ]
    assert archived(tmp_path, "**/b*.ttl", git=trees, every="quarter") == [("2024-02-10", 1), ("2024-04-02", 1)]
    assert archived(tmp_path, ".", git=trees / "data" / "more", tags="v*", version="v1.10") == [("v1.10", 1)]
    assert archived(tmp_path, "data", git=f"file://{trees}") == [("2024-04-02", 3)]


def test_a_commit_that_does_not_parse_is_named(trees, tmp_path):
    with pytest.raises(InputError, match=r"^\w{10} of 2024-02-10:data/ash.ttl, line 2: .*--skip-bad-commits"):
        archived(tmp_path, "data", git=trees, every="month")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["data", "--tags", "w*"], "Its tags are empty, v1.9, v1.10, v2, zero"),
        (["nothing", "--tags", "v*"], "No chosen commit"),
        (["data", "--every", "day"], "Choose week, month or quarter"),
        (["--tags", "v*"], "needs paths"),
        (["nowhere:data/ash.ttl"], "no branch, tag or commit 'nowhere'"),
        (["zero:data/oak.ttl"], "zero has no file or folder"),
    ],
)
def test_refusals(trees, cli, arguments, message):
    assert message in cli.error("extract", "--git", trees, *arguments)


def test_what_is_no_repository(tmp_path):
    with pytest.raises(InputError, match="git cannot read the repository"):
        extract("a.ttl", git=tmp_path)
    with pytest.raises(UsageError, match="Name one with --git"):
        extract("a.ttl", tags="v*")
    with pytest.raises(InputError):
        extract(f"--output={tmp_path}/written:a.ttl", git=tmp_path)
    assert list(tmp_path.iterdir()) == []


def test_a_ref_against_the_working_file(trees, cli, monkeypatch, tmp_path):
    monkeypatch.chdir(trees)
    done = cli.run(
        "diff", "v2:data/ash.ttl", "data/ash.ttl", "--fail-on", "breaking", status=3, KGLATTICE_HOME=tmp_path
    )
    assert "v2:data/ash.ttl to data/ash.ttl" in done.stdout and "ex:p is no longer used" in done.stdout
    assert not (tmp_path / "neo4j").exists()
    assert cli.json("diff", "HEAD:data", "data/")["findings"] == []
    monkeypatch.chdir(trees / "data")
    assert compare("HEAD~1:ash.ttl", "HEAD:data/ash.ttl").created == 1
    assert cli.json("profile", "v2:./more")["classes"][0]["subjects"] == 1


def test_the_last_two_commits_are_compared(trees, cli, tmp_path):
    chosen = ["--git", trees, "data", "--tags", "v*", "--skip-bad-commits"]
    printed = cli.json("diff", *chosen)
    assert (printed["old"], printed["new"], printed["moved"]) == ("v1.9:data", "v2:data", 1)
    cli.run("report", *chosen, "-o", tmp_path / "report.html")
    assert "From v1.9:data to v2:data" in (tmp_path / "report.html").read_text()
    assert cli.json("extract", *chosen)["statements"] == 3


def test_versions_are_dated_and_keep_their_order(trees, kg):
    kg.load("data", git=trees, tags="[vz]*", skip_bad_commits=True)
    assert [(one.name, one.date) for one in kg.versions()] == [
        ("zero", "2024-01-03"),
        ("v1.9", "2024-01-20"),
        ("v2", "2024-04-01"),
    ]
    assert {status for _, status in kg.load("data", git=trees, tags="[vz]*", skip_bad_commits=True)} == {"unchanged"}


@pytest.mark.slow
@pytest.mark.thorough
def test_a_repository_of_real_versions(tmp_path, archived_history):
    folder = shared("data", "histories", "qudt")
    files = sorted(folder.glob("*.xz"))
    repository = Repository(tmp_path / "qudt")
    for file in files:
        repository.commit(file.name.removesuffix(".nt.xz"), {"vocab/all.nt.xz": file.read_bytes()})
    from_files = [(version.name, version.triples) for version in archived_history("qudt").versions()]
    assert archived(tmp_path, "vocab", git=repository.path, every="quarter") == from_files
    assert extract("vocab", git=repository.path).lattice == extract(files[-1]).lattice
