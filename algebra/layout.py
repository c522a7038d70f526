"""Lays the largest sets of a lattice, or its largest concepts, out in layers. Inclusion runs from left to right."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from itertools import chain

import numpy as np

from ..base.drawing.picture import Drawing, Edge, Node, SetClass
from ..base.wording.short_names import Names
from .arrays.ragged import Array
from .order.concepts import ConceptLattice
from .order.family import Family, set_id
from .order.superset_sums import sums_over_supersets

Captions = Callable[[tuple[str, ...]], list[str]]  # from a set's properties to the lines that describe it

_MAX_CAPTION_LINES = 3
_LAYOUT_SWEEPS = 8
_BOTTOM_CAPTION = "no properties"


# From the ids of some sets to the commonest class of each, by id. Sets that have none are left out.
SetClasses = Callable[[Array], Mapping[str, SetClass]]


def draw_sets(
    family: Family,
    all_counts: Array,
    names: Names | Captions,
    limit: int | None,
    noun: str = "subjects",
    classes: SetClasses | None = None,
    transitive_counts: Array | None = None,
) -> Drawing:
    """Lay out the sets with the largest counts.

    Args:
        family: All the sets.
        all_counts: The count of each.
        names: The names of the properties, or a function that gives a set's caption.
        limit: The most sets to show. None or 0 shows all.
        noun: The plural noun for what is counted, which the summary uses.
        classes: A function that gives the commonest classes of the sets shown.
        transitive_counts: Those of all the sets, if they are not the sums of `all_counts`.
    """
    from .order.hasse import hasse  # numba is slow to import

    rows = family.largest(all_counts, limit)
    shown = family.take(rows)
    sets = list(shown)
    edges = sorted((lower, upper) for lower, upper in hasse(shown).edges.tolist())

    ids = shown.ids.astype(str).tolist()
    counts = all_counts[rows].tolist()
    if transitive_counts is None:
        (at_least,) = sums_over_supersets(family, rows, all_counts[None]).tolist()
    else:
        at_least = transitive_counts[rows].tolist()
    if isinstance(names, Names):
        captions = [[sign + names.readable(iri) for iri in added] for sign, added in added_properties(sets, edges)]
    else:
        captions = list(map(names, sets))
    class_of = classes(shown.ids) if classes else {}
    nodes = list(map(Node, ids, sets, counts, at_least, map(_abridged, captions), map(class_of.get, ids)))
    return _laid_out(nodes, edges, _summary(counts, all_counts, noun))


def draw_concepts(lattice: ConceptLattice, names: Names, *, is_whole: bool) -> Drawing:
    """Lay out formal concepts, which come largest first. Each has the size of its extent."""
    intents = [concept.intent for concept in lattice.concepts]
    captions = _concept_captions(intents, lattice.edges, names)
    nodes = [
        Node(set_id(intent), intent, subjects, subjects, _abridged(caption))
        for (intent, subjects), caption in zip(lattice.concepts, captions, strict=True)
    ]
    amount = f"All {len(nodes):,}" if is_whole else f"The {len(nodes):,} largest"
    summary = f"{amount} concepts, each with the subjects that have at least its properties."
    return _laid_out(nodes, list(lattice.edges), summary)


def with_top(drawing: Drawing, properties: tuple[str, ...], subjects: int) -> Drawing:
    """The drawing with the set of all these properties, which so many subjects have, above every other."""
    if any(node.properties == properties for node in drawing.nodes):
        return drawing
    top = Node(set_id(properties), properties, subjects, subjects, [f"all {len(properties):,} properties"])
    maximal = sorted(set(range(len(drawing.nodes))) - {lower for lower, _ in drawing.edges})
    return _laid_out(
        [*drawing.nodes, top], drawing.edges + [(node, len(drawing.nodes)) for node in maximal], drawing.summary
    )


def with_bottom(drawing: Drawing, all_subjects: int) -> Drawing:
    """The drawing with the empty set below every other."""
    bottom = Node(set_id(()), (), 0, all_subjects, [_BOTTOM_CAPTION])
    minimal = sorted(set(range(len(drawing.nodes))) - {upper for _, upper in drawing.edges})
    return _laid_out(
        [*drawing.nodes, bottom], drawing.edges + [(len(drawing.nodes), node) for node in minimal], drawing.summary
    )


def _laid_out(nodes: list[Node], edges: list[Edge], summary: str) -> Drawing:
    """The drawing of these nodes, with each one's layer and row worked out anew."""
    layers = _layers(np.array([len(node.properties) for node in nodes]), _below(edges, len(nodes)))
    places = zip(nodes, layers, _rows(layers, edges), strict=True)
    return Drawing([node._replace(layer=layer, row=row) for node, layer, row in places], edges, summary)


def _below(edges: list[Edge], node_count: int) -> list[list[int]]:
    """For each node, the nodes directly below it."""
    below: list[list[int]] = [[] for _ in range(node_count)]
    for lower, upper in edges:
        below[upper].append(lower)
    return below


def added_properties(sets: list[tuple[str, ...]], edges: list[Edge]) -> Iterator[tuple[str, list[str]]]:
    """For each set, "+" and what it adds to the largest set below it, or else "" and all that it has. Rarest first."""
    rarity = _rarity_among(sets)
    for properties, lower_nodes in zip(sets, _below(edges, len(sets)), strict=True):
        base = max((sets[lower] for lower in lower_nodes), key=len, default=())
        yield "+" if base else "", sorted(set(properties) - set(base), key=rarity)


def _concept_captions(intents: list[tuple[str, ...]], edges: list[Edge], names: Names) -> Iterator[list[str]]:
    """Each concept's caption: after "+", the properties that no broader one has.

    One that only joins broader ones has instead, after "&", its properties beyond those of the broadest.
    """
    rarity = _rarity_among(intents)
    for intent, broader in zip(intents, _below(edges, len(intents)), strict=True):
        new = set(intent).difference(*(intents[node] for node in broader))
        if new or not broader:
            yield [("+" if broader else "") + names.readable(iri) for iri in sorted(new)] or [_BOTTOM_CAPTION]
        else:
            yield [f"& {names.readable(iri)}" for iri in sorted(set(intent) - set(intents[0]), key=rarity)]


def _rarity_among(sets: list[tuple[str, ...]]) -> Callable[[str], tuple[int, str]]:
    """A sort key that puts first the properties which fewest of these sets have."""
    frequency = Counter(chain.from_iterable(sets))
    return lambda iri: (frequency[iri], iri)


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


def _rows(layers: list[int], edges: list[Edge]) -> list[float]:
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
