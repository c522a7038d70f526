"""The header changed. A header whose IRI has the version in it counts as the same subject."""

from collections.abc import Iterator
from typing import Self

from ...evidence.comparison import Evidence
from ...evidence.revisions import Statements, rows_of
from ...kinds import Kind
from ...meaning.effects import Effect
from ..of_terms import StatementEdit


class HeaderEdited(StatementEdit):
    kind = Kind.HEADER_EDITED

    @classmethod
    def find(cls, evidence: Evidence, statements: Statements) -> Iterator[Self]:
        yield cls.of(evidence, [*evidence.renames.headers, *rows_of(statements.with_effect(Effect.HEADER))])

    def wording(self) -> str:
        has_new_iri = any(row.successors for row in self.rows)
        return "The header was edited" + (", and its IRI has the new version." if has_new_iri else ".")
