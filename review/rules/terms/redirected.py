"""A link to a deprecated term was dropped, or now leads to its successor. If it names none, any live term will do."""

from collections.abc import Iterator
from typing import Self

from ....base.findings import Change
from ...evidence.comparison import Evidence
from ...evidence.revisions import Statements, rows_of
from ...evidence.terms import Terms
from ...kinds import Kind
from ...vocabulary.declarations import is_deprecated, successors_of
from ...vocabulary.roles import Role, role_of
from ...vocabulary.values import link_of
from ..edit import Stage
from ..of_terms import StatementEdit


class LinksRedirected(StatementEdit):
    kind = Kind.LINKS_REDIRECTED
    stage = Stage.CAUSES

    @classmethod
    def find(cls, evidence: Evidence, statements: Statements) -> Iterator[Self]:
        terms = statements.terms
        live = (changes for term, changes in terms.changes.items() if term not in terms.deprecated)
        yield cls.of(evidence, rows_of(change for changes in live for change in changes if _leaves(change, terms)))

    def wording(self) -> str:
        return f"{self.count('link')} moved off deprecated terms, on {self.subjects_in_words()}."


def _leaves(change: Change, terms: Terms) -> bool:
    old = link_of(change.old)
    if old not in terms.new.terms or role_of(str(change.property)) in (Role.PARENT, Role.CHILD):
        return False  # a term must keep its other ancestors
    description = terms.new.description(str(old))
    if not is_deprecated(description):
        return False
    new = link_of(change.new)
    if successors := successors_of(description):
        return change.new is None or new in successors
    return change.new is None or (new in terms.new.terms and not is_deprecated(terms.new.description(str(new))))
