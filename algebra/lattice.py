"""The characteristic sets of one version, with their counts, ordered by inclusion.

The lattice and its algebra are those of Gonzalez and Hogan, "Modelling Dynamics in Semantic Web Knowledge Graphs with
Formal Concept Analysis" (WWW 2018).
"""

# networkx, and numba through `order.hasse`, are slow to import, so the methods that need them import them.
from __future__ import annotations

from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from contextlib import suppress
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

import numpy as np
import pyarrow as pa

from ..base.arguments.checks import ArgumentError, checked
from ..base.display.naming import named_like, namer_of
from ..base.display.shown import Keyed, Listing, Shown, shown
from ..base.display.tables import ROWS_IN_PART, Head
from ..base.drawing.svg import to_svg
from ..base.errors import UsageError
from ..base.wording.short_names import Names
from .arrays.ragged import Array
from .diff import Diff, Flow, apply_flows, flow_over
from .layout import SetClasses, draw_sets
from .order.concepts import ConceptLattice, Context, Neighbourhood
from .order.family import EMPTY_SET, Family, set_id, union

if TYPE_CHECKING:
    import networkx as nx

_SETS_IN_NOTEBOOK_DRAWING = 25


@shown
class CharSet(NamedTuple):
    """A characteristic set and its count.

    Args:
        id: 32 hex digits that depend only on the properties, and so are the same in every version and graph.
        properties: The set's properties, sorted.
        subjects: The number of subjects that have exactly these properties.
    """

    id: str
    properties: tuple[str, ...]
    subjects: int


class SubjectSets(Protocol):
    """Records which set each subject of a lattice has, which subtracting two lattices needs."""

    def since(self, old: Any) -> Diff:
        """The diff from `old`, which is of the same class, to this."""


@checked
class Lattice(Shown):
    """Characteristic sets with positive counts, ordered by inclusion.

    A subject's characteristic set is the set of its properties, and a set's count is the number of subjects that have
    exactly that set. Two sets need not have a unique join, despite the name.

    Make one with `from_counts` or `from_subjects`, or get one from a store. `new - old` is a `Diff`, and
    `lattice + diff` is a lattice.

    Args:
        family: The sets, as arrays.
        counts: Each set's number of subjects. Sets with 0 are dropped.
        extents: The record of which set each subject has. Without it, the lattice cannot be subtracted.
        classes: A function that gives the commonest classes of some sets, for the picture in a notebook.

    >>> lattice = Lattice.from_counts({frozenset("dn"): 1, frozenset("dns"): 2})
    >>> lattice
    <Lattice of 2 sets, 3 subjects>
    >>> lattice.exact("d", "n"), lattice.at_least("d", "n"), len(lattice.edges)
    (1, 3, 1)
    """

    def __init__(
        self, family: Family, counts: Array, extents: SubjectSets | None = None, *, classes: SetClasses | None = None
    ) -> None:
        self._family = family if counts.all() else family.take(np.flatnonzero(counts))
        self._counts: Array = counts[counts != 0].astype(np.int64, copy=False)
        self._counts.flags.writeable = False
        self._extents = extents
        self._classes = classes

    @classmethod
    def from_counts(cls, counts: Mapping[Any, int]) -> Lattice:
        """The lattice with these sets and counts.

        Args:
            counts: The whole number of subjects for each set of properties. A key is a frozenset or a tuple.

        >>> Lattice.from_counts({("name",): 3, ("name", "age"): 2})
        <Lattice of 2 sets, 5 subjects>
        """
        family, rows = _family_of_keys(counts)
        numbers = np.array(list(counts.values()), np.float64)
        if not np.all((numbers >= 0) & (numbers % 1 == 0)):
            raise UsageError("A count is negative or fractional. Give whole numbers of subjects.")
        is_empty = rows == EMPTY_SET
        if numbers[is_empty].any():
            raise UsageError("A subject has at least one property. Leave out the empty set.")
        return cls(family, np.bincount(rows[~is_empty], numbers[~is_empty], len(family)))

    @classmethod
    def from_subjects(cls, subjects: Mapping[Any, Collection[str] | None]) -> Lattice:
        """The lattice of these subjects' characteristic sets. Such lattices can be subtracted.

        Args:
            subjects: Each subject's properties. A subject with none is left out.

        >>> Lattice.from_subjects({"ann": ["name", "age"], "bob": ["name"], "cat": ["name"]})
        <Lattice of 2 sets, 3 subjects>
        """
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
        _, (counts, other_counts) = aligned_counts([self, other])
        return bool(np.array_equal(counts, other_counts))

    def __sub__(self, old: Lattice) -> Diff:
        """`new - old`: how many subjects went from each set to each other.

        >>> old = Lattice.from_subjects({"ann": ["name"], "bob": ["name"]})
        >>> new = Lattice.from_subjects({"ann": ["name", "age"], "bob": ["name"], "cat": ["name"]})
        >>> new - old
        <Diff: 1 stayed, 1 moved, 1 created, 0 deleted>
        """
        if not isinstance(old, Lattice):
            return NotImplemented
        if self._extents is None or type(self._extents) is not type(old._extents):
            raise UsageError(
                "Counts alone do not say which subjects moved. "
                "Subtract two versions of one stored graph, or two lattices made by Lattice.from_subjects."
            )
        return named_like(self._extents.since(old._extents), self)

    def __add__(self, change: Diff) -> Lattice:
        """`lattice + diff`: the counts after each set's subjects move in the same shares again.

        >>> half_gain_age = Diff.from_moves([({"name"}, {"name"}, 1), ({"name"}, {"name", "age"}, 1)])
        >>> (Lattice.from_counts({("name",): 10}) + half_gain_age).exact("name", "age")
        5
        """
        if not isinstance(change, Diff):
            return NotImplemented
        family, (counts,), flows = align([self], [change])
        return named_like(Lattice(family, apply_flows(counts, flows, steps=1)), self)

    @property
    def subjects(self) -> int:
        """The number of subjects, which is the sum of the counts."""
        return int(self._counts.sum())

    @cached_property
    def properties(self) -> tuple[str, ...]:
        """The properties that some subject has, sorted."""
        used = np.zeros(len(self._family.properties), bool)
        used[self._family.members] = True
        return tuple(self._family.properties[i] for i in np.flatnonzero(used))

    def __getitem__(self, row: int) -> frozenset[str]:
        """The set in a row of `counts`, `transitive_counts` and `edges`."""
        row = range(len(self))[row]  # as in a list: negative rows count from the end, and others raise IndexError
        return frozenset(self._family[row])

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
        """The number of subjects that have these properties and no other.

        Args:
            *properties: Each is an IRI, a prefixed name, or a local name that only one property has.

        >>> Lattice.from_counts({("name",): 3, ("name", "age"): 2}).exact("name")
        3
        """
        exact, _ = self._family.exact_and_at_least(self._counts, self._resolve(properties))
        return exact

    def at_least(self, *properties: str) -> int:
        """The number of subjects that have these properties, whatever else they have: the transitive count.

        Args:
            *properties: Each is an IRI, a prefixed name, or a local name that only one property has.

        >>> Lattice.from_counts({("name",): 3, ("name", "age"): 2}).at_least("name")
        5
        """
        _, at_least = self._family.exact_and_at_least(self._counts, self._resolve(properties))
        return at_least

    def property_counts(self) -> dict[str, int]:
        """For each property, the number of subjects that have it.

        >>> Lattice.from_counts({("name",): 3, ("name", "age"): 2}).property_counts()
        {'age': 2, 'name': 5}
        """
        totals = self._family.totals(self._counts).tolist()
        used = {iri: total for iri, total in zip(self._family.properties, totals, strict=True) if total}
        return named_like(Keyed(used, ("property", "subjects")), self)

    def sets(self, limit: int | None = None) -> list[CharSet]:
        """The sets with their counts, largest count first, then by id.

        Args:
            limit: The most sets to give. None or 0 gives all.

        >>> Lattice.from_counts({("name",): 3, ("name", "age"): 2}).sets(1)
        [CharSet(id='82a3537ff0dbce7eec35d69edc3a189e', properties=('name',), subjects=3)]
        """
        rows = self._family.largest(self._counts, limit)
        chosen = self._family.take(rows)
        ids = chosen.ids.astype(str).tolist()
        return named_like(Listing(map(CharSet, ids, chosen, self._counts[rows].tolist())), self)

    def concept(self, *properties: str) -> Neighbourhood:
        """The formal concept of these properties, with the concepts directly broader and narrower than it.

        Its intent is these properties, and every other that all subjects with them have.

        Args:
            *properties: Each is an IRI, a prefixed name, or a local name that only one property has.

        >>> Lattice.from_counts({("name",): 3, ("name", "age"): 2}).concept("age").concept
        Concept(intent=('age', 'name'), subjects=2)
        """
        return named_like(Context(self._family, self._counts).neighbourhood(self._resolve(properties)), self)

    def concepts(self, *, min_support: int = 1, max_concepts: int = 10_000) -> ConceptLattice:
        """The formal concepts, largest first, and the edges from each to those directly narrower.

        Args:
            min_support: The fewest subjects that a concept must have.
            max_concepts: Raise UsageError if there are more concepts than this. They can be exponentially many.

        >>> Lattice.from_counts({("name", "age"): 2, ("name", "email"): 1}).concepts(min_support=2).concepts
        [Concept(intent=('name',), subjects=3), Concept(intent=('age', 'name'), subjects=2)]
        """
        return named_like(Context(self._family, self._counts).lattice(min_support, max_concepts), self)

    def to_dict(self) -> dict[frozenset[str], int]:
        """Each set's count, as `from_counts` takes them."""
        return dict(zip(map(frozenset, self._family), self._counts.tolist(), strict=True))

    def to_arrow(self) -> pa.Table:
        """An Arrow table of the sets, largest count first, with the columns id, properties and subjects."""
        rows = self._family.largest(self._counts, None)
        sets = self._family.take(rows)
        iris = pa.array(sets.properties, pa.string()).take(sets.members)
        columns = {
            "id": pa.array(sets.ids.astype(str), pa.string()),
            "properties": pa.LargeListArray.from_arrays(sets.offsets, iris),
            "subjects": self._counts[rows],
        }
        return pa.table(columns)

    def to_pandas(self) -> Any:
        """The table of `to_arrow` as a pandas DataFrame."""
        return self.to_arrow().to_pandas()

    def _notebook_fields(self) -> dict[str, Any]:
        largest = Head(self.sets(ROWS_IN_PART), len(self))
        return {
            "subjects": self.subjects,
            "properties": len(self.properties),
            "sets": len(self),
            "largest sets": largest,
        }

    def _repr_html_(self) -> str:
        # A notebook that is given HTML shows no SVG beside it.
        return f'{super()._repr_html_()}<div style="overflow-x: auto">{self._repr_svg_()}</div>'

    def _repr_svg_(self) -> str:
        return self._picture

    @cached_property
    def _picture(self) -> str:
        drawing = draw_sets(self._family, self._counts, self._names, _SETS_IN_NOTEBOOK_DRAWING, classes=self._classes)
        return to_svg(drawing)

    def to_networkx(self, *, bounds: bool = True) -> nx.DiGraph[frozenset[str]]:
        """The Hasse diagram as a networkx graph, with edges from smaller sets to larger.

        A node is a frozenset of properties. It has the attributes `id`, `subjects` and `at_least`.

        Args:
            bounds: Whether to add the bottom, which is the empty set, and the top, which has every property.

        >>> Lattice.from_counts({("name",): 3, ("age",): 2}).to_networkx().number_of_edges()
        4
        """
        import networkx as nx

        graph: nx.DiGraph[frozenset[str]] = nx.DiGraph()
        nodes = list(map(frozenset, self._family))
        for node, count, at_least in zip(nodes, self._counts.tolist(), self.transitive_counts.tolist(), strict=True):
            graph.add_node(node, id=set_id(node), subjects=count, at_least=at_least)
        graph.add_edges_from((nodes[lower], nodes[upper]) for lower, upper in self.edges.tolist())
        if bounds:
            bottom: frozenset[str] = frozenset()
            top = frozenset(self.properties)
            graph.add_node(bottom, id=set_id(bottom), subjects=0, at_least=self.subjects)
            graph.add_edges_from([(bottom, node) for node in nodes if not graph.in_degree(node)])
            if top not in graph:
                graph.add_node(top, id=set_id(top), subjects=0, at_least=0)
                graph.add_edges_from([(node, top) for node in nodes if not graph.out_degree(node)])
        return graph

    @cached_property
    def _names(self) -> Names:
        return namer_of(self)(self._family.properties)

    @cached_property
    def _common_names(self) -> Names:
        return Names(self._family.properties)

    def _resolve(self, properties: Iterable[str]) -> set[str]:
        return set(map(self._iri_of, properties))

    def _iri_of(self, name: str) -> str:
        """The graph's own prefixes, with which the lattice is shown, are read only if the common ones find nothing."""
        with suppress(UsageError):
            iri = self._common_names.resolve(name)
            if iri in self._common_names:
                return iri
        return self._names.resolve(name)


def align(lattices: Sequence[Lattice], diffs: Sequence[Diff]) -> tuple[Family, Array, list[Flow]]:
    """The family of all sets of these lattices and diffs, and over it each lattice's counts and each diff's flow."""
    family, rows_of_families = union([lattice.family for lattice in lattices] + [diff.family for diff in diffs])
    rows_of_lattices = rows_of_families[: len(lattices)]
    rows_of_diffs = rows_of_families[len(lattices) :]
    counts = np.zeros((len(lattices), len(family)), np.int64)
    for line, lattice, rows in zip(counts, lattices, rows_of_lattices, strict=True):
        line[rows] = lattice.counts
    flows = [flow_over(diff, rows) for diff, rows in zip(diffs, rows_of_diffs, strict=True)]
    return family, counts, flows


def aligned_counts(lattices: Iterable[Lattice]) -> tuple[Family, Array]:
    """The family of all sets of these lattices, and a line of counts over it for each lattice."""
    family, counts, _ = align(list(lattices), diffs=[])
    return family, counts


def _family_of_keys(keys: Collection[Any]) -> tuple[Family, Array]:
    """`Family.of`, for sets that a caller gave. Each is checked only if something is in doubt, since that is slow."""
    if set(map(type, keys)) <= {frozenset, tuple}:
        with suppress(TypeError):
            family, rows = Family.of(keys)
            if all(isinstance(iri, str) for iri in family.properties):
                return family, rows
    return Family.of(map(_checked_set, keys))


def _checked_set(properties: Iterable[str]) -> Iterable[str]:
    """Pass a set of properties through. A string would be taken for a set of letters."""
    if isinstance(properties, str):
        raise UsageError(f"{properties!r} is one string. Give a set of properties as a frozenset or a tuple.")
    if not isinstance(properties, Iterable) or not all(issubclass(kind, str) for kind in set(map(type, properties))):
        raise ArgumentError(f"`counts` has the key {properties!r}. Give each key as a frozenset or a tuple of str.")
    return properties


class _SubjectsInMemory(NamedTuple):
    """The `SubjectSets` of a lattice made by `from_subjects`."""

    sets: dict[Hashable, frozenset[str]]

    def since(self, old: _SubjectsInMemory) -> Diff:
        subjects = old.sets | self.sets
        return Diff.from_moves((old.sets.get(subject, ()), self.sets.get(subject, ()), 1) for subject in subjects)
