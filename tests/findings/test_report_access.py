"""The report by keyboard, in the dark, on a phone, by axe-core's rules, and in Firefox."""

import pytest
from kglattice.client import connect
from support import EX, ROOT, load_slides, program

LONG_NAME = "a-release-with-a-very-long-name-" * 4
OPEN_ALL = "document.querySelectorAll('details').forEach((folded) => (folded.open = true))"


@pytest.fixture(scope="module")
def address(server, tmp_path_factory):
    """Of a report with every section. Its graph gains a subject of another set in each version."""
    folder = tmp_path_factory.mktemp("access")
    with connect("accessible") as kg:
        for number, name in enumerate(["v1", LONG_NAME, "v3"]):
            films = (ROOT / "examples" / "films" / f"2024-0{4 + (number > 1)}-01.ttl").read_text()
            (folder / "graph.ttl").write_text(
                films + "".join(f"<{EX}n{i}> <{EX}p{i}> ex:film1 ." for i in range(number + 1))
            )
            kg.load(folder / "graph.ttl", version=name)
        load_slides(kg)
        kg.report(folder / "report.html")
    return (folder / "report.html").as_uri()


@pytest.mark.parametrize(("scheme", "width"), [("light", 1280), ("dark", 390)])
def test_axe_finds_no_violation(address, page, scheme, width):
    page.emulate_media(color_scheme=scheme)
    page.set_viewport_size({"width": width, "height": 900})
    page.goto(address)
    page.evaluate(OPEN_ALL)
    page.add_script_tag(path=program(ROOT / ".venv" / "axe" / "axe.min.js", "axe-core, which `make programs` fetches"))
    found = page.evaluate("axe.run().then((result) => result.violations.map((each) => [each.id, each.nodes[0].html]))")
    assert found == []
    paper = page.evaluate("getComputedStyle(document.body).backgroundColor")
    assert paper == {"light": "rgb(255, 255, 255)", "dark": "rgb(20, 20, 20)"}[scheme]
    assert page.evaluate("document.documentElement.scrollWidth") == width


def test_the_keyboard_reaches_each_set_and_never_goes_under_the_bar(address, page):
    page.set_viewport_size({"width": 1280, "height": 400})
    page.goto(address)
    page.locator("#search").focus()
    page.keyboard.press("Tab")
    page.keyboard.press("ArrowDown")
    assert "subjects have exactly these" in page.locator("#details").inner_text()
    for _ in range(14):
        page.keyboard.press("Shift+Tab")
        box = page.locator(":focus").bounding_box()
        bar = page.locator("nav").bounding_box()
        assert box["height"] > 300 or box["y"] >= bar["y"] + bar["height"] - 1


def test_a_long_name_leaves_the_changelog_its_room(address, page):
    page.goto(address)
    assert len({each.bounding_box()["x"] for each in page.locator(".release > summary > .note").all()}) == 1
    assert page.locator(".release > summary > .note").last.bounding_box()["width"] > 400
    assert page.locator("#subjects .nsewdrag").bounding_box()["height"] > 100


def test_a_forecast_of_growth_does_not_say_that_nothing_changes(address, page):
    page.goto(address)
    outlook = page.locator("#outlook").inner_text()
    assert "(+" in outlook and "cannot be said" in outlook and "None of" not in outlook


def test_firefox_draws_and_runs_it(address, firefox):
    firefox.navigate(address)
    for name in ("schema-picture", "subjects", "diagram", "flows", "upset", "map"):
        assert firefox.find_element("css selector", f"#{name} svg").rect["height"] > 100
    firefox.find_element("id", "changelog-search").send_keys("film45")
    assert sum(release.is_displayed() for release in firefox.find_elements("class name", "release")) == 1
    firefox.find_elements("css selector", "#chosen-set option")[1].click()
    assert "subjects have exactly these" in firefox.find_element("id", "details").text
