"""The tour of one graph, as a Browser guide. Its slides are the files of browser/tour/."""

import html
import re
from functools import cache
from pathlib import Path
from typing import NamedTuple

from ..database.connection import Database, Row
from ..queries import library, statements
from .favourites import filled, literal, runnable

_FOLDER = Path(__file__).parent.parent / "browser" / "tour"
_CYPHER = statements("tour")
# Newest first, since Neo4j 5.26 gives null for a negative index into a COLLECT.
_VERSION_NAMES = "COLLECT { MATCH (v:Version {graph: $graph}) RETURN v.name ORDER BY v.position DESC }"
# What takes the place of each value in a tour that is written without a look at the graph.
_STAND_INS = {
    "version": f"{_VERSION_NAMES}[0]",
    "previous": f"{_VERSION_NAMES}[1]",
    "class": "COLLECT { MATCH (c:Class {graph: $graph})-[:CLASS_IN]->(v) WHERE c.iri IS NOT NULL\n"
    "  RETURN c.iri ORDER BY v.position DESC, c.rank }[0]",
    "subject": "COLLECT { MATCH (a:Affected {graph: $graph, rank: 1})-->(f:Finding)-[:FOUND_IN]->(v)\n"
    "  RETURN a.subject ORDER BY v.position DESC, f.rank }[0]",
    "set": "COLLECT { MATCH (s:LargeSet {graph: $graph, rank: 1}) RETURN s.id }[0]",
    "rarer_property": '"http://www.w3.org/2000/01/rdf-schema#label"',
    "other_property": '"http://www.w3.org/1999/02/22-rdf-syntax-ns#type"',
}
# What the tour says in place of the slides that need something which the graph lacks.
_WITHOUT = {
    "previous": "It has one version, so there are no slides on what changed.",
    "class": "Its latest version has no profile or no classes, so there are no slides on classes.",
    "set": "None of its largest sets suits the slides on counting. Try `kglattice count`.",
}


class Slide(NamedTuple):
    """A slide's file has its title, its text and what it needs of the graph as comments, and then its query."""

    title: str
    text: str
    needs: list[str]
    query: str


def facts_of(database: Database, graph: str) -> Row:
    """The values that the slides take from a graph, and what else they need. What the graph lacks is left out."""
    facts: Row = {}
    for row in database.read(_CYPHER["latest"], graph=graph):
        facts |= row | {"no_overview": not row["overview"]}
        for example in database.read(_CYPHER["example_set"], graph=graph, version=row["version"]):
            facts |= example
    for row in database.read(_CYPHER["overlap"], graph=graph):
        facts |= row
    return {name: value for name, value in facts.items() if value not in (None, False)}


def slides(graph: str, facts: Row | None) -> list[Slide]:
    """The slides that suit a graph, with queries that are ready to run. Without `facts`, sub-queries stand in."""
    if facts is None:
        expressions = {name: filled(text, {"graph": literal(graph)}) for name, text in _STAND_INS.items()}
        present = {*expressions, "overview", "map", "overlap", "forecast"}
    else:
        expressions = {name: literal(value) for name, value in facts.items()}
        present = set(facts)
    expressions["graph"] = literal(graph)
    suitable = [slide for slide in _all_slides() if present.issuperset(slide.needs)]
    return [slide._replace(query=filled(slide.query, expressions)) for slide in suitable]


def guide(graph: str, facts: Row | None) -> str:
    """The HTML of the tour. The welcome shares the first slide, so that the first picture is one click away."""
    bodies = [_body(slide) for slide in slides(graph, facts)] or [""]
    bodies[0] = _welcome(graph, facts) + bodies[0]
    bodies.append(_library(graph))
    deck = "".join(f'<slide class="row-fluid"><div class="col-sm-12">{body}</div></slide>' for body in bodies)
    page = f'<article class="guide"><carousel class="deck container-fluid">{deck}</carousel></article>\n'
    # Browser does not read the page's own charset.
    return page.encode("ascii", "xmlcharrefreplace").decode()


@cache
def _all_slides() -> list[Slide]:
    return [_read_slide(path) for path in sorted(_FOLDER.glob("*.cypher"))]


def _read_slide(path: Path) -> Slide:
    header, _, rest = path.read_text(encoding="utf-8").partition("// needs: ")
    title, *text_lines = (line.removeprefix("// ") for line in header.splitlines())
    needs, _, query = rest.partition("\n")
    return Slide(title, " ".join(text_lines), needs.split(), query.strip())


def _welcome(graph: str, facts: Row | None) -> str:
    if facts is None:
        remarks = ["A slide gives no rows if the graph lacks what it needs: a second version, classes or datasets."]
    elif "version" in facts:
        remarks = [remark for need, remark in _WITHOUT.items() if need not in facts]
    elif "overlap" in facts:
        remarks = ["It has datasets and no versions, so the slides are on their overlap."]
    else:
        remarks = ["It holds nothing yet. Fill it with `kglattice load`."]
    remarks.append("For another graph, run `kglattice browse --graph NAME`.")
    return (
        "<h3>A tour of kglattice</h3>"
        f"<p>This tour is of the graph <b>{_escaped(graph)}</b>. {_prose(' '.join(remarks))}</p>"
        "<p>Click the play button of a query to run it, or its text to edit it. The result opens above the tour.</p>"
    )


def _body(slide: Slide) -> str:
    code = f'<figure><pre class="pre-scrollable code runnable">{_escaped(slide.query)}</pre></figure>'
    return f"<h3>{_escaped(slide.title)}</h3><p>{_prose(slide.text)}</p>{code}"


def _library(graph: str) -> str:
    """The last slide: the library's questions, each with a link that puts its query into the editor."""
    rows = (
        '<tr><td style="white-space: nowrap; padding-right: 1em">'
        f'<a data-populate="{_escaped(runnable(query, graph))}">{name}</a></td><td>{_escaped(query.question)}</td></tr>'
        for name, query in library().items()
    )
    text = "These queries are longer, since they cover every case. `kglattice query NAME` runs them too."
    return f"<h3>The library</h3><p>{_prose(text)}</p><table>{''.join(rows)}</table>"


def _prose(text: str) -> str:
    return re.sub("`(.*?)`", r"<code>\1</code>", _escaped(text))


def _escaped(text: str) -> str:
    """Browser deletes whatever looks like an event handler, such as ` one=1`, even from text. So = is escaped too."""
    return html.escape(text).replace("=", "&#61;")
