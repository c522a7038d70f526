"""The transitive count of every subset of some datasets, stored or not, a chunk at a time.

The two methods are those of Mountantonakis and Tzitzikas, "On Measuring the Lattice of Commonalities Among Several
Linked Datasets". Bottom-up sums the stored sets that contain each subset as it walks. Top-down first fills a table with
the total of every subset, and the same walk then reads from it.
"""

from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass
from itertools import accumulate
from math import comb
from typing import NamedTuple

import numpy as np

from ...base.errors import UsageError
from ..arrays.bitmaps import WORD_BITS
from ..arrays.ragged import Array, offsets_of, row_numbers
from ..order.family import Family
from .subset_walk import Walk, advance, list_members

METHODS = ("auto", "bottom-up", "top-down")
TOP_DOWN_DATASETS = 24  # its table then takes 128 MiB
_CHUNK_SIZE = 1 << 15
_ADDITIONS_PER_VISIT = 4  # a visit of the walk to a stored set costs about as much as this many additions in the table


@dataclass(frozen=True, kw_only=True)
class SubsetFilter:
    """Which subsets are wanted, and how to count them.

    Args:
        min_entities: The fewest entities that a subset's datasets must share.
        min_size: The fewest datasets in a subset.
        max_size: The most datasets in a subset.
        within: The only datasets that a subset may have, besides those of `around`.
        around: The datasets that every subset must have.
        groups: Each dataset's group. A subset has at most one dataset of each group, and none that is in no group.
        method: One of `METHODS`.
    """

    min_entities: int = 1
    min_size: int = 2
    max_size: int | None = None
    within: Collection[str] | None = None
    around: Collection[str] = ()
    groups: Mapping[str, str] | None = None
    method: str = "auto"

    def __post_init__(self) -> None:
        if self.min_entities < 1 or self.min_size < 1:
            raise UsageError("A subset has at least one dataset and one entity. Give bounds of 1 or more.")
        if self.max_size is not None and self.max_size < self.min_size:
            raise UsageError(f"No subset has from {self.min_size} to {self.max_size} datasets. Change a bound.")
        if self.method not in METHODS:
            raise UsageError(f"There is no method {self.method!r}. Choose one of: {', '.join(METHODS)}.")


class Chunk(NamedTuple):
    """Some subsets, and the number of entities that the datasets of each share."""

    subsets: Array  # a bitmap for each, without the required datasets; `Subsets.members` decodes them
    totals: Array


class Subsets:
    """The wanted subsets of a family's datasets, where `counts[i]` entities are in exactly the datasets of set i.

    They come in the order of their sorted names, a subset before its supersets, by either method. Each subset is the
    required datasets (`wanted.around`) plus some optional ones, and the bitmaps have a bit for each optional one.
    """

    def __init__(self, family: Family, counts: Array, wanted: SubsetFilter) -> None:
        self._wanted = wanted
        names = family.properties
        required = set(wanted.around)
        group_of = wanted.groups if wanted.groups is not None else {name: name for name in names}

        rows = _relevant_rows(family, counts, wanted, group_of)
        family = family.take(rows)
        self._counts = counts[rows].astype(np.int64)

        self._required = np.flatnonzero([name in required for name in names])
        self._optional = _optional_datasets(family, self._counts, wanted, group_of)
        self._sets = _set_bitmaps(family, self._optional)
        self._set_sizes = _sizes(self._sets)
        self._rivals = _rival_bitmaps([group_of[names[number]] for number in self._optional])

        max_size = len(names) if wanted.max_size is None else min(wanted.max_size, len(names))
        self._min_optional = wanted.min_size - len(required)
        self._max_optional = max_size - len(required)
        self.method = self._choose_method()

    def chunks(self) -> Iterator[Chunk]:
        """All the wanted subsets, in chunks that are not empty."""
        return self._walk(lambda: self._wanted.min_entities)

    def largest(self, limit: int) -> Chunk:
        """The subsets with the greatest totals. Once there are enough, the walk skips whatever cannot beat them."""
        contenders = [Chunk(self._sets[:0], self._counts[:0])]
        min_total = self._wanted.min_entities
        for chunk in self._walk(lambda: min_total):  # noqa: B023 (the walk is to see each rise)
            contenders.append(chunk)
            if len(contenders) * _CHUNK_SIZE > 2 * limit:
                best = _greatest(contenders, limit)
                contenders = [best]
                if len(best.totals) == limit:
                    min_total = int(best.totals[-1]) + 1
        return _greatest(contenders, limit)

    def exceed(self, most: int) -> bool:
        """Whether there are more than `most` subsets. They are counted only if bounds leave it open."""
        upper_bound = min(self._max_visits(), self._wanted_subsets_of(len(self._optional)))
        if upper_bound <= most:
            return False
        if self._wanted.groups is None:
            # Every subset of a stored set has at least that set's count.
            widest = int(self._set_sizes[self._counts >= self._wanted.min_entities].max(initial=0))
            if self._wanted_subsets_of(widest) > most:
                return True
        running_counts = accumulate(len(chunk.totals) for chunk in self.chunks())
        return any(count > most for count in running_counts)

    def members(self, subsets: Array) -> tuple[Array, Array]:
        """A chunk's bitmaps as a ragged array of dataset numbers, in the family's numbering."""
        offsets = offsets_of(_sizes(subsets) + len(self._required))
        return offsets, list_members(subsets, self._optional, self._required, offsets[-1])

    def _walk(self, min_total: Callable[[], int]) -> Iterator[Chunk]:
        """One pass over the subsets that have at least `min_total()`, which may rise from chunk to chunk."""
        table = self._top_down_table() if self.method == "top-down" else np.zeros(0, np.int64)
        word_count = self._sets.shape[1]
        grand_total = int(self._counts.sum())
        # The walk starts from the subset with no optional dataset, and does not give it.
        if self._min_optional <= 0 <= self._max_optional and grand_total >= min_total():
            yield Chunk(np.zeros((1, word_count), np.int64), np.array([grand_total]))
        dataset_count = len(self._optional)
        (every_dataset,) = _bitmaps(1, dataset_count, np.zeros(dataset_count, np.int64), np.arange(dataset_count))
        walk = Walk.start(len(self._sets), int(self._set_sizes.sum()), every_dataset)
        while not walk.is_over and grand_total >= min_total():
            subsets = np.empty((_CHUNK_SIZE, word_count), np.int64)
            totals = np.empty(_CHUNK_SIZE, np.int64)
            bounds = (min_total(), self._min_optional, self._max_optional)
            if filled := advance(self._sets, self._counts, self._rivals, table, *bounds, walk, subsets, totals):
                yield Chunk(subsets[:filled], totals[:filled])

    def _wanted_subsets_of(self, size: int) -> int:
        """How many subsets of a wanted size can be made from this many optional datasets."""
        return _count_subsets(size, self._min_optional, self._max_optional)

    def _max_visits(self) -> int:
        """How often the walk could meet a stored set: once for each of its subsets."""
        sets_by_size = np.bincount(self._set_sizes).tolist()
        return sum(
            set_count * _count_subsets(size, 0, self._max_optional)
            for size, set_count in enumerate(sets_by_size)
            if set_count
        )

    def _choose_method(self) -> str:
        dataset_count = len(self._optional)
        if dataset_count > TOP_DOWN_DATASETS:
            if self._wanted.method == "top-down":
                raise UsageError(
                    f"Top-down holds every subset in memory, which allows {TOP_DOWN_DATASETS} datasets and not "
                    f"{dataset_count}. Choose bottom-up, or fewer datasets with --within."
                )
            return "bottom-up"
        if self._wanted.method != "auto":
            return self._wanted.method
        bottom_up_cost = _ADDITIONS_PER_VISIT * self._max_visits()
        top_down_cost = dataset_count * 2**dataset_count // 2  # for each dataset, one half of the table is added to
        return "top-down" if bottom_up_cost > top_down_cost else "bottom-up"

    def _top_down_table(self) -> Array:
        """Every subset's total, by bitmap. Each hands its total to those with one dataset less, a dataset at a time."""
        table = np.zeros(1 << len(self._optional), np.int64)
        np.add.at(table, self._sets[:, 0], self._counts)
        for dataset in range(len(self._optional)):
            halves = table.reshape(-1, 2, 1 << dataset)  # the middle axis is the dataset's bit
            halves[:, 0] += halves[:, 1]
        return table


def _groups_among(datasets: Collection[str], group_of: Mapping[str, str]) -> set[str]:
    return {group_of[name] for name in datasets if name in group_of}


def _relevant_rows(family: Family, counts: Array, wanted: SubsetFilter, group_of: Mapping[str, str]) -> Array:
    """The rows of the stored sets that could contain a wanted subset."""
    required = set(wanted.around)
    if len(_groups_among(required, group_of)) < len(required):
        return np.zeros(0, np.int64)  # two required datasets share a group, or one is in none
    rows = np.flatnonzero(family.containing(required) & (family.sizes >= wanted.min_size) & (counts > 0))
    if wanted.groups is None:
        return rows
    # Sets that span too few groups must go, or the walk would try every way to fall short of the size.
    group_counts = np.array([len(_groups_among(family[row], group_of)) for row in rows.tolist()])
    return rows[group_counts >= wanted.min_size]


def _optional_datasets(family: Family, counts: Array, wanted: SubsetFilter, group_of: Mapping[str, str]) -> Array:
    """The numbers of the datasets that a subset may have besides the required ones."""
    names = family.properties
    within = set(names if wanted.within is None else wanted.within)
    taken_groups = _groups_among(wanted.around, group_of)
    is_allowed = [name in within and name in group_of and group_of[name] not in taken_groups for name in names]
    has_enough_entities = family.totals(counts) >= wanted.min_entities
    return np.flatnonzero(np.array(is_allowed, bool) & has_enough_entities)


def _set_bitmaps(family: Family, optional: Array) -> Array:
    """For each stored set, the bitmap of the optional datasets that it has."""
    bit_of_dataset = np.full(len(family.properties), -1)
    bit_of_dataset[optional] = np.arange(len(optional))
    bits = bit_of_dataset[family.members]
    is_optional = bits >= 0
    return _bitmaps(len(family), len(optional), row_numbers(family.offsets)[is_optional], bits[is_optional])


def _rival_bitmaps(groups: list[str]) -> Array:
    """For each optional dataset, the bitmap of those in the same group. `groups` has the group of each."""
    _, group_numbers = np.unique(groups, return_inverse=True)
    datasets, rivals = np.nonzero(group_numbers[:, None] == group_numbers)
    return _bitmaps(len(groups), len(groups), datasets, rivals)


def _bitmaps(line_count: int, bit_count: int, lines: Array, bits: Array) -> Array:
    """An array of bitmaps, in which line `lines[i]` has bit `bits[i]` set."""
    words = np.zeros((line_count, bit_count // WORD_BITS + 1), np.int64)
    np.bitwise_or.at(words, (lines, bits // WORD_BITS), np.int64(1) << (bits % WORD_BITS))
    return words


def _sizes(bitmaps: Array) -> Array:
    return np.asarray(np.bitwise_count(bitmaps.view(np.uint64)).sum(axis=1, dtype=np.int64))


def _greatest(chunks: list[Chunk], limit: int) -> Chunk:
    """The `limit` subsets with the greatest totals, in that order. Of equal ones, the earlier comes first."""
    subsets = np.concatenate([chunk.subsets for chunk in chunks])
    totals = np.concatenate([chunk.totals for chunk in chunks])
    kept = np.argsort(-totals, kind="stable")[:limit]
    return Chunk(subsets[kept], totals[kept])


def _count_subsets(size: int, min_size: int, max_size: int) -> int:
    """How many subsets a set of this size has, between two sizes."""
    return sum(comb(size, subset_size) for subset_size in range(max(min_size, 0), min(max_size, size) + 1))
