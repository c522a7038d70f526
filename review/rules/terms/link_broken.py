"""A term links to one that was deleted or renamed, or newly to an IRI of the graph's own that nothing defines."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Self

from ....base.findings import Affected
from ....loader.rdf.terms import iri_term
from ...evidence.comparison import Evidence
from ...evidence.revisions import Statements, rows_of
from ...kinds import Kind
from ...meaning.names import leads_to_terms
from ...vocabulary.roles import Role, role_of
from ...vocabulary.terms import Link
from ..edit import Stage
from ..of_terms import StatementEdit


@dataclass(frozen=True, kw_only=True)
class LinkBroken(StatementEdit):
    kind = Kind.LINK_BROKEN
    stage = Stage.CAUSES
    is_deleted: bool

    @classmethod
    def find(cls, evidence: Evidence, statements: Statements) -> Iterator[Self]:
        terms = statements.terms
        left_behind = [link for term in terms.removed for link in terms.new.links_to.get(term, ())]
        # That a successor is equivalent to the term which it replaces is how the data names it.
        left_behind = [link for link in left_behind if role_of(link.property) is not Role.EQUIVALENT]
        yield cls.of(evidence, _rows(left_behind, statements), is_deleted=True)
        undefined = [link for link in terms.new_links if terms.names.is_newly_undefined(link.target)]
        yield cls.of(evidence, _rows(undefined, statements), is_deleted=False)

    def wording(self) -> str:
        target = "a term that is gone" if self.is_deleted else "an undefined term"
        return f"{self.subjects_in_words()} {'links' if self.edited.subjects == 1 else 'link'} to {target}."


def _rows(links: Iterable[Link], statements: Statements) -> list[Affected]:
    """Each link as the change that made it, if one did, with any term that may have been meant."""
    terms = statements.terms
    rows = []
    for subject, iri, target in links:
        if leads_to_terms(iri):
            changes = (each for each in terms.changes.get(subject, ()) if each.property == iri)
            made = rows_of(change for change in changes if change.new == iri_term(target))
            meant = None if target in terms.removed else terms.names.meant_by_link(target)
            made = made or [terms.row_of(Link(subject, iri, target))]
            rows += [row._replace(guesses=(meant,) if meant else ()) for row in made]
    return rows
