"""The HTML report, read in a real browser."""

import csv
import shutil

import pytest
from kglattice.algebra import UsageError
from kglattice.client import connect, report
from kglattice.client.sharing.report import classes, flows
from support import EX, ROOT, graph_of, write, write_typed

FILMS = sorted((ROOT / "examples" / "films").iterdir())
APRIL, MAY = FILMS[3:5]
LABEL = "http://www.w3.org/2000/01/rdf-schema#label"
RENAME = "ex:year was renamed to schema:datePublished on 67 members of schema:Movie."


def texts(page, selector):
    return [" ".join(text.split()) for text in page.locator(selector).all_inner_texts()]


@pytest.fixture
def opened(page, tmp_path):
    """Gives the page, once a function has written a report to the path that it is given."""

    def open_report(write_to):
        write_to(tmp_path / "report.html")
        page.goto((tmp_path / "report.html").as_uri())
        return page

    return open_report


@pytest.fixture(scope="module")
def films(server):
    with connect("reported") as kg:
        kg.load(*FILMS)
        yield kg


def test_two_files_need_no_server(cli, opened, tmp_path):
    page = opened(lambda path: cli.run("report", APRIL, MAY, "-o", path, KGLATTICE_HOME=tmp_path / "home"))
    assert not (tmp_path / "home" / "neo4j").exists()
    assert texts(page, "#verdict strong") == ["Breaking"]
    assert texts(page, "nav a") == texts(page, "h2") == ["Findings", "Map", "Classes", "Lattice", "Flows"]
    assert RENAME in texts(page, "#findings li")[0]
    assert texts(page, ".class > summary") == ["schema:Movie breaking 85 +8", "schema:Organization 8"]
    assert "ex:year 10.6% was 100.0% xsd:integer · 1 distinct Commonest: 2020 (9)" in texts(page, ".class[open] tr")
    assert "schema:Movie" in page.locator("#diagram").text_content()


def test_the_map_is_the_first_picture_and_marks_the_links_that_changed(opened, tmp_path):
    things = f"@prefix : <{EX}> . :p a :Person . :f a :Firm . :b a :Book ; "
    (tmp_path / "old.ttl").write_text(things + ":by :p ; :cites :b ; :soldBy :f .")
    (tmp_path / "new.ttl").write_text(things + ":by :f ; :about :p ; :soldBy :f .")
    page = opened(lambda path: report(tmp_path / "old.ttl", tmp_path / "new.ttl", path))
    assert page.locator("svg").first.locator("g.node").count() == 3
    marked = {
        kind: page.locator(f"g.edge.map-{kind}").text_content().split()[0]
        for kind in ("added", "dropped", "redirected", "link")
    }
    assert marked == {"added": "ex:about", "dropped": "ex:cites", "redirected": "ex:by", "link": "ex:soldBy"}
    assert "redirected ex:Book ex:by ex:Firm in place of ex:Person 1 1" in texts(page, "#changed-links tr")


def test_a_finding_opens_to_its_rows_which_can_be_searched_and_downloaded(opened, tmp_path):
    def version(name, words):
        note = "=A note that is long enough for its {} words to be marked, on <b>thing</b> number {}."
        lines = (
            f'<{EX}s{n}> a <{EX}C>; <{EX}note> "{note.format(words, n)}"; <{LABEL}> "=1+{n}" .' for n in range(250)
        )
        (tmp_path / name).write_text("\n".join(lines))
        return tmp_path / name

    page = opened(lambda path: report(version("old.ttl", "old"), version("new.ttl", "new"), path))
    page.locator(".affected summary", has_text="250 rows").click()
    page.get_by_text("Showing 100 of 250.").wait_for()
    page.get_by_text("Show more").click()
    assert page.locator(".affected tbody tr").count() == 200
    page.locator(".affected input").fill("NUMBER 249")
    assert texts(page, ".affected td")[:2] == ["ex:s249 (=1+249)", "ex:note"]
    assert texts(page, ".affected del") + texts(page, ".affected ins") == ["old", "new"]
    assert page.locator(".affected b").count() == 0
    with page.expect_download() as download:
        page.get_by_text("Download as CSV").click()
    (row,) = csv.DictReader(download.value.path().read_text().splitlines())
    assert (row["subject"], row["label"], row["new"][:8]) == (EX + "s249", "'=1+249", '"=A note')

    page.locator(".class > summary").click()
    assert page.locator(".class[open]").count() == 0
    page.get_by_text("See the class").click()
    assert texts(page, ".class[open] .name") == ["ex:C breaking"]


def test_moves_with_one_edit_are_one_flow(opened, tmp_path, monkeypatch):
    old = write_typed(tmp_path / "old.nt", {"a": "A px", "b": "A py", "c": "B pz", "d": "B pz", "e": "B z"})
    new = write_typed(tmp_path / "new.nt", {"a": "A qx", "b": "A qy", "c": "B qz", "d": "B qz", "f": "A x"})
    page = opened(lambda path: report(old, new, path))
    assert texts(page, "#flow-note") == ["6 subjects made 5 distinct moves, or 3 edits."]
    first, *others = texts(page, "#flow-table tbody tr")
    assert first == "4 \N{MINUS SIGN}ex:p+ex:q ex:B 2, ex:A 2 3"
    assert sorted(others) == ["1 created ex:A 1 1", "1 deleted ex:B 1 1"]

    monkeypatch.setattr(flows, "GROUPED_MOVES", 1)
    page = opened(lambda path: report(old, new, path))
    assert "The 1 largest, which alone are counted here" in texts(page, "#flow-note")[0]
    assert texts(page, "#flow-table tbody tr") == ["≥2 \N{MINUS SIGN}ex:p+ex:q ex:B ≥2 ≥1"]


def test_what_was_lost_entirely_has_a_row_and_the_title_no_folder(opened, tmp_path):
    old = write_typed(tmp_path / "old.nt", {"a": "A pq", "b": "Gone r"})
    new = write_typed(tmp_path / "new.nt", {"a": "A p"})
    page = opened(lambda path: report(old, new, path))
    page.evaluate("document.querySelectorAll('.class').forEach((folded) => (folded.open = true))")
    assert texts(page, ".class > summary") == ["ex:Gone removed breaking 0 -1", "ex:A breaking 1"]
    assert {"ex:q 0.0% was 100.0% lost", "ex:r 0.0% was 100.0% lost"} <= set(texts(page, ".profile tr"))
    assert page.title() == "new.nt: Breaking" and tmp_path.name not in page.content()


def test_small_classes_are_listed_if_a_finding_names_them(opened, tmp_path, monkeypatch):
    monkeypatch.setattr(classes, "LARGEST_CLASSES", 14)
    subjects = {f"s{number}-{i}": f"C{number} pq" for number in range(2, 20) for i in range(number)}
    old = write_typed(tmp_path / "old.nt", subjects)
    new = write_typed(tmp_path / "new.nt", subjects | {"s2-0": "C2 p"})
    page = opened(lambda path: report(old, new, path))
    assert "Here are 15 of 18" in page.locator("#classes-of-version").inner_text()
    page.locator("#class-search").fill("c2")
    assert texts(page, ".class:visible > summary") == ["ex:C2 warning 2"]


def test_names_from_the_data_stay_text(opened, tmp_path):
    script = "javascript:alert(1)"
    hostile = f"{EX}x'&amp;{{{{7*7}}}}%s"
    (old := tmp_path / "<b>old.nt").write_text(f"<{script}> <{hostile}> <a:o> .\n")
    (new := tmp_path / "new.nt").write_text(f'<{script}> <{EX}p> "other" .\n')
    page = opened(lambda path: report(old, new, path))
    assert page.locator("body b").count() == 0 and "<b>old.nt" in page.locator("#verdict").inner_text()
    assert "x'&amp;{{7*7}}%s" in page.locator("#findings").inner_text()
    assert page.locator(f'#findings a[title="{script}"]').first.get_attribute("href") is None


def test_what_is_refused_and_where_it_goes(cli, tmp_path):
    old = write(tmp_path / "old.nt", {"s": "p"})
    same = write(tmp_path / "same.nt", {"s": "p"})
    with pytest.raises(UsageError, match="is the file that is being read"):
        report(old, same, old)
    with pytest.raises(UsageError, match="cannot draw 501 sets"):
        report(old, same, tmp_path / "report.html", limit=501)
    printed = cli.run("report", old, same, "-o", "-").stdout
    assert printed.endswith("</html>") and "No edit was found." in printed


def test_a_history(films, opened):
    page = opened(lambda path: films.report(path, new=MAY.stem))
    sections = ["Findings", "Map", "Classes", "Changelog", "Lattice", "Flows", "Forecast"]
    assert texts(page, "nav a") == texts(page, "h2") == sections
    assert "unusual" in page.locator("#verdict").inner_text()
    assert len(page.locator(".class polyline").first.get_attribute("points").split()) == 5
    assert texts(page, ".release .name") == [path.stem for path in reversed(FILMS[1:])]
    page.locator(".release summary", has_text="unusual").click()
    assert RENAME in texts(page, ".release[open] li")[0]
    page.locator("#changelog-search").fill("FILM45")
    assert texts(page, ".release:visible .name") == [MAY.stem]
    (found,) = texts(page, ".release li:visible")
    assert "1 member of schema:Movie was deleted." in found
    page.locator("#changelog-search").fill("")
    assert len(texts(page, ".release:visible")) == len(FILMS) - 1
    page.locator("#pair").select_option(label="2024-07-01 to 2024-08-01")
    assert texts(page, "#flow-note") == ["27 subjects made 9 distinct moves, or 5 edits."]
    assert texts(page, "#counts summary") == ["Each property's counts, from 2024-07-01 to 2024-08-01"]
    lines = page.locator("#properties tbody tr").evaluate_all("(rows) => rows.map((row) => row.cells[2].textContent)")
    assert lines == [str(change.after) for change in films.changes().properties]

    changing = [one for one in films.forecast().estimates() if one.exact.subjects != one.now]
    listed = zip(texts(page, "#forecast td:nth-child(2)"), texts(page, "#forecast td:nth-child(3)"), strict=True)
    assert sorted(listed) == sorted((str(one.now), str(one.exact.subjects)) for one in changing)
    assert 0 < len(changing) < len(films.forecast())

    page.set_viewport_size({"width": 390, "height": 844})
    page.reload()
    page.evaluate("document.querySelectorAll('details').forEach((folded) => (folded.open = true))")
    assert page.evaluate("document.documentElement.scrollWidth") == 390
    assert page.locator("nav").bounding_box()["y"] < 844
    page.locator("nav a", has_text="Lattice").click()
    assert 0 < page.locator("#lattice h2").bounding_box()["y"] < 150


def test_a_file_against_the_latest_version(films, cli, opened):
    page = opened(lambda path: cli.run("report", APRIL, "-o", path, "--graph", films.graph))
    assert f"From 2024-08-01 to {APRIL.name}" in page.locator("#verdict").inner_text()
    assert "Reading options apply to files" in cli.error("report", "--direction", "in", "--graph", films.graph)


def test_without_a_profile_or_the_home(kg, opened):
    kg.load(APRIL, profile=False)
    page = opened(kg.report)
    assert "No version comes before" in page.locator("#verdict").inner_text()
    assert "was loaded without a profile" in page.locator("#classes-of-version").inner_text()
    kg.load(MAY)
    shutil.rmtree(graph_of(kg).folder / "versions")
    page = opened(kg.report)
    assert "not checked Classes, values and languages" in texts(page, "#verdict")[0]
    assert "has no profile in this home" in page.locator("#classes-of-version").inner_text()
    assert "ex:year was renamed" in texts(page, "#findings li")[0]
