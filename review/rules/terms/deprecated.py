"""A term is newly deprecated. Its new label, its notes and all that it lost are part of that."""

from collections.abc import Iterator
from typing import Self

from ....base.findings import INFO, WARNING, Affected, Change
from ....base.wording.short_names import RDF_TYPE
from ...evidence.comparison import Evidence
from ...evidence.revisions import Statements, rows_of
from ...evidence.terms import Terms
from ...kinds import Kind
from ...meaning.effects import Effect
from ...thresholds import MIN_REWRITTEN
from ...vocabulary.declarations import successors_of
from ..edit import Stage
from ..of_terms import CountedEdit


class TermDeprecated(CountedEdit):
    kind = Kind.TERM_DEPRECATED
    stage = Stage.CAUSES

    @classmethod
    def find(cls, evidence: Evidence, statements: Statements) -> Iterator[Self]:
        terms = statements.terms
        rows = []
        for term in terms.deprecated:
            label = statements.labels.get(term)
            rows.append(Affected(term, label, successors=successors_of(terms.new.description(term))))
            rows += rows_of(change for change in terms.changes[term] if _is_part_of_it(change, terms))
        yield cls.of(evidence, rows, out_of=len(terms.old.terms))

    def severity(self) -> str:
        """info; a warning for half of all terms"""
        return WARNING if self.edited.subjects >= max(MIN_REWRITTEN, self.out_of / 2) else INFO

    def wording(self) -> str:
        return f"{self.subjects_in_words()} {self.was()} deprecated."


def _is_part_of_it(change: Change, terms: Terms) -> bool:
    """The term must go on working, so what restricts it further, or gives it other data, is an edit of its own."""
    effect = terms.effects.get(change)
    if effect is None:
        return change.new is None or change.property == RDF_TYPE
    is_stricter = effect in (Effect.DOMAIN_NARROWED, Effect.RANGE_NARROWED, Effect.CONSTRAINT_TIGHTENED)
    return change.new is None or not is_stricter
