"""A family of distinct, non-empty sets of properties, held in two arrays."""

# scipy and the numba kernels are slow to import, so the functions that need them import them.
from __future__ import annotations

import hashlib
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import count, pairwise
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import DTypeLike

from ..arrays.ragged import Array, distinct_rows, largest_first, offsets_of, row_numbers, take_rows

if TYPE_CHECKING:
    from scipy.sparse import csr_array

EMPTY_SET = -1  # stands for the empty set wherever a row of a family is expected
ID_LENGTH = 32
ID_DTYPE = f"S{ID_LENGTH}"
_SETS_PER_SLICE = 10_000


def set_id(properties: Iterable[str]) -> str:
    """A set's id: the first 128 bits, in hex, of the SHA-256 of the sorted IRIs joined by line feeds."""
    return _hash_sorted(iri.encode() for iri in sorted(properties))


def _hash_sorted(iris: Iterable[bytes]) -> str:
    return hashlib.sha256(b"\n".join(iris)).hexdigest()[:ID_LENGTH]


@dataclass(frozen=True, eq=False, repr=False)
class Family:
    """Distinct, non-empty sets. The set in row i has the properties numbered `members[offsets[i]:offsets[i + 1]]`.

    The numbers are positions in `properties`, and ascend within each set.

    >>> family, rows = Family.of(["ab", "b", "", "ba"])
    >>> list(family), rows.tolist()
    ([('a', 'b'), ('b',)], [0, 1, -1, 0])
    """

    properties: tuple[str, ...]  # sorted; some may be in no set
    offsets: Array
    members: Array
    known_ids: Array | None = None  # of the first sets, to save hashing them again

    @classmethod
    def of(cls, sets: Iterable[Iterable[str]]) -> tuple[Family, Array]:
        """The family of the distinct sets among these, and the row of each set given; -1 stands for the empty set."""
        # Only the sets are gone through in Python. Their properties are numbered as they come, and then anew in order.
        number_of: dict[str, int] = defaultdict(count().__next__)
        numbers: list[int] = []
        ends = [0]
        for iris in sets:
            numbers += map(number_of.__getitem__, iris)
            ends.append(len(numbers))
        properties = tuple(sorted(number_of))
        sorted_numbers = np.argsort([number_of[iri] for iri in properties])[np.array(numbers, np.int32)]
        pairs = np.sort(row_numbers(np.array(ends)).astype(np.int64) << 32 | sorted_numbers)
        pairs = pairs[np.diff(pairs, prepend=-1) > 0]
        sizes = np.bincount(pairs >> 32, minlength=len(ends) - 1)
        members = pairs.astype(np.int32)
        return cls.distinct(properties, offsets_of(sizes), members)

    @classmethod
    def distinct(cls, properties: tuple[str, ...], offsets: Array, members: Array) -> tuple[Family, Array]:
        """Like `of`, for sets that are already a ragged array of ascending property numbers."""
        non_empty = np.flatnonzero(np.diff(offsets))
        rows = np.full(len(offsets) - 1, EMPTY_SET, np.int32)
        offsets = np.append(offsets[non_empty], offsets[-1])
        labels, first_rows = distinct_rows(offsets, members)
        rows[non_empty] = labels
        if len(first_rows) < len(non_empty):
            offsets, members = take_rows(offsets, members, first_rows)
        return cls(properties, offsets, members), rows

    def __len__(self) -> int:
        return len(self.offsets) - 1

    def __getitem__(self, row: int) -> tuple[str, ...]:
        """The properties of a set, sorted. Row -1 is the empty set."""
        if row == EMPTY_SET:
            return ()
        numbers = self.members[self.offsets[row] : self.offsets[row + 1]].tolist()
        return tuple(map(self.properties.__getitem__, numbers))

    def __iter__(self) -> Iterator[tuple[str, ...]]:
        return (tuple(map(self.properties.__getitem__, numbers)) for numbers in self.numbers())

    def __repr__(self) -> str:
        return f"<Family of {len(self):,} sets>"

    @property
    def sizes(self) -> Array:
        """Each set's number of properties."""
        return np.diff(self.offsets)

    @cached_property
    def ids(self) -> Array:
        """Each set's `set_id`, as 32 ASCII bytes."""
        if self.known_ids is not None and len(self.known_ids) == len(self):
            return self.known_ids
        iris = [iri.encode() for iri in self.properties]
        known_ids = np.zeros(0, ID_DTYPE) if self.known_ids is None else self.known_ids
        other_ids = (_hash_sorted([iris[i] for i in numbers]) for numbers in self.numbers(len(known_ids)))
        return np.append(known_ids, np.fromiter(other_ids, ID_DTYPE, len(self) - len(known_ids)))

    def with_ids(self, ids: Array) -> Family:
        """The same family, with the ids of its first sets supplied so that they need no hashing."""
        return Family(self.properties, self.offsets, self.members, ids)

    def numbers(self, first: int = 0) -> Iterator[list[int]]:
        """The property numbers of each set from row `first` on, made into Python objects a slice at a time."""
        for first_row in range(first, len(self), _SETS_PER_SLICE):
            offsets = self.offsets[first_row : first_row + _SETS_PER_SLICE + 1]
            members = self.members[offsets[0] : offsets[-1]].tolist()
            for start, end in pairwise((offsets - offsets[0]).tolist()):
                yield members[start:end]

    def take(self, rows: Array) -> Family:
        """The family of the sets in these rows, in this order."""
        ids = None if self.known_ids is None else self.ids[rows]
        offsets, members = take_rows(self.offsets, self.members, rows)
        return Family(self.properties, offsets, members, ids)

    def containing(self, properties: Iterable[str]) -> Array:
        """A mask of the sets that have all of these properties."""
        wanted = set(properties)
        if not len(self):
            return np.zeros(0, bool)
        dtype = np.uint8 if len(wanted) <= np.iinfo(np.uint8).max else np.int32
        is_wanted = np.array([iri in wanted for iri in self.properties], dtype)
        wanted_per_set = np.add.reduceat(is_wanted[self.members], self.offsets[:-1], dtype=dtype)
        return np.asarray(wanted_per_set == len(wanted))

    def equal_to(self, properties: Collection[str]) -> Array:
        """A mask of the set that has these distinct properties and no other."""
        return np.asarray(self.containing(properties) & (self.sizes == len(properties)))

    def largest(self, counts: Array, limit: int | None) -> Array:
        """The rows with the largest counts, in that order. Ties go by id. A limit of None or 0 gives all."""
        return largest_first(counts, limit, lambda rows: [self.take(rows).ids])

    def exact_and_at_least(self, counts: Array, properties: Collection[str]) -> tuple[int, int]:
        """The count of the set of these distinct properties, and the sum of the counts of all sets that contain it."""
        is_superset = self.containing(properties)
        is_equal = is_superset & (self.sizes == len(properties))
        return int(counts[is_equal].sum()), int(counts[is_superset].sum())

    def totals(self, weights: Array) -> Array:
        """For each property, the summed weights of the sets that have it."""
        member_weights = np.repeat(weights, self.sizes)
        return np.bincount(self.members, member_weights, len(self.properties)).astype(weights.dtype)

    def incidence(self, dtype: DTypeLike) -> csr_array[Any]:
        """A sparse matrix of sets by properties, which is 1 where the set has the property."""
        from scipy.sparse import csr_array

        ones: Array = np.ones(len(self.members), dtype)
        return csr_array((ones, self.members, self.offsets), shape=(len(self), len(self.properties)))

    def renumbered(self, properties: tuple[str, ...]) -> Array:
        """`members`, as numbers in a sorted list of properties that includes this family's."""
        if properties == self.properties:
            return self.members
        number_of = {iri: number for number, iri in enumerate(properties)}
        new_numbers = np.array([number_of[iri] for iri in self.properties], np.int32)
        return new_numbers[self.members]


def union(families: Sequence[Family]) -> tuple[Family, list[Array]]:
    """The family of all the sets of these families, and each family's rows in it. The first family keeps its rows."""
    distinct = list({id(family): family for family in families}.values())
    first = distinct[0]
    if len(distinct) == 1:
        return first, [np.arange(len(first), dtype=np.int32)] * len(families)
    from ..arrays.row_kernels import merge_rows

    properties = tuple(sorted({iri for family in distinct for iri in family.properties}))
    offsets, members, merged_rows = merge_rows((family.offsets, family.renumbered(properties)) for family in distinct)
    rows_of = {id(family): rows for family, rows in zip(distinct, merged_rows, strict=True)}
    return Family(properties, offsets, members, first.known_ids), [rows_of[id(family)] for family in families]
