"""Lays the largest sets of a lattice out in layers. Inclusion runs from left to right."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from itertools import chain
from typing import NamedTuple

import numpy as np

from ..base.arrays import Array
from ..base.property_names import Names
from ..order.family import Family
from ..order.superset_sums import sums_over_supersets

Captions = Callable[[tuple[str, ...]], list[str]]  # from a set's properties to the lines that describe it

_MAX_CAPTION_LINES = 3
_LAYOUT_SWEEPS = 8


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

    @property
    def label(self) -> list[str]:
        """Its count, and then its `lines`."""
        return [f"{self.subjects:,}", *self.lines]


@dataclass(frozen=True)
class Drawing:
    """The layout of some sets, and a sentence that says how much of the lattice they are.

    `edges` are the direct inclusions among the sets shown, whatever lies between them in the whole lattice. Each is
    (smaller, larger), as positions in `nodes`.
    """

    nodes: list[Node]
    edges: list[tuple[int, int]]
    summary: str

    def heading(self, title: str) -> str:
        """The line above the picture."""
        return f"{title} {self.summary}".strip()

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
        from ..order.hasse import hasse  # numba is slow to import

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
