import csv
import xml.etree.ElementTree as ET

import networkx as nx
import pyarrow.parquet as pq
import pydot
import pyshacl
import pytest
import rdflib
import yaml
from kglattice.algebra import Lattice, UsageError
from kglattice.algebra.layout import draw_sets
from kglattice.base.wording.short_names import Names
from kglattice.client import connect
from kglattice.cypher.server import tour
from support import EX, WORKED_V1, WORKED_V2, letters, load_history, ntriples, write

HOSTILE = """a:x"'&amp;%{x}`|[b]"""
MARKUP = '<img src=x onerror="alert(1)"></script><b>'


@pytest.fixture(scope="module")
def worked(server, tmp_path_factory):
    with connect("sharing") as kg:
        load_history(kg, tmp_path_factory.mktemp("sharing"), [WORKED_V1, WORKED_V2])
        yield kg


def test_a_drawing_orders_the_sets_shown_even_where_the_lattice_has_one_between():
    lattice = Lattice.from_counts({("a",): 5, ("a", "b"): 1, ("a", "b", "c"): 4})
    drawing = draw_sets(lattice.family, lattice.counts, Names("abc"), 2)
    assert (drawing.edges, [node.caption for node in drawing.nodes]) == ([(0, 1)], [["a"], ["+b", "+c"]])
    assert drawing.summary == "The 2 largest of 3 sets, which hold 90% of 10 subjects."


def test_diagrams(worked, tmp_path):
    worked.export(tmp_path / "a.graphml")
    graph = nx.read_graphml(tmp_path / "a.graphml")
    name = {node: letters(facts["properties"].split()) for node, facts in graph.nodes.items()}
    assert {(name[a], name[b]) for a, b in graph.edges} == {("dn", "dns"), ("nw", "nsw")}
    assert {name[node]: (f["subjects"], f["at_least"]) for node, f in graph.nodes.items()}["nw"] == (4, 5)
    (dot,) = pydot.graph_from_dot_data(worked.export(format="dot", version="v1"))
    assert len(dot.get_edges()) == 2
    assert worked.export(format="mermaid", forecast=worked.forecast(model="delta")).count("-->") == 1
    assert len(ET.fromstring(worked.export(format="svg")).findall("{*}g")) == 4
    with pytest.raises(UsageError, match="--format"):
        worked.export(tmp_path / "a.png")


def test_tables(worked, cli, tmp_path):
    cli.run("export", "-o", tmp_path / "sets.parquet", "--graph", worked.graph)
    assert pq.read_table(tmp_path / "sets.parquet").to_pylist() == worked.sets().to_arrow().to_pylist()
    for table, first in [
        ("moves", ["", f"{EX}n {EX}w", "3"]),
        ("properties", [EX + "n", "7"]),
        ("versions", ["v1", "5"]),
    ]:
        worked.export(tmp_path / "t.csv", table=table)
        assert list(csv.reader((tmp_path / "t.csv").read_text().splitlines()))[1][: len(first)] == first


def test_void(worked):
    graph = rdflib.Graph().parse(data=worked.export(format="void"), format="turtle")
    rows = graph.query(
        "SELECT ?all ?p ?n { [] void:distinctSubjects ?all; "
        "void:propertyPartition [void:property ?p; void:distinctSubjects ?n] }"
    )
    assert {(int(total), letters([str(p)]), int(n)) for total, p, n in rows} == {
        (7, "n", 7),
        (7, "w", 5),
        (7, "d", 2),
        (7, "s", 2),
    }


def test_pyshacl_confirms_the_shapes_on_their_data_and_not_on_other(worked):
    def conforms(subjects, **options):
        shapes = rdflib.Graph().parse(data=worked.export(format="shacl", **options), format="turtle")
        return pyshacl.validate(rdflib.Graph().parse(data=ntriples(subjects), format="nt"), shacl_graph=shapes)[0]

    assert conforms(WORKED_V2)
    assert not conforms(WORKED_V2 | {"Z": "n"}) and not conforms(WORKED_V2 | {"C": "dnw"})
    assert conforms(WORKED_V2 | {"C": "dnw"}, min_support=2)


def test_results_as_tables_and_pictures(worked):
    assert worked.versions().to_pandas()["subjects"].tolist() == [5, 7]
    assert worked.lattice().to_pandas()["subjects"].tolist() == [4, 1, 1, 1]
    assert worked.diff().to_arrow()["subjects"].to_pylist() == [3, 1, 1, 1, 1]
    assert "<td>v2</td>" in worked.changes()._repr_html_()
    assert "ex:w" in worked.lattice()._repr_svg_()
    assert "<b>" not in worked.query("RETURN $x AS x", {"x": MARKUP})._repr_html_()


def test_a_neighbourhood_for_py2neo(worked):
    found = worked.subgraph()
    assert sorted(node["size"] for node in found.nodes) == [0, 2, 3]
    assert [type(edge).__name__ for edge in found.relationships] == ["SUBSET_OF"] * 2


def test_prefixes_and_labels_are_remembered(kg, cli, tmp_path):
    (file := tmp_path / "v1.ttl").write_text(
        "@prefix my: <http://my.example/ns/> . @prefix wdt: <http://www.wikidata.org/prop/direct/> .\n"
        "<a:s> my:depth 1; wdt:P569 1; wdt:P570 1; <http://other.example/depth> 1 .\n"
        "<http://www.wikidata.org/entity/P569> <http://www.w3.org/2000/01/rdf-schema#label> 'Geburt'@de, 'born'@en ."
    )
    (labels := tmp_path / "labels.nt").write_text(
        '<http://www.wikidata.org/entity/P570> <http://schema.org/name> "died" .\n'
    )
    kg.load(file)
    shown = cli.run("sets", "--graph", kg.graph, "--prefix", "o=http://other.example/", "--labels", labels).stdout
    assert "my:depth o:depth wdt:P569 (born) wdt:P570 (died)" in shown
    assert kg.count("my:depth") == (0, 1)


def test_the_report(worked, cli, page, tmp_path):
    cli.run("report", "-o", tmp_path / "report.html", "--graph", worked.graph)
    page.goto((tmp_path / "report.html").as_uri())
    assert page.locator("#verdict strong").inner_text() == "Breaking"
    assert page.locator("#figures dd").all_inner_texts()[0] == "7 +2"
    assert "3 were created and 1 deleted" in page.locator("#totals").inner_text()
    loss = page.locator("#findings li", has_text="ex:s was lost by 1")
    assert loss.locator(".examples a").get_attribute("href") == f"{EX}C"
    assert page.locator("#diagram .point").count() == 4 and page.locator("#flows .sankey-link").count() == 5
    page.locator("#search").fill("ex:S")
    assert page.locator("#found").inner_text() == "2 of the 4 sets shown have it."
    page.locator("#diagram .annotation-text-g").first.click()
    assert (
        page.locator("#details").inner_text().startswith("4 subjects have exactly these 2 properties, and 5 at least")
    )


def test_the_tour_suits_what_the_graph_holds(new_graph, database, tmp_path):
    kg = new_graph(f'one="1" {MARKUP}')

    def titles():
        slides = tour.slides(kg.graph, tour.facts_of(database, kg.graph))
        assert all(database.read(slide.query) for slide in slides)
        return [slide.title for slide in slides]

    def largest_sets():
        query = "MATCH (s:LargeSet {graph: $graph}) RETURN s.caption AS set, [(s)-->(t) | t.caption] AS up"
        return {(row["set"], *row["up"]) for row in kg.query(query)}

    assert "It holds nothing yet" in tour.guide(kg.graph, tour.facts_of(database, kg.graph))
    load_history(kg, tmp_path, [{"a": "p", "b": "p", "c": "pq"}, {"a": "pq", "b": "pq", "c": "pq", "d": "r"}])
    assert largest_sets() == {("3 p",), ("1 r",)}
    assert "Which subjects moved?" in titles()
    kg.remove("v2")
    assert largest_sets() == {("2 p", "1 +q"), ("1 +q",)}
    assert "Which subjects moved?" not in titles()
    assert "<img" not in tour.guide(kg.graph, tour.facts_of(database, kg.graph))

    database.write([("MATCH (s:LargeSet {graph: $graph}) DETACH DELETE s", {"graph": kg.graph})])  # as in format 1
    assert titles()[0] == "The largest sets"
    kg.check(repair=True)
    assert len(largest_sets()) == 2


def test_names_stay_text_in_pages_and_pictures(new_graph, page, tmp_path):
    kg = new_graph(MARKUP)
    for name, lines in ((MARKUP, f"<a:s> <{HOSTILE}> <a:o> .\n"), ("next", "<a:s> <a:p> <a:o> .\n")):
        (tmp_path / "dump.nt").write_text(lines)
        kg.load(tmp_path / "dump.nt", version=name)
    kg.report(tmp_path / "report.html", old="next", new=MARKUP)
    page.goto((tmp_path / "report.html").as_uri())
    assert page.locator("h1").inner_text() == MARKUP and page.locator("img, body b").count() == 0
    assert f"{MARKUP[:10]}…{MARKUP[-9:]}" in page.locator("#subjects").text_content()
    page.evaluate("Plotly.Fx.hover('subjects', [{curveNumber: 0, pointNumber: 0}])")
    assert MARKUP in page.locator("#subjects .hoverlayer").text_content()
    assert """x"'&amp;%{x}`|[b]""" in page.locator("#diagram").text_content()
    assert HOSTILE in "".join(ET.fromstring(kg.export(format="svg", version=MARKUP)).itertext())
    assert len(pydot.graph_from_dot_data(kg.export(format="dot", version=MARKUP))[0].get_nodes()) == 2
    _, front_matter, flowchart = kg.export(format="mermaid", version=MARKUP).split("---\n")
    assert f"version {MARKUP}. All 1 sets" in yaml.safe_load(front_matter)["title"]
    assert "<" not in front_matter and flowchart.count('"') == 2


def test_the_worked_example_with_its_bounds_and_as_concepts(kg, cli, tmp_path):
    def drawn(*options):
        text = cli.run("export", "--format", "graphml", *options, "--graph", kg.graph).stdout
        graph = nx.parse_graphml(text)
        name_of = {node: letters(values.get("properties", "").split()) for node, values in graph.nodes.items()}
        counts = {name_of[node]: values["subjects"] for node, values in graph.nodes.items()}
        return counts, {f"{name_of[lower]}<{name_of[upper]}" for lower, upper in graph.edges}

    kg.load(write(tmp_path / "v1.nt", WORKED_V1))
    assert drawn("--bounds") == (
        {"": 0, "dn": 1, "ns": 1, "nw": 2, "dns": 1, "dnsw": 0},
        {"<dn", "<ns", "<nw", "dn<dns", "ns<dns", "dns<dnsw", "nw<dnsw"},
    )
    assert drawn("--concepts", "--bounds") == (
        {"n": 5, "dn": 2, "ns": 2, "nw": 2, "dns": 1, "dnsw": 0},
        {"n<dn", "n<ns", "n<nw", "dn<dns", "ns<dns", "dns<dnsw", "nw<dnsw"},
    )
    assert drawn("--concepts", "--limit", 2) == ({"n": 5, "dn": 2}, {"n<dn"})
    assert "All 5 concepts" in kg.export(format="svg", concepts=True)
    assert "are for diagrams" in cli.error("export", "--format", "csv", "--bounds", "--graph", kg.graph)
