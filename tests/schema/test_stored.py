"""A stored version's counts: estimates of queries, the links in Neo4j, samples, pruning and damage."""

import random
import re

import numpy as np
import pytest
from kglattice.algebra import UsageError
from kglattice.client import connect
from pyoxigraph import RdfFormat, Store
from support import EX, ROOT, benchmarks_on_path, flipped_bit, graph_of, shared

with benchmarks_on_path():
    from benchmarks.schema import estimates, queries, real

SHOP = f"""@prefix ex: <{EX}> .
    ex:b1 a ex:Book ; ex:tag "x"@EN, "y" ; ex:by ex:ann, ex:bob ; ex:price 1.50 .
    ex:b2 a ex:Book ; ex:tag "x"@en ; ex:by ex:ann ; ex:price 1.50 .
    ex:b3 a ex:Book, ex:Novel ; ex:tag "x"@en, "y"^^<http://www.w3.org/2001/XMLSchema#string>, "z" ; ex:price 1.5 .
    ex:ann a ex:Person ; ex:name "Ann" ; ex:home [ ex:town "Ely" ] . ex:bob a ex:Person ; ex:name "Bob", "Rob" ."""


@pytest.fixture(scope="module")
def shop(server, tmp_path_factory):
    path = tmp_path_factory.mktemp("shop") / "v1.ttl"
    path.write_text(SHOP)
    with connect("shop") as kg:
        kg.load(path)
        kg.prune("v1")  # so that only the counts are left to go by
        yield kg


@pytest.mark.parametrize(
    ("query", "rows", "exact"),
    [
        ("SELECT * { ?s ex:tag ?t ; ex:price ?p }", 6, True),
        ("SELECT * { ?s ex:tag ?t ; ex:by ?p }", 4, False),  # 2 books with 1.5 of each; truly 5
        ("SELECT * { ?s a ex:Book, ex:Novel ; ex:tag [] }", 3, True),
        ("SELECT * { ?s ex:by ?a . ?a ex:name ?n }", 4, True),
        ("SELECT * { ?a ex:home ?h . { ?s ex:by ?a } ?h ex:town ?t }", 2, True),
        ('SELECT * { ?s ex:tag "x"@En }', 3, True),
        ('SELECT * { ?s ex:tag "y" }', 2, True),
        ("SELECT * { ?s ex:price 1.50 }", 2, True),
        ('SELECT * { ?s ex:by ?a . ?a ex:name "Rob" }', 1, False),
        ("SELECT * { ex:bob ex:name ?n }", 2, True),
        ("SELECT * { ex:nobody ex:name ?n }", 0, True),
        ("SELECT * { ?s ?p ?o }", 23, True),
        ("SELECT * { ?s a ex:Book . ?t a ex:Person . ?s a ex:Book }", 6, True),
        ("SELECT DISTINCT ?s { ?s ex:tag ?t ; ex:by ?p }", 2, True),
        ("SELECT ?t { ?s ex:tag ?t } ORDER BY ?t OFFSET 2 LIMIT 3", 3, True),
        (f"PREFIX : <{EX}> PREFIX ex: <urn:x:> BASE <{EX}> SELECT * {{ ?s :name ?n ; a <Person> }}", 3, True),
        ("SELECT * { ?s ex:name ?n ; ex:tag ?t }", 0, True),
        ("SELECT * {}", 1, True),
    ],
)
def test_estimates_that_can_be_worked_out_on_paper(shop, query, rows, exact):
    assert shop.estimate(query) == (rows, exact)


@pytest.mark.parametrize(
    ("query", "named"),
    [
        ("SELECT * { ?s ex:p ?o FILTER (?o > 1) }", "FILTER"),
        ("SELECT * { ?s ex:p ?o OPTIONAL { ?s ex:q ?z } }", "OPTIONAL"),
        ("SELECT * { { ?s ex:p ?o } UNION { ?s ex:q ?o } }", "UNION"),
        ("SELECT * { ?s ex:p ?o MINUS { ?s ex:q ?o } }", "MINUS"),
        ("SELECT * { ?s ex:p ?o } VALUES ?s { ex:a }", "VALUES"),
        ("SELECT * { GRAPH ?g { ?s ex:p ?o } }", "GRAPH"),
        ("SELECT * FROM ex:g { ?s ex:p ?o }", "FROM"),
        ("SELECT * { { SELECT ?s { ?s ex:p ?o } } }", "a subquery"),
        ("SELECT * { ?s ex:p+ ?o }", "a property path"),
        ("SELECT * { ?s ^ex:p ?o }", "a property path"),
        ("SELECT (COUNT(*) AS ?n) { ?s ex:p ?o }", "COUNT"),
        ("SELECT ?s { ?s ex:p ?o } GROUP BY ?s", "GROUP BY"),
        ("SELECT (?o AS ?n) { ?s ex:p ?o }", "an expression"),
        ("SELECT DISTINCT ?o { ?s ex:p ?o }", "DISTINCT"),
        ("ASK { ?s ex:p ?o }", "ASK"),
        ("SELECT * { ?s ex:p ?o . ?t ex:q ?o }", "a join between objects, on ?o"),
        ("SELECT * { ?s ex:p ?o . ?o ex:q ?s }", "a cycle"),
        ("SELECT * { ?s ?p ?o . ?p ex:q ?z }", "a join on the property ?p"),
        ("SELECT * { ?s nope:p ?o }", "prefix nope: is unknown"),
        ("SELECT * { ?s ex:p }", "not SPARQL"),
    ],
)
def test_what_cannot_be_estimated_is_refused_by_name(shop, query, named):
    with pytest.raises(UsageError, match=re.escape(named)):
        shop.estimate(query)


def test_the_command_reads_a_file_and_warns_of_a_mistyped_name(shop, cli, tmp_path):
    (tmp_path / "q.rq").write_text("SELECT * { ?s ex:nam ?n }")
    done = cli.run("estimate", tmp_path / "q.rq", "--graph", "shop")
    assert done.stdout == "Exactly 0 rows in version v1.\n" and "Did you mean ex:name?" in done.stderr
    assert cli.json("estimate", "SELECT * { ?s ex:name ?n }", "--graph", "shop") == {"rows": 3, "exact": True}


def test_neo4j_has_the_links_of_the_map(shop):
    whole = shop.schema(limit=0)
    names = {node.id: node.of_class or node.name for node in whole.nodes}
    expected = [(names[a], used, names[b], links, subjects) for a, used, b, links, subjects, _ in whole.links if b]
    assert [tuple(row.values())[:5] for row in shop.query("links")] == expected
    assert [row["property"] for row in shop.query("class_links", {"class": "Person"})] == [f"{EX}by", f"{EX}home"]
    assert [row["target"] for row in shop.query("class_links", {"class": "untyped"})] == ["ex:town"]
    assert {row["node"]["name"] for row in shop.query("draw_schema")} == {"ex:Book", "ex:Person", "ex:town"}


def test_real_queries_on_qudt(stored_history):
    workload = queries.Workload(real.in_pyoxigraph(shared("data", "histories", "qudt", "2026-07-01.nt.xz")))
    kg = stored_history("qudt")
    for kind, percentile, bound in (
        ("Stars of three", 95, 1.1),
        ("Chains of two", 95, 1.5),
        ("Stars with a constant", 50, 2),
    ):
        ours, baseline = np.percentile(estimates.q_errors(kg, workload, kind, 20, seed=1), percentile, axis=0)
        assert ours <= bound and ours < baseline


def test_the_next_version_grows_as_its_subjects_do(kg):
    kg.load(*sorted((ROOT / "examples" / "films").iterdir())[-3:])
    query = "SELECT * { ?film a schema:Movie ; schema:director ?director }"
    assert kg.estimate(query, forecast=True) == (kg.star("schema:director").forecast.subjects, False)
    assert (
        kg.estimate(query, version="2024-06-01").rows < kg.estimate(query).rows < kg.estimate(query, forecast=True).rows
    )


def test_a_sample_gives_estimates_that_are_marked_and_damage_is_repaired(kg, cli, tmp_path):
    rng = random.Random(0)
    text = f"@prefix ex: <{EX}> ." + "".join(f'ex:p{i} a ex:Person ; ex:name "{i}" .' for i in range(400))
    for i in range(2000):
        authors = ", ".join(f"ex:p{number}" for number in rng.sample(range(500), rng.randint(1, 3)))
        text += f"ex:b{i} a ex:Book ; ex:by {authors} ; ex:note{rng.randrange(300)} 1 .\n"
    (tmp_path / "v1.ttl").write_text(text)
    store = Store()
    store.load(text, RdfFormat.TURTLE)
    chain = f"PREFIX ex: <{EX}> SELECT * {{ ?b ex:by ?p . ?p ex:name ?n }}"
    truth = len(list(store.query(chain)))
    kg.load(tmp_path / "v1.ttl", keep="25%")

    page = kg.schema()
    assert page.estimated and "estimates, from 25.0%" in page.summary and "~" in page.text("dot")
    assert [node.subjects for node in page.nodes] == [2000, 400]
    assert page.links[0].links == pytest.approx(truth, rel=0.1)
    assert kg.estimate(chain) == (pytest.approx(truth, rel=0.1), False)
    assert kg.estimate("SELECT * { ?b a ex:Book ; ex:note7 ?n }").rows == kg.count("ex:note7").at_least
    assert kg.query("links")[0]["note"] == "Estimated from a sample."

    counts = graph_of(kg).counts(kg.versions()[0]).folder
    with flipped_bit(counts / "arrows.parquet", rng):
        assert kg.schema().links == page.links
        assert "are damaged" in cli.run("check", "--graph", kg.graph, status=1).stdout
        cli.run("check", "--repair", "--graph", kg.graph)
    assert len(kg.query("links")) == 1

    kg.load(tmp_path / "v1.ttl", version="v2", keep="none")
    with pytest.raises(UsageError, match="need the statements of version v2"):
        kg.schema()
    assert "has no map" in kg.query("links")[0]["note"]
    kg.remove("v1")
    assert not counts.exists()
    assert kg.query("MATCH (n:OnMap|RemovedClass|SetGroup {graph: $graph}) RETURN n") == []
