"""A property or a class that looked mistyped was replaced or dropped, or a mistyped link was put right."""

from collections.abc import Iterator
from typing import Self

from ...evidence.comparison import Evidence
from ...evidence.revisions import Statements, rows_of
from ...kinds import Kind
from ...vocabulary.values import link_of
from ..edit import Stage
from ..of_terms import StatementEdit


class NameCorrected(StatementEdit):
    kind = Kind.NAME_CORRECTED
    stage = Stage.CAUSES

    @classmethod
    def find(cls, evidence: Evidence, statements: Statements) -> Iterator[Self]:
        names = statements.terms.names
        for rename in (*evidence.renames.properties, *evidence.renames.classes):
            if names.was_mistyped(rename.old, rename.new):
                yield cls.of(evidence, rename.rows, old=rename.old, new=rename.new, property=None)
        for iri in set(evidence.properties.vanished()) - evidence.replaced:
            losers = evidence.properties.lost.get(iri, set())
            if losers and names.was_mistyped(iri):
                yield cls.of(evidence, evidence.rows(losers, iri), old=iri, property=iri)
        links = ((change, link_of(change.old), link_of(change.new)) for change in statements.unexplained)
        mended = (change for change, old, new in links if old and new and names.was_slip_for(old, new))
        yield cls.of(evidence, rows_of(mended))

    def wording(self) -> str:
        if self.old is None:
            return f"{self.count('mistyped link')} put right."
        done = "put right as {new}" if self.new else "dropped"
        return f"The mistyped {{old}} was {done} on {self.subjects_in_words()}."
