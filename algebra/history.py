"""Consecutive versions and their diffs, lined up over one family of sets."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .arrays import Array
from .diff import Diff
from .errors import UsageError
from .family import Family, union
from .lattice import Lattice


class Flow(NamedTuple):
    """A diff, as rows of a history's family. The bottom is -1, so it indexes a spare last entry."""

    source: Array
    target: Array
    subjects: Array


@dataclass(frozen=True)
class History:
    family: Family
    counts: Array  # a line for each version, oldest first
    flows: Sequence[Flow]  # flows[i] leads from version i to version i + 1

    @classmethod
    def of(cls, lattices: Sequence[Lattice], diffs: Sequence[Diff]) -> History:
        family, rows = union([one._family for one in lattices] + [one._family for one in diffs])
        counts = np.zeros((len(lattices), len(family)), np.int64)
        for line, lattice, found in zip(counts, lattices, rows, strict=False):
            line[found] = lattice.counts
        flows = [
            Flow(*diff._ends(found), diff._counts) for diff, found in zip(diffs, rows[len(lattices) :], strict=True)
        ]
        return cls(family, counts, flows)

    @classmethod
    def consecutive(cls, lattices: Sequence[Lattice], diffs: Sequence[Diff] | None) -> History:
        if not lattices:
            raise UsageError("There is no version to go on. Give at least one.")
        if diffs is None:
            diffs = [lattices[i + 1] - lattices[i] for i in range(len(lattices) - 1)]
        if len(diffs) != len(lattices) - 1:
            raise UsageError(f"{len(lattices)} versions have {len(lattices) - 1} diffs, not {len(diffs)}. Give each.")
        return cls.of(lattices, diffs)

    def __len__(self) -> int:
        return len(self.counts)

    def window(self, start: int, end: int) -> History:
        """Versions `start` to `end - 1`, and the diffs among them alone."""
        return History(self.family, self.counts[start:end], self.flows[start : end - 1])
