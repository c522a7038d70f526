"""A set's caption leads with its commonest class, in every picture."""

import io
import shutil
import xml.etree.ElementTree as ET

import networkx as nx
import pydot
import pytest
from kglattice.base.drawing.picture import SetClass
from kglattice.client import connect, profile
from support import EX, graph_of

ZOO = "http://zoo.example/ns/"
MARKUP = '<img src=x onerror="alert(1)"></script>%{x}'
HEADER = f"""
    @prefix ex: <{EX}> . @prefix zoo: <{ZOO}> .
    zoo:Q42 <http://www.w3.org/2000/01/rdf-schema#label> "fish" .
    zoo:Q43 <http://www.w3.org/2000/01/rdf-schema#label> '{MARKUP}' .
"""
# Each group has a number of subjects, and what each of them says. A literal is no class.
FIRST = [
    (7, "a zoo:Animal, zoo:Cat; ex:name 1"),
    (3, "a zoo:Animal; ex:name 1; ex:age 1"),
    (2, "a zoo:Robot; ex:name 1; ex:age 1"),
    (4, "a zoo:Q42; ex:fins 1"),
    (2, "a 'text'; ex:tag 1"),
    (1, "a zoo:Robot; ex:tag 1"),
    (1, f"a zoo:Q43; ex:{'W' * 25} 1"),
]
SECOND = [*FIRST[:3], (4, "a zoo:Shark; ex:fins 1; ex:teeth 1"), *FIRST[4:]]
LEADS = {7: "zoo:Cat", 5: "zoo:Animal, 60%", 4: "zoo:Q42 (fish)", 3: "ex:tag", 2: "rdfs:label"}


def write(path, groups):
    lines = (f"ex:s{group}-{i} {text} ." for group, (count, text) in enumerate(groups) for i in range(count))
    path.write_text(HEADER + "\n".join(lines))
    return path


def leads(svg):
    """The first line of each box's caption, by the box's count. Sets of one subject are left out."""
    boxes = ([text.text for text in box.findall("{*}text")] for box in ET.fromstring(svg).findall("{*}g"))
    return {int(count): first_line for count, first_line, *_ in boxes if count != "1"}


@pytest.fixture(scope="module")
def sources(tmp_path_factory):
    folder = tmp_path_factory.mktemp("zoo")
    return write(folder / "v1.ttl", FIRST), write(folder / "v2.ttl", SECOND)


@pytest.fixture(scope="module")
def zoo(server, sources):
    with connect("pictures") as kg:
        kg.load(*sources)
        yield kg


@pytest.mark.parametrize(("share", "caption"), [(1, "C"), (0.999, "C, 99%"), (0.6, "C, 60%"), (0.001, "C, <1%")])
def test_a_share_is_never_rounded_to_all_or_none(share, caption):
    assert SetClass(EX + "C", "C", share).caption == caption


def test_svg_dot_and_mermaid(zoo):
    assert leads(zoo.export(format="svg", version="v1")) == LEADS
    assert leads(zoo.export(format="svg", limit=3)) == {7: "zoo:Cat", 5: "zoo:Animal, 60%", 4: "zoo:Shark"}
    (dot,) = pydot.graph_from_dot_data(zoo.export(format="dot"))
    assert r'"5\nzoo:Animal, 60%\n+ex:age"' in [node.get_label() for node in dot.get_nodes()]
    mermaid = zoo.export(format="mermaid")
    assert '["7<br>zoo#58;Cat<br>' in mermaid
    assert "<img" not in mermaid


def test_graphml_has_the_class_as_an_attribute(zoo):
    graph = nx.read_graphml(io.StringIO(zoo.export(format="graphml")))
    nodes = {facts["subjects"]: facts for facts in graph.nodes.values()}
    assert nodes[5]["label"] == "zoo:Animal, 60% +ex:age"
    assert (nodes[5]["class"], nodes[5]["class_share"]) == (ZOO + "Animal", 0.6)
    assert (nodes[7]["class"], nodes[7]["class_share"]) == (ZOO + "Cat", 1)
    assert "class" not in nodes[3]


def test_a_forecast_takes_its_classes_from_the_latest_version(zoo):
    predicted = zoo.forecast(model="unchanged")
    assert leads(zoo.export(format="svg", forecast=predicted)) == LEADS | {4: "zoo:Shark"}


def test_a_stored_version_in_a_notebook(zoo):
    assert leads(zoo.lattice("v1")._repr_svg_()) == LEADS
    assert leads(zoo.profile("v1").lattice("zoo:Q42")._repr_svg_()) == {4: "zoo:Q42 (fish)"}


def test_the_part_of_a_class_is_named_for_the_subjects_that_it_counts(sources):
    first = profile(sources[0])
    assert leads(first.lattice("zoo:Animal")._repr_svg_()) == {7: "zoo:Cat", 3: "zoo:Animal"}
    assert leads(first.lattice("zoo:Robot")._repr_svg_()) == {2: "zoo:Robot"}
    assert "zoo:" not in first.lattice("untyped")._repr_svg_()


def test_the_report(zoo, page, tmp_path):
    zoo.report(tmp_path / "report.html")
    page.goto((tmp_path / "report.html").as_uri())
    captions = page.locator("#diagram .annotation-text-g")
    assert captions.nth(1).text_content() == "5zoo:Animal, 60%+ex:age"
    captions.nth(1).click()
    assert page.locator("#details").inner_text().startswith("zoo:Animal, 60%: 5 subjects have exactly")
    captions.last.click()
    assert page.locator("#details").inner_text().startswith(f"zoo:Q43 ({MARKUP}): 1 subjects")
    assert page.locator("img, body b").count() == 0
    source, target = page.locator("#flows .node-label").all_text_contents()
    assert (source, target) == ("4 · zoo:Q42 (fish)", "+ex:teeth · 4")
    assert page.locator("#forecast").inner_text() == "None of the 6 largest sets is expected to change."


def test_captions_fit_their_boxes(zoo, page, tmp_path):
    zoo.export(tmp_path / "zoo.svg")
    page.goto((tmp_path / "zoo.svg").as_uri())
    sizes = page.evaluate(
        """[...document.querySelectorAll("g")].map((box) => [box, box.querySelector("rect")].map((part) => {
            const { width, height } = part.getBBox();
            return [width, height];
        }))"""
    )
    assert len(sizes) == 6
    assert all(with_text == outline for with_text, outline in sizes)


@pytest.mark.parametrize("lost", ["profile/memberships.parquet", "profile/names.json", "sets.parquet", "everything"])
def test_a_damaged_home_only_loses_the_classes(zoo, lost, tmp_path, caplog):
    folder = graph_of(zoo).extents(zoo.versions()[-1]).folder
    shutil.copytree(folder, tmp_path / "kept")
    try:
        if lost == "everything":
            shutil.rmtree(folder)
        else:
            (folder / lost).write_bytes(bytes((folder / lost).stat().st_size))
        assert leads(zoo.export(format="svg"))[7] == "ex:name"
        assert caplog.text.count("the profile of version v2 is missing") == 1
        assert "zoo:Cat" not in zoo.lattice()._repr_svg_()
    finally:
        shutil.copytree(tmp_path / "kept", folder, dirs_exist_ok=True)


def test_a_version_without_a_profile_is_drawn_without_classes(kg, sources, caplog):
    kg.load(sources[0], profile=False)
    svg = kg.export(format="svg")
    assert leads(svg)[7] == "ex:name"
    assert 'height="68"' in svg
    assert not caplog.text
