"""The running example of Mountantonakis and Tzitzikas, their twelve questions, and real datasets."""

import csv
import json
import random

import pyarrow.parquet as pq
import pytest
import rdflib
from kglattice.algebra import UsageError
from overlap import datasets
from support import load_history, shared

DBR = "http://dbpedia.org/resource/"
YAGO = "http://yago-knowledge.org/resource/"


def names(rows):
    return [row.name for row in rows]


def test_the_direct_counts_of_the_slides(slides, new_graph):
    storage = datasets.storage_of(new_graph("slides"))
    bits = {
        "".join(str(int(name in one.datasets)) for name in ("NYT", "DBpedia", "Yago", "GeoNames")): one.entities
        for one in slides.sets()
    }
    assert bits == {"1111": 2, "1110": 1, "1011": 1, "1001": 2, "0110": 1}
    assert slides.count("NYT", "GeoNames") == (2, 5) and slides.lattice().at_least("NYT", "GeoNames") == 5
    assert slides.summary()[:5] == (4, 17, 11, 7, 5)
    prefixes = {one.prefix: one.datasets for one in slides.prefixes()}
    assert prefixes["http://dbpedia.org/"] == ("NYT", "Yago", "DBpedia") and len(prefixes) == 6
    assert storage.index(storage.read().index).facts()["passed_over"] == 1  # yago:Socrates


def test_the_questions_on_datasets(slides, new_graph):
    assert [one[:3] for one in slides.connected("NYT", limit=2)] == [("GeoNames", "places", 5), ("Yago", "general", 4)]
    assert [one.with_domain for one in slides.connected("NYT", with_domain="places")] == [0, 3, 2]
    assert slides.pairs(only_closure=True) == [(("DBpedia", "GeoNames"), 2, 0, 2)]
    assert [(one.datasets, one.gain) for one in slides.pairs(by="gain", limit=2)] == [
        (("DBpedia", "Yago"), 3),
        (("NYT", "Yago"), 3),
    ]
    assert [one.pluralism for one in slides.connected("NYT")] == pytest.approx([11 / 6, 15 / 6, 18 / 6])
    triads = [(("GeoNames", "NYT", "Yago"), 3), (("DBpedia", "GeoNames", "NYT"), 2)]
    assert list(slides.subsets(min_size=3, max_size=3, distinct_domains=True, limit=5)) == triads
    assert [(tuple(row["datasets"]), row["entities"]) for row in new_graph("slides").query("overlap_triads")] == triads


def test_the_questions_on_entities(slides):
    assert names(slides.datasets(mentioning=DBR + "Aristotle")) == ["DBpedia", "Yago"]
    assert slides.entity(YAGO + "Aristotle").iris == (
        (DBR + "Aristotle", ("DBpedia",)),
        (YAGO + "Aristotle", ("Yago",)),
    )
    assert names(slides.datasets(mentioning=[YAGO + "Socrates"], domain="general")) == ["Yago"]
    assert names(slides.datasets(mentioning=[YAGO + "Socrates"], domain="news")) == []
    equivalents = [one[1:] for one in slides.equivalents("Yago") if one.iri == YAGO + "Michael_Jordan"]
    assert equivalents == [("http://data.nytimes.com/jordan_michael", ("NYT",)), (DBR + "Michael_Jordan", ("DBpedia",))]
    assert names(slides.datasets(mentioning=[DBR + "Aristotle", f"<{YAGO}Socrates>"])) == ["Yago"]
    common = [(one.entity.rpartition("/")[2], len(one.iris)) for one in slides.common("NYT", "DBpedia", "Yago")]
    assert common == [("jordan_michael", 3), ("Las_Vegas", 3), ("Texas", 2)]
    assert [one.iris for one in slides.classes()] == [3, 3, 2, 2]


def test_refusals_say_what_to_do(slides, new_graph):
    for attempt, message in [
        (lambda: slides.count("NYT", "nyt"), "Choose one like: DBpedia"),
        (lambda: slides.subsets(within=["links"]), "no dataset 'links'"),
        (lambda: slides.subsets(max_subsets=10), "more than 10 such subsets.*--min-entities"),
        (lambda: slides.subsets(min_size=3, max_size=2), "Change a bound"),
        (lambda: slides.entity(DBR + "Plato"), "No dataset or link has"),
        (lambda: slides.datasets(domain="sport"), "general, news, places"),
        (lambda: slides.common("NYT"), "two or more"),
        (lambda: slides.export("a.txt"), ".csv or .parquet"),
        (lambda: new_graph().overlap.pairs(), "has no datasets"),
    ]:
        with pytest.raises(UsageError, match=message):
            attempt()


@pytest.mark.parametrize(
    ("count", "options"),
    [(5, {}), (6, {"link": [datasets.MATCH], "subjects_only": True}), (300, {"memory": "1m"})],
    ids=["plain", "subjects only", "300 datasets"],
)
def test_random_datasets_equal_the_definitions(kg, tmp_path, count, options):
    rng = random.Random(count)
    given = datasets.random_datasets(rng, [f"d{number}" for number in range(count)], *((4, 400) if count > 99 else ()))
    (links,) = datasets.random_datasets(rng, ["links"]).values()
    overlap = kg.overlap
    rules = {key: value for key, value in options.items() if key != "memory"}
    overlap.load(*datasets.files(tmp_path, given), links=datasets.files(tmp_path, {"links": links}), **options)
    expected = datasets.entities(given, links=links, **rules)
    counts = datasets.direct_counts(expected)
    assert overlap.lattice().to_dict() == counts
    assert {one.datasets: one[1:3] for one in overlap.pairs()} == datasets.pairs(expected)
    assert overlap.summary().iris == sum(bool(own) for entity in expected for own in entity.values())
    for entity in rng.sample(expected, 6):
        assert {iri: set(own) for iri, own in overlap.entity(rng.choice(list(entity))).iris} == entity
    triads = list(overlap.subsets(max_size=3))
    for subset in rng.sample(triads, min(len(triads), 5)):
        common = sum(number for one, number in counts.items() if one >= set(subset.datasets))
        assert (
            subset.entities
            == overlap.count(*subset.datasets).at_least
            == len(list(overlap.common(*subset.datasets)))
            == common
        )
    assert kg.check() == []


@pytest.mark.parametrize("engine", ["local", pytest.param("spark", marks=[pytest.mark.spark, pytest.mark.thorough])])
def test_the_linked_datasets(kg, engine, request):
    folder = shared("data", "linked")
    overlap = kg.overlap
    running = {"spark": request.getfixturevalue("spark")} if engine == "spark" else {"engine": "local"}
    for setting, expected in json.loads((folder / "expected.json").read_text()).items():
        overlap.load(folder / "*.xz", link=["skos:exactMatch"] if "exactMatch" in setting else [], **running)
        assert overlap.summary()[1:3] == (expected["iris"], expected["entities"])
        assert {"+".join(one.datasets): one.entities for one in overlap.subsets()} == expected["common"]
        traversed = {
            key: kg.query("overlap_count", {"datasets": key.split("+")})[0]["at_least"] for key in expected["common"]
        }
        assert traversed == expected["common"]


def test_exports(slides, tmp_path):
    slides.export(tmp_path / "links.ttl")
    rows = (
        rdflib.Graph()
        .parse(tmp_path / "links.ttl")
        .query(
            "SELECT ?a ?b ?n { [] a void:Linkset ; void:target/dcterms:title ?a, ?b ; void:triples ?n FILTER(?a < ?b) }"
        )
    )
    expected = {one.datasets: one.entities for one in slides.pairs()}
    assert {(str(a), str(b)): int(n) for a, b, n in rows} == expected
    slides.export(tmp_path / "pairs.csv")
    rows = csv.DictReader((tmp_path / "pairs.csv").read_text().splitlines())
    assert {(row["first"], row["second"]): int(row["entities"]) for row in rows} == expected
    slides.export(tmp_path / "elements.parquet", table="elements")
    assert len(set(pq.read_table(tmp_path / "elements.parquet")["entity"].to_pylist())) == 7
    assert slides.subsets().save(tmp_path / "subsets.csv") == 11 == len(slides.subsets().to_arrow())
    assert "DBpedia GeoNames NYT Yago,2" in (tmp_path / "subsets.csv").read_text().splitlines()


def test_the_report_draws_the_plot_and_the_map_and_names_stay_text(kg, page, tmp_path):
    hostile = ["<img src=x onerror=alert(1)>", "=1+1", "a b", 'it\'s "x" `y` $z %{x}']
    given = datasets.random_datasets(random.Random(0), hostile)
    for name, source in zip(hostile, datasets.files(tmp_path, dict(enumerate(given.values()))), strict=True):
        kg.overlap.load(source, name=name, domain=name)
    assert kg.overlap.lattice().to_dict() == datasets.direct_counts(datasets.entities(given))
    kg.overlap.export(tmp_path / "sets.csv", table="sets")
    cells = [row[0] for row in csv.reader((tmp_path / "sets.csv").read_text().splitlines())]
    assert '\'=1+1 "a b"' in cells
    load_history(kg, tmp_path, [{"s": "p"}])
    kg.report(tmp_path / "report.html")
    page.goto((tmp_path / "report.html").as_uri())
    assert page.locator("#upset .bars .point").count() == len(kg.overlap.sets())
    assert sorted(page.locator("#upset .y2tick").all_text_contents()) == sorted(hostile)
    assert sorted(page.locator("#map .textpoint").all_text_contents()) == sorted(hostile)
    assert page.locator("img").count() == 0 and page.locator("#diagram .point").count() == 1


def test_the_command_line(slides, cli):
    found = cli.json("overlap", "subsets", "--min-entities", 4, "--graph", "slides")
    assert found == [
        {"datasets": ["DBpedia", "Yago"], "entities": 4},
        {"datasets": ["GeoNames", "NYT"], "entities": 5},
        {"datasets": ["NYT", "Yago"], "entities": 4},
    ]
    assert "Choose one like" in cli.error("overlap", "common", "NYT", "x", "--graph", "slides", "--json")
