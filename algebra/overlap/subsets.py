"""The transitive count of every subset of some datasets, stored or not, a chunk at a time."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from itertools import accumulate
from math import comb
from typing import NamedTuple

import numpy as np

from ..base.arrays import Array, offsets_of, row_numbers
from ..base.errors import UsageError
from ..order.family import Family
from .subset_walk import Walk, advance, spell_out

METHODS = ("auto", "bottom-up", "top-down")
TOP_DOWN_DATASETS = 24  # its table then takes 128 MiB
_CHUNK = 1 << 15


@dataclass(frozen=True, kw_only=True)
class SubsetFilter:
    """Which subsets are wanted. With `groups`, they have at most one dataset of each, and none that is in no group."""

    least: int = 1
    smallest: int = 2
    largest: int | None = None
    within: Collection[str] | None = None
    around: Collection[str] = ()
    groups: Mapping[str, str] | None = None
    method: str = "auto"

    def __post_init__(self) -> None:
        if self.least < 1 or self.smallest < 1:
            raise UsageError("A subset has at least one dataset and one entity. Give bounds of 1 or more.")
        if self.largest is not None and self.largest < self.smallest:
            raise UsageError(f"No subset has from {self.smallest} to {self.largest} datasets. Change a bound.")
        if self.method not in METHODS:
            raise UsageError(f"There is no method {self.method!r}. Choose one of: {', '.join(METHODS)}.")


class Chunk(NamedTuple):
    subsets: Array  # a line of words for each, without the datasets that all have
    totals: Array


class Subsets:
    """They come in the order of their sorted names, a subset before its supersets, by either method."""

    def __init__(self, family: Family, counts: Array, wanted: SubsetFilter) -> None:
        self._names, self._wanted, around = family.properties, wanted, set(wanted.around)
        groups = wanted.groups if wanted.groups is not None else {name: name for name in self._names}
        taken = {groups[name] for name in around if name in groups}
        rows = np.flatnonzero(family.containing(around) & (family.sizes >= wanted.smallest) & (counts > 0))
        rows = rows if len(taken) == len(around) else rows[:0]
        if wanted.groups is not None:  # or the walk would try every way to fall short of the size
            rows = rows[
                np.array([len({groups.get(name) for name in family[row]} - {None}) for row in rows.tolist()])
                >= wanted.smallest
            ]
        family, self._counts = family.take(rows), counts[rows].astype(np.int64)
        within = set(self._names if wanted.within is None else wanted.within)
        free = np.array([name in within and name in groups and groups[name] not in taken for name in self._names], bool)
        self._free = np.flatnonzero(free & (family.totals(self._counts) >= wanted.least))
        self._around = np.flatnonzero([name in around for name in self._names])
        place = np.full(len(self._names), -1)
        place[self._free] = np.arange(len(self._free))
        kept = place[family.members] >= 0
        self._sets = self._words(len(rows), row_numbers(family.offsets)[kept], place[family.members][kept])
        self._sizes = _sizes(self._sets)
        own = np.unique([groups[self._names[number]] for number in self._free], return_inverse=True)[1]
        self._rivals = self._words(len(own), *np.nonzero(own[:, None] == own))
        largest = len(self._names) if wanted.largest is None else min(wanted.largest, len(self._names))
        self._added = (wanted.smallest - len(around), largest - len(around))
        self.method = self._method()

    def _words(self, lines: int, line: Array, bit: Array) -> Array:
        words = np.zeros((lines, len(self._free) // 64 + 1), np.int64)
        np.bitwise_or.at(words, (line, bit >> 6), np.int64(1) << (bit & 63))
        return words

    def _visits(self) -> int:
        """How often the walk could meet a stored set: once for each of its subsets."""
        sets, largest = np.bincount(self._sizes).tolist(), self._added[1]
        return sum(count * _within(size, 0, largest) for size, count in enumerate(sets) if count)

    def _method(self) -> str:
        datasets, asked = len(self._free), self._wanted.method
        if datasets > TOP_DOWN_DATASETS:
            if asked == "top-down":
                raise UsageError(
                    f"Top-down holds every subset in memory, which allows {TOP_DOWN_DATASETS} datasets and not "
                    f"{datasets}. Choose bottom-up, or fewer datasets with --within."
                )
            return "bottom-up"
        # A visit costs about as much as four additions in the table.
        return (
            asked if asked != "auto" else "top-down" if 4 * self._visits() > datasets << datasets >> 1 else "bottom-up"
        )

    def _table(self) -> Array:
        """Top-down: each subset hands its total down to those with one dataset less, a dataset at a time."""
        if self.method != "top-down":
            return np.zeros(0, np.int64)
        table = np.zeros(1 << len(self._free), np.int64)
        np.add.at(table, self._sets[:, 0], self._counts)
        for dataset in range(len(self._free)):
            halves = table.reshape(-1, 2, 1 << dataset)
            halves[:, 0] += halves[:, 1]
        return table

    def chunks(self, least: list[int] | None = None) -> Iterator[Chunk]:
        """A caller may raise `least[0]` along the way."""
        least, words, total = least or [self._wanted.least], self._sets.shape[1], int(self._counts.sum())
        if total < least[0]:
            return
        if self._added[0] <= 0 <= self._added[1]:
            yield Chunk(np.zeros((1, words), np.int64), np.array([total]))
        every, table = np.arange(len(self._free)), self._table()
        walk = Walk.start(self._sets, int(self._sizes.sum()), self._words(1, 0 * every, every)[0])
        while walk.level[0] >= 0:
            subsets, totals = np.empty((_CHUNK, words), np.int64), np.empty(_CHUNK, np.int64)
            bounds = (least[0], *self._added)
            if found := advance(self._sets, self._counts, self._rivals, table, bounds, walk, subsets, totals):
                yield Chunk(subsets[:found], totals[:found])

    def largest(self, limit: int) -> Chunk:
        """Those with the greatest totals. Once there are enough, the walk passes over whatever cannot beat them."""
        best, least = [Chunk(self._sets[:0], self._counts[:0])], [self._wanted.least]

        def select() -> Chunk:
            subsets, totals = map(np.concatenate, zip(*best, strict=True))
            kept = np.argsort(-totals, kind="stable")[:limit]
            return Chunk(subsets[kept], totals[kept])

        for chunk in self.chunks(least):
            best.append(chunk)
            if len(best) * _CHUNK > 2 * limit and len((best := [select()])[0].totals) == limit:
                least[0] = int(best[0].totals[-1]) + 1
        return select()

    def exceed(self, most: int) -> bool:
        """Whether there are more than `most`. They are counted only if bounds leave it open."""
        if min(self._visits(), _within(len(self._free), *self._added)) <= most:
            return False
        widest = int(self._sizes[self._counts >= self._wanted.least].max(initial=0))
        if self._wanted.groups is None and _within(widest, *self._added) > most:
            return True
        return any(found > most for found in accumulate(len(chunk.totals) for chunk in self.chunks()))

    def members(self, subsets: Array) -> tuple[Array, Array]:
        """Lines of words as a ragged array of dataset numbers, in the family's numbering."""
        offsets = offsets_of(_sizes(subsets) + len(self._around))
        return offsets, spell_out(subsets, self._free, self._around, offsets[-1])


def _sizes(sets: Array) -> Array:
    return np.asarray(np.bitwise_count(sets.view(np.uint64)).sum(axis=1, dtype=np.int64))


def _within(size: int, smallest: int, largest: int) -> int:
    """How many subsets a set of this size has, between two sizes."""
    return sum(comb(size, chosen) for chosen in range(max(smallest, 0), min(largest, size) + 1))
