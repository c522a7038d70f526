"""The map: its links against pyoxigraph, its page, its forms, and what a release changes in it."""

import json
import random
from collections import Counter
from xml.etree import ElementTree

import networkx as nx
import pydot
import pytest
from kglattice.algebra import StoreError, UsageError
from kglattice.algebra.schema.link_changes import changes_between
from kglattice.base.home import Home
from kglattice.base.progress import Progress
from kglattice.base.wording.short_names import RDF_TYPE
from kglattice.client import schema
from kglattice.client.mapping.reading import map_of_sources
from kglattice.loader.naming import Naming
from pyoxigraph import RdfFormat, Store
from support import EX, benchmarks_on_path, shared

with benchmarks_on_path():
    from benchmarks.schema import real

LINKS = """
    SELECT ?from ?p ?to (COUNT(*) AS ?links) (COUNT(DISTINCT ?s) AS ?subjects) {
        ?s ?p ?o FILTER (isIRI(?o) || isBlank(?o))
        OPTIONAL { ?s a ?from FILTER isIRI(?from) }
        OPTIONAL { ?o a ?class FILTER isIRI(?class) }
        BIND (COALESCE(?class, IF(EXISTS { ?o ?q ?z }, "untyped", "outside")) AS ?to)
    } GROUP BY ?from ?p ?to"""
LIBRARY = """
    ex:b1 a ex:Book, ex:Novel ; ex:title "1" ; ex:by ex:ann, ex:bob ; ex:price [ ex:amount 3 ; ex:unit "EUR" ] .
    ex:b2 a ex:Book ; ex:title "2" ; ex:by ex:ann ; ex:cites ex:b1, ex:nowhere ; ex:price [ ex:amount 4 ] .
    ex:ann a ex:Person ; ex:name "Ann" . ex:bob a ex:Person ; ex:name "Bob" . ex:cy a ex:Person ; ex:name "Cy" .
    ex:press a ex:Firm ; ex:name "Press" ."""


def written(folder, text, name="graph.ttl"):
    (folder / name).write_text(f"@prefix ex: <{EX}> .\n{text}")
    return folder / name


def by_sparql(store):
    """The links by their ends. SPARQL knows no groups, so a link to the untyped has no number of subjects."""
    return {
        (source.value if source else "untyped", used.value, target.value): (
            int(links.value),
            None if target.value == "untyped" else int(subjects.value),
        )
        for source, used, target, links, subjects in store.query(LINKS)
    }


def by_us(found):
    ends = {node.id: node.of_class or "untyped" for node in found.nodes} | {None: "outside"}
    links, subjects = Counter(), Counter()
    for link in found.links:
        key = (ends[link.source], link.property, ends[link.target])
        links[key] += link.links
        subjects[key] += link.subjects
    return {key: (links[key], None if key[2] == "untyped" else subjects[key]) for key in links}


@pytest.mark.slow
@pytest.mark.parametrize("name", ["QUDT", "DBpedia", pytest.param("Gutenberg", marks=pytest.mark.thorough)])
def test_the_links_of_real_graphs_equal_a_sparql_count_on_both_engines(name, spark):
    shared("data")
    expected = by_sparql(real.in_pyoxigraph(real.GRAPHS[name]))
    for engine in ({"engine": "local"}, {"spark": spark}):
        assert by_us(schema(real.GRAPHS[name], limit=0, **engine)) == expected


@pytest.mark.parametrize("seed", range(3))
def test_the_links_of_random_graphs_with_repeats_named_graphs_and_odd_iris(tmp_path, seed):
    rng = random.Random(seed)
    nodes = [f"<{EX}n{i}>" for i in range(15)] + [f"_:b{i}" for i in range(8)] + [f"<{EX}é>", f"<{EX}a|b>"]
    lines = [
        f"{rng.choice(nodes)} <{RDF_TYPE}> {rng.choice([f'<{EX}C{i}>' for i in range(3)] + nodes[14:17])}"
        for _ in range(20)
    ]
    objects = [*nodes, f"<{EX}absent>", "_:absent", '"text"', f'"{EX}n1"']
    lines += [f"{rng.choice(nodes)} <{EX}{rng.choice('pqr')}> {rng.choice(objects)}" for _ in range(120)]
    (tmp_path / "a.nq").write_text("".join(f"{line} {rng.choice(['', f'<{EX}g>'])} .\n" for line in lines * 2))
    store = Store()
    store.load("".join(f"{line} .\n" for line in lines), RdfFormat.N_TRIPLES, lenient=True)
    assert by_us(schema(tmp_path / "a.nq", limit=0)) == by_sparql(store)


def test_a_page_folds_a_class_into_a_larger_one_and_says_what_it_leaves_out(cli, tmp_path):
    path = written(tmp_path, LIBRARY)
    page = cli.json("schema", path)
    assert [(node["name"], node["subjects"], node["includes"]) for node in page["nodes"]] == [
        ("ex:Person", 3, {}),
        ("ex:Book", 2, {f"{EX}Novel": 1}),
        ("ex:unit, ex:amount", 1, {}),
        ("ex:amount", 1, {}),
        ("ex:Firm", 1, {}),
    ]
    by = {"from": f"{EX}Book", "property": f"{EX}by", "to": f"{EX}Person", "links": 3, "subjects": 2, "fan_out": 1.5}
    assert page["links"][0] == by
    whole = cli.json("schema", path, "--limit", 0)
    assert (whole["left_out"], whole["estimated"]) == ({"nodes": 0, "links": 0}, False)
    assert page["left_out"] == {"nodes": 1, "links": len(whole["links"]) - len(page["links"])}
    text = " ".join(cli.run("schema", path, "--limit", 2).stdout.split())
    assert "ex:Book ex:by ex:Person 3 2 1.5" in text and "It leaves out 1 class, 2 groups of untyped subjects" in text


def test_a_neighbourhood_has_only_the_links_of_its_class(tmp_path):
    path = written(tmp_path, LIBRARY)
    around = schema(path, of_class="Person")
    assert [(link.source, link.target) for link in around.links] == [(f"{EX}Book", f"{EX}Person")]
    assert (f"{EX}cites", None) in [(link.property, link.target) for link in schema(path, of_class="Book").links]
    assert {link.property for link in schema(path, of_class="untyped", limit=0).links} == {f"{EX}price"}
    with pytest.raises(UsageError, match="Did you mean ex:Person"):
        schema(path, of_class="ex:Persn")


def test_a_class_that_all_have_does_not_hide_the_others(tmp_path):
    text = "ex:a a ex:Thing, ex:A ; ex:p ex:b . ex:b a ex:Thing, ex:B, <http://example.org/Q12> ."
    assert [node.name for node in schema(written(tmp_path, text)).nodes] == ["ex:A", "ex:B"]


def test_a_graph_without_classes_gets_a_schema(tmp_path):
    films = (f'ex:f{i} ex:title "t" ; ex:year 1 ; ex:by ex:p{i % 3} {"; ex:note 1" * (i % 2)} .' for i in range(10))
    people = (f'ex:p{i} ex:name "n" ; ex:born 1 .' for i in range(3))
    found = schema(written(tmp_path, "\n".join([*films, *people])))
    assert [(node.id, node.of_class, node.subjects) for node in found.nodes] == [
        ("untyped-1", None, 10),
        ("untyped-2", None, 3),
    ]
    assert [link[:5] for link in found.links] == [("untyped-1", f"{EX}by", "untyped-2", 10, 10)]


def test_every_form_keeps_a_name_as_text(cli, tmp_path):
    label = r"<b>A&B</b> \\N \"x\" ]; ' --> é"
    text = f'ex:a a ex:Q10 ; ex:P10 ex:a . ex:Q10 <http://www.w3.org/2000/01/rdf-schema#label> "{label}" .'
    found = schema(written(tmp_path, text))
    name = "ex:Q10 (" + json.loads(f'"{label}"') + ")"
    assert name in [node.name for node in found.nodes]
    texts = [element.text for element in ElementTree.fromstring(found.text("svg")).findall(".//{*}text")]
    assert name in [each.replace("\N{NO-BREAK SPACE}", " ") for each in texts]
    (dot,) = pydot.graph_from_dot_data(found.text("dot"))
    assert len(dot.get_edges()) == 1
    assert found.text("mermaid").count("-->") == 1 and "<b>A" not in found.text("mermaid")
    for ending, read in (
        ("graphml", nx.read_graphml),
        ("json", lambda path: nx.node_link_graph(json.loads(path.read_text()))),
    ):
        cli.run("schema", tmp_path / "graph.ttl", "-o", tmp_path / f"map.{ending}")
        graph = read(tmp_path / f"map.{ending}")
        assert graph.nodes[f"{EX}Q10"]["name"] == name
        assert [values["property"] for *_, values in graph.edges(data=True)] == [f"{EX}P10"]
    assert "--format" in cli.error("schema", tmp_path / "graph.ttl", "-o", tmp_path / "map.png")
    assert "being read" in cli.error("schema", tmp_path / "graph.ttl", "-o", tmp_path / "graph.ttl", "--format", "dot")


def test_what_cannot_be_mapped_is_refused(tmp_path):
    with pytest.raises(UsageError, match="--direction both"):
        schema(written(tmp_path, LIBRARY), direction="both")
    crowded = " ".join(f"ex:a a ex:C{i} ; ex:p{i} ex:a ." for i in range(150))
    with pytest.raises(StoreError, match="so many classes each"):
        schema(written(tmp_path, crowded))
    assert schema(written(tmp_path, ""), allow_empty=True).text("svg").count("<polygon") == 1


def test_the_links_that_a_release_added_dropped_and_redirected(tmp_path):
    def mapped(text, name):
        return map_of_sources([written(tmp_path, text, name)], None, Home(), Progress(), Naming(), {}).whole

    after = LIBRARY.replace("ex:by ex:ann, ex:bob", "ex:by ex:press").replace("ex:by ex:ann", "ex:by ex:press")
    after = after.replace("ex:cites ex:b1, ", "ex:cites ").replace('ex:name "Cy"', "ex:knows ex:ann")
    old, new = mapped(LIBRARY + " ex:x a ex:Shelf ; ex:holds ex:b1 .", "old.ttl"), mapped(after, "new.ttl")
    found = changes_between(old, new)
    assert [(kind, link.property, link.target, former and former.target) for kind, link, former in found.changes] == [
        ("redirected", f"{EX}by", f"{EX}Firm", f"{EX}Person"),
        ("dropped", f"{EX}cites", f"{EX}Book", None),
        ("added", f"{EX}knows", f"{EX}Person", None),
        ("dropped", f"{EX}holds", f"{EX}Book", None),
    ]
    assert found.nodes[f"{EX}Shelf"].subjects == 0
    assert changes_between(new, new).changes == []
