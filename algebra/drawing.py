"""Lays the largest sets of a lattice out in layers, and draws them. Inclusion runs from left to right."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from html import escape
from itertools import accumulate, chain
from typing import NamedTuple

import numpy as np

from .base.arrays import Array
from .base.property_names import Names
from .order.family import Family
from .order.superset_sums import sums_over_supersets

Captions = Callable[[tuple[str, ...]], list[str]]  # from a set's properties to the lines that describe it

_MAX_CAPTION_LINES = 3
_LAYOUT_SWEEPS = 8

# The measures of the SVG, in pixels.
_BOX_WIDTH = 200
_BOX_HEIGHT = 68
_LAYER_PITCH = 250
_ROW_PITCH = 80
_MARGIN = 16
_HEADING_HEIGHT = 44
_MIN_WIDTH = 720
_EDGE_BEND = 30
_FIRST_CAPTION_BASELINE = 34
_CAPTION_LINE_HEIGHT = 14
_CHARACTERS_PER_LINE = 31  # at most; fewer fit in a box if they are wide
_TEXT_WIDTH = 188
_CLASS_COLOUR = "#1f5288"


class SetClass(NamedTuple):
    """A set's commonest class. `name` is how it is shown, and `share` the part of the set's subjects that have it."""

    iri: str
    name: str
    share: float

    @property
    def share_text(self) -> str:
        """What follows the name, such as ", 60%". It is empty if all the subjects have the class, and never 100%."""
        if self.share == 1:
            return ""
        return ", <1%" if self.share < 0.01 else f", {min(self.share, 0.99):.0%}"

    @property
    def caption(self) -> str:
        """The line with which the set's caption leads."""
        return self.name + self.share_text


# From the ids of some sets to the commonest class of each, by id. Sets that have none are left out.
SetClasses = Callable[[Array], Mapping[str, SetClass]]


class Node(NamedTuple):
    """A set in a drawing. `layer` is its position from the left, and `row` from the top."""

    id: str
    properties: tuple[str, ...]
    subjects: int
    at_least: int
    caption: list[str]
    layer: int
    row: float
    leading_class: SetClass | None

    @property
    def lines(self) -> list[str]:
        """The whole caption: the commonest class, if there is one, and then `caption`."""
        return [self.leading_class.caption, *self.caption] if self.leading_class else self.caption


@dataclass(frozen=True)
class Drawing:
    """The layout of some sets, and a sentence that says how much of the lattice they are.

    `edges` are the direct inclusions among the sets shown, whatever lies between them in the whole lattice. Each is
    (smaller, larger), as positions in `nodes`.
    """

    nodes: list[Node]
    edges: list[tuple[int, int]]
    summary: str

    @classmethod
    def of(
        cls,
        family: Family,
        all_counts: Array,
        names: Names | Captions,
        limit: int | None,
        noun: str = "subjects",
        classes: SetClasses | None = None,
    ) -> Drawing:
        """Lay out the sets with the largest counts.

        Args:
            family: All the sets.
            all_counts: The count of each.
            names: The names of the properties, or a function that gives a set's caption.
            limit: The most sets to show. None or 0 shows all.
            noun: The plural noun for what is counted, which the summary uses.
            classes: A function that gives the commonest classes of the sets shown.
        """
        from .order.hasse import hasse  # numba is slow to import

        rows = family.largest(all_counts, limit)
        shown = family.take(rows)
        sets = list(shown)
        edges = sorted((lower, upper) for lower, upper in hasse(shown).edges.tolist())
        below: list[list[int]] = [[] for _ in sets]
        for lower, upper in edges:
            below[upper].append(lower)

        ids = shown.ids.astype(str).tolist()
        counts = all_counts[rows].tolist()
        (at_least,) = sums_over_supersets(family, rows, all_counts[None]).tolist()
        captions = _added_properties(sets, below, names) if isinstance(names, Names) else map(names, sets)
        layers = _layers(shown.sizes, below)
        class_of = classes(shown.ids) if classes else {}
        columns = (ids, sets, counts, at_least, map(_abridged, captions), layers, _rows(layers, edges))
        nodes = list(map(Node, *columns, map(class_of.get, ids)))
        return cls(nodes, edges, _summary(counts, all_counts, noun))


def _added_properties(sets: list[tuple[str, ...]], below: list[list[int]], names: Names) -> Iterator[list[str]]:
    """Each set's caption: what it adds to the largest set below it, or else all that it has. The rarest come first."""
    frequency = Counter(chain.from_iterable(sets))
    for properties, lower_nodes in zip(sets, below, strict=True):
        base = max((sets[lower] for lower in lower_nodes), key=len, default=())
        added = sorted(set(properties) - set(base), key=lambda iri: (frequency[iri], iri))
        sign = "+" if base else ""
        yield [sign + names.readable(iri) for iri in added]


def _abridged(caption: list[str]) -> list[str]:
    if len(caption) <= _MAX_CAPTION_LINES:
        return caption
    kept = caption[: _MAX_CAPTION_LINES - 1]
    return [*kept, f"and {len(caption) - len(kept)} more"]


def _summary(shown_counts: list[int], all_counts: Array, noun: str) -> str:
    total = int(all_counts.sum())
    if len(shown_counts) == len(all_counts):
        return f"All {len(all_counts):,} sets, with {total:,} {noun}."
    share = sum(shown_counts) / total
    return f"The {len(shown_counts):,} largest of {len(all_counts):,} sets, which hold {share:.0%} of {total:,} {noun}."


def _layers(sizes: Array, below: list[list[int]]) -> list[int]:
    """Each node's layer, which is the length of the longest chain below it."""
    layers = [0] * len(below)
    for node in np.argsort(sizes, kind="stable").tolist():
        layers[node] = max((layers[lower] + 1 for lower in below[node]), default=0)
    return layers


def _rows(layers: list[int], edges: list[tuple[int, int]]) -> list[float]:
    """Each node's row. Sweeps to and fro sort each layer by its neighbours' mean row, which uncrosses most edges."""
    neighbours: list[list[int]] = [[] for _ in layers]
    for lower, upper in edges:
        neighbours[lower].append(upper)
        neighbours[upper].append(lower)
    columns: list[list[int]] = [[] for _ in range(max(layers, default=-1) + 1)]
    for node, layer in enumerate(layers):
        columns[layer].append(node)
    tallest = max(map(len, columns), default=0)
    rows = [0.0] * len(layers)

    def spread_evenly(column: list[int]) -> None:
        for position, node in enumerate(column):
            rows[node] = (position + 0.5) * tallest / len(column) - 0.5

    def mean_neighbour_row(node: int) -> float:
        if not neighbours[node]:
            return np.inf
        return float(np.mean([rows[neighbour] for neighbour in neighbours[node]]))

    for column in columns:
        spread_evenly(column)
    for _ in range(_LAYOUT_SWEEPS):
        columns.reverse()
        for column in columns:
            column.sort(key=mean_neighbour_row)
            spread_evenly(column)
    return rows


def _heading(drawing: Drawing, title: str) -> str:
    return f"{title} {drawing.summary}".strip()


def _label(node: Node) -> list[str]:
    return [f"{node.subjects:,}", *node.lines]


def to_svg(drawing: Drawing, title: str = "") -> str:
    """The drawing as an SVG document. A bar in each box shows the set's count relative to the largest."""
    class_height = _CAPTION_LINE_HEIGHT if any(node.leading_class for node in drawing.nodes) else 0
    box_height = _BOX_HEIGHT + class_height
    row_pitch = _ROW_PITCH + class_height
    corners = [(_MARGIN + node.layer * _LAYER_PITCH, _HEADING_HEIGHT + node.row * row_pitch) for node in drawing.nodes]
    width = max(max((x for x, _ in corners), default=0) + _BOX_WIDTH + _MARGIN, _MIN_WIDTH)
    height = max((y for _, y in corners), default=0) + box_height + _MARGIN
    largest_count = max((node.subjects for node in drawing.nodes), default=1)
    lines = [
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height:.0f}" width="{width}" '
        f'height="{height:.0f}" '
        'font-family="Helvetica, Arial, sans-serif" font-size="12" fill="#1a1a1a">',
        '<rect width="100%" height="100%" fill="white"/>',
        f'<text x="{_MARGIN}" y="24" font-size="13">{_xml_text(_heading(drawing, title))}</text>',
    ]
    for lower, upper in drawing.edges:
        lines.append(_svg_edge(corners[lower], corners[upper], box_height))
    for node, corner in zip(drawing.nodes, corners, strict=True):
        lines += _svg_box(node, corner, box_height, largest_count)
    return "\n".join([*lines, "</svg>\n"])


def _svg_edge(lower_corner: tuple[int, float], upper_corner: tuple[int, float], box_height: int) -> str:
    """A curve from the middle of one box's right side to the middle of another's left."""
    x1, y1 = lower_corner
    x2, y2 = upper_corner
    x1 += _BOX_WIDTH
    y1 += box_height / 2
    y2 += box_height / 2
    curve = f"M{x1} {y1:.0f}C{x1 + _EDGE_BEND} {y1:.0f} {x2 - _EDGE_BEND} {y2:.0f} {x2} {y2:.0f}"
    return f'<path d="{curve}" fill="none" stroke="#8fa3b8" stroke-width="1.3"/>'


def _svg_box(node: Node, corner: tuple[int, float], box_height: int, largest_count: int) -> list[str]:
    x, y = corner
    bar_width = (_BOX_WIDTH - 2) * node.subjects / largest_count
    leading = node.leading_class
    tooltip = " ".join([f"{leading.caption}:", *node.properties] if leading else node.properties)
    lines = [
        f'<g transform="translate({x} {y:.0f})"><title>{_xml_text(tooltip)}</title>',
        f'<rect width="{_BOX_WIDTH}" height="{box_height}" rx="4" fill="#f4f8fc" stroke="#3b78b5"/>',
        f'<rect x="1" y="1" width="{bar_width:.1f}" height="19" rx="3" fill="#bbd7f0"/>',
        f'<text x="7" y="15" font-weight="bold">{node.subjects:,}</text>',
    ]
    baseline = _FIRST_CAPTION_BASELINE
    if leading:
        text = _xml_text(_fitted(leading.name, leading.share_text))
        lines.append(f'<text x="7" y="{baseline}" font-style="italic" fill="{_CLASS_COLOUR}">{text}</text>')
        baseline += _CAPTION_LINE_HEIGHT
    for text in node.caption:
        lines.append(f'<text x="7" y="{baseline}">{_xml_text(_fitted(text))}</text>')
        baseline += _CAPTION_LINE_HEIGHT
    return [*lines, "</g>"]


def _fitted(text: str, ending: str = "") -> str:
    """The text, cut so that it fits in a box together with the ending, which is kept whole."""
    if len(text + ending) <= _CHARACTERS_PER_LINE and sum(map(_width, text + ending)) <= _TEXT_WIDTH:
        return text + ending
    ending = "…" + ending
    room = _TEXT_WIDTH - sum(map(_width, ending))
    widths = accumulate(map(_width, text[: _CHARACTERS_PER_LINE - len(ending)]))
    return text[: sum(width <= room for width in widths)] + ending


def _width(character: str) -> float:
    """About how wide a character of a caption is, in pixels."""
    if character in "MW@%…" or unicodedata.east_asian_width(character) in ("W", "F"):
        return 12
    if character in "mw":
        return 10
    if character in "fijlrtI .,:;/()-":
        return 3.4
    return 8.7 if character.isupper() else 6.7


def _xml_text(text: str) -> str:
    """Escape text for XML. Control characters and the two that XML forbids become spaces."""
    return escape(re.sub(r"[\x00-\x1f\ufffe\uffff]", " ", text))


def to_dot(drawing: Drawing, title: str = "") -> str:
    """The drawing in Graphviz's DOT language. Graphviz does its own layout."""
    nodes = drawing.nodes
    lines = [
        "digraph lattice {",
        f"  rankdir=LR; label={_dot_string([_heading(drawing, title)])}; node [shape=box];",
    ]
    lines += [f'  "{node.id}" [label={_dot_string(_label(node))}];' for node in nodes]
    lines += [f'  "{nodes[lower].id}" -> "{nodes[upper].id}";' for lower, upper in drawing.edges]
    return "\n".join([*lines, "}\n"])


def _dot_string(lines: list[str]) -> str:
    escaped = (line.replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;") for line in lines)
    return '"' + "\\n".join(escaped) + '"'


def to_mermaid(drawing: Drawing, title: str = "") -> str:
    """The drawing as a Mermaid flowchart, with its heading in the front matter."""
    lines = ["---", f"title: {_yaml_string(_heading(drawing, title))}", "---", "flowchart LR"]
    for number, node in enumerate(drawing.nodes):
        label = "<br>".join(map(_mermaid_text, _label(node)))
        lines.append(f'  n{number}["{label}"]')
    lines += [f"  n{lower} --> n{upper}" for lower, upper in drawing.edges]
    return "\n".join(lines) + "\n"


def _yaml_string(text: str) -> str:
    """Quote text for YAML. Each character that YAML, Mermaid or Markdown could take for syntax is escaped."""
    return '"' + re.sub(r"[^\w ,.:%/()-]", lambda match: f"\\U{ord(match[0]):08x}", text) + '"'


def _mermaid_text(text: str) -> str:
    """Write each character that Mermaid could take for syntax as its entity code."""
    return re.sub(r"[^A-Za-z0-9 ,]", lambda match: f"#{ord(match[0])};", text)
