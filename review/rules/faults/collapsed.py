"""Subjects that had different values now have one and the same."""

import statistics
from collections import Counter, defaultdict
from collections.abc import Sequence

from ....base.wording.numbers import figure
from ...evidence.columns import Column, Entry
from ...evidence.comparison import Evidence
from ...kinds import Kind
from ...thresholds import MIN_OF_A_CLASS, MIN_PATTERN, MIN_UNNAMED
from ...vocabulary.quantities import number_of
from ...vocabulary.values import kind_of, text_of
from ..of_columns import ColumnEdit, Match

_PLAINLY_VARIED = 20  # distinct values
_DEFAULTS = (0, -1)
_FAR_FROM_A_DEFAULT = 10


class ValuesCollapsed(ColumnEdit):
    kind = Kind.VALUES_COLLAPSED

    @classmethod
    def match(cls, column: Column, evidence: Evidence) -> Match | None:
        if len(column.entries) < MIN_OF_A_CLASS:
            return None
        candidates = column.without(set(column.refreshed)).entries
        by_text = defaultdict(list)
        for entry in candidates:
            is_one_text = len(entry.gained) == 1 or len(set(map(text_of, entry.gained))) == 1
            if is_one_text and entry.gained[0][0] in '"<':
                by_text[entry.gained[0].rpartition('"')[0] or entry.gained[0]].append(entry)
        entries = max(by_text.values(), key=len, default=[])
        if len(entries) < MIN_OF_A_CLASS or not _were_varied(entries, column):
            return None
        number = number_of(entries[0].gained[0])
        if 2 * len(entries) < len(candidates) and not (number in _DEFAULTS and _were_far_from_it(entries)):
            return None
        return Match(entries, "collapsed to one value" if number is None else f"collapsed to {figure(number)}")


def _were_varied(entries: Sequence[Entry], column: Column) -> bool:
    """Links, and what is said of terms, are often made uniform on purpose. So they must have differed more."""
    old = Counter(text_of(entry.lost[0]) for entry in entries)
    is_often_uniform = column.has_terms or kind_of(entries[0].gained[0]) == "iri"
    fewest = max(MIN_PATTERN, min(len(entries) / 2, _PLAINLY_VARIED)) if is_often_uniform else MIN_PATTERN
    return len(old) >= fewest and max(old.values()) <= len(entries) / 2


def _were_far_from_it(entries: Sequence[Entry]) -> bool:
    """A drifting counter reaches zero only from nearby."""
    old = [abs(entry.number[0]) for entry in entries if entry.number]
    return len(old) >= MIN_UNNAMED and statistics.median(old) >= _FAR_FROM_A_DEFAULT
