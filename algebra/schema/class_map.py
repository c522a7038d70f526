"""The map of a version: its classes and its groups of untyped subjects, and the links between them."""

from collections.abc import Callable, Collection, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ...base.display.shown import shown
from ...base.wording.short_names import UNTYPED
from ..arrays.ragged import Array
from .counts import OUTSIDE, Counts, nodes_of_combinations
from .group_names import name_groups


@shown
class MapNode(NamedTuple):
    """A class, or a group of untyped subjects with similar sets.

    Args:
        id: The class's IRI, or for a group "untyped-1" and so on, from the largest.
        name: The class's short name, or the properties that tell the group from the others.
        of_class: The class's IRI, or None for a group. JSON calls it "class".
        subjects: The number of its members.
        properties: The members that have each property, commonest first.
        includes: On a page, the members of each class that has nine tenths of them in this one, and no box.
    """

    id: str
    name: str
    of_class: str | None
    subjects: int
    properties: dict[str, int]
    includes: dict[str, int]

    def _json_value(self) -> dict[str, Any]:
        return {"class" if field == "of_class" else field: value for field, value in self._asdict().items()}


@shown
class MapLink(NamedTuple):
    """The statements that lead by one property from the members of one node to those of another.

    Args:
        source: The id of the subjects' node. JSON calls it "from".
        property: The property's IRI.
        target: The id of the objects' node, or None for objects that are no subjects. JSON calls it "to".
        links: The number of statements.
        subjects: The number of their distinct subjects.
        fan_out: The links for each of those subjects.
    """

    source: str
    property: str
    target: str | None
    links: int
    subjects: int
    fan_out: float

    def _json_value(self) -> dict[str, Any]:
        return {{"source": "from", "target": "to"}.get(field, field): value for field, value in self._asdict().items()}


class ClassMap:
    """The whole map, of which only the parts that are asked for become objects. `short` names an IRI."""

    def __init__(self, counts: Counts, short: Callable[[str], str]) -> None:
        self.counts = counts
        self._short = short
        self.groups = [number for number, iri in enumerate(counts.classes) if iri is None]
        self.ids = [iri or f"{UNTYPED}-{number - self.groups[0] + 1}" for number, iri in enumerate(counts.classes)]
        self._in_combinations = nodes_of_combinations(counts.members, len(counts.classes)).tocsc()
        self._combination_sizes = np.bincount(counts.cells.combinations, counts.cells.subjects).astype(np.int64)
        self.sizes: Array = self._combination_sizes @ self._in_combinations

    def node(self, number: int, includes: Sequence[int] = ()) -> MapNode:
        """One node, which stands for the classes that it `includes` too."""
        iri = self.counts.classes[number]
        name = self._group_names[number] if iri is None else self._short(iri)
        included = {self.ids[other]: int(self.sizes[other]) for other in includes}
        return MapNode(self.ids[number], name, iri, int(self.sizes[number]), self._holders(number), included)

    def links(self, rows: Array) -> list[MapLink]:
        """These rows of the counts' arrows, most links first."""
        links = []
        for source, used, target, statements, subjects in zip(
            *(column[rows].tolist() for column in self.counts.arrows), strict=True
        ):
            ends = (self.ids[source], self.counts.properties[used], None if target == OUTSIDE else self.ids[target])
            links.append(MapLink(*ends, statements, subjects, statements / subjects))
        return sorted(links, key=lambda link: (-link.links, link.source, link.property, link.target or ""))

    @cached_property
    def is_plain_link(self) -> Array:
        """A mask of the arrows whose property is not the one that gives the classes."""
        typing = [number for number, iri in enumerate(self.counts.properties) if iri in self.counts.class_properties]
        return ~np.isin(self.counts.arrows.properties, typing)

    def links_among(self, nodes: Collection[int]) -> list[MapLink]:
        """The plain links that lead from one of these nodes to one of them, or outside."""
        arrows = self.counts.arrows
        is_among = np.isin(arrows.sources, list(nodes)) & np.isin(arrows.targets, [*nodes, OUTSIDE])
        return self.links(np.flatnonzero(is_among & self.is_plain_link))

    def common_members(self, nodes: Sequence[int]) -> Array:
        """A square array with the number of subjects that are in both of any two of these nodes."""
        chosen = self._in_combinations[:, list(nodes)]
        return np.asarray((chosen.T @ chosen.multiply(self._combination_sizes[:, None])).toarray())

    def members_of_any(self, nodes: Sequence[int]) -> int:
        """The number of subjects that are in at least one of these nodes."""
        return int(self._combination_sizes[np.unique(self._in_combinations[:, list(nodes)].indices)].sum())

    def coverage(self, number: int) -> dict[str, float]:
        """The share of a node's members that have each property."""
        return {iri: subjects / self.sizes[number] for iri, subjects in self._holders(number).items()}

    def _holders(self, number: int) -> dict[str, int]:
        nodes, properties, subjects = self.counts.holders
        rows = slice(*np.searchsorted(nodes, np.array([number, number + 1], nodes.dtype)))
        ranked = sorted(zip((-subjects[rows]).tolist(), properties[rows].tolist(), strict=True))
        return {self.counts.properties[used]: -negated for negated, used in ranked}

    @cached_property
    def _group_names(self) -> dict[int, str]:
        return dict(zip(self.groups, name_groups(list(map(self.coverage, self.groups)), self._short), strict=True))
