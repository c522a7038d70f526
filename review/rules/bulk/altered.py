"""Values were altered in one way, on ten records and in bulk or on most terms: rounded, cut short, put in another case
or namespace, given a prefix, or overwritten with those of another property."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from decimal import Decimal

from ....base.wording.short_names import local_name
from ...evidence.columns import Column
from ...evidence.comparison import Evidence
from ...evidence.revisions import Revision
from ...kinds import Kind
from ...thresholds import NEARLY_ALL
from ...vocabulary.quantities import number_of
from ...vocabulary.values import link_of, text_of
from ..edit import Stage
from ..of_columns import ColumnEdit, Match

_WORD = re.compile(r"[-+]?\d[\d.,]*+|\w+")  # in a number, the signs count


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


class ValuesAltered(ColumnEdit):
    kind = Kind.VALUES_ALTERED
    stage = Stage.BULK

    @classmethod
    def match(cls, column: Column, evidence: Evidence) -> Match | None:
        if evidence.statements is None or not column.is_bulk():
            return None
        tried = column.some_entries()
        if source := _source_of(column.property, [evidence.statements.revisions[entry.group] for entry in tried]):
            return Match(column.entries, "was overwritten with the values of {new}", source)
        pairs = [(change.old, change.new) for entry in tried for change in entry.changes]
        for cause, fits in _CAUSES.items():
            if sum(bool(old and new and fits(old, new)) for old, new in pairs) >= NEARLY_ALL * len(pairs):
                return Match(column.entries, cause, is_slight=cause == _RESPACED)
        return None

    def severity(self) -> str:
        """breaking; a warning if only spaces or punctuation changed"""
        return super().severity()


def _source_of(iri: str, revisions: Sequence[Revision]) -> str | None:
    """Another property that had, on nearly all these subjects, the values that this one now has."""
    sources = Counter(other for each in revisions for other, values in each.old.items() if values == each.new[iri])
    return min((other for other, count in sources.items() if count >= NEARLY_ALL * len(revisions)), default=None)
