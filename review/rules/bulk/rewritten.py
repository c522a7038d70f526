"""Values were replaced or removed on ten records and in bulk, or on most terms, and no other rule says why."""

import math
import re
from collections import Counter
from collections.abc import Callable, Sequence
from decimal import Decimal

import numpy as np

from ....base.wording.short_names import local_name
from ...evidence.columns import Column, Entry
from ...evidence.comparison import Evidence
from ...evidence.revisions import Revision
from ...kinds import Kind
from ...thresholds import MIN_REWRITTEN, NEARLY_ALL, is_bulk, is_most
from ...vocabulary.quantities import number_of
from ...vocabulary.values import link_of, text_of
from ..edit import Stage
from ..of_columns import ColumnEdit, Match

_ENTRIES_TRIED = 200
_WORD = re.compile(r"[\w.,+-]*\d[\w.,+-]*|\w+")  # in a number, the signs count
_SLIGHT = 0.1  # of a number


def _is_rounded(old: str, new: str) -> bool:
    if number_of(old) is None or number_of(new) is None:
        return False
    before, after = (Decimal(text_of(value)).normalize() for value in (old, new))
    place = min(int(after.as_tuple().exponent), 0)
    return int(before.as_tuple().exponent) < place and abs(before - after) < Decimal(1).scaleb(place)


def _of_texts(test: Callable[[str, str], bool]) -> Callable[[str, str], bool]:
    return lambda old, new: old[0] == new[0] == '"' and test(text_of(old), text_of(new))


def _has_moved(old: str, new: str) -> bool:
    before, after = link_of(old), link_of(new)
    return before is not None and after is not None and local_name(before) == local_name(after)


_RESPACED = "changed only in its spaces or punctuation"
_CAUSES = {
    _RESPACED: _of_texts(lambda old, new: old != new and _WORD.findall(old) == _WORD.findall(new)),
    "was put in another case": _of_texts(lambda old, new: old != new and old.casefold() == new.casefold()),
    "was rounded": _is_rounded,
    "was cut short": _of_texts(lambda old, new: old != new and old.startswith(new)),
    "got a prefix or a suffix": _of_texts(lambda old, new: old != new and old in new),
    "leads into another namespace": _has_moved,
}


class ValuesRewritten(ColumnEdit):
    kind = Kind.VALUES_REWRITTEN
    stage = Stage.BULK

    @classmethod
    def match(cls, column: Column, evidence: Evidence) -> Match | None:
        entries = column.entries
        is_enough = is_most if column.has_terms else is_bulk
        if len(entries) < MIN_REWRITTEN or not is_enough(len(entries), column.holders):
            return None
        assert evidence.statements is not None
        tried = entries[:: math.ceil(len(entries) / _ENTRIES_TRIED)]
        if source := _source_of(column.property, [evidence.statements.revisions[entry.group] for entry in tried]):
            return Match(entries, "was overwritten with the values of {new}", source)
        if cause := _cause_of(tried):
            return Match(entries, cause, is_slight=cause == _RESPACED)
        if _moved_slightly(column):
            return Match(entries, f"moved by under {_SLIGHT:.0%}, for the most part,", is_slight=True)
        return Match(entries, "was rewritten in bulk")

    def severity(self) -> str:
        """breaking; a warning if only spaces or punctuation changed, or fractions moved slightly"""
        return super().severity()


def _source_of(iri: str, revisions: Sequence[Revision]) -> str | None:
    """Another property that had, on nearly all these subjects, the values that this one now has."""
    sources = Counter(other for each in revisions for other, values in each.old.items() if values == each.new[iri])
    return min((other for other, count in sources.items() if count >= NEARLY_ALL * len(revisions)), default=None)


def _cause_of(entries: Sequence[Entry]) -> str | None:
    if sum(not entry.gained for entry in entries) >= NEARLY_ALL * len(entries):
        return "lost some of its values"
    pairs = [(change.old, change.new) for entry in entries for change in entry.changes]
    for cause, fits in _CAUSES.items():
        if sum(bool(old and new and fits(old, new)) for old, new in pairs) >= NEARLY_ALL * len(pairs):
            return cause
    ((pair, count),) = Counter(pairs).most_common(1)
    return "went from one value to another" if all(pair) and count >= NEARLY_ALL * len(pairs) else None


def _moved_slightly(column: Column) -> bool:
    """Prices and scores do. Whole numbers that do, and are no counter, are years or codes."""
    _, old, new = column.numbers
    if len(old) < NEARLY_ALL * len(column.entries) or column.numbers.are_whole():
        return False
    is_near = np.isclose(new, old, rtol=_SLIGHT, atol=0)
    return bool(is_near.mean() >= NEARLY_ALL and column.numbers.correlation() >= NEARLY_ALL)
