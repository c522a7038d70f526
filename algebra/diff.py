"""How many subjects went from each characteristic set to each other, between two versions."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import pyarrow as pa

from .base.arrays import Array, largest_first, round_half_up
from .base.errors import UsageError
from .order.family import Family, set_id, union

if TYPE_CHECKING:
    from scipy.sparse import csr_array

BOTTOM = -1


class Move(NamedTuple):
    """Subjects that went from one set to another. An empty `old` means created, and an empty `new` deleted."""

    old: tuple[str, ...]
    new: tuple[str, ...]
    subjects: float

    @property
    def ids(self) -> tuple[str, str]:
        return set_id(self.old), set_id(self.new)

    @property
    def adds(self) -> tuple[str, ...]:
        return tuple(sorted(set(self.new) - set(self.old)))

    @property
    def drops(self) -> tuple[str, ...]:
        return tuple(sorted(set(self.old) - set(self.new)))


class Flow(NamedTuple):
    """A diff as bare arrays, over the rows of a larger family. The bottom is -1, so it indexes a spare last entry."""

    source: Array
    target: Array
    subjects: Array


class Diff:
    """For each pair of sets (A, B), the subjects that had A and now have B. A mean of diffs has fractional counts.

    >>> change = Diff.from_moves([({"n"}, {"n"}, 5), ({"n"}, {"n", "w"}, 2), ((), {"n"}, 1)])
    >>> change
    <Diff: 5 stayed, 2 moved, 1 created, 0 deleted>
    >>> change.gained
    {'w': 2}
    """

    def __init__(self, family: Family, source: Array, target: Array, counts: Array) -> None:
        """Sets are rows of `family`, or BOTTOM. A pair may come more than once, and its counts are added."""
        pairs = (source.astype(np.int64) + 1) << 32 | (target.astype(np.int64) + 1)
        order = np.argsort(pairs, kind="stable")
        starts = np.flatnonzero(np.diff(pairs[order], prepend=-1))
        totals = np.add.reduceat(counts[order], starts) if len(starts) else counts
        first = order[starts[totals > 0]]
        self._family = family
        self._source, self._target = source[first].astype(np.int32), target[first].astype(np.int32)
        self._counts = totals[totals > 0]
        for column in (self._source, self._target, self._counts):
            column.flags.writeable = False

    @classmethod
    def from_moves(cls, moves: Iterable[tuple[Iterable[str], Iterable[str], float]]) -> Diff:
        """From (old set, new set, subjects). The empty set stands for a subject that does not exist."""
        moves = list(moves)
        family, rows = Family.of(one for old, new, _ in moves for one in (old, new))
        counts = np.array([subjects for *_, subjects in moves] or np.zeros(0, np.int64))
        if not np.all(counts >= 0) or np.any((rows[::2] == BOTTOM) & (rows[1::2] == BOTTOM)):
            raise UsageError("A move has a negative count, or two empty sets. Leave it out.")
        return cls(family, rows[::2], rows[1::2], counts)

    def __repr__(self) -> str:
        totals = ", ".join(f"{round(getattr(self, k), 2):,} {k}" for k in ("stayed", "moved", "created", "deleted"))
        return f"<Diff: {totals}>"

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Diff):
            return NotImplemented
        family, (own_rows, other_rows) = union([self.family, other.family])
        mine = Diff(family, *flow_over(self, own_rows))
        theirs = Diff(family, *flow_over(other, other_rows))
        return (
            np.array_equal(mine.source, theirs.source)
            and np.array_equal(mine.target, theirs.target)
            and np.array_equal(mine.counts, theirs.counts)
        )

    @property
    def family(self) -> Family:
        """The sets that `source` and `target` give rows of. Read-only."""
        return self._family

    @property
    def source(self) -> Array:
        """For each pair, the row of the set that its subjects had, or -1 if they were created. Read-only."""
        return self._source

    @property
    def target(self) -> Array:
        """For each pair, the row of the set that its subjects now have, or -1 if they were deleted. Read-only."""
        return self._target

    @property
    def counts(self) -> Array:
        """For each pair, its number of subjects. Read-only."""
        return self._counts

    @property
    def stayed(self) -> float:
        return self._total(self._source == self._target)

    @property
    def moved(self) -> float:
        return self._total(self._between_sets)

    @property
    def created(self) -> float:
        return self._total(self._source == BOTTOM)

    @property
    def deleted(self) -> float:
        return self._total(self._target == BOTTOM)

    @property
    def gained(self) -> dict[str, float]:
        """For each property, the subjects of both versions that have it now and did not before."""
        return self._property_totals(self._target, self._source)

    @property
    def lost(self) -> dict[str, float]:
        """For each property, the subjects of both versions that had it and no longer do."""
        return self._property_totals(self._source, self._target)

    def moves(self, limit: int | None = None) -> list[Move]:
        """Every change of set, creations and deletions too, largest first, then by the sets' ids."""
        family = self._family
        return [
            Move(family[self._source[i]], family[self._target[i]], self._counts[i].item())
            for i in ranked_moves(self, limit)
        ]

    def to_dict(self) -> dict[tuple[frozenset[str], frozenset[str]], float]:
        """Every pair's count, those that stayed included."""
        pairs = zip(self._source.tolist(), self._target.tolist(), self._counts.tolist(), strict=True)
        return {(frozenset(self._family[a]), frozenset(self._family[b])): count for a, b, count in pairs}

    def to_arrow(self) -> pa.Table:
        """The moves, largest first: from, to and subjects."""
        moves, iris = self.moves(), pa.list_(pa.string())
        ends = {name: pa.array([move[side] for move in moves], iris) for side, name in enumerate(("from", "to"))}
        return pa.table(ends | {"subjects": self._counts[ranked_moves(self)]})

    def to_pandas(self) -> Any:
        return self.to_arrow().to_pandas()

    @property
    def _between_sets(self) -> Array:
        return np.asarray((self._source != self._target) & (self._source != BOTTOM) & (self._target != BOTTOM))

    def _total(self, mask: Array) -> float:
        total: float = self._counts[mask].sum().item()
        return total

    def _property_totals(self, having: Array, lacking: Array) -> dict[str, float]:
        mask = self._between_sets
        only = (self._incidence(having[mask]) - self._incidence(lacking[mask])).maximum(0)
        totals = only.T @ self._counts[mask]
        order = np.argsort(-totals, kind="stable")[: np.count_nonzero(totals)]
        return {self._family.properties[i]: totals[i].item() for i in order}

    def _incidence(self, rows: Array) -> csr_array[np.int8]:
        from scipy.sparse import csr_array

        sets = self._family.take(rows)
        ones = np.ones(len(sets.members), np.int8)
        return csr_array((ones, sets.members, sets.offsets), shape=(len(rows), len(sets.properties)))


def mean(diffs: Iterable[Diff]) -> Diff:
    """The mean of the counts of several diffs."""
    diffs = list(diffs)
    if not diffs:
        raise UsageError("The mean of no diffs is undefined. Give at least one.")
    family, rows_of_diffs = union([diff.family for diff in diffs])
    flows = [flow_over(diff, rows) for diff, rows in zip(diffs, rows_of_diffs, strict=True)]
    total = Diff(
        family,
        np.concatenate([flow.source for flow in flows]),
        np.concatenate([flow.target for flow in flows]),
        np.concatenate([flow.subjects for flow in flows]),
    )
    return Diff(family, total.source, total.target, total.counts / len(diffs))


def flow_over(diff: Diff, rows: Array) -> Flow:
    """The diff over another family, in which the diff's set i has the row `rows[i]`."""
    rows = np.append(rows, np.int32(BOTTOM))
    return Flow(rows[diff.source], rows[diff.target], diff.counts)


def apply_flows(counts: Array, flows: Sequence[Flow], steps: int) -> Array:
    """Lattice + mean diff, on arrays: the counts after subjects move in the flows' shares, `steps` times over.

    A set that no flow starts from keeps its subjects. The counts are rounded once, at the end.
    """
    # Treating the bottom as a set that always holds one subject makes creations one more kind of move.
    expected = np.append(counts, 1.0)
    outflow = np.zeros(len(expected))
    for flow in flows:
        np.add.at(outflow, flow.source, flow.subjects.astype(np.float64))
    outflow[BOTTOM] = len(flows)
    for _ in range(steps):
        scale = np.divide(expected, outflow, out=np.zeros_like(expected), where=outflow > 0)
        expected[outflow > 0] = 0
        for flow in flows:
            np.add.at(expected, flow.target, scale[flow.source] * flow.subjects)
        expected[BOTTOM] = 1
    return round_half_up(expected[:BOTTOM])


def ranked_moves(diff: Diff, limit: int | None = None) -> Array:
    """The positions of the pairs that change set, largest first, then by the sets' ids."""
    changes = np.flatnonzero(diff.source != diff.target)

    def ids_of_ends(tied: Array) -> list[Array]:
        pairs = changes[tied]
        return [_ids(diff.family, diff.source[pairs]), _ids(diff.family, diff.target[pairs])]

    return changes[largest_first(diff.counts[changes], limit, ids_of_ends)]


def _ids(family: Family, rows: Array) -> Array:
    """The id of the set in each row, which may be the bottom."""
    ids = np.full(len(rows), set_id(()), "S32")
    distinct, positions = np.unique(rows[rows != BOTTOM], return_inverse=True)
    ids[rows != BOTTOM] = family.take(distinct).ids[positions]
    return ids
