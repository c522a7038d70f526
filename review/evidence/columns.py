"""The changes to each property, side by side for all its subjects, so that a rule can look for a pattern in them."""

import math
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence, Set
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ...algebra.arrays.ragged import Array
from ...base.findings import Change
from ..thresholds import MIN_PATTERN, MIN_REWRITTEN, MIN_UNNAMED, NEARLY_ALL, is_bulk, is_most
from ..vocabulary.quantities import may_be_quantity, moment_of, names_a_code, names_a_timestamp, number_of

_ENTRIES_TRIED = 200
_YEARS = (1000, 2200)
_ONE_RUN = timedelta(days=2)  # the longest that the timestamps of one export are taken to span


class Entry:
    """What changed in one property of one subject or blank node, which has that property in both versions.

    `number` has its old number and its new one, and `moment` its dates or times. They are None unless it swapped such
    values for as many others. Of several, the greatest counts.
    """

    __slots__ = ("changes", "classes", "gained", "group", "lost", "moment", "number")

    def __init__(self, group: int, classes: tuple[str, ...], changes: Sequence[Change]) -> None:
        self.group = group
        self.classes = classes
        self.changes = changes
        self.lost = sorted({change.old for change in changes if change.old})
        self.gained = sorted({change.new for change in changes if change.new})
        may_have_quantity = len(self.lost) == len(self.gained) and may_be_quantity(self.lost[0])
        self.number = self._old_and_new(number_of, abs) if may_have_quantity else None
        self.moment = (
            self._old_and_new(moment_of, datetime.toordinal) if may_have_quantity and not self.number else None
        )

    def _old_and_new(self, read: Callable[[str], Any], size: Callable[[Any], float]) -> tuple[Any, Any] | None:
        old = list(map(read, self.lost))
        new = [None] if None in old else list(map(read, self.gained))
        if None in new:
            return None
        greatest = (old[0], new[0]) if len(old) == 1 else (max(old, key=size), max(new, key=size))
        return None if greatest[0] == greatest[1] else greatest


class Move(NamedTuple):
    """A date or a time that an entry had, and the one that it has."""

    entry: Entry
    old: datetime
    new: datetime


class Numbers(NamedTuple):
    """The entries whose numbers changed, with their old numbers and their new ones."""

    entries: Sequence[Entry]
    old: Array
    new: Array

    def where(self, is_chosen: Array) -> list[Entry]:
        """The entries at the places that are true."""
        return [self.entries[place] for place in np.flatnonzero(is_chosen).tolist()]

    def are_whole(self) -> bool:
        """Whether all are integers."""
        return bool(np.all(self.old % 1 == 0) and np.all(self.new % 1 == 0))

    def correlation(self) -> float:
        """How well the old numbers tell the order of magnitude of the new ones, from -1 to 1."""
        old, new = (np.arcsinh(side) for side in (self.old, self.new))
        return float(np.corrcoef(old, new)[0, 1]) if len(old) > 2 and min(np.ptp(old), np.ptp(new)) > 1e-9 else 0


@dataclass(frozen=True, kw_only=True)
class Column:
    """Some entries of one property. `holders` are the compared subjects that had it, within any class of the column."""

    property: str
    entries: Sequence[Entry]
    holders: float
    holders_by_class: Mapping[str, float]
    has_terms: bool

    @cached_property
    def parts(self) -> dict[str, "Column"]:
        """The part of each class that has enough entries for a pattern, largest first."""
        of_class = defaultdict(list)
        for entry in self.entries:
            for name in entry.classes:
                of_class[name].append(entry)
        return {
            name: self._part(of_class[name], self.holders_by_class.get(name, 0))
            for name in sorted(of_class, key=lambda name: (-len(of_class[name]), name))
            if len(of_class[name]) >= MIN_PATTERN
        }

    def _part(self, entries: Sequence[Entry], holders: float) -> "Column":
        is_whole = len(entries) == len(self.entries) and holders == self.holders
        return self if is_whole else replace(self, entries=entries, holders=holders)

    def unexplained(self, explained: Set[Change]) -> "Column":
        """The column with only its other changes."""
        if all(explained.isdisjoint(entry.changes) for entry in self.entries):
            return self
        entries = []
        for entry in self.entries:
            changes = [change for change in entry.changes if change not in explained]
            if len(changes) == len(entry.changes):
                entries.append(entry)
            elif any(change.old for change in changes):
                entries.append(Entry(entry.group, entry.classes, changes))
        return replace(self, entries=entries)

    def without(self, entries: Set[Entry]) -> "Column":
        """The column with only its other entries."""
        return replace(self, entries=[entry for entry in self.entries if entry not in entries]) if entries else self

    @cached_property
    def numbers(self) -> Numbers:
        """The entries whose numbers changed."""
        entries = [entry for entry in self.entries if entry.number]
        old, new = np.array([entry.number for entry in entries], np.float64).reshape(-1, 2).T
        return Numbers(entries, old, new)

    @cached_property
    def moments(self) -> list[Move]:
        """The entries whose dates or times changed."""
        return [Move(entry, *entry.moment) for entry in self.entries if entry.moment]

    def is_bulk(self) -> bool:
        """Whether it has ten entries, which are records in bulk or most of the terms."""
        is_enough = is_most if self.has_terms else is_bulk
        return len(self.entries) >= MIN_REWRITTEN and is_enough(len(self.entries), self.holders)

    def some_entries(self) -> Sequence[Entry]:
        """As many of its entries, evenly spread, as it takes to tell what was done to nearly all."""
        return self.entries[:: math.ceil(len(self.entries) / _ENTRIES_TRIED)]

    def may_be_counter(self) -> bool:
        """Whether its numbers are whole and not negative, and are neither years nor codes."""
        _, old, new = self.numbers
        if not len(old) or names_a_code(self.property):
            return False
        are_years = np.mean((old >= _YEARS[0]) & (old <= _YEARS[1])) >= NEARLY_ALL
        return self.numbers.are_whole() and min(old.min(), new.min()) >= 0 and not are_years

    @cached_property
    def refreshed(self) -> list[Entry]:
        """The entries whose dates are now later, if those look like the times at which records were last handled.

        They do by the property's name, or if all the old ones were of one export, or if a minority overtook the rest.
        """
        later = [move for move in self.moments if move.old < move.new and move.new.year < _YEARS[1]]
        if names_a_timestamp(self.property):
            return [move.entry for move in later]
        if len(later) < max(MIN_UNNAMED, NEARLY_ALL * len(self.entries)):
            return []
        latest = max(move.old for move in later)
        are_of_one_export = latest - min(move.old for move in later) <= _ONE_RUN
        have_times = any(move.new.time() != datetime.min.time() for move in later)
        overtook = have_times and len(later) < self.holders / 2 and min(move.new for move in later) > latest
        return [move.entry for move in later] if are_of_one_export or overtook else []
