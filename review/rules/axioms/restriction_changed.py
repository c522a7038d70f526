"""An OWL restriction, equivalence, inverse, chain or characteristic was added, tightened, replaced or dropped."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

from ....base.findings import BREAKING, WARNING
from ...evidence.comparison import Evidence
from ...evidence.revisions import Statements, rows_of
from ...kinds import Kind
from ...meaning.effects import Effect
from ...thresholds import is_bulk
from ...vocabulary.roles import Role, role_of
from ...vocabulary.terms import Vocabulary
from ...vocabulary.values import link_of
from ..of_terms import CountedEdit


@dataclass(frozen=True, kw_only=True)
class RestrictionChanged(CountedEdit):
    kind = Kind.RESTRICTION_CHANGED
    is_loss: bool

    @classmethod
    def find(cls, evidence: Evidence, statements: Statements) -> Iterator[Self]:
        lost = statements.with_effect(Effect.AXIOM_LOST)
        properties = {str(change.property) for change in lost}
        old = statements.terms.old
        holders = sum(_has_axiom(old, term, properties) for term in old.terms) if lost else 0
        yield cls.of(evidence, rows_of(lost), out_of=holders, is_loss=True)
        added = statements.with_effect(Effect.AXIOM_ADDED)
        yield cls.of(evidence, rows_of(added), out_of=len(old.terms), is_loss=False)

    def severity(self) -> str:
        """warning; breaking in bulk"""
        return BREAKING if is_bulk(self.edited.subjects, self.out_of) else WARNING

    def wording(self) -> str:
        done = "dropped or replaced" if self.is_loss else "added or tightened"
        return f"A restriction or another axiom was {done} on {self.subjects_in_words()}."


def _has_axiom(version: Vocabulary, term: str, properties: set[str]) -> bool:
    """Whether a term has any of these properties with another value than a named parent."""
    description = version.description(term)
    return any(
        role_of(iri) is not Role.PARENT or link_of(value) is None
        for iri in properties & description.keys()
        for value in description[iri]
    )
