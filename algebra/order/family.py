"""A family of distinct, non-empty sets of properties, held in two arrays."""

from __future__ import annotations

import hashlib
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, pairwise

import numpy as np

from ..base.arrays import Array, distinct_rows, largest_first, offsets_of, take_rows


def set_id(properties: Iterable[str]) -> str:
    """The first 128 bits, in hex, of the SHA-256 of the sorted IRIs joined by line feeds."""
    return _hash_sorted(iri.encode() for iri in sorted(properties))


def _hash_sorted(iris: Iterable[bytes]) -> str:
    return hashlib.sha256(b"\n".join(iris)).hexdigest()[:32]


@dataclass(frozen=True, eq=False, repr=False)
class Family:
    """Set i has the properties numbered `members[offsets[i]:offsets[i + 1]]`, in ascending order."""

    properties: tuple[str, ...]  # sorted; some may be in no set
    offsets: Array
    members: Array
    known_ids: Array | None = None  # of the first sets, to save hashing them again

    @classmethod
    def of(cls, sets: Iterable[Iterable[str]]) -> tuple[Family, Array]:
        """The distinct sets among these, and the row of each one given; -1 stands for the empty set."""
        listed = [set(one) for one in sets]
        properties = tuple(sorted(set(chain.from_iterable(listed))))
        number = {iri: i for i, iri in enumerate(properties)}
        members = np.fromiter((i for one in listed for i in sorted(map(number.__getitem__, one))), np.int32)
        return cls.distinct(properties, offsets_of(np.array([len(one) for one in listed], np.int64)), members)

    @classmethod
    def distinct(cls, properties: tuple[str, ...], offsets: Array, members: Array) -> tuple[Family, Array]:
        """Like `of`, for sets that are already arrays of ascending property numbers."""
        filled = np.flatnonzero(np.diff(offsets))
        rows = np.full(len(offsets) - 1, -1, np.int32)
        offsets = np.append(offsets[filled], offsets[-1])
        rows[filled], first = distinct_rows(offsets, members)
        if len(first) < len(filled):
            offsets, members = take_rows(offsets, members, first)
        return cls(properties, offsets, members), rows

    def __len__(self) -> int:
        return len(self.offsets) - 1

    def __getitem__(self, row: int) -> tuple[str, ...]:
        """The properties of a set, sorted. Row -1 is the empty set."""
        if row == -1:
            return ()
        return tuple(map(self.properties.__getitem__, self.members[self.offsets[row] : self.offsets[row + 1]].tolist()))

    def __iter__(self) -> Iterator[tuple[str, ...]]:
        return (tuple(map(self.properties.__getitem__, numbers)) for numbers in self.numbers())

    def __repr__(self) -> str:
        return f"<Family of {len(self):,} sets>"

    @property
    def sizes(self) -> Array:
        return np.diff(self.offsets)

    @cached_property
    def ids(self) -> Array:
        """Each set's `set_id`, as 32 ASCII bytes."""
        iris = [iri.encode() for iri in self.properties]
        known = np.zeros(0, "S32") if self.known_ids is None else self.known_ids
        rest = (_hash_sorted([iris[i] for i in numbers]) for numbers in self.numbers(len(known)))
        return np.append(known, np.fromiter(rest, "S32", len(self) - len(known)))

    def with_ids(self, ids: Array) -> Family:
        return Family(self.properties, self.offsets, self.members, ids)

    def numbers(self, first: int = 0) -> Iterator[list[int]]:
        """Each set's property numbers, made into Python objects a slice at a time."""
        for start in range(first, len(self), 10_000):
            ends = self.offsets[start : start + 10_001]
            members = self.members[ends[0] : ends[-1]].tolist()
            yield from (members[a:b] for a, b in pairwise((ends - ends[0]).tolist()))

    def take(self, rows: Array) -> Family:
        ids = None if self.known_ids is None else self.ids[rows]
        return Family(self.properties, *take_rows(self.offsets, self.members, rows), ids)

    def containing(self, properties: Iterable[str]) -> Array:
        """A mask of the sets that have all of these."""
        wanted = set(properties)
        if not len(self):
            return np.zeros(0, bool)
        hits = np.array([iri in wanted for iri in self.properties], np.uint8 if len(wanted) < 256 else np.int32)
        return np.asarray(np.add.reduceat(hits[self.members], self.offsets[:-1], dtype=hits.dtype) == len(wanted))

    def largest(self, counts: Array, limit: int | None) -> Array:
        """The rows with the largest counts, in that order. Ties go by id. A limit of None or 0 gives all."""
        return largest_first(counts, limit, lambda tied: [self.take(tied).ids])

    def exact_and_at_least(self, counts: Array, properties: Collection[str]) -> tuple[int, int]:
        """The count of the set of these distinct properties, and the sum of the counts of all sets that contain it."""
        is_superset = self.containing(properties)
        is_equal = is_superset & (self.sizes == len(properties))
        return int(counts[is_equal].sum()), int(counts[is_superset].sum())

    def totals(self, weights: Array) -> Array:
        """For each property, the summed weights of the sets that have it."""
        return np.bincount(self.members, np.repeat(weights, self.sizes), len(self.properties)).astype(weights.dtype)

    def renumbered(self, properties: tuple[str, ...]) -> Array:
        """`members`, as numbers in a sorted list of properties that includes this family's."""
        if properties == self.properties:
            return self.members
        number = {iri: i for i, iri in enumerate(properties)}
        return np.array([number[iri] for iri in self.properties], np.int32)[self.members]


def union(families: Sequence[Family]) -> tuple[Family, list[Array]]:
    """All the sets of these families, and where each family's rows went. The first family keeps its rows."""
    unique = list({id(family): family for family in families}.values())
    if len(unique) == 1:
        return unique[0], [np.arange(len(unique[0]), dtype=np.int32)] * len(families)
    from ..base.row_kernels import merge_rows

    properties = tuple(sorted({iri for family in unique for iri in family.properties}))
    offsets, members, rows = merge_rows((family.offsets, family.renumbered(properties)) for family in unique)
    rows_of = {id(family): found for family, found in zip(unique, rows, strict=True)}
    return Family(properties, offsets, members, unique[0].known_ids), [rows_of[id(family)] for family in families]
