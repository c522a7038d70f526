"""Star queries, subjects, concepts, kinds and saved forecasts. The answers were worked out from the tables below."""

import csv
import random

import pyarrow.parquet as pq
import pytest
from kglattice.algebra import UsageError
from kglattice.algebra.order.family import set_id
from kglattice.client import connect
from support import EX, by_letters, letters, load_history, random_history, stored, write

HISTORY = [
    {"a": "n", "b": "n", "c": "n", "d": "nw", "e": "nw"},
    {"a": "nw", "b": "n", "c": "n", "d": "nw", "f": "n"},
    {"a": "nsw", "b": "nw", "d": "nw", "f": "n", "g": "n", "h": "dnw", "_:i": "n"},
]
NAMES = ["2024-01-01", "2024-01-11", "2024-02-10"]


def id_of(properties):
    return set_id(EX + letter for letter in properties)


@pytest.fixture(scope="module")
def small(server, tmp_path_factory):
    with connect("outlook") as kg:
        load_history(kg, tmp_path_factory.mktemp("outlook"), HISTORY, NAMES)
        yield kg


def test_a_star_query(small):
    star = small.star("n", "w", tolerance=0.5)
    assert star.history == dict(zip(NAMES, [(2, 0, 0), (2, 1, 1), (4, 2, 0)], strict=True))
    assert [tuple(row.values()) for row in small.query("star_history", {"properties": ["n", "w"]})] == [
        (name, *step) for name, step in star.history.items()
    ]
    assert (star.stale_after_versions, star.stale_after_days) == (1, 20)
    assert star.forecast == small.forecast().estimate("n", "w")


def test_one_subject(kg, tmp_path):
    tenfold = [{f"{name}{copy}": own for name, own in version.items() for copy in range(10)} for version in HISTORY]
    tenfold[-1] |= {"x": "dnwz", "y": "dnsw"}
    load_history(kg, tmp_path, tenfold)
    found = kg.subject("ex:g0")
    assert [letters(own) for own in found.sets.values()] == ["", "", "n"]
    # Of sixty cases with just n, twenty gained w and ten were deleted.
    assert (found.seen, found.chance_of_change) == (60, pytest.approx(0.5))
    assert [(letters(one.properties), one.chance) for one in found.next_sets] == [("nw", 2 / 6), ("", 1 / 6)]
    assert (found.peers, [(letters([iri]), share) for iri, share in found.lacking]) == (
        71,
        [("w", 42 / 71), ("d", 12 / 71), ("s", 11 / 71), ("z", 1 / 71)],
    )
    in_cypher = kg.query("next_sets", {"id": id_of("n")})
    assert {letters(row["properties"]): row["chance"] for row in in_cypher} == {"n": 3 / 6, "nw": 2 / 6, "": 1 / 6}
    unique = kg.subject(EX + "x")
    assert (unique.chance_of_change, unique.peers, unique.lacking) == (None, 11, [(EX + "s", 1 / 11)])
    assert kg.subject("ex:e0").next_sets == []
    with pytest.raises(UsageError, match="No version has the subject"):
        kg.subject("ex:nobody")


def test_a_few_subjects_give_no_advice(small):
    found = small.subject("ex:g")
    assert (found.seen, found.chance_of_change, found.next_sets) == (6, None, [])
    assert (found.peers, found.lacking) == (6, [])


def test_the_subjects_behind_sets_and_moves(small):
    def short(subjects):
        return "".join(one.removeprefix(EX)[0] for one in subjects)

    assert short(small.subjects("n")) == "_fg"
    assert short(small.subjects(set_id=id_of("nw")[:8], version=NAMES[0])) == "de"
    assert short(small.subjects("w", at_least=True).page(2, offset=1)) == "bd"
    assert short(small.subjects("s")) == ""
    assert short(small.moved_subjects(id_of("n"), id_of("nw"))) == "b"
    assert short(small.moved_subjects(id_of("n"), id_of("nsw"), old=NAMES[0])) == "a"
    assert short(small.moved_subjects(None, id_of("n"))) == "g"
    assert short(small.moved_subjects(id_of("n"), None)) == "c"


def test_subjects_as_files_stay_text(kg, tmp_path):
    (file := tmp_path / "v.nt").write_text('<=1+1> <a:p> "v" .\n<a:x,"y"> <a:p> "v" .\n')
    kg.load(file)
    assert kg.subjects().save(tmp_path / "out.csv") == kg.subjects().save(tmp_path / "out.parquet") == 2
    with (tmp_path / "out.csv").open(newline="") as rows:
        assert list(csv.reader(rows)) == [["subject"], ["'=1+1"], ['a:x,"y"']]
    assert pq.read_table(tmp_path / "out.parquet")["subject"].to_pylist() == ["=1+1", 'a:x,"y"']


def test_a_closure_in_python_and_cypher(small):
    assert small.concept("s").concept == ((EX + "n", EX + "s", EX + "w"), 1)
    shares = {letters([row["property"]]): row["share"] for row in small.query("closure", {"properties": ["w"]})}
    assert shares == {"n": 1, "w": 1, "d": 0.25, "s": 0.25}


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        (["star", "n", "w"], "off by 5% after 1 version, or 20 days"),
        (["subject", "ex:b"], "+ex:w"),
        (["subjects", "--move", f"{id_of('n')[:8]}:"], EX + "c"),
        (["concept", "w"], "These 4 subjects all have: ex:n ex:w"),
        (["concepts", "--min-support", 2], "ex:n ex:w"),
        (["forecast"], "times that of predicting no change"),
    ],
)
def test_commands(small, cli, arguments, expected):
    assert expected in cli.run(*arguments, "--graph", small.graph).stdout
    assert cli.json(*arguments, "--graph", small.graph)


def test_a_saved_forecast_is_never_a_version(new_graph, cli, tmp_path):
    history = random_history(random.Random(9), 4)
    kg = new_graph()
    plain = new_graph()
    load_history(kg, tmp_path, history[:3])
    predicted = kg.forecast(model="delta")
    latest = kg.sets()
    kg.save_forecast("v4", predicted)
    assert ([version.name for version in kg.versions()], kg.sets()) == (["v1", "v2", "v3"], latest)
    with pytest.raises(UsageError, match="--replace"):
        kg.save_forecast("v4", kg.forecast(model="linear"))
    load_history(kg, tmp_path, history)
    for name in ("v1", "v2", "v3"):
        kg.remove(name)
    for wanted in ("a", "bc", "def", *by_letters(predicted))[::3]:
        assert kg.count(*wanted, forecast="v4") == (predicted.exact(*wanted), predicted.at_least(*wanted))
    guessed = by_letters(predicted)
    real = by_letters(kg.lattice())
    misses = {
        own: (guessed.get(own, 0), real.get(own, 0)) for own in guessed | real if guessed.get(own) != real.get(own)
    }
    found = cli.json("diff", "v4", "v4", "--forecast", "--graph", kg.graph)
    assert {letters(miss["properties"]): (miss["predicted"], miss["actual"]) for miss in found["misses"]} == misses
    assert kg.check() == []
    kg.remove_forecast("v4")
    plain.load(tmp_path / "v4.nt")
    assert stored(kg) == stored(plain)


def test_dates(kg, tmp_path):
    kg.load(write(tmp_path / "dump_20240131.nt", HISTORY[0]))
    kg.load(write(tmp_path / "spring.nt", HISTORY[1]))
    assert [one.status for one in kg.load(tmp_path / "spring.nt", date="2024-04-01")] == ["dated"]
    assert [version.date for version in kg.versions()] == ["2024-01-31", "2024-04-01"]


def test_a_graph_keeps_its_kind_through_diff_and_forecast(kg, tmp_path):
    files = []
    for number in (1, 2, 3):
        files.append(tmp_path / f"v{number}.nt")
        files[-1].write_text(
            "".join(f"<a:s{i}> <{EX}is> <{EX}{'Old' if i >= number else 'New'}> .\n" for i in range(9))
        )
    kg.load(files[0], values=["ex:is"])
    with pytest.raises(UsageError, match=f"--values {EX}is"):
        kg.load(files[1], direction="in")
    kg.load(*files[1:])
    assert kg.count("ex:is=ex:New") == (0, 3)
    assert [(move.adds, move.subjects) for move in kg.changes().moves] == [((f"{EX}is<={EX}New>",), 1)]
    assert kg.forecast(model="delta").at_least("ex:is=ex:New") == 4
