"""The example of Graux, Collarana and Orlandi, and its questions Q1 to Q6."""

import pytest
import rdflib
from archive.graphs import by_pyoxigraph, by_rdflib, written
from support import EX

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")
CR7 = "ex:CR7"
IN_2008 = ["name Cristiano Ronaldo", "born Madeira", "occupation Football_Player", "occupation Entrepreneur"]
IN_2008 += ["playsFor Man_United", "speaks Portuguese", "speaks English"]
TO_2020 = ["added occupation Entrepreneur", "added playsFor Juve", "deleted occupation Model"]
TO_2020 += ["deleted playsFor Real_Madrid"]
STEPS = [f"2013 2020 {change}" for change in TO_2020]
STEPS += [f"2002 2008 added {new}" for new in ("occupation Entrepreneur", "playsFor Man_United", "speaks English")]
STEPS += [f"2008 2013 added {new}" for new in ("occupation Model", "playsFor Real_Madrid", "speaks Spanish")]
STEPS += ["2008 2013 added fatherOf Cristiano_Jr", "2008 2013 deleted occupation Entrepreneur"]
STEPS += ["2002 2008 deleted playsFor Sporting_CP", "2008 2013 deleted playsFor Man_United"]
NET = [f"added {new}" for new in ("occupation Entrepreneur", "playsFor Juve", "speaks English", "speaks Spanish")]
NET += ["added fatherOf Cristiano_Jr", "deleted playsFor Sporting_CP"]

# The kind of question, its arguments, and its answers without the subject.
QUESTIONS = {
    "Q1-a": (1, {"new": "2013", "predicate": "ex:playsFor"}, ["playsFor Real_Madrid"]),
    "Q1-b": (1, {"new": "2013", "predicate": "ex:occupation"}, ["occupation Football_Player", "occupation Model"]),
    "Q2-a": (2, {"predicate": "ex:playsFor", "object": "ex:Juve"}, ["playsFor Juve 2020"]),
    "Q2-b": (2, {"object": '"Entrepreneur"'}, ["occupation Entrepreneur 2008", "occupation Entrepreneur 2020"]),
    "Q2-c": (2, {"object": "ex:Madeira"}, [f"born Madeira {year}" for year in (2002, 2008, 2013, 2020)]),
    "Q3-a": (3, {"old": "2002", "new": "2008", "predicate": "ex:speaks"}, ["added speaks English"]),
    "Q4-a": (4, {"old": "2002", "new": "2020"}, STEPS),
    "Q4-a, net": (5, {"old": "2002", "new": "2020"}, NET),
    "Q5-a": (5, {"old": "2013", "new": "2020"}, TO_2020),
    "Q6-a": (6, {"new": "2008"}, IN_2008),
}


def told(rows):
    words = ([str(term).strip('<>"').removeprefix(EX) for term in row if term] for row in rows)
    return sorted(" ".join(word for word in row if word != "CR7") for row in words)


def test_its_sizes(footballer):
    info = footballer.info()
    assert (info.unpacked_triples, info.triples, [version.triples for version in info.versions]) == (
        30,
        13,
        [5, 7, 9, 9],
    )
    assert [(version.added, version.deleted) for version in info.versions] == [(5, 0), (3, 1), (4, 2), (2, 2)]
    assert info.unpacked_bytes == sum(len(written(footballer.checkout, one.name)) for one in info.versions)
    assert footballer.lattice().at_least("2008", "2020") == 6 and info.sets == 8
    assert len(rdflib.Graph().parse(data=written(footballer.export, style="paper"), format="nt")) == 6


@pytest.mark.parametrize("engine", [by_pyoxigraph, pytest.param(by_rdflib, marks=pytest.mark.thorough)])
@pytest.mark.parametrize("style", ["graphs", "paper"])
def test_the_questions_on_an_export(footballer, style, engine, subtests):
    ask = engine(written(footballer.export, style=style))
    for name, (kind, arguments, expected) in QUESTIONS.items():
        with subtests.test(name):
            assert told(ask(list(footballer.sparql(style, subject=CR7, **arguments).values())[kind - 1])) == sorted(
                expected
            )


@pytest.mark.parametrize("name", QUESTIONS)
def test_the_questions_on_the_archive(footballer, name):
    kind, arguments, expected = QUESTIONS[name]
    terms = {key: value for key, value in arguments.items() if key not in ("old", "new")}
    old = arguments.get("old")
    new = arguments.get("new")
    values = "".join(f"VALUES ?{key[0]} {{ {value} }}" for key, value in terms.items())
    sparql = f"SELECT ?p ?o {{ {values} {CR7} ?p ?o }}"
    if kind in (1, 6):
        by_pattern = [row[:3] for row in footballer.match(subject=CR7, version=new, **terms)]
        by_sparql = [row.values() for row in footballer.query(sparql, version=new)]
    elif kind == 2:
        by_pattern = [(*row[:3], version) for row in footballer.match(subject=CR7, **terms) for version in row.versions]
        by_sparql = [(row["p"], row["o"], version) for row in footballer.query(sparql) for version in row["versions"]]
    else:
        skipped = 0 if kind == 4 else 2
        by_pattern = [row[skipped:] for row in footballer.diff(old, new, each=kind == 4, subject=CR7, **terms)]
        by_sparql = [list(row.values())[skipped:] for row in footballer.query_diff(sparql, old, new, each=kind == 4)]
    assert told(by_pattern) == told(by_sparql) == sorted(expected)


@pytest.mark.parametrize(
    ("old", "new", "each"), [("2002", "2020", False), ("2002", "2020", True), ("2013", "2008", True)]
)
def test_rdflib_applies_a_patch(footballer, old, new, each):
    patched, expected = (rdflib.Dataset() for _ in range(2))
    patched.parse(data=written(footballer.checkout, old), format="nquads")
    expected.parse(data=written(footballer.checkout, new), format="nquads")
    patch = written(footballer.patch, old, new, each=each)
    patched.parse(data=patch, format="patch")
    assert set(patched.quads()) == set(expected.quads())
    assert patch.count(b"TX .") == patch.count(b"TC .") == (3 if each and new == "2020" else 1)
