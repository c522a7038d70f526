"""What the rules on labels, definitions, notes and mappings share."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Self

from ...algebra.profile.tables import LANGUAGE
from ...base.findings import INFO, WARNING, Affected
from ...loader.rdf.terms import language_of
from ..evidence.comparison import Evidence
from ..evidence.revisions import Statements
from ..thresholds import MIN_REWRITTEN, is_bulk
from ..vocabulary.labels import best_text
from ..vocabulary.roles import Role, role_of
from .of_terms import CountedEdit, by_property


class AnnotationEdit(CountedEdit):
    """Edits to the annotations of terms. It leaves to later rules the losses that are more than editing."""

    @classmethod
    def find(cls, evidence: Evidence, statements: Statements) -> Iterator[Self]:
        kept: list[Affected] = []
        holders = 0
        for iri, rows in by_property(statements.with_effect(*cls.effects)).items():
            losses = _grave_losses(evidence, statements, iri, rows)
            kept += [row for row in rows if row not in losses]
            holders = max(holders, evidence.properties.before[iri])
        yield cls.of(evidence, kept, out_of=holders)

    def severity(self) -> str:
        """info; a warning if half of them were replaced"""
        replaced = {row.subject for row in self.rows if row.old and row.new and not row.path}
        return WARNING if len(replaced) >= max(MIN_REWRITTEN, self.out_of / 2) else INFO


def _is_loss(row: Affected) -> bool:
    """Whether a value is gone, or its language is."""
    return row.old is not None and (row.new is None or language_of(row.old) not in (None, language_of(row.new)))


def _grave_losses(evidence: Evidence, statements: Statements, iri: str, rows: Sequence[Affected]) -> set[Affected]:
    """One property's losses in bulk, those of most of a language, and those of a last label or definition."""
    losses = list(filter(_is_loss, rows))
    if is_bulk(len({row.subject for row in losses}), evidence.properties.before[iri]):
        return set(losses)
    tags = Counter(
        tag for _, tag in {(row.subject, language_of(str(row.old))) for row in losses if not row.path} if tag
    )
    common = [tag for tag, losers in tags.items() if losers >= MIN_REWRITTEN]
    before = evidence.profiles.aligned.totals(iri) if common and evidence.profiles else {}
    gone = {tag for tag in common if tags[tag] > before.get(LANGUAGE + tag, 0) / 2}
    grave = {row for row in losses if language_of(str(row.old)) in gone}
    role = role_of(iri)
    if role is Role.LABEL or role is Role.DEFINITION:
        grave.update(row for row in losses if best_text(statements.terms.new.description(row.subject), role) is None)
    return grave
