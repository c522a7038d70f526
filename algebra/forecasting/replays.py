"""Replays each past diff on the latest counts: what would happen if that release were made again?"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..arrays.ragged import Array, sum_by_row
from ..diff import BOTTOM, Flow
from .history import History, spans_of

WINDOW = 12  # the most versions that are gone by. Twice as many predicted no better.
# Changes are whole numbers of these parts of a subject. Their sums are then exact, in any order, here and in Cypher.
_PARTS = 64
_LEAST_BULK_EDIT = 5  # subjects. Fewer may well have been edited by hand.


class Outcomes(NamedTuple):
    """Some counts, and how each would change if a past diff came again.

    Attributes:
        now: The latest counts.
        changes: A table of diffs, oldest first, by counts.
    """

    now: Array
    changes: Array

    @classmethod
    def of(cls, now: Array, changes: Array) -> Outcomes:
        """The outcomes of these changes, which are rounded so that they can be summed exactly."""
        return cls(now, np.rint(changes * _PARTS) / _PARTS)

    def take(self, columns: Array) -> Outcomes:
        """The outcomes of some of the counts, which are given by their positions or by a mask."""
        return Outcomes(self.now[columns], self.changes[:, columns])

    def as_integers(self) -> Array:
        """One table of whole numbers. Sums of its columns give the outcomes of summed counts, by `from_integers`."""
        return np.vstack([self.now, self.changes * _PARTS], dtype=np.int64, casting="unsafe")

    @classmethod
    def from_integers(cls, table: Array) -> Outcomes:
        """The reverse of `as_integers`."""
        return cls(table[0], table[1:] / _PARTS)

    def summed(self, add_up: Callable[[Array], Array]) -> Outcomes:
        """The outcomes of sums of the counts. `add_up` makes those sums from each line of a table of integers."""
        return self.from_integers(add_up(self.as_integers()))

    def total(self, is_counted: Array) -> Outcomes:
        """The outcomes of one count: the sum of those that are marked."""
        now = self.now.sum(where=is_counted, keepdims=True)
        return Outcomes(now, self.changes.sum(axis=1, where=is_counted, keepdims=True))


def replay(past: History, steps: int) -> Outcomes:
    """How each set's count would change, if each of the latest diffs were repeated `steps` times from now."""
    past = past.latest(WINDOW)
    now = past.counts[-1]
    spans, span_ahead = spans_of(len(past.moves), past.days, past.days_ahead)
    changes = np.zeros((len(past.moves), len(now)))
    heirs = np.append(np.arange(len(now)), BOTTOM)  # the spare last entry is for the bottom
    for position in reversed(range(len(past.moves))):
        moves = past.moves[position]
        source_counts = np.append(past.counts[position], 0)[moves.source]
        _note_heirs(heirs, moves, source_counts, now)
        inherited = Flow(heirs[moves.source], heirs[moves.target], moves.subjects)
        counts = now.astype(np.float64)
        for _ in range(steps):
            counts += _change_again(inherited, source_counts, counts, span_ahead / spans[position])
        changes[position] = counts - now
    return Outcomes.of(now, changes)


def _note_heirs(heirs: Array, moves: Flow, source_counts: Array, now: Array) -> None:
    """Give an heir to each set that lost most of its subjects to one other in these moves, and has not recovered.

    Earlier diffs are replayed with the heir in its place, so the flow from before a rename goes on under the new name.
    """
    source, target, subjects = moves
    is_bulk_edit = (source != BOTTOM) & (target != BOTTOM) & (subjects >= _LEAST_BULK_EDIT)
    is_replaced = is_bulk_edit & (2 * subjects > source_counts) & (2 * now[source] < source_counts)
    heirs[source[is_replaced]] = heirs[target[is_replaced]]


def _change_again(moves: Flow, source_counts: Array, now: Array, length: float) -> Array:
    """The change to each set if these moves, whose sources had `source_counts`, went on for `length` diffs.

    A bulk edit uses up the sets that it applies to, so little of it happens again.
    """
    source, target, subjects = moves
    is_creation = source == BOTTOM
    # A set that has shrunk loses fewer subjects in proportion. A set that has emptied gets no new subjects.
    share_left = np.minimum(now[source] / np.maximum(source_counts, 1), 1)
    moving = length * subjects * np.where(is_creation, now[target] > 0, share_left) * (source != target)

    leaving = sum_by_row(source, moving, len(now), np.float64)
    possible_share = np.divide(now, leaving, out=np.ones(len(now)), where=leaving > now)  # none loses more than it has
    moving *= np.where(is_creation, 1, possible_share[source])
    return np.asarray(sum_by_row(target, moving, len(now), np.float64) - np.minimum(leaving, now))
