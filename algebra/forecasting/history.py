"""Consecutive versions and their diffs, lined up over one family of sets."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from itertools import pairwise

import numpy as np

from ...base.errors import UsageError
from ..arrays.ragged import Array
from ..diff import BOTTOM, Diff, Flow, with_stays
from ..lattice import Lattice, align
from ..order.family import Family


@dataclass(frozen=True)
class History:
    """The counts of consecutive versions, and the flows between them, over the family of all their sets."""

    family: Family
    counts: Array  # a line for each version, oldest first
    flows: Sequence[Flow]  # flows[i] leads from version i to version i + 1
    moves: Sequence[Flow]  # the same, without the subjects that stayed
    days: Array | None = None  # the length of each flow, where the versions have dates
    days_ahead: float | None = None  # the length of the step that is to be predicted

    @classmethod
    def consecutive(
        cls, lattices: Sequence[Lattice], diffs: Sequence[Diff] | None, dates: Sequence[date | None] | None = None
    ) -> History:
        """The history of these versions, oldest first. Without `diffs`, each lattice is subtracted from the next.

        The dates are used only if every version has one and they ascend.
        """
        if not lattices:
            raise UsageError("There is no version to go on. Give at least one.")
        if diffs is None:
            diffs = [new - old for old, new in pairwise(lattices)]
        if len(diffs) != len(lattices) - 1:
            raise UsageError(f"{len(lattices)} versions have {len(lattices) - 1} diffs, not {len(diffs)}. Give each.")
        if dates is not None and len(dates) != len(lattices):
            raise UsageError(f"{len(lattices)} versions have as many dates, not {len(dates)}. Give each, or None.")
        family, counts, flows = align(lattices, diffs)
        return cls(family, counts, flows, list(map(_without_stays, flows)), days_between(dates or ()))

    @classmethod
    def of_moves(cls, family: Family, counts: Array, moves: Sequence[Flow], dates: Sequence[date | None]) -> History:
        """The history of these counts, and of the moves between different sets. Sets that are never had are dropped."""
        rows = np.flatnonzero(counts.any(axis=0))
        if len(rows) < len(family):
            new_rows = np.full(len(family) + 1, BOTTOM, np.int32)  # the spare last entry is for the bottom
            new_rows[rows] = np.arange(len(rows))
            family = family.take(rows)
            counts = counts.take(rows, axis=1)
            moves = [Flow(new_rows[source], new_rows[target], subjects) for source, target, subjects in moves]
        return cls(family, counts, list(map(with_stays, moves, counts)), moves, days_between(dates))

    def __len__(self) -> int:
        return len(self.counts)

    def window(self, start: int, end: int) -> History:
        """Versions `start` to `end - 1`, and the diffs among them alone. Of the next, it knows only the date."""
        days = None
        days_ahead = self.days_ahead
        if self.days is not None:
            days = self.days[start : end - 1]
            if end < len(self):
                days_ahead = float(self.days[end - 1])
        diffs = slice(start, end - 1)
        return History(self.family, self.counts[start:end], self.flows[diffs], self.moves[diffs], days, days_ahead)

    def latest(self, count: int) -> History:
        """The last `count` versions, or as many as there are."""
        return self.window(max(len(self) - count, 0), len(self))


def spans_of(diff_count: int, days: Array | None, days_ahead: float | None) -> tuple[Array, float]:
    """The length of each diff, and of the step to predict: in days, or all 1 if the versions have no dates.

    Unless it is known, the step to predict is taken to be of median length.
    """
    if days is None or not len(days):
        return np.ones(diff_count), 1.0
    return days, days_ahead or float(np.median(days))


def _without_stays(flow: Flow) -> Flow:
    is_move = flow.source != flow.target
    return Flow(flow.source[is_move], flow.target[is_move], flow.subjects[is_move])


def days_between(dates: Sequence[date | None]) -> Array | None:
    """The days from each date to the next. None unless there are several, none is missing, and they ascend."""
    days = np.diff([day.toordinal() if day else np.nan for day in dates])
    return days if len(days) and np.all(days > 0) else None


def days_until(until: date, last_date: date | None, days: Array | None, *, uses_dates: bool = True) -> int:
    """The days from the latest version to the one to predict. `days` are those between the versions."""
    if not uses_dates or days is None or last_date is None:
        raise UsageError(
            "A forecast to a date needs the model auto, and two or more versions with ascending dates. "
            "Load the versions with --date, or leave out --until."
        )
    if until <= last_date:
        raise UsageError(f"{until} is not after the latest version's date, {last_date}. Give a later one.")
    return (until - last_date).days
