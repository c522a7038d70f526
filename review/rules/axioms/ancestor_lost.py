"""A term is no longer under one of its ancestors, by any way. The terms below it are not listed again."""

from collections.abc import Iterator
from typing import Self

from ....base.findings import BREAKING, WARNING
from ...evidence.comparison import Evidence
from ...evidence.revisions import Statements, rows_of
from ...kinds import Kind
from ...meaning.effects import Effect
from ...thresholds import is_bulk
from ...vocabulary.roles import Role, role_of
from ..of_terms import CountedEdit


class AncestorLost(CountedEdit):
    kind = Kind.ANCESTOR_LOST

    @classmethod
    def find(cls, evidence: Evidence, statements: Statements) -> Iterator[Self]:
        changes = statements.with_effect(Effect.ANCESTOR_LOST)
        holders = sum(evidence.properties.before[str(iri)] for iri in {change.property for change in changes})
        yield cls.of(evidence, rows_of(changes), out_of=holders)

    def severity(self) -> str:
        """warning; breaking in bulk"""
        return BREAKING if is_bulk(self.edited.subjects, self.out_of) else WARNING

    def wording(self) -> str:
        if all(role_of(str(row.property)) is Role.CHILD for row in self.rows):
            return f"{self.subjects_in_words()} lost a descendant."
        return f"{self.subjects_in_words()} lost an ancestor."
