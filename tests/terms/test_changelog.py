"""The changelog of files and of a repository, with no database."""

import pytest
from kglattice.client import changelog
from repository import Repository
from support import EX
from turtle_pairs import HEADER

BASE = ':Vessel a owl:Class; rdfs:label "vessel". :Port a owl:Class; rdfs:label "port".\n'
FERRY = ':Fery a owl:Class; rdfs:label "ferry"; skos:definition "It carries people to and fro across a water.".\n'
DRAUGHT = ':draught a owl:DatatypeProperty; rdfs:label "draught"; rdfs:domain :Vessel.\n'
VERSIONS = {
    "v1.8": BASE,
    "v1.9": BASE + FERRY + DRAUGHT,
    "v1.10": BASE + FERRY.replace("Fery", "Ferry") + DRAUGHT,
    "v2.0": BASE + FERRY.replace("Fery", "Ferry") + ":Ferry rdfs:subClassOf :Vessel.",
}


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("versions")
    for name, text in VERSIONS.items():
        (folder / f"{name}.ttl").write_text(HEADER + text)
    return sorted(folder.iterdir())


def words(done):
    return " ".join(done.stdout.split())


def test_files_are_ordered_as_versions_and_need_no_database(cli, files, tmp_path):
    printed = words(cli.run("changelog", *files, KGLATTICE_HOME=tmp_path))
    assert printed.startswith("v2.0 Breaking: 1 breaking change and 1 harmless change breaking 1 term was deleted.")
    assert "1 term was deleted. [ex:draught] v1.10" in printed and printed.count("[ex:Fery, ex:draught]") == 1
    assert not (tmp_path / "neo4j").exists()
    steps = [(step["old"], step["new"], step["bump"]) for step in cli.json("changelog", *files)]
    assert steps == [("v1.10", "v2.0", "major"), ("v1.9", "v1.10", "major"), ("v1.8", "v1.9", "minor")]
    assert [step.new for step in changelog(*files, last=1)] == ["v2.0"]
    assert "two versions or more" in cli.error("changelog", files[0])


def test_a_repository_gives_what_its_files_give(cli, files, tmp_path):
    repository = Repository(tmp_path / "ships")
    for day, (tag, text) in enumerate(VERSIONS.items(), 1):
        repository.commit(f"2024-01-0{day}", {"ships.ttl": HEADER + text}, tag)
    from_git = cli.json("changelog", "ships.ttl", "--git", repository.path, "--tags", "v*")
    assert [step["date"] for step in from_git] == ["2024-01-04", "2024-01-03", "2024-01-02"]
    assert [step | {"date": None} for step in from_git] == cli.json("changelog", *files)


@pytest.mark.parametrize("name", ["Fery", "ex:Ferry"])
def test_a_terms_life_is_followed_through_its_rename(cli, files, name):
    printed = words(cli.run("changelog", *files, "--subject", name))
    for told in (
        "ex:Fery appeared in v1.9, and was gone in v1.10. ex:Ferry appeared in v1.10, and is still in v2.0.",
        "info ex:Fery (ferry) was added.",
        "breaking ex:Fery (ferry) became ex:Ferry.",
        "info Parent changed: rdfs:subClassOf ex:Vessel was added",
    ):
        assert told in printed
    assert "draught" not in printed


def test_a_property_that_is_only_defined_is_found(cli, files):
    printed = words(cli.run("changelog", *files, "--property", "draught"))
    assert printed.startswith("ex:draught appeared in v1.9, and was gone in v2.0.")
    rows = [row for step in changelog(*files, property="ex:draught") for one in step.findings for row in one.affected]
    assert [row.subject for row in rows] == [EX + "draught"] * 2
    assert "ex:Port was in the first version" in cli.run("changelog", *files, "--class", "Port").stdout
    assert "Did you mean ex:draught?" in cli.error("changelog", *files, "--subject", "drought")
