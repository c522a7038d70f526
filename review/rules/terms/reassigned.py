"""A term has another label and definition than it had, and they are those that another term had."""

from collections.abc import Iterator
from typing import Self

from ....base.findings import Change
from ...evidence.comparison import Evidence
from ...evidence.revisions import Statements, rows_of
from ...evidence.terms import Terms
from ...kinds import Kind
from ...vocabulary.labels import best_text
from ...vocabulary.roles import Role, properties_for
from ...vocabulary.terms import Vocabulary
from ..edit import Stage
from ..of_terms import StatementEdit


class TermReassigned(StatementEdit):
    kind = Kind.TERM_REASSIGNED
    stage = Stage.CAUSES

    @classmethod
    def find(cls, evidence: Evidence, statements: Statements) -> Iterator[Self]:
        terms = statements.terms
        changed = {term: (_meaning(terms.old, term), _meaning(terms.new, term)) for term in _relabelled(terms)}
        candidates = {term: new for term, (old, new) in changed.items() if _differ_wholly(old, new)}
        owners = {_meaning(terms.old, term): term for term in sorted(terms.old.terms)} if candidates else {}
        changes: list[Change] = []
        for term, (label, definition) in candidates.items():
            owner = owners.get((label, definition))
            # A label alone may well be another term's too, so it must have been taken from that one.
            if owner is not None and (definition or _meaning(terms.new, owner)[0] != label):
                changes += terms.changes[term]
        yield cls.of(evidence, rows_of(changes))

    def wording(self) -> str:
        return f"{self.subjects_in_words()} took over the label and definition of another term."


def _relabelled(terms: Terms) -> Iterator[str]:
    labels = set(properties_for(Role.LABEL))
    return (term for term, changes in terms.changes.items() if any(c.old and c.property in labels for c in changes))


def _meaning(version: Vocabulary, term: str) -> tuple[str, ...]:
    """A term's label and its definition, whatever their spaces and capitals."""
    texts = (best_text(version.description(term), role) or "" for role in (Role.LABEL, Role.DEFINITION))
    return tuple(" ".join(text.casefold().split()) for text in texts)


def _differ_wholly(old: tuple[str, ...], new: tuple[str, ...]) -> bool:
    return bool(old[0] and new[0]) and old[0] != new[0] and (old[1] != new[1] or not new[1])
