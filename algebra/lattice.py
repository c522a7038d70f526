"""The characteristic sets of one version, with their counts, ordered by inclusion."""

from __future__ import annotations

from collections.abc import Collection, Hashable, Iterable, Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

import numpy as np
import pyarrow as pa

from .base.arrays import Array
from .base.errors import UsageError
from .base.property_names import Names
from .diff import Diff, apply_flows, flow_over
from .drawing import Drawing, to_svg
from .order.concepts import ConceptLattice, Context, Neighbourhood
from .order.family import Family, set_id, union

if TYPE_CHECKING:
    import networkx as nx


class CharSet(NamedTuple):
    """A characteristic set and its count."""

    id: str
    properties: tuple[str, ...]
    subjects: int


class SubjectSets(Protocol):
    """Knows the set of each subject behind a lattice's counts, and so can give a diff."""

    def since(self, old: Any) -> Diff: ...


class Lattice:
    """Characteristic sets with positive counts. Two sets need not have a unique join, despite the name.

    >>> lattice = Lattice.from_counts({frozenset("dn"): 1, frozenset("dns"): 2})
    >>> lattice
    <Lattice of 2 sets, 3 subjects>
    >>> lattice.exact("d", "n"), lattice.at_least("d", "n"), len(lattice.edges)
    (1, 3, 1)

    Make one with `from_counts` or `from_subjects`, or get one from a store.
    """

    def __init__(self, family: Family, counts: Array, extents: SubjectSets | None = None) -> None:
        self._family = family if counts.all() else family.take(np.flatnonzero(counts))
        self._counts: Array = counts[counts != 0].astype(np.int64, copy=False)
        self._counts.flags.writeable = False
        self._extents = extents

    @classmethod
    def from_counts(cls, counts: Mapping[Any, int]) -> Lattice:
        """From the number of subjects that have each set of properties."""
        family, rows = Family.of(map(_as_set, counts))
        numbers = np.array(list(counts.values()), np.float64)
        if not np.all((numbers >= 0) & (numbers % 1 == 0)):
            raise UsageError("A count is negative or fractional. Give whole numbers of subjects.")
        if numbers[rows < 0].any():
            raise UsageError("A subject has at least one property. Leave out the empty set.")
        return cls(family, np.bincount(rows[rows >= 0], numbers[rows >= 0], len(family)))

    @classmethod
    def from_subjects(cls, subjects: Mapping[Any, Collection[str]]) -> Lattice:
        """From each subject's properties. Such lattices can be subtracted."""
        sets = {subject: frozenset(properties) for subject, properties in subjects.items() if properties}
        family, rows = Family.of(sets.values())
        return cls(family, np.bincount(rows, minlength=len(family)), _SubjectsInMemory(sets))

    def __len__(self) -> int:
        return len(self._counts)

    def __repr__(self) -> str:
        return f"<Lattice of {len(self):,} sets, {self.subjects:,} subjects>"

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Lattice):
            return NotImplemented
        _, (mine, theirs) = counts_together([self, other])
        return bool(np.array_equal(mine, theirs))

    def __sub__(self, old: Lattice) -> Diff:
        """`new - old`: how many subjects went from each set to each other."""
        if not isinstance(old, Lattice):
            return NotImplemented
        if self._extents is None or type(self._extents) is not type(old._extents):
            raise UsageError(
                "Counts alone do not say which subjects moved. "
                "Subtract two versions of one stored graph, or two lattices made by Lattice.from_subjects."
            )
        return self._extents.since(old._extents)

    def __add__(self, change: Diff) -> Lattice:
        """`lattice + diff`: the counts after each set's subjects move in the same shares again."""
        if not isinstance(change, Diff):
            return NotImplemented
        family, (own_rows, diff_rows) = union([self._family, change.family])
        counts = np.zeros(len(family), np.int64)
        counts[own_rows] = self._counts
        return Lattice(family, apply_flows(counts, [flow_over(change, diff_rows)], steps=1))

    @property
    def subjects(self) -> int:
        return int(self._counts.sum())

    @cached_property
    def properties(self) -> tuple[str, ...]:
        """The properties that some subject has, sorted."""
        used = np.zeros(len(self._family.properties), bool)
        used[self._family.members] = True
        return tuple(self._family.properties[i] for i in np.flatnonzero(used))

    def __getitem__(self, row: int) -> frozenset[str]:
        """The set in a row of `counts`, `transitive_counts` and `edges`."""
        return frozenset(self._family[range(len(self))[row]])

    @property
    def family(self) -> Family:
        """The sets as arrays, in the order of `counts`. Read-only."""
        return self._family

    @property
    def counts(self) -> Array:
        """For each set, the subjects that have exactly its properties. Read-only."""
        return self._counts

    @cached_property
    def transitive_counts(self) -> Array:
        """For each set, the subjects that have at least its properties."""
        from .order.hasse import transitive

        return transitive(self._family, self._counts)

    @cached_property
    def edges(self) -> Array:
        """The direct inclusions, as an array of rows (smaller, larger), without the bottom and the top."""
        from .order.hasse import hasse

        return hasse(self._family).edges

    def exact(self, *properties: str) -> int:
        """The subjects that have these properties and no other."""
        return self._family.exact_and_at_least(self._counts, self._resolve(properties))[0]

    def at_least(self, *properties: str) -> int:
        """The subjects that have these properties, whatever else they have."""
        return self._family.exact_and_at_least(self._counts, self._resolve(properties))[1]

    def property_counts(self) -> dict[str, int]:
        """For each property, the subjects that have it."""
        totals = self._family.totals(self._counts).tolist()
        return {iri: total for iri, total in zip(self._family.properties, totals, strict=True) if total}

    def sets(self, limit: int | None = None) -> list[CharSet]:
        """The sets, largest count first, then by id."""
        rows = self._family.largest(self._counts, limit)
        chosen = self._family.take(rows)
        return list(map(CharSet, chosen.ids.astype(str).tolist(), chosen, self._counts[rows].tolist()))

    def concept(self, *properties: str) -> Neighbourhood:
        """The formal concept of these properties, whose intent adds all that their subjects always have."""
        return Context(self._family, self._counts).neighbourhood(self._resolve(properties))

    def concepts(self, *, min_support: int = 1, max_concepts: int = 10_000) -> ConceptLattice:
        """The concepts with at least `min_support` subjects. They can be exponentially many, hence the cap."""
        return Context(self._family, self._counts).lattice(min_support, max_concepts)

    def to_dict(self) -> dict[frozenset[str], int]:
        return dict(zip(map(frozenset, self._family), self._counts.tolist(), strict=True))

    def to_arrow(self) -> pa.Table:
        """The sets, largest first: id, properties and subjects."""
        rows = self._family.largest(self._counts, None)
        sets = self._family.take(rows)
        iris = pa.array(sets.properties, pa.string()).take(sets.members)
        lists = pa.LargeListArray.from_arrays(sets.offsets, iris)
        return pa.table(
            {"id": pa.array(sets.ids.astype(str), pa.string()), "properties": lists, "subjects": self._counts[rows]}
        )

    def to_pandas(self) -> Any:
        return self.to_arrow().to_pandas()

    def _repr_svg_(self) -> str:
        return to_svg(Drawing.of(self._family, self._counts, self._names, 25))

    def to_networkx(self, *, bounds: bool = True) -> nx.DiGraph[frozenset[str]]:
        """The Hasse diagram, with edges from smaller to larger, and with the bottom and the top unless told not.

        A node is a frozenset of properties. It has the attributes `id`, `subjects` and `at_least`.
        """
        import networkx as nx

        graph: nx.DiGraph[frozenset[str]] = nx.DiGraph()
        nodes = list(map(frozenset, self._family))
        for node, count, at_least in zip(nodes, self._counts.tolist(), self.transitive_counts.tolist(), strict=True):
            graph.add_node(node, id=set_id(node), subjects=count, at_least=at_least)
        graph.add_edges_from((nodes[lower], nodes[upper]) for lower, upper in self.edges.tolist())
        if bounds:
            bottom, top = frozenset[str](), frozenset(self.properties)
            graph.add_node(bottom, id=set_id(bottom), subjects=0, at_least=self.subjects)
            graph.add_edges_from([(bottom, node) for node in nodes if not graph.in_degree(node)])
            if top not in graph:
                graph.add_node(top, id=set_id(top), subjects=0, at_least=0)
                graph.add_edges_from([(node, top) for node in nodes if not graph.out_degree(node)])
        return graph

    @cached_property
    def _names(self) -> Names:
        return Names(self._family.properties)

    def _resolve(self, properties: Iterable[str]) -> set[str]:
        return set(map(self._names.resolve, properties))


def counts_together(lattices: Iterable[Lattice]) -> tuple[Family, Array]:
    """All the sets of these lattices, and a line of counts over them for each lattice."""
    lattices = list(lattices)
    family, rows = union([lattice.family for lattice in lattices])
    counts = np.zeros((len(lattices), len(family)), np.int64)
    for line, lattice, found in zip(counts, lattices, rows, strict=True):
        line[found] = lattice.counts
    return family, counts


def _as_set(properties: Iterable[str]) -> Iterable[str]:
    if isinstance(properties, str):
        raise UsageError(f"{properties!r} is one string. Give a set of properties as a frozenset or a tuple.")
    return properties


class _SubjectsInMemory(NamedTuple):
    sets: dict[Hashable, frozenset[str]]

    def since(self, old: _SubjectsInMemory) -> Diff:
        subjects = old.sets | self.sets
        return Diff.from_moves((old.sets.get(subject, ()), self.sets.get(subject, ()), 1) for subject in subjects)
