"""Classes or properties became disjoint, or no longer are."""

from collections.abc import Iterator
from typing import Self

from ....base.findings import BREAKING, WARNING
from ...evidence.comparison import Evidence
from ...evidence.revisions import Statements, rows_of
from ...kinds import Kind
from ...meaning.effects import Effect
from ...thresholds import is_bulk
from ...vocabulary.roles import Role, properties_for
from ..of_terms import CountedEdit


class DisjointnessChanged(CountedEdit):
    kind = Kind.DISJOINTNESS_CHANGED

    @classmethod
    def find(cls, evidence: Evidence, statements: Statements) -> Iterator[Self]:
        changes = statements.with_effect(Effect.DISJOINTNESS)
        holders = sum(evidence.properties.before[iri] for iri in properties_for(Role.DISJOINTNESS))
        are_dropped = all(change.new is None for change in changes)
        yield cls.of(evidence, rows_of(changes), out_of=holders if are_dropped else len(statements.terms.old.terms))

    def severity(self) -> str:
        """warning; breaking in bulk"""
        return BREAKING if is_bulk(self.edited.subjects, self.out_of) else WARNING

    def wording(self) -> str:
        return f"A disjointness was added or dropped on {self.subjects_in_words()}."
