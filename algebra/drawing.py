"""Lays the largest sets of a lattice out in layers, and draws them. Inclusion runs from left to right."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from html import escape
from typing import NamedTuple

import numpy as np

from .base.arrays import Array
from .base.property_names import Names
from .order.family import Family

_NAMES_IN_CAPTION = 3
Captions = Callable[[tuple[str, ...]], list[str]]  # the lines that say what a set is


class Node(NamedTuple):
    id: str
    properties: tuple[str, ...]
    subjects: int
    at_least: int
    caption: list[str]
    layer: int
    row: float


@dataclass(frozen=True)
class Drawing:
    """`edges` are the direct inclusions among the sets shown, whatever lies between them in the whole lattice."""

    nodes: list[Node]
    edges: list[tuple[int, int]]
    summary: str

    @classmethod
    def of(
        cls, family: Family, all_counts: Array, names: Names | Captions, limit: int | None, things: str = "subjects"
    ) -> Drawing:
        from .order.hasse import hasse, transitive

        rows = family.largest(all_counts, limit)
        total = int(all_counts.sum())
        shown, counts = family.take(rows), all_counts[rows].tolist()
        sets, edges = list(shown), sorted((lower, upper) for lower, upper in hasse(shown).edges.tolist())
        below: list[list[int]] = [[] for _ in sets]
        for lower, upper in edges:
            below[upper].append(lower)
        layers = [0] * len(sets)
        for node in np.argsort(shown.sizes, kind="stable").tolist():
            layers[node] = max((layers[lower] + 1 for lower in below[node]), default=0)
        frequency = Counter(iri for one in sets for iri in one)

        def caption(node: int) -> list[str]:
            """What it adds to the nearest set below it, or all that it has; the most telling first."""
            if isinstance(names, Names):
                base = max((sets[lower] for lower in below[node]), key=len, default=())
                own = sorted(set(sets[node]) - set(base), key=lambda iri: (frequency[iri], iri))
                lines = ["+" * bool(base) + names.readable(iri) for iri in own]
            else:
                lines = names(sets[node])
            cut = _NAMES_IN_CAPTION - 1
            return lines if len(lines) <= _NAMES_IN_CAPTION else [*lines[:cut], f"and {len(lines) - cut} more"]

        ids, at_least, heights = (
            shown.ids.astype(str).tolist(),
            transitive(family, all_counts)[rows].tolist(),
            _rows(layers, edges),
        )
        nodes = list(map(Node, ids, sets, counts, at_least, map(caption, range(len(sets))), layers, heights))
        share = f", which hold {sum(counts) / total:.0%} of" if len(rows) < len(family) else ", with"
        which = f"The {len(rows):,} largest of {len(family):,}" if len(rows) < len(family) else f"All {len(rows):,}"
        return cls(nodes, edges, f"{which} sets{share} {total:,} {things}.")


def _rows(layers: list[int], edges: list[tuple[int, int]]) -> list[float]:
    """Sweep each layer towards the mean height of its neighbours, which uncrosses most edges."""
    beside: list[list[int]] = [[] for _ in layers]
    for lower, upper in edges:
        beside[lower].append(upper)
        beside[upper].append(lower)
    columns = [[n for n, own in enumerate(layers) if own == layer] for layer in range(max(layers, default=-1) + 1)]
    tallest, rows = max(map(len, columns), default=0), [0.0] * len(layers)
    for sweep in range(9):
        for column in columns if sweep % 2 == 0 else reversed(columns):
            if sweep:
                column.sort(
                    key=lambda node: np.mean([rows[other] for other in beside[node]]) if beside[node] else np.inf
                )
            for place, node in enumerate(column):
                rows[node] = (place + 0.5) * tallest / len(column) - 0.5
    return rows


def shortened(text: str, length: int) -> str:
    return text if len(text) <= length else text[: length - 1] + "…"


def _xml(text: str) -> str:
    return escape(re.sub(r"[\x00-\x1f\ufffe\uffff]", " ", text))


def to_svg(drawing: Drawing, title: str = "") -> str:
    width, height, across, down, margin, top = 200, 68, 250, 80, 16, 44
    corners = [(margin + node.layer * across, top + node.row * down) for node in drawing.nodes]
    right = max(max((x for x, _ in corners), default=0) + width + margin, 720)
    bottom = max((y for _, y in corners), default=0) + height + margin
    largest = max((node.subjects for node in drawing.nodes), default=1)
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {right} {bottom:.0f}" width="{right}" '
        f'height="{bottom:.0f}" '
        'font-family="Helvetica, Arial, sans-serif" font-size="12" fill="#1a1a1a">',
        '<rect width="100%" height="100%" fill="white"/>',
        f'<text x="{margin}" y="24" font-size="13">{_xml(f"{title} {drawing.summary}".strip())}</text>',
    ]
    for lower, upper in drawing.edges:
        (x1, y1), (x2, y2) = corners[lower], corners[upper]
        x1, y1, y2 = x1 + width, y1 + height / 2, y2 + height / 2
        curve = f"M{x1} {y1:.0f}C{x1 + 30} {y1:.0f} {x2 - 30} {y2:.0f} {x2} {y2:.0f}"
        parts.append(f'<path d="{curve}" fill="none" stroke="#8fa3b8" stroke-width="1.3"/>')
    for node, (x, y) in zip(drawing.nodes, corners, strict=True):
        bar = (width - 2) * node.subjects / largest
        parts += [
            f'<g transform="translate({x} {y:.0f})"><title>{_xml(" ".join(node.properties))}</title>',
            f'<rect width="{width}" height="{height}" rx="4" fill="#f4f8fc" stroke="#3b78b5"/>',
            f'<rect x="1" y="1" width="{bar:.1f}" height="19" rx="3" fill="#bbd7f0"/>',
            f'<text x="7" y="15" font-weight="bold">{node.subjects:,}</text>',
            *(
                f'<text x="7" y="{34 + 14 * i}">{_xml(shortened(line, 31))}</text>'
                for i, line in enumerate(node.caption)
            ),
            "</g>",
        ]
    return "\n".join([*parts, "</svg>\n"])


def to_dot(drawing: Drawing, title: str = "") -> str:
    def quoted(*lines: str) -> str:
        spelled = (line.replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;") for line in lines)
        return '"' + "\\n".join(spelled) + '"'

    lines = [
        "digraph lattice {",
        f"  rankdir=LR; label={quoted(f'{title} {drawing.summary}'.strip())}; node [shape=box];",
    ]
    lines += [f'  "{node.id}" [label={quoted(f"{node.subjects:,}", *node.caption)}];' for node in drawing.nodes]
    lines += [f'  "{drawing.nodes[lower].id}" -> "{drawing.nodes[upper].id}";' for lower, upper in drawing.edges]
    return "\n".join([*lines, "}\n"])


def to_mermaid(drawing: Drawing, title: str = "") -> str:
    def text(line: str) -> str:
        return re.sub(r"[^A-Za-z0-9 ,]", lambda match: f"#{ord(match[0])};", line)

    lines = ["flowchart LR", f"  %% {drawing.summary}"]
    for number, node in enumerate(drawing.nodes):
        lines.append(f'  n{number}["{"<br>".join(map(text, [f"{node.subjects:,}", *node.caption]))}"]')
    return "\n".join([*lines, *(f"  n{lower} --> n{upper}" for lower, upper in drawing.edges), ""])
