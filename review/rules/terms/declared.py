"""A term gained or lost a type that says nothing new, or the declaration of a borrowed term came or went."""

from collections.abc import Iterator
from typing import Self

from ...evidence.comparison import Evidence
from ...evidence.revisions import Statements, rows_of
from ...kinds import Kind
from ...meaning.effects import Effect
from ..of_terms import StatementEdit


class DeclarationEdited(StatementEdit):
    kind = Kind.DECLARATION_EDITED

    @classmethod
    def find(cls, evidence: Evidence, statements: Statements) -> Iterator[Self]:
        yield cls.of(evidence, rows_of(statements.with_effect(Effect.REDECLARED)))
        borrowed = [change for change in statements.changes if change.subject in statements.terms.borrowed]
        yield cls.of(evidence, rows_of(borrowed), noun="borrowed term", property=None)

    def wording(self) -> str:
        if self.property is None:
            return f"Declarations were added or removed for {self.subjects_in_words()}."
        return f"The types of {self.subjects_in_words()} changed, and say what they said."
