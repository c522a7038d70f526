"""A property, a class or a link that is new has a prefixed name within it, is unknown to the standard whose
namespace it has, or is one slip away from a defined or much commoner name.
"""

from collections.abc import Iterator
from typing import Self

from ....base.findings import Affected
from ...evidence.comparison import Evidence
from ...evidence.revisions import Statements
from ...kinds import Kind
from ...meaning.names import leads_to_terms
from ...vocabulary.spelling import is_malformed, is_slip_in_standard
from ..edit import Stage
from ..of_terms import StatementEdit


class NameSuspect(StatementEdit):
    kind = Kind.NAME_SUSPECT
    stage = Stage.CAUSES
    is_aside = True

    @classmethod
    def find(cls, evidence: Evidence, statements: Statements) -> Iterator[Self]:
        terms = statements.terms
        for iri in set(evidence.properties.appeared()) - evidence.replacements:
            if terms.names.looks_mistyped(iri):
                rows = evidence.rows(evidence.properties.joiners(iri), iri)
                yield cls.of(evidence, rows, property=iri, new=iri, old=terms.names.meant_by(iri))
        classes = set(evidence.classes.appeared()) - evidence.replacements
        for iri in filter(terms.names.looks_mistyped, classes):
            rows = evidence.class_rows(evidence.classes.joiners(iri), iri)
            yield cls.of(evidence, rows, new=iri, old=terms.names.meant_by(iri))
        links = (link for link in terms.new_links if link.target not in classes and link.target not in terms.new)
        rows = [
            terms.row_of(link)
            for link in links
            if is_malformed(link.target) or (leads_to_terms(link.property) and is_slip_in_standard(link.target))
        ]
        rows += [Affected(term, statements.labels.get(term)) for term in terms.created if is_malformed(term)]
        yield cls.of(evidence, rows)

    def wording(self) -> str:
        if self.new is None:
            return f"An IRI looks mistyped on {self.subjects_in_words()}."
        meant = " It may stand for {old}." if self.old else ""
        return f"{{new}} is new, on {self.subjects_in_words()}, and looks mistyped.{meant}"
