"""Dates became a zero date such as 1970-01-01, had day and month swapped, moved by one span, or moved into one year."""

from collections import Counter
from collections.abc import Sequence
from datetime import timedelta

from ....base.wording.numbers import counted
from ...evidence.columns import Column, Move
from ...evidence.comparison import Evidence
from ...kinds import Kind
from ...thresholds import MIN_PATTERN, NEARLY_ALL
from ...vocabulary.quantities import is_zero_date
from ..of_columns import ColumnEdit, Match

_Moves = Sequence[Move]
_UNITS = {"day": timedelta(days=1), "hour": timedelta(hours=1), "minute": timedelta(minutes=1)}
_LONGEST_WAIT = 31  # days between two runs, by which their timestamps differ


class DatesMoved(ColumnEdit):
    kind = Kind.DATES_MOVED

    @classmethod
    def match(cls, column: Column, evidence: Evidence) -> Match | None:
        moves = column.moments
        if not moves:
            return None
        fresh = set(column.refreshed)
        stale = [move for move in moves if move.entry not in fresh]
        return _into_one_year(stale) or _zeroed(stale) or _swapped(moves) or _by_one_span(moves, bool(fresh))


def _match(moves: _Moves, cause: str) -> Match:
    return Match([move.entry for move in moves], cause)


def _zeroed(moves: _Moves) -> Match | None:
    zeroed = [move for move in moves if is_zero_date(move.new) and move.old.year != move.new.year]
    return _match(zeroed, "became a zero date, such as 1970-01-01,") if zeroed else None


def _into_one_year(moves: _Moves) -> Match | None:
    """One and the same date is left to the rule on collapsed values, unless it is a zero date."""
    moved = [move for move in moves if move.old.year != move.new.year]
    if len(moved) < MIN_PATTERN:
        return None
    year = min(Counter(move.new.year for move in moved).items(), key=lambda item: (-item[1], item[0]))[0]
    moved = [move for move in moved if move.new.year == year]
    are_of_many_years = len({move.old.year for move in moved}) >= MIN_PATTERN
    are_different = len({move.new for move in moved}) > 1 or is_zero_date(moved[0].new)
    is_pattern = are_of_many_years and are_different and len(moved) >= NEARLY_ALL * len(moves)
    return _match(moved, f"moved into the year {year}") if is_pattern else None


def _swapped(moves: _Moves) -> Match | None:
    """That happens by chance to under one date in a hundred."""
    swapped = [
        move
        for move in moves
        if move.old.day != move.old.month
        and (move.old.year, move.old.month, move.old.day) == (move.new.year, move.new.day, move.new.month)
    ]
    is_pattern = len(swapped) >= min(len(moves) / 2, max(MIN_PATTERN, len(moves) / 20))
    return _match(swapped, "had its day and month swapped") if is_pattern else None


def _by_one_span(moves: _Moves, may_be_timestamps: bool) -> Match | None:
    if may_be_timestamps and min(move.new for move in moves) > max(move.old for move in moves):
        return None
    spans = list(map(_span_of, moves))
    ((span, count),) = Counter(sorted(spans)).most_common(1)
    moved = [move for move, its_span in zip(moves, spans, strict=True) if its_span == span]
    if count < len(moves) / 2 or len({move.old for move in moved}) < MIN_PATTERN:
        return None
    number, unit = span
    if may_be_timestamps and unit == "day" and 0 < number <= _LONGEST_WAIT:
        return None
    return _match(moved, f"moved {counted(abs(number), unit)} {'later' if number > 0 else 'earlier'}")


def _span_of(move: Move) -> tuple[int, str]:
    """How far a date moved, in the largest unit that is exact."""
    _, old, new = move
    if (old.day, old.time()) == (new.day, new.time()):
        months = 12 * (new.year - old.year) + new.month - old.month
        return (months, "month") if months % 12 else (months // 12, "year")
    for unit, length in _UNITS.items():
        if not (new - old) % length:
            return (new - old) // length, unit
    return round((new - old).total_seconds()), "second"
