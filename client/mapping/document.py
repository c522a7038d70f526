"""The map as the API returns it, and the forms in which it is written."""

import json
import os
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ...algebra import UsageError
from ...algebra.schema.class_map import ClassMap, MapLink, MapNode
from ...algebra.schema.page import Page
from ...base.arguments.checks import checked
from ...base.display.naming import named_like
from ...base.display.shown import Shown
from ...base.drawing import boxes
from ...base.results.files import refuse_to_overwrite, write_chunks
from ...base.results.rows import Rows, to_json_value
from ...base.wording.short_names import Names
from .picture import picture_of, summary_of

if TYPE_CHECKING:
    import networkx as nx

FORMATS = ("mermaid", "dot", "svg", "graphml", "networkx")
_FORMAT_BY_EXTENSION = {"mmd": "mermaid", "gv": "dot", "json": "networkx"}  # any other is its format's name
_MOST_LAID_OUT = 250  # arrows. Graphviz takes minutes for many more, and nobody could read them.


@checked
class SchemaMap(Shown):
    """Which classes link to which: one page of a version's map, or all of it. Get it from `schema` or `Store.schema`.

    Args:
        title: What it is the map of.
        whole: The whole map.
        page: The part to show.
        names: The short names of its classes and properties.
        files: Those that it was read from, which it must not overwrite.

    Attributes:
        title: As given.
        summary: Some sentences on what it shows and what it leaves out.
        estimated: Whether the figures of its links come from a sample.
    """

    def __init__(self, title: str, whole: ClassMap, page: Page, names: Names, files: list[Path]) -> None:
        self.title = title
        self.summary = summary_of(page, whole.counts.share)
        self.estimated = whole.counts.share < 1
        self._class_properties = whole.counts.class_properties
        self._page = page
        self._names = names
        self._files = files

    def __repr__(self) -> str:
        return f"<SchemaMap of {self.title}: {len(self._page.nodes):,} nodes, {len(self._page.links):,} links>"

    @property
    def nodes(self) -> Rows[MapNode]:
        """The classes and the groups of untyped subjects, largest first."""
        return named_like(Rows(self._page.nodes), self)

    @property
    def links(self) -> Rows[MapLink]:
        """The links, with the most statements first. On a page, those that lead outside come last."""
        return named_like(Rows(self._page.links), self)

    def to_dict(self) -> dict[str, Any]:
        """The map as `kglattice schema --json` prints it."""
        page = self._page
        left_out = {
            "nodes": page.all_classes + page.all_groups - len(page.nodes),
            "links": page.all_links - len(page.links),
        }
        parts = {"nodes": to_json_value(page.nodes), "links": to_json_value(page.links)}
        return parts | {"estimated": self.estimated, "left_out": left_out}

    def to_networkx(self) -> "nx.MultiDiGraph[str]":
        """The map as a graph, whose edges have their properties as keys. Links that lead outside are no edges."""
        import networkx as nx  # slow to import

        graph: nx.MultiDiGraph[str] = nx.MultiDiGraph(name=self.title, estimated=self.estimated)
        for node in self._page.nodes:
            graph.add_node(node.id, name=node.name, subjects=node.subjects, is_class=node.of_class is not None)
        for source, iri, target, links, subjects, fan_out in self._page.links:
            if target is not None:
                figures = {"links": links, "subjects": subjects, "fan_out": fan_out}
                graph.add_edge(source, target, iri, property=iri, name=self._names.readable(iri), **figures)
        return graph

    def text(self, format: str = "mermaid") -> str:
        """The map in one of the formats that other programs read.

        Args:
            format: "mermaid", "dot", "svg", "graphml", or "networkx" for that library's node-link JSON.
        """
        if checked_format(format) in ("graphml", "networkx"):
            return self._graph_text(format)
        picture = picture_of(
            self._page.nodes,
            [(link, "") for link in self._page.links],
            self._names,
            heading=f"{self.title}. {self.summary}",
            hidden=self._class_properties,
            is_estimate=self.estimated,
        )
        if format == "svg" and sum(len(arrow.rows) for arrow in picture.arrows) > _MOST_LAID_OUT:
            raise UsageError(f"Over {_MOST_LAID_OUT} arrows make no picture. Lower --limit, or write dot or graphml.")
        return boxes.WRITERS[format](picture)

    def save(self, path: str | os.PathLike[str], *, format: str | None = None) -> None:
        """Write the map to a file.

        Args:
            path: The file.
            format: As for `text`. By default the extension tells: .mmd, .dot, .gv, .svg, .graphml or .json.
        """
        for source in filter(Path.exists, self._files):
            refuse_to_overwrite(source, Path(path))
        write_chunks(path, [self.text(format or format_of(Path(path))).encode()])

    def _graph_text(self, format: str) -> str:
        import networkx as nx

        if format == "networkx":
            return json.dumps(nx.node_link_data(self.to_networkx(), edges="edges")) + "\n"
        graph = self.to_networkx()
        for number, (*_, values) in enumerate(graph.edges(data=True)):
            values["id"] = f"e{number}"  # GraphML wants one for each edge, and the keys repeat
        return "\n".join(nx.generate_graphml(graph, edge_id_from_attribute="id")) + "\n"

    def _notebook_fields(self) -> dict[str, Any]:
        sizes = [{"name": node.name, "subjects": node.subjects} for node in self._page.nodes]
        return {"summary": self.summary, "nodes": sizes, "links": self.links}


def checked_format(format: str) -> str:
    """The name of a format, which is refused unless a map can be written in it."""
    if format not in FORMATS:
        raise UsageError(f"A map cannot be written as {format!r}. Pass --format with one of: {', '.join(FORMATS)}.")
    return format


def format_of(path: Path) -> str:
    """The format that a file's extension stands for."""
    extension = path.suffix[1:].lower()
    return checked_format(_FORMAT_BY_EXTENSION.get(extension, extension))
