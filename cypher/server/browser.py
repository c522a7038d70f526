"""What Neo4j Browser gets: a style sheet, a guided tour of the library, and the library as favourites."""

import hashlib
import html
import json
import os
import re
import zipfile
from pathlib import Path

from ..queries import Query, library
from .jars import made_once

_STYLE = Path(__file__).parent.parent / "browser" / "style.grass"
# The library queries that get a slide of their own, each with its title and a hint.
_TOUR = {
    "draw_largest": (
        "The schema",
        "A circle is a set of properties, named after its commonest class. An arrow leads to a set with more of them.",
    ),
    "classes": ("The classes", "The next two queries take any of these IRIs."),
    "class_profile": ("One class", "To choose the class, put its IRI in quotes in place of the null before AS wanted."),
    "draw_class": ("A class's sets", "An arrow to the class counts the members that have the set."),
    "sets": ("The largest sets", "To see an earlier version, put its name in place of null."),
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
    """The query's text, with the graph and the other parameters' defaults in place of the parameters."""
    values = query.defaults | {"graph": graph}
    body = re.sub(r"// :param .*\n", "", query.text)
    return re.sub(r"\$(\w+)", lambda parameter: json.dumps(values[parameter[1]]), body)


def _slide(title: str, *parts: str) -> str:
    return f'<slide class="row-fluid"><div class="col-sm-12"><h3>{title}</h3>{"".join(parts)}</div></slide>'


def _code(query: Query, graph: str) -> str:
    """A block that Browser copies into its editor when it is clicked."""
    text = html.escape(runnable(query, graph))
    return f'<figure><pre class="pre-scrollable code runnable" style="max-height: 11em">{text}</pre></figure>'


def guide(graph: str) -> str:
    """The tour of the library on one graph, as the HTML of a Browser guide."""
    slides = [
        _slide(
            "A tour of kglattice",
            "<p>Click a query to copy it into the editor, and run it there. The arrows lead through the tour.</p>",
            f"<p>The tour is of the graph <b>{html.escape(graph)}</b>. For another of these, run "
            "<code>kglattice browse --graph NAME</code>.</p>",
            _code(library()["graphs"], graph),
        )
    ]
    for name, (title, hint) in _TOUR.items():
        query = library()[name]
        slides.append(_slide(title, f"<p>{html.escape(query.question)} {hint}</p>", _code(query, graph)))
    other_queries = [query for query in library().values() if query.name not in (*_TOUR, "graphs")]
    entries = [f"<p>{html.escape(query.question)}</p>{_code(query, graph)}" for query in other_queries]
    slides.append(_slide("The rest of the library", *entries))
    page = f'<article class="guide"><carousel class="deck container-fluid">{"".join(slides)}</carousel></article>\n'
    # Browser does not read the page's own charset.
    return page.encode("ascii", "xmlcharrefreplace").decode()


def tour_file_name(server_folder: Path) -> str:
    """The name of one server's tour. The servers of all homes serve the same Browser folder."""
    return f"tour-{hashlib.sha256(os.fsencode(server_folder.resolve())).hexdigest()[:16]}.html"


def files(graph: str) -> dict[str, str]:
    """The style sheet and the tour, by file name, for the Browser of another server."""
    return {"kglattice.grass": _STYLE.read_text(), "kglattice.html": guide(graph)}


def favourites(graph: str) -> dict[str, str]:
    """The library's queries, ready to run, by file name. Browser names a favourite after its first comment."""
    return {f"{name}.cypher": runnable(query, graph) for name, query in library().items()}


def browser_folder(jars: Path) -> Path:
    """A folder with Neo4j Browser unpacked, and our style sheet added.

    It goes ahead of Browser's jar on the class path, and so is served in the jar's place.
    """
    added_files = {"kglattice.grass": _STYLE.read_text()}

    def unpack(work: Path) -> Path:
        root = work / "root"
        (jar,) = jars.glob("neo4j-browser-*.jar")
        with zipfile.ZipFile(jar) as archive:
            archive.extractall(root, [name for name in archive.namelist() if name.startswith("browser/")])
        for name, text in added_files.items():
            (root / "browser" / name).write_text(text, encoding="utf-8")
        return root

    digest = hashlib.sha256(json.dumps([jars.name, added_files]).encode()).hexdigest()[:12]
    return made_once(jars.with_name(f"browser-{digest}"), unpack)
