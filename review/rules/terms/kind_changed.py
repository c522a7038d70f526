"""A term is of another sort, or of a second one: a class, a concept, a shape, or one of OWL's sorts of property."""

from collections.abc import Iterator
from typing import Self

from ....base.findings import BREAKING, WARNING
from ....base.wording.short_names import RDF_TYPE
from ...evidence.comparison import Evidence
from ...evidence.revisions import Statements, rows_of
from ...kinds import Kind
from ...meaning.effects import Effect
from ...thresholds import is_bulk
from ...vocabulary.values import links_of
from ..of_terms import CountedEdit


class TermKindChanged(CountedEdit):
    kind = Kind.TERM_KIND_CHANGED

    @classmethod
    def find(cls, evidence: Evidence, statements: Statements) -> Iterator[Self]:
        rows = rows_of(statements.with_effect(Effect.SORT_CHANGED))
        classes = {name for row in rows for name in links_of(statements.terms.old.description(row.subject)[RDF_TYPE])}
        yield cls.of(evidence, rows, out_of=sum(evidence.all_classes.before[name] for name in classes))

    def severity(self) -> str:
        """warning; breaking in bulk"""
        return BREAKING if is_bulk(self.edited.subjects, self.out_of) else WARNING

    def wording(self) -> str:
        return f"{self.subjects_in_words()} became another sort of thing."
