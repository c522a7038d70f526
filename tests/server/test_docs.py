"""The demo, and every Python and Cypher example in the docs, which go on from it."""

import os
import re
import runpy
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
from kglattice.base.results.rows import to_json_value
from kglattice.client import connect
from kglattice.cypher.queries import library
from kglattice.cypher.server import tour
from kglattice.cypher.server.favourites import favourites
from support import ROOT, load_slides

LABEL = "http://www.w3.org/2000/01/rdf-schema#label"
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def examples(language):
    pattern = re.compile(rf"```{language}\n(.*?)```", re.S)
    return [pytest.param(code, id=page.name) for page in PAGES for code in pattern.findall(page.read_text())]


def python_examples():
    """Each with the output that the page shows in the block after it, or none."""
    pattern = re.compile(r"```python\n(.*?)```(?:\n\n```text\n(.*?)```)?", re.S)
    return [pytest.param(*example, id=page.name) for page in PAGES for example in pattern.findall(page.read_text())]


@pytest.fixture(scope="module")
def demo(server):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    done = subprocess.run(
        ["sh", ROOT / "examples" / "demo.sh"], env=os.environ | {"PATH": path}, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    with connect("linked") as kg:
        load_slides(kg)
    return done.stdout


def test_the_demo(demo, server):
    for expected in ("made up", "Forecast", server.browser, server.password):
        assert expected in demo
    findings = demo.rpartition("$ kglattice diff")[2]
    assert "ex:year was renamed to schema:datePublished on 67" in findings
    assert " ".join(findings.split()) in " ".join((ROOT / "README.md").read_text().split())
    with connect() as kg:
        assert kg.query(re.search("MATCH .*", demo)[0])


@pytest.mark.parametrize(("code", "output"), python_examples())
def test_python_examples(demo, code, output, monkeypatch, capsys):
    assert output or "assert " in code, "an example must show its output, or check its own results"
    monkeypatch.chdir(ROOT)
    exec(code, {})
    assert capsys.readouterr().out == output


@pytest.mark.parametrize("cypher", examples("cypher"))
def test_cypher_examples(demo, cypher):
    with connect("demo") as kg:
        assert all(kg.query(cypher)[0].values())


@pytest.mark.parametrize(
    ("script", "expected"),
    [("fading_properties", "example.org/year"), ("cache_lifetime", "days"), ("with_py2neo", "8 versions")],
)
def test_example_scripts(demo, script, expected, capsys, monkeypatch):
    monkeypatch.setattr(sys, "argv", [script])
    runpy.run_path(ROOT / "examples" / f"{script}.py")
    assert expected in capsys.readouterr().out


def test_the_picture_in_the_docs_is_the_products(demo):
    with connect("demo") as kg:
        assert kg.export(format="svg", limit=9) == (ROOT / "docs" / "demo.svg").read_text()


def test_neo4j_browser_opens_on_the_tour_and_draws_the_largest_sets(demo, cli, page):
    status = cli.json("browse", "--graph", "demo")
    page.goto(status["browser"])
    page.get_by_test_id("password").fill(status["password"])
    page.get_by_test_id("connect").click()
    page.get_by_text("A tour of kglattice").wait_for(timeout=60_000)
    assert "A tour of kglattice" in page.get_by_test_id("frame").first.inner_text()

    page.locator("pre.runnable i").first.click()
    page.locator("g.node").nth(9).wait_for(timeout=60_000)
    assert page.locator("g.node").count() == 10 and page.locator("g.relationship").count() > 5
    captions = ["".join(text.split()) for text in page.locator("g.node").all_text_contents()]
    assert "20Movie+director" in captions
    assert page.locator("g.node circle.b-outline").first.get_attribute("fill").upper() == "#BBD7F0"

    page.get_by_test_id("nextSlide").click()
    page.locator("pre.runnable i").first.click()
    the_map = page.get_by_test_id("frame").filter(has_text="OnMap (")
    the_map.wait_for(timeout=60_000)
    assert sorted(map(str.strip, the_map.locator("g.node").all_text_contents())) == ["Movie", "Organization"]


@pytest.mark.parametrize("knows_the_graph", [True, False])
def test_every_slide_of_the_tour_gives_rows(demo, database, knows_the_graph):
    def slides_of(graph):
        return tour.slides(graph, tour.facts_of(database, graph) if knows_the_graph else None)

    on_versions = [slide for slide in slides_of("demo") if "overlap" not in slide.needs]
    on_datasets = [slide for slide in slides_of("linked") if "overlap" in slide.needs]
    assert (len(on_versions), len(on_datasets)) == (16, 2)
    for slide in on_versions + on_datasets:
        if knows_the_graph:
            assert len(slide.query.splitlines()) <= 9 and "null IS" not in slide.query
        # The stand-ins for two properties include rdfs:label, which the films lack.
        rows = database.read(slide.query)
        assert rows, slide.title
        assert "There is no such" not in str(rows) or (not knows_the_graph and "rdf-schema#label" in slide.query)


def test_every_slide_says_so_if_a_name_in_it_is_mistyped(demo, database, cli):
    facts = tour.facts_of(database, "demo")
    tried = 0
    for slide in tour.slides("demo", facts):
        for name in {value for value in facts.values() if f'"{value}"' in slide.query}:
            (row,) = database.read(slide.query.replace(f'"{name}"', f'"{name[:-1]}?"'))
            assert re.search("no such|No stored", str(row)), slide.title
            tried += 1
    assert tried > 15
    (forecast,) = (slide for slide in tour.slides("demo", facts) if "forecast" in slide.needs)
    assert all(row["now"] != row["next"] for row in database.read(forecast.query))
    assert "Did you mean demo?" in cli.error("browse", "--graph", "dmeo", "--no-open")


@pytest.fixture
def labelled(kg, tmp_path):
    """A graph with all that the library's defaults ask about: rdfs:label, classes, links, a forecast and datasets."""
    for file in (ROOT / "examples" / "films").iterdir():
        text = file.read_text().replace("schema:name", f"<{LABEL}>")
        (tmp_path / file.name).write_text(text + "ex:film1 schema:producer ex:studio0 .")
    kg.load(tmp_path / "*.ttl")
    kg.save_forecast("next", kg.forecast())
    load_slides(kg)
    return kg


def tells_something(row):
    """Whether a row is more than zeros, or a note on what is missing."""
    return any(value for column, value in row.items() if column not in ("version", "note"))


def test_every_favourite_gives_what_the_library_does(labelled, cli, database, tmp_path, subtests):
    cli.run("browse", "--export", tmp_path / "browser", "--graph", labelled.graph)
    for name, query in library().items():
        with subtests.test(name):
            favourite = (tmp_path / "browser" / "favourites" / f"{name}.cypher").read_text()
            assert not re.search(r"null IS (NOT )?NULL", favourite)
            rows = database.read(favourite)
            assert any(map(tells_something, rows))
            expected = database.read(query.text, **query.defaults | {"graph": labelled.graph})
            assert to_json_value(rows) == to_json_value(expected)


@pytest.mark.parametrize("name", ["count", "diff_summary", "draw_schema", "saved_forecast_count", "class_forecasts"])
def test_a_favourite_says_in_one_row_what_the_graph_lacks(demo, database, name):
    favourite = favourites("linked" if name == "class_forecasts" else "demo")[f"{name}.cypher"]
    (row,) = database.read(favourite.replace("WITH null AS", 'WITH "2026-07-1" AS', 1))
    assert [value[:18] for value in row.values() if value is not None] == ["This graph has no "]


def test_commands_in_the_docs(demo, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    every = [line for code in examples("sh") for line in code.values[0].splitlines()]
    lines = [line for line in every if re.search(r"--graph (demo|linked)$| \w+\.kga(?!.*#)", line)]
    assert len(lines) > 30
    for line in lines:
        done = cli.run(*shlex.split(line)[1:])
        assert done.stdout or "archive export" in line, line
