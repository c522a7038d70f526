"""A number, a truth value, a date or a duration is not written as its datatype demands. It is new, or was sound."""

from collections.abc import Iterator
from typing import Self

from ....base.findings import BREAKING, WARNING
from ...evidence.comparison import Evidence
from ...evidence.revisions import Statements
from ...kinds import Kind
from ...thresholds import is_many
from ...vocabulary.literals import is_ill_formed
from ...vocabulary.values import kind_of
from ..edit import Stage
from ..of_terms import CountedEdit, by_property


class LiteralIllFormed(CountedEdit):
    kind = Kind.LITERAL_ILL_FORMED
    stage = Stage.CAUSES

    @classmethod
    def find(cls, evidence: Evidence, statements: Statements) -> Iterator[Self]:
        spoilt = (change for change in statements.changes if change.new and is_ill_formed(change.new))
        for iri, rows in by_property(each for each in spoilt if not is_ill_formed(each.old or "")).items():
            datatypes = {kind_of(str(row.new)) for row in rows}
            datatype = datatypes.pop() if len(datatypes) == 1 else None
            yield cls.of(evidence, rows, new=datatype, out_of=evidence.properties.before[iri])

    def severity(self) -> str:
        """breaking if the sound values of many subjects were replaced; otherwise a warning"""
        return BREAKING if is_many(len({row.subject for row in self.rows if row.old}), self.out_of) else WARNING

    def wording(self) -> str:
        datatype = "no valid {new}" if self.new else "not of their datatype"
        return f"{{property}} has values that are {datatype} on {self.subjects_in_words()}."
