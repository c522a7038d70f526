"""Formal concepts of a lattice's subjects and properties.

Each concept is found from its neighbours, as in Lindig, "Fast Concept Analysis" (2000).
A concept's intent is a closed set of properties, and its extent the subjects that have them all. Subjects with one
characteristic set are alike, so the work is done on the sets, weighted by their counts.
"""

import heapq
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ...base.display.shown import Listing, shown
from ...base.errors import UsageError
from ..arrays.ragged import Array, offsets_of
from .family import Family


@shown
class Concept(NamedTuple):
    """A formal concept: a closed set of properties, and the number of subjects that have them all."""

    intent: tuple[str, ...]
    subjects: int


@shown
class Neighbourhood(NamedTuple):
    """A concept and its direct neighbours. The broader have fewer properties and more subjects than it has."""

    concept: Concept
    broader: list[Concept]
    narrower: list[Concept]


@shown
class ConceptLattice(NamedTuple):
    """Concepts, largest first, and their Hasse diagram. An edge is (broader, narrower), as positions in `concepts`."""

    concepts: list[Concept]
    edges: list[tuple[int, int]]


class _NumberedConcept(NamedTuple):
    """A concept in the family's numbering."""

    intent: Array  # property numbers
    rows: Array  # the sets that contain the intent
    subjects: int


class Context:
    """The formal context of a family of sets, in which set i stands for `counts[i]` subjects."""

    def __init__(self, family: Family, counts: Array) -> None:
        self._family = family
        self._counts = counts
        self._used_properties = np.unique(family.members)

    def neighbourhood(self, properties: Iterable[str]) -> Neighbourhood:
        """The concept of the subjects that have these properties, with its direct neighbours."""
        concept = self._concept_of(np.flatnonzero(self._family.containing(properties)))
        narrower = map(self._named, self._narrower(concept, min_support=0))
        broader = self._broader(concept.intent)
        return Neighbourhood(self._named(concept), _largest_first(broader), _largest_first(narrower))

    def lattice(self, min_support: int, max_concepts: int) -> ConceptLattice:
        """The concepts with at least `min_support` subjects. More than `max_concepts` of them is a UsageError."""
        lattice, is_whole = self.largest(min_support, max_concepts, whole_only=True)
        if not is_whole:
            raise UsageError(
                f"More than {max_concepts:,} concepts have at least {min_support:,} subjects. "
                "Raise --min-support, or --max-concepts."
            )
        return lattice

    def largest(self, min_support: int, limit: int, *, whole_only: bool = False) -> tuple[ConceptLattice, bool]:
        """The `limit` largest concepts that have at least `min_support` subjects, and whether there are no others.

        A broader concept is larger, so these include all that are broader than any of them. With `whole_only`,
        the search ends as soon as it has seen too many.
        """
        if self._counts.sum() < min_support:
            return ConceptLattice(Listing(), Listing()), True
        broadest = self._concept_of(np.arange(len(self._family), dtype=np.int32))
        waiting = [(-broadest.subjects, self._named(broadest), broadest)]  # a heap
        seen = {self._named(broadest)}
        position_of: dict[Concept, int] = {}
        edges = []
        while waiting and len(position_of) < limit and not (whole_only and len(seen) > limit):
            _, broader, current = heapq.heappop(waiting)
            position_of[broader] = len(position_of)
            for neighbour in self._narrower(current, min_support):
                narrower = self._named(neighbour)
                edges.append((broader, narrower))
                if narrower not in seen:
                    seen.add(narrower)
                    heapq.heappush(waiting, (-narrower.subjects, narrower, neighbour))
        kept = [(position_of[broader], position_of[narrower]) for broader, narrower in edges if narrower in position_of]
        return ConceptLattice(Listing(position_of), Listing(sorted(kept))), not waiting

    def _named(self, concept: _NumberedConcept) -> Concept:
        return Concept(tuple(self._family.properties[number] for number in concept.intent), concept.subjects)

    def _concept_of(self, rows: Array) -> _NumberedConcept:
        """The concept whose extent is these sets. Its intent is what they all have, or everything if there are none."""
        if not len(rows):
            return _NumberedConcept(self._used_properties, rows, 0)
        sets_per_property = np.bincount(self._family.take(rows).members, minlength=len(self._family.properties))
        intent = np.flatnonzero(sets_per_property == len(rows))
        return _NumberedConcept(intent, rows, int(self._counts[rows].sum()))

    def _narrower(self, concept: _NumberedConcept, min_support: int) -> list[_NumberedConcept]:
        """The directly narrower concepts that have at least `min_support` subjects."""
        sets = self._family.take(concept.rows)
        support = sets.totals(self._counts[concept.rows])
        support[concept.intent] = 0
        candidates = np.flatnonzero(support >= max(min_support, 1))  # the properties that could be added
        if not len(candidates):
            if min_support == 0 and len(concept.intent) < len(self._used_properties):
                return [self._concept_of(concept.rows[:0])]
            return []

        holders = sets.incidence(np.int32)[:, candidates].tocsc()
        holder_counts = np.diff(holders.indptr)
        shared_holders = (holders.T @ holders).tocsr()  # for each two candidates, how many sets have both
        neighbours = []
        for i, candidate in enumerate(candidates):
            # It implies the candidates that all its sets have, which include itself.
            span = slice(shared_holders.indptr[i], shared_holders.indptr[i + 1])
            implied = shared_holders.indices[span][shared_holders.data[span] == holder_counts[i]]
            # It gives a neighbour if nothing that it implies has more sets. Of equivalent candidates, the first does.
            if implied.min() == i and holder_counts[implied].max() == holder_counts[i]:
                intent = np.union1d(concept.intent, candidates[implied])
                rows = concept.rows[holders.indices[holders.indptr[i] : holders.indptr[i + 1]]]
                neighbours.append(_NumberedConcept(intent, rows, int(support[candidate])))
        return neighbours

    def _broader(self, intent: Array) -> list[Concept]:
        """The directly broader concepts. Their intents are the maximal proper intersections of this one with a set."""
        from .hasse import hasse  # numba is slow to import

        family = self._family
        in_intent = np.isin(family.members, intent)
        offsets = offsets_of(in_intent)[family.offsets]
        intersections, rows = Family.distinct(family.properties, offsets, family.members[in_intent])
        # Shifted by one, so that the empty intersection, row -1, is counted first.
        totals = np.bincount(rows + 1, self._counts, len(intersections) + 1).astype(np.int64)
        subjects_outside_intent = totals[0]
        subjects = totals[1:]

        is_proper = intersections.sizes != len(intent)
        proper = intersections.take(np.flatnonzero(is_proper))
        if not len(proper):
            if subjects_outside_intent and len(intent):
                return [Concept((), int(self._counts.sum()))]
            return []
        # The extent of a maximal one is the subjects with just that part of the intent, and those with all of it.
        extent_sizes = subjects[is_proper] + subjects[~is_proper].sum()
        maximal = np.flatnonzero(np.diff(hasse(proper).offsets) == 0)
        return [Concept(proper[row], int(extent_sizes[row])) for row in maximal.tolist()]


def _largest_first(concepts: Iterable[Concept]) -> list[Concept]:
    return Listing(sorted(concepts, key=lambda concept: (-concept.subjects, concept.intent)))
