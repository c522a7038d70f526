"""Formal concepts of a lattice's subjects and properties, found from their neighbours as in Lindig (2000).

A concept's intent is a closed set of properties, and its extent the subjects that have them all. Subjects with one
characteristic set are alike, so the work is done on the sets, weighted by their counts.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ..base.arrays import Array, offsets_of
from ..base.errors import UsageError
from .family import Family


class Concept(NamedTuple):
    intent: tuple[str, ...]
    subjects: int


class Neighbourhood(NamedTuple):
    """A concept, and those directly beside it: with fewer properties and more subjects, and the reverse."""

    concept: Concept
    broader: list[Concept]
    narrower: list[Concept]


class ConceptLattice(NamedTuple):
    """`edges` are places in `concepts`, from the broader to the narrower."""

    concepts: list[Concept]
    edges: list[tuple[int, int]]


class Context:
    def __init__(self, family: Family, counts: Array) -> None:
        self._family, self._counts = family, counts
        self._all = np.unique(family.members)

    def _concept(self, intent: Array, subjects: int) -> Concept:
        return Concept(tuple(self._family.properties[number] for number in intent), int(subjects))

    def _close(self, rows: Array) -> Array:
        """What these sets all have. No sets have everything."""
        having = np.bincount(self._family.take(rows).members, minlength=len(self._family.properties))
        return np.flatnonzero(having == len(rows)) if len(rows) else self._all

    def _narrower(self, intent: Array, rows: Array, least: int) -> list[tuple[Array, Array, int]]:
        """The covers with at least `least` subjects: each one's intent, rows and subjects."""
        from scipy.sparse import csr_array

        sets = self._family.take(rows)
        support = sets.totals(self._counts[rows])
        support[intent] = 0
        candidates = np.flatnonzero(support >= max(least, 1))
        if not len(candidates):
            return [(self._all, rows[:0], 0)] if least == 0 and len(intent) < len(self._all) else []
        shape = (len(rows), len(sets.properties))
        has = csr_array((np.ones(len(sets.members), np.int32), sets.members, sets.offsets), shape=shape)
        columns = has[:, candidates].tocsc()
        together, sizes = (columns.T @ columns).tocsr(), np.diff(columns.indptr)
        found = []
        for i in range(len(candidates)):
            span = slice(together.indptr[i], together.indptr[i + 1])
            implied = together.indices[span][together.data[span] == sizes[i]]
            # It is a cover if nothing that it implies has more sets, and is listed under the first of its equals.
            if implied.min() == i and sizes[implied].max() == sizes[i]:
                own_rows = rows[columns.indices[columns.indptr[i] : columns.indptr[i + 1]]]
                found.append((np.union1d(intent, candidates[implied]), own_rows, int(support[candidates[i]])))
        return found

    def _broader(self, intent: Array) -> list[Concept]:
        """The largest of the parts of the intent that some set has without having all of it."""
        from .hasse import hasse

        family, inside = self._family, np.isin(self._family.members, intent)
        offsets, members = offsets_of(inside)[family.offsets], family.members[inside]
        parts, rows = Family.distinct(family.properties, offsets, members)
        whole, weights = (
            parts.sizes == len(intent),
            np.bincount(rows + 1, self._counts, len(parts) + 1).astype(np.int64),
        )
        proper = parts.take(np.flatnonzero(~whole))
        if not len(proper):
            return [Concept((), int(self._counts.sum()))] if weights[0] and len(intent) else []
        own = weights[1:][~whole]
        maximal = np.flatnonzero(np.diff(hasse(proper).offsets) == 0)
        return [Concept(proper[row], int(own[row] + weights[1:][whole].sum())) for row in maximal.tolist()]

    def neighbourhood(self, properties: Iterable[str]) -> Neighbourhood:
        rows = np.flatnonzero(self._family.containing(properties))
        intent = self._close(rows)
        narrower = [self._concept(own, subjects) for own, _, subjects in self._narrower(intent, rows, 0)]
        concept = self._concept(intent, self._counts[rows].sum())
        return Neighbourhood(concept, _largest_first(self._broader(intent)), _largest_first(narrower))

    def lattice(self, min_support: int, max_concepts: int) -> ConceptLattice:
        every, total = np.arange(len(self._family), dtype=np.int32), int(self._counts.sum())
        if total < min_support:
            return ConceptLattice([], [])
        top = self._close(every)
        waiting, seen, edges = [(top, every, total)], {self._concept(top, total)}, []
        while waiting:
            intent, rows, subjects = waiting.pop()
            for cover in self._narrower(intent, rows, min_support):
                edges.append((self._concept(intent, subjects), found := self._concept(cover[0], cover[2])))
                if found not in seen:
                    seen.add(found)
                    waiting.append(cover)
            if len(seen) > max_concepts:
                raise UsageError(
                    f"More than {max_concepts:,} concepts have at least {min_support:,} subjects. "
                    "Raise --min-support, or --max-concepts."
                )
        place = {concept: number for number, concept in enumerate(_largest_first(seen))}
        return ConceptLattice(list(place), sorted((place[broader], place[narrower]) for broader, narrower in edges))


def _largest_first(concepts: Iterable[Concept]) -> list[Concept]:
    return sorted(concepts, key=lambda concept: (-concept.subjects, concept.intent))
