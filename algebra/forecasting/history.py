"""Consecutive versions and their diffs, lined up over one family of sets."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from ..base.arrays import Array
from ..base.errors import UsageError
from ..diff import Diff, Flow, flow_over
from ..lattice import Lattice
from ..order.family import Family, union


@dataclass(frozen=True)
class History:
    family: Family
    counts: Array  # a line for each version, oldest first
    flows: Sequence[Flow]  # flows[i] leads from version i to version i + 1
    days: Array | None = None  # the length of each flow, where the versions have dates
    days_ahead: float | None = None  # the length of the step that is to be predicted

    @classmethod
    def of(cls, lattices: Sequence[Lattice], diffs: Sequence[Diff]) -> History:
        family, rows = union([one.family for one in lattices] + [one.family for one in diffs])
        counts = np.zeros((len(lattices), len(family)), np.int64)
        for line, lattice, found in zip(counts, lattices, rows, strict=False):
            line[found] = lattice.counts
        flows = [flow_over(diff, found) for diff, found in zip(diffs, rows[len(lattices) :], strict=True)]
        return cls(family, counts, flows)

    @classmethod
    def consecutive(
        cls, lattices: Sequence[Lattice], diffs: Sequence[Diff] | None, dates: Sequence[date | None] | None = None
    ) -> History:
        """Dates count only if every version has one and they ascend."""
        if not lattices:
            raise UsageError("There is no version to go on. Give at least one.")
        if diffs is None:
            diffs = [lattices[i + 1] - lattices[i] for i in range(len(lattices) - 1)]
        if len(diffs) != len(lattices) - 1:
            raise UsageError(f"{len(lattices)} versions have {len(lattices) - 1} diffs, not {len(diffs)}. Give each.")
        if dates is not None and len(dates) != len(lattices):
            raise UsageError(f"{len(lattices)} versions have as many dates, not {len(dates)}. Give each, or None.")
        days = np.diff([one.toordinal() if one else np.nan for one in dates or ()])
        return replace(cls.of(lattices, diffs), days=days if len(days) and np.all(days > 0) else None)

    def __len__(self) -> int:
        return len(self.counts)

    def window(self, start: int, end: int) -> History:
        """Versions `start` to `end - 1`, and the diffs among them alone. Of the next, it knows only the date."""
        days = None if self.days is None else self.days[start : end - 1]
        ahead = float(self.days[end - 1]) if self.days is not None and end < len(self) else self.days_ahead
        return History(self.family, self.counts[start:end], self.flows[start : end - 1], days, ahead)

    def spans(self) -> tuple[Array, float]:
        """The length of each flow, and of the next. That is the median of the others, unless it is known."""
        if self.days is None or not len(self.days):
            return np.ones(len(self.flows)), 1.0
        return self.days, self.days_ahead or float(np.median(self.days))
