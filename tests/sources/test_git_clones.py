"""Repositories as they are found in the wild: in hooks, shallow, partial, with branches, links and large files."""

import hashlib

import pytest
from kglattice.algebra import InputError
from kglattice.client import Archive, compare, extract
from repository import Repository
from support import letters, ntriples


@pytest.fixture
def repository(tmp_path):
    return Repository(tmp_path / "repository")


def has(properties):
    return ntriples({"s": properties})


def read(*sources, **options):
    return letters(extract(*sources, **options).lattice.properties)


def clone(repository, name, *options):
    repository.git("config", "uploadpack.allowFilter", "true")
    repository.git("clone", *options, f"file://{repository.path}", repository.path.with_name(name))
    return repository.path.with_name(name)


def test_a_path_means_the_same_in_every_commit(repository, monkeypatch, tmp_path):
    repository.commit("2024-01-01", {"v.nt": has("t"), "data1.nt": has("g")}, "v1")
    repository.commit("2024-02-01", {"onto/v.nt": has("a"), "data[1].nt": has("b")}, "v2")
    archive = Archive(tmp_path / "a.kga").create(".", git=repository.path / "onto", tags="v*")
    assert [version.name for version in archive.versions()] == ["v2"]
    monkeypatch.chdir(repository.path / "onto")
    assert (read("v2:v.nt"), read("v2:/v.nt"), read("v2:data[1].nt"), read("v2:data[0-9].nt")) == ("a", "t", "b", "g")
    for absent in ("v1:v.nt", "v1:./v.nt", "v2:./data1.nt", "v1:data[1].nt"):
        with pytest.raises(InputError, match="has no file or folder"):
            extract(absent)


def test_the_named_repository_wins_over_that_of_a_hook(repository, tmp_path, monkeypatch):
    repository.commit("2024-01-01", {"v.nt": has("a")})
    hooked = Repository(tmp_path / "hooked")
    hooked.commit("2024-01-01", {"v.nt": has("h")})
    monkeypatch.setenv("GIT_DIR", str(hooked.path / ".git"))
    assert (read("v.nt", git=repository.path), read("HEAD:v.nt")) == ("a", "h")


def test_a_backport_goes_by_its_branch_and_number(repository, cli):
    repository.commit("2024-01-01", {"v.nt": has("a")}, "v1.0")
    repository.commit("2024-02-01", {"v.nt": has("ab")}, "v2.0")
    repository.git("checkout", "-b", "old", "v1.0")
    repository.commit("2024-03-01", {"v.nt": has("a") + "# mended"}, "v1.0.1")
    done = cli.run("diff", "--git", repository.path, "v.nt", "--tags", "v*", "--fail-on", "breaking")
    assert "v1.0.1:v.nt to v2.0:v.nt" in done.stdout and "v1.0.1 goes before v2.0" in done.stderr


def test_a_gate_never_passes_over_the_newest_tag(repository, cli):
    gate = ["diff", "--git", repository.path, "v.ttl", "--tags", "v*", "--fail-on", "breaking"]
    repository.commit("2024-01-01", {"v.ttl": has("a")}, "v1")
    repository.commit("2024-01-02", {"v.ttl": has("ab")}, "v2")
    repository.commit("2024-01-03", {"v.ttl": "@prefix : <a:> .\n:s :p ."}, "v3")
    for skipping in ([], ["--skip-bad-commits"]):
        refusal = cli.error(*gate, *skipping)
        assert "v3:v.ttl, line 2" in refusal and "--skip-bad-commits" not in refusal
    (repository.path / "v.ttl").unlink()
    repository.commit("2024-01-04", {}, "v4")
    assert "v4, the newest chosen commit, has no v.ttl" in cli.error(*gate)
    assert "--tags is empty" in cli.error("diff", "--git", repository.path, "v.ttl", "--tags", "")


def test_a_commit_equals_its_checkout_with_links_and_a_submodule(repository, tmp_path, monkeypatch):
    module = Repository(tmp_path / "module")
    module.commit("2024-01-01", {"m.nt": has("m")})
    files = {"src/a.nt": has("a") + ntriples({"_:x": "a"}), "shared/b.nt": has("b"), "more/c.nt": has("c")}
    repository.commit("2024-01-01", files)
    repository.git("-c", "protocol.file.allow=always", "submodule", "add", module.path, "src/module")
    for name, target in {"b.nt": "../shared/b.nt", "again.nt": "a.nt", "more": "../more", "loop": "."}.items():
        (repository.path / "src" / name).symlink_to(target)
    repository.commit("2024-01-02", {})
    monkeypatch.chdir(repository.path)
    assert extract("HEAD:src").lattice == extract("src").lattice
    assert (read("HEAD:src"), read("HEAD:src/**/c.nt"), read("HEAD:src/b.nt")) == ("abcm", "c", "b")
    (repository.path / "src" / "b.nt").unlink()
    assert compare("HEAD:src", "src").verdict == "breaking"
    (repository.path / "src" / "b.nt").symlink_to("../../outside.nt")
    repository.commit("2024-01-03", {})
    with pytest.raises(InputError, match="is a link to nothing in that commit"):
        extract("HEAD:src")


def test_a_shallow_clone_is_pointed_out_and_a_partial_one_fetches_only_what_is_read(repository, caplog):
    repository.commit("2024-01-01", {f"other/{number}.bin": str(number) for number in range(9)})
    repository.commit("2024-02-01", {"v.nt": has("a")})
    assert read("v.nt", git=clone(repository, "shallow", "--depth=1"), every="month") == "a"
    assert "is a shallow clone" in caplog.text
    partial = clone(repository, "partial", "--filter=blob:none", "--no-checkout")
    assert read("v.nt", git=partial) == "a"
    assert repository.git("-C", partial, "rev-list", "--objects", "--missing=print", "HEAD").count("?") == 9


def test_a_large_file_comes_from_the_store_of_git_lfs(repository):
    content = has("a").encode()
    digest = hashlib.sha256(content).hexdigest()
    pointer = f"version https://git-lfs.github.com/spec/v1\noid sha256:{digest}\nsize {len(content)}\n"
    repository.commit("2024-01-01", {"v.nt": pointer, "logo.png": pointer.replace(digest, "0" * 64)})
    with pytest.raises(InputError, match="git lfs fetch --all"):
        extract(".", git=repository.path)
    stored = repository.path / ".git" / "lfs" / "objects" / digest[:2] / digest[2:4] / digest
    stored.parent.mkdir(parents=True)
    stored.write_bytes(content)
    assert read(".", git=repository.path) == "a"


def test_gits_own_advice_is_passed_on(repository, cli):
    repository.commit("2024-01-01", {"v.nt": has("a")})
    foreign = {"GIT_TEST_ASSUME_DIFFERENT_OWNER": 1, "GIT_CONFIG_NOSYSTEM": 1, "GIT_CONFIG_GLOBAL": "/dev/null"}
    assert "--add safe.directory" in cli.error("extract", "--git", repository.path, "v.nt", **foreign)


def test_a_period_has_one_version_however_often_it_is_loaded(repository, kg, tmp_path):
    monthly = {"git": repository.path, "every": "month"}
    repository.commit("2024-02-05", {"v.nt": has("a")})
    archive = Archive(tmp_path / "a.kga").create("v.nt", **monthly)
    kg.load("v.nt", **monthly)
    repository.commit("2024-02-20", {"v.nt": has("ab")})
    kg.load("v.nt", **monthly)
    assert archive.add("v.nt", **monthly) == []
    repository.commit("2024-02-20", {"v.nt": has("abc")})
    repository.commit("2024-03-02", {"v.nt": has("abcd")})
    kg.load("v.nt", **monthly)
    assert [(version.name, version.properties) for version in kg.versions()] == [("2024-02-20", 3), ("2024-03-02", 4)]
    archive.add("v.nt", **monthly)
    assert [version.name for version in archive.versions()] == ["2024-02-05", "2024-03-02"]
