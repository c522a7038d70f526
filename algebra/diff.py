"""How many subjects went from each characteristic set to each other, between two versions.

Diffs, their mean and their addition to a lattice are those of Gonzalez and Hogan, "Modelling Dynamics in Semantic Web
Knowledge Graphs with Formal Concept Analysis" (WWW 2018).
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from ..base.arguments.checks import checked
from ..base.display.naming import named_like
from ..base.display.shown import Keyed, Listing, Shown, shown
from ..base.display.tables import ROWS_IN_PART, Head
from ..base.errors import UsageError
from .arrays.ragged import Array, largest_first, round_half_up, sum_by_row
from .order.family import EMPTY_SET, ID_DTYPE, Family, set_id, union

BOTTOM = EMPTY_SET  # the row that created subjects come from, and deleted ones go to


@shown
class Move(NamedTuple):
    """Subjects that went from one characteristic set to another.

    Args:
        old: The properties that they had, sorted. Empty if they were created.
        new: The properties that they now have, sorted. Empty if they were deleted.
        subjects: Their number, which may be fractional in a mean of diffs.

    >>> move = Move(("fax", "name"), ("email", "name"), 2)
    >>> move.adds, move.drops
    (('email',), ('fax',))
    """

    old: tuple[str, ...]
    new: tuple[str, ...]
    subjects: float

    @property
    def ids(self) -> tuple[str, str]:
        """The ids of the old set and the new."""
        return set_id(self.old), set_id(self.new)

    @property
    def adds(self) -> tuple[str, ...]:
        """The properties that only the new set has, sorted."""
        return tuple(sorted(set(self.new) - set(self.old)))

    @property
    def drops(self) -> tuple[str, ...]:
        """The properties that only the old set has, sorted."""
        return tuple(sorted(set(self.old) - set(self.new)))

    def _notebook_fields(self) -> dict[str, Any]:
        change = "moved" if self.old and self.new else "created" if self.new else "deleted"
        return {"subjects": self.subjects, "change": change, "adds": self.adds, "drops": self.drops}


class Flow(NamedTuple):
    """A diff as bare arrays, over the rows of a larger family. The bottom is -1, so it indexes a spare last entry."""

    source: Array
    target: Array
    subjects: Array


@checked
class Diff(Shown):
    """For each pair of sets (A, B), the subjects that had A and now have B. A mean of diffs has fractional counts.

    Get one by subtracting lattices, from `from_moves`, or from a store.

    Args:
        family: The sets, as arrays.
        source: For each pair, the row of A in `family`, or -1 for created subjects.
        target: For each pair, the row of B in `family`, or -1 for deleted subjects.
        counts: For each pair, its number of subjects. A pair may come more than once, and its counts are added.

    >>> change = Diff.from_moves([({"n"}, {"n"}, 5), ({"n"}, {"n", "w"}, 2), ((), {"n"}, 1)])
    >>> change
    <Diff: 5 stayed, 2 moved, 1 created, 0 deleted>
    >>> change.gained
    {'w': 2}
    """

    def __init__(self, family: Family, source: Array, target: Array, counts: Array) -> None:
        # One sort key for each pair. Adding one keeps the bottom from being negative.
        keys = ((source.astype(np.int64) + 1) << 32) | (target.astype(np.int64) + 1)
        order = np.argsort(keys, kind="stable")
        run_starts = np.flatnonzero(np.diff(keys[order], prepend=-1))
        totals = np.add.reduceat(counts[order], run_starts) if len(run_starts) else counts
        kept = order[run_starts[totals > 0]]
        self._family = family
        self._source = source[kept].astype(np.int32)
        self._target = target[kept].astype(np.int32)
        self._counts = totals[totals > 0]
        for column in (self._source, self._target, self._counts):
            column.flags.writeable = False

    @classmethod
    def from_moves(cls, moves: Iterable[tuple[Iterable[str], Iterable[str], float]]) -> Diff:
        """The diff in which these numbers of subjects went from one set to another.

        Args:
            moves: Triples (old set, new set, subjects). The empty set stands for a subject that does not exist.

        >>> Diff.from_moves([({"name"}, {"name", "age"}, 2), ({"name"}, (), 1)])
        <Diff: 0 stayed, 2 moved, 0 created, 1 deleted>
        """
        moves = list(moves)
        family, rows = Family.of(properties for old, new, _ in moves for properties in (old, new))
        source = rows[::2]
        target = rows[1::2]
        counts = np.array([subjects for _, _, subjects in moves]) if moves else np.zeros(0, np.int64)
        if not np.all(counts >= 0) or np.any((source == BOTTOM) & (target == BOTTOM)):
            raise UsageError("A move has a negative count, or two empty sets. Leave it out.")
        return cls(family, source, target, counts)

    def __repr__(self) -> str:
        summary = ", ".join(f"{round(total, 2):,} {name}" for name, total in self._totals.items())
        return f"<Diff: {summary}>"

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Diff):
            return NotImplemented
        # Over one family, equal diffs list their pairs in the same order.
        family, (rows, other_rows) = union([self.family, other.family])
        left = Diff(family, *flow_over(self, rows))
        right = Diff(family, *flow_over(other, other_rows))
        return (
            np.array_equal(left.source, right.source)
            and np.array_equal(left.target, right.target)
            and np.array_equal(left.counts, right.counts)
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
        """The number of subjects that have the same set in both versions."""
        return self._total(self._source == self._target)

    @property
    def moved(self) -> float:
        """The number of subjects that are in both versions, with different sets."""
        return self._total(self._is_moved)

    @property
    def created(self) -> float:
        """The number of subjects that are only in the new version."""
        return self._total(self._source == BOTTOM)

    @property
    def deleted(self) -> float:
        """The number of subjects that are only in the old version."""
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
        """Every change of set, creations and deletions too, largest first, then by the sets' ids.

        Args:
            limit: The most moves to give. None or 0 gives all.

        >>> Diff.from_moves([({"name"}, {"name"}, 5), ({"name"}, {"name", "age"}, 2)]).moves()
        [Move(old=('name',), new=('age', 'name'), subjects=2)]
        """
        family = self._family
        moves = Listing(
            Move(family[self._source[i]], family[self._target[i]], self._counts[i].item())
            for i in ranked_moves(self, limit)
        )
        return named_like(moves, self)

    def to_dict(self) -> dict[tuple[frozenset[str], frozenset[str]], float]:
        """The number of subjects for each pair (old set, new set), those that stayed included."""
        pairs = zip(self._source.tolist(), self._target.tolist(), self._counts.tolist(), strict=True)
        return {(frozenset(self._family[old]), frozenset(self._family[new])): count for old, new, count in pairs}

    def to_arrow(self) -> pa.Table:
        """An Arrow table of the moves, largest first, with the columns from, to and subjects."""
        moves = self.moves()
        iri_list = pa.list_(pa.string())
        columns = {
            "from": pa.array([move.old for move in moves], iri_list),
            "to": pa.array([move.new for move in moves], iri_list),
            "subjects": self._counts[ranked_moves(self)],
        }
        return pa.table(columns)

    def to_pandas(self) -> Any:
        """The table of `to_arrow` as a pandas DataFrame."""
        return self.to_arrow().to_pandas()

    def _notebook_fields(self) -> dict[str, Any]:
        move_count = int(np.count_nonzero(self._source != self._target))
        return {**self._totals, "moves": Head(self.moves(ROWS_IN_PART), move_count)}

    @property
    def _totals(self) -> dict[str, float]:
        return {"stayed": self.stayed, "moved": self.moved, "created": self.created, "deleted": self.deleted}

    @property
    def _is_moved(self) -> Array:
        """A mask of the pairs of two different sets, neither of which is the bottom."""
        return np.asarray((self._source != self._target) & (self._source != BOTTOM) & (self._target != BOTTOM))

    def _total(self, mask: Array) -> float:
        total: float = self._counts[mask].sum().item()
        return total

    def _property_totals(self, having: Array, lacking: Array) -> dict[str, float]:
        """For each property, the moved subjects whose set in `having` has it and whose set in `lacking` does not."""
        is_moved = self._is_moved
        in_having = self._family.take(having[is_moved]).incidence(np.int8)
        in_lacking = self._family.take(lacking[is_moved]).incidence(np.int8)
        only_in_having = (in_having - in_lacking).maximum(0)
        totals = only_in_having.T @ self._counts[is_moved]
        order = np.argsort(-totals, kind="stable")[: np.count_nonzero(totals)]
        by_property = {self._family.properties[i]: totals[i].item() for i in order}
        return named_like(Keyed(by_property, ("property", "subjects")), self)


@checked
def mean(diffs: Iterable[Diff]) -> Diff:
    """The diff whose count for each pair of sets is the mean of several diffs' counts for it.

    Args:
        diffs: One or more diffs. One that lacks a pair counts 0 for it.

    >>> first = Diff.from_moves([((), {"name"}, 3)])
    >>> second = Diff.from_moves([((), {"name"}, 2), ({"name"}, (), 1)])
    >>> average = mean([first, second])
    >>> average.created, average.deleted
    (2.5, 0.5)
    """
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
    return named_like(Diff(family, total.source, total.target, total.counts / len(diffs)), diffs[-1])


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

    def ids_of_ends(positions: Array) -> list[Array]:
        pairs = changes[positions]
        return [_ids(diff.family, diff.source[pairs]), _ids(diff.family, diff.target[pairs])]

    return changes[largest_first(diff.counts[changes], limit, ids_of_ends)]


def _ids(family: Family, rows: Array) -> Array:
    """The id of the set in each row, which may be the bottom."""
    ids = np.full(len(rows), set_id(()), ID_DTYPE)
    distinct, positions = np.unique(rows[rows != BOTTOM], return_inverse=True)
    ids[rows != BOTTOM] = family.take(distinct).ids[positions]
    return ids


def with_stays(moves: Flow, before: Array) -> Flow:
    """Moves between different sets, and the stays: those of each set's subjects `before` that did not leave it."""
    stayed = before - sum_by_row(moves.source, moves.subjects, len(before))
    rows = np.flatnonzero(stayed).astype(np.int32)
    return Flow(np.append(moves.source, rows), np.append(moves.target, rows), np.append(moves.subjects, stayed[rows]))
