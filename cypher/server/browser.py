"""What Neo4j Browser gets: a style sheet, a guided tour of the library, and the library as favourites."""

import hashlib
import html
import json
import re
import zipfile
from pathlib import Path

from ..queries import Query, library
from .jars import made_once

_STYLE = Path(__file__).parent.parent / "browser" / "style.grass"
_STOPS = {
    "draw_largest": ("The schema", "A circle is a set of properties, and an arrow leads to a set with more of them."),
    "sets": ("The largest sets", "The same as a table. To see an earlier version, put its name in place of null."),
    "draw_neighbours": ("One set", "To see another, put the start of its id in place of null."),
    "count": ("Counting", "Put any properties into the list, as full IRIs."),
    "draw_moves": (
        "What changed",
        "An arrow counts the subjects that moved. Those from or to ∅ were created or deleted.",
    ),
    "property_changes": ("Properties gained and lost", "Between the last two versions."),
    "forecast": ("What comes next", "The recent changes, applied once more."),
    "draw_overlap": ("Overlap", "A line counts their common entities. It is empty until datasets are loaded."),
}


def runnable(query: Query, graph: str) -> str:
    """The query with the graph, and its other parameters' defaults, written in."""
    given, body = query.defaults | {"graph": graph}, re.sub(r"// :param .*\n", "", query.text)
    return re.sub(r"\$(\w+)", lambda name: json.dumps(given[name[1]]), body)


def _slide(title: str, *parts: str) -> str:
    return f'<slide class="row-fluid"><div class="col-sm-12"><h3>{title}</h3>{"".join(parts)}</div></slide>'


def _code(text: str) -> str:
    return (
        f'<figure><pre class="pre-scrollable code runnable" style="max-height: 11em">{html.escape(text)}</pre></figure>'
    )


def guide(graph: str) -> str:
    slides = [
        _slide(
            "A tour of kglattice",
            "<p>Click a query to copy it into the editor, and run it there. The arrows lead through the tour.</p>",
            f"<p>The tour is of the graph <b>{html.escape(graph)}</b>. For another of these, run "
            "<code>kglattice browse --graph NAME</code>.</p>",
            _code(runnable(library()["graphs"], graph)),
        )
    ]
    for name, (title, advice) in _STOPS.items():
        query = library()[name]
        slides.append(_slide(title, f"<p>{html.escape(query.question)} {advice}</p>", _code(runnable(query, graph))))
    rest = [query for query in library().values() if query.name not in (*_STOPS, "graphs")]
    slides.append(
        _slide(
            "The rest of the library", *(f"<p>{html.escape(q.question)}</p>{_code(runnable(q, graph))}" for q in rest)
        )
    )
    # Browser does not read the page's own charset.
    page = f'<article class="guide"><carousel class="deck container-fluid">{"".join(slides)}</carousel></article>\n'
    return page.encode("ascii", "xmlcharrefreplace").decode()


def files(graph: str) -> dict[str, str]:
    return {"kglattice.grass": _STYLE.read_text(), "kglattice.html": guide(graph)}


def favourites(graph: str) -> dict[str, str]:
    """Browser names a favourite after its first comment."""
    return {f"{name}.cypher": runnable(query, graph) for name, query in library().items()}


def browser_folder(jars: Path) -> Path:
    """Neo4j Browser, unpacked beside our style sheet. Ahead of its jar on the class path, it is served in its place."""
    own = {"kglattice.grass": _STYLE.read_text()}

    def unpack(work: Path) -> Path:
        (jar,) = jars.glob("neo4j-browser-*.jar")
        with zipfile.ZipFile(jar) as archive:
            archive.extractall(work / "root", [name for name in archive.namelist() if name.startswith("browser/")])
        for name, text in own.items():
            (work / "root" / "browser" / name).write_text(text, encoding="utf-8")
        return work / "root"

    digest = hashlib.sha256(json.dumps([jars.name, own]).encode()).hexdigest()[:12]
    return made_once(jars.with_name(f"browser-{digest}"), unpack)
