"""A live term builds on one that is newly deprecated, or newly builds on a deprecated one."""

from collections.abc import Iterator
from typing import Self

from ....base.wording.numbers import counted
from ...evidence.comparison import Evidence
from ...evidence.revisions import Statements
from ...kinds import Kind
from ...meaning.names import leads_to_terms
from ...vocabulary.declarations import is_deprecated
from ...vocabulary.roles import Role, iris, role_of
from ..edit import Stage
from ..of_terms import StatementEdit

_NOT_BUILDING_ON = (Role.MAPPING, Role.EQUIVALENT, Role.CHILD, Role.DISJOINTNESS)
_LISTING = iris("skos:hasTopConcept skos:member skos:memberList")


class DeprecatedTermUsed(StatementEdit):
    kind = Kind.DEPRECATED_TERM_USED
    stage = Stage.CAUSES
    is_aside = True

    @classmethod
    def find(cls, evidence: Evidence, statements: Statements) -> Iterator[Self]:
        terms = statements.terms
        links = {link for term in terms.deprecated for link in terms.new.links_to.get(term, ())}
        links.update(link for link in terms.new_links if link.target in terms.new.terms)
        rows = [
            terms.row_of(link)
            for link in links
            if is_deprecated(terms.new.description(link.target)) and _builds_on(link.property)
            if not is_deprecated(terms.new.description(link.subject))
        ]
        yield cls.of(evidence, rows)

    def wording(self) -> str:
        return f"Deprecated terms are still used by {counted(self.edited.subjects, 'live term')}."


def _builds_on(iri: str) -> bool:
    """A scheme or a collection may go on listing a deprecated concept."""
    return leads_to_terms(iri) and role_of(iri) not in _NOT_BUILDING_ON and iri not in _LISTING
