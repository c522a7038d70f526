"""A number, a truth value, a date or a duration is not written as its datatype demands. It is new, or was sound."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

from ....base.findings import BREAKING, WARNING
from ...evidence.comparison import Evidence
from ...evidence.revisions import Statements
from ...kinds import Kind
from ...thresholds import MIN_BROKEN_NEWCOMERS, is_many
from ...vocabulary.literals import is_ill_formed
from ...vocabulary.values import kind_of
from ..edit import Stage
from ..of_terms import CountedEdit, by_property


@dataclass(frozen=True, kw_only=True)
class LiteralIllFormed(CountedEdit):
    kind = Kind.LITERAL_ILL_FORMED
    stage = Stage.CAUSES
    newcomers: int  # that have such values, in the classes where that is far commoner than it was

    @classmethod
    def find(cls, evidence: Evidence, statements: Statements) -> Iterator[Self]:
        spoilt = (change for change in statements.changes if change.new and is_ill_formed(change.new))
        for iri, rows in by_property(each for each in spoilt if not is_ill_formed(each.old or "")).items():
            datatypes = {kind_of(str(row.new)) for row in rows}
            datatype = datatypes.pop() if len(datatypes) == 1 else None
            holders = round(evidence.properties.before[iri] * evidence.share)
            yield cls.of(evidence, rows, new=datatype, newcomers=evidence.outbreak(iri, is_ill_formed), out_of=holders)

    def severity(self) -> str:
        """breaking if many subjects had sound values, or ten new ones are unlike the old; otherwise a warning"""
        replaced = len({row.subject for row in self.rows if row.old})
        return BREAKING if self.newcomers >= MIN_BROKEN_NEWCOMERS or is_many(replaced, self.out_of) else WARNING

    def wording(self) -> str:
        datatype = "no valid {new}" if self.new else "not of their datatype"
        return f"{{property}} has values that are {datatype} on {self.subjects_in_words()}."
