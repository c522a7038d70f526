"""Accept entries that name their subjects, and entries that name a kind less exactly than the findings do."""

import pytest
from support import EX

WORDS = ["ash", "birch", "cedar", "elm", "fir", "hazel", "larch", "maple", "oak", "pine", "rowan", "yew"]


def trees(*without):
    kept = (word for word in WORDS if word not in without)
    return "".join(f':{word} a owl:Class; rdfs:label "{word}"; rdfs:subClassOf :Tree.\n' for word in kept)


@pytest.fixture
def accept(tmp_path):
    return tmp_path / "accepted.toml"


@pytest.fixture
def gate(cli, turtle, accept):
    def run(old, new, status):
        return cli.run("diff", *turtle(old, new), "--fail-on", "warning", "--accept", accept, status=status)

    return run


def test_accepting_one_deletion_does_not_pass_the_next(cli, turtle, accept, gate):
    cli.run("diff", *turtle(trees(), trees("ash")), "--write-accept", accept)
    assert f'subjects = [\n    "{EX}ash",\n]' in accept.read_text()
    gate(trees(), trees("ash"), 0)
    assert "match no finding" in gate(trees("ash"), trees("ash", "elm"), 3).stderr
    assert "for some subjects, and not for ex:elm." in gate(trees(), trees("ash", "elm"), 3).stderr

    cli.run("diff", *turtle(trees(), trees("ash", "elm")), "--write-accept", accept)
    assert accept.read_text().count(EX + "ash") == accept.read_text().count(EX + "elm") == 1
    gate(trees(), trees("ash", "elm"), 0)


def test_a_listed_subject_is_accepted_only_for_its_kind(accept, gate):
    accept.write_text('[[accept]]\nkind = "subjects_deleted"\nsubjects = ["ex:ash", "ex:elm"]')
    gate(trees(), trees("elm"), 0)
    gate(trees(), trees("ash") + ':ash a owl:Class; rdfs:label "ash".', 3)


def test_an_entry_with_a_number_passes_any_subjects_up_to_it(accept, gate):
    accept.write_text('[[accept]]\nkind = "subjects_deleted"\nclass = "owl:Class"\nsubjects = 1')
    gate(trees(), trees("ash"), 0)
    gate(trees(), trees("elm"), 0)
    gate(trees(), trees("ash", "elm"), 3)


def test_an_entry_for_a_lost_property_covers_what_the_loss_means(accept, gate):
    accept.write_text('[[accept]]\nkind = "property_lost"\nproperty = "rdfs:subClassOf"\nsubjects = 1')
    gate(trees(), trees("ash") + ':ash a owl:Class; rdfs:label "ash".', 0)
    gate(trees(), trees("ash") + ':ash a owl:Class; rdfs:label "ash"; rdfs:subClassOf :Shrub.', 3)
