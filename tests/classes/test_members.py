"""`subjects` and `subject` on a graph with classes. Each capital is a class, and each small letter a property."""

import lzma

import pytest
from kglattice.algebra import UsageError
from kglattice.algebra.order.family import set_id
from kglattice.base.wording.short_names import RDF_TYPE
from kglattice.client import connect
from support import EX, shared

# Ten full members each of U, which is within the larger class T, and of K, which has the same properties and more.
CROWD = {f"{name}{i}": own for name, own in {"u": "TUns", "k": "TKnsx"}.items() for i in range(10)}
OLD = CROWD | {"gap": "TUn", "joins": "Kn", "leaves": "Un", "grows": "Kn", "gone": "Ko", "plain": "n"}
NEW = CROWD | {"gap": "RTUn", "joins": "Un", "leaves": "Kn", "grows": "Kns", "odd": "Qnq", "plain": "n"}


def write_typed(path, subjects):
    def statement(subject, letter):
        rest = f"<{RDF_TYPE}> <{EX}{letter}>" if letter.isupper() else f'<{EX}{letter}> "v"'
        return f"<{EX}{subject}> {rest} .\n"

    path.write_text("".join(statement(subject, letter) for subject, own in subjects.items() for letter in own))
    return path


def typed_set(letters):
    return set_id([RDF_TYPE, *(EX + letter for letter in letters)])


def short(subjects):
    return [iri.removeprefix(EX) for iri in subjects]


@pytest.fixture(scope="module")
def typed(server, tmp_path_factory):
    folder = tmp_path_factory.mktemp("members")
    with connect("members") as kg:
        kg.load(write_typed(folder / "v1.nt", OLD), write_typed(folder / "v2.nt", NEW))
        yield kg


@pytest.fixture(scope="module")
def unprofiled(server, tmp_path_factory):
    with connect("members-unprofiled") as kg:
        kg.load(write_typed(tmp_path_factory.mktemp("members") / "v2.nt", NEW), profile=False)
        yield kg


def test_the_members_that_lack_properties(typed):
    assert short(typed.subjects(of_class="ex:U", without=["ex:s"])) == ["gap", "joins"]
    assert short(typed.subjects(of_class="U", without="ex:s", version="v1")) == ["gap", "leaves"]
    assert short(typed.subjects(without=["s", "q"])) == ["gap", "joins", "leaves", "plain"]
    assert short(typed.subjects("s", at_least=True, of_class="K", without=["x"])) == ["grows"]
    assert short(typed.subjects(set_id=typed_set("n"), of_class="K")) == ["leaves"]
    assert short(typed.subjects(of_class="untyped")) == ["plain"]
    assert typed.subjects(of_class="T").count() == 21
    assert typed.subjects(without=["n"]).count() == 0


def test_a_class_may_stand_among_the_properties(typed, caplog):
    assert short(typed.subjects("ex:U", without=["s"])) == ["gap", "joins"]
    assert short(typed.subjects("U", "T", without=["s"])) == ["gap"]
    assert short(typed.subjects("K", set_id=typed_set("n"))) == ["leaves"]
    assert short(typed.subjects("untyped")) == ["plain"]
    assert typed.subjects("U", "s", at_least=True).count() == 10
    assert not caplog.text
    assert short(typed.subjects("U", "s")) == []
    assert "--at-least" in caplog.text


def test_mistyped_names_are_refused(typed, caplog):
    with pytest.raises(UsageError, match=r"has the property \S+#typo\. Did you mean rdf:type\?"):
        typed.subjects(without=["rdf:typo"])
    with pytest.raises(UsageError, match="No property is called"):
        typed.subjects(without=["typo"])
    with pytest.raises(UsageError, match="has the class"):
        typed.subjects(of_class="ex:Nothing")
    assert typed.subjects(without=["o"]).count() == len(NEW)
    assert "No subject of version v2 has the property" in caplog.text


def test_joining_and_leaving_a_class_are_moves(typed):
    stub = typed_set("n")
    assert short(typed.moved_subjects(None, stub, of_class="U")) == ["joins"]
    assert short(typed.moved_subjects(stub, None, of_class="U")) == ["leaves"]
    assert short(typed.moved_subjects(stub, stub, of_class="U")) == ["gap"]
    assert short(typed.moved_subjects(None, stub, of_class="R")) == ["gap"]
    assert short(typed.moved_subjects(stub, typed_set("ns"), of_class="U")) == []
    assert typed.moved_subjects(stub, typed_set("ns"), of_class="K").count() == 1


def test_the_command_says_how_many_there_are(typed, cli, tmp_path):
    command = ["subjects", "--class", "ex:K", "--without", "x", "--without", "q", "--graph", typed.graph]
    first = cli.run(*command, "--limit", 1)
    assert short(first.stdout.split()) == ["grows"]
    assert "2 subjects in all. There are more: --offset 1" in first.stderr
    assert short(cli.json(*command, "--offset", 1)) == ["leaves"]
    assert cli.json(*command, "-o", tmp_path / "out.csv")["subjects"] == 2
    joined = cli.json("subjects", "--move", f":{typed_set('n')}", "--class", "U", "--graph", typed.graph)
    assert short(joined) == ["joins"]


def test_advice_goes_by_the_smallest_class_that_is_large_enough(typed, cli):
    found = typed.subject("ex:gap")
    assert (short(found.classes), found.peer_class) == (["R", "U", "T"], EX + "U")
    assert (found.peers, found.lacking) == (11, [(EX + "s", 10 / 11)])
    assert (found.seen, found.chance_of_change, found.next_sets) == (4, None, [])
    text = cli.run("subject", "ex:gap", "--graph", typed.graph).stdout
    assert "It is a member of ex:R, ex:U, ex:T." in text
    assert "Of the 11 other members of ex:U with all its properties" in text
    assert "too few cases to give its chance of changing: 4 recent cases" in text


def test_advice_without_a_class_to_go_by(typed):
    odd = typed.subject("ex:odd")
    assert (short(odd.classes), odd.peer_class, odd.peers, odd.lacking) == (["Q"], None, 0, [])
    plain = typed.subject("ex:plain")
    assert (plain.classes, plain.peers, plain.lacking[0]) == ((), 25, (RDF_TYPE, 1))


def test_a_version_without_a_profile(unprofiled, cli, caplog):
    assert short(unprofiled.subjects(without=["s", "q"])) == ["gap", "joins", "leaves", "plain"]
    with pytest.raises(UsageError, match="without a profile"):
        unprofiled.subjects(of_class="ex:U")
    assert short(unprofiled.subjects("ex:U")) == []
    assert "without a profile" in caplog.text
    found = unprofiled.subject("ex:gap")
    assert (found.classes, found.peer_class, found.peers, found.lacking[0]) == (None, None, 24, (EX + "s", 21 / 24))
    assert "To add one" in cli.run("subject", "ex:gap", "--graph", unprofiled.graph).stdout


def test_the_units_of_qudt_that_lack_a_symbol(stored_history, cli):
    source = shared("data", "histories", "qudt", "2026-07-01.nt.xz")
    kg = stored_history("qudt")
    with lzma.open(source, "rt", encoding="utf-8") as lines:
        statements = [line.split(" ", 3)[:3] for line in lines]
    qudt = "http://qudt.org/schema/qudt/"
    units = {subject for subject, *rest in statements if rest == [f"<{RDF_TYPE}>", f"<{qudt}Unit>"]}
    with_symbol = {subject for subject, predicate, _ in statements if predicate == f"<{qudt}symbol>"}
    incomplete = kg.subjects(of_class="qudt:Unit", without=["qudt:symbol"])
    assert {f"<{iri}>" for iri in incomplete} == units - with_symbol
    assert incomplete.count() == 155
    done = cli.run("subjects", "--class", "qudt:Unit", "--without", "qudt:symbol", "--graph", kg.graph)
    assert done.stdout.split() == incomplete.page(20)
    assert "155 subjects in all" in done.stderr
