"""No member of a class had several values for a property, and now some do."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

from ....algebra.profile.tables import MANY, SUBJECTS
from ....base.findings import BREAKING, WARNING
from ....loader.rdf.terms import language_of
from ...evidence.comparison import Evidence
from ...evidence.figures import Profiles
from ...evidence.revisions import Revision, Statements
from ...evidence.value_counts import excess
from ...kinds import Kind
from ...thresholds import EXAMPLES, MIN_SINGLE_VALUED
from ...vocabulary.values import kind_of
from ..edit import Edit


@dataclass(frozen=True, kw_only=True)
class NowMany(Edit):
    kind = Kind.NOW_MANY
    is_doubled: bool = False

    @classmethod
    def detect(cls, evidence: Evidence) -> Iterator[Self]:
        profiles = evidence.profiles
        if profiles is None:
            return
        for iri in profiles.shared_properties():
            if evidence.statements is None:
                yield from cls._by_counts(evidence, profiles, iri)
            else:
                yield from cls._by_statements(evidence, evidence.statements, profiles, iri)

    @classmethod
    def _by_statements(cls, evidence: Evidence, statements: Statements, profiles: Profiles, iri: str) -> Iterator[Self]:
        changed = statements.changed_groups.get(iri, ())
        revisions = {group: statements.revisions[group] for group in changed}
        if iri in evidence.class_properties:  # a term's types have rules of their own
            revisions = {group: each for group, each in revisions.items() if not statements.terms.has(each.owner)}
        grown = [group for group, each in revisions.items() if len(each.old.get(iri, ())) <= 1 < len(each.new[iri])]
        classes_of = evidence.groups.new.classes_of_group
        classes = _single_valued(profiles, iri, {name for group in grown for name in classes_of[group]})
        groups = {group for group in grown if not classes.isdisjoint(classes_of[group])}
        if groups:
            rows = [row for row in statements.rows(groups, iri) if row.old is None]
            records = groups - evidence.terms_among(groups)
            doubled = evidence.groups.edited({group for group in records if _has_rival(revisions[group], iri)})
            holders = evidence.sizes(doubled.classes, iri)
            is_doubled = any(
                count >= max(MIN_SINGLE_VALUED, holders[name] / 2) for name, count in doubled.classes.items()
            )
            yield cls(
                edited=evidence.groups.edited(groups, in_new=True), property=iri, rows=rows, is_doubled=is_doubled
            )

    @classmethod
    def _by_counts(cls, evidence: Evidence, profiles: Profiles, iri: str) -> Iterator[Self]:
        subjects = profiles.new.totals(iri).get(MANY, 0)
        having_many = profiles.new.by_class(iri, MANY) if subjects else {}
        cells = {name: having_many[name] for name in _single_valued(profiles, iri, set(having_many))}
        if not cells:
            return
        if earlier := profiles.aligned.totals(iri).get(MANY):
            # The classes may overlap, so their members number between the greatest count and the sum.
            counts = [cell.subjects for cell in cells.values()]
            subjects = max(*counts, min(sum(counts), subjects - earlier))
        edited = excess(evidence, subjects, cells, {})
        hashes = [cells[name].example_hash for name in edited.classes]
        yield cls(edited=edited, property=iri, example_hashes=tuple(hashes[:EXAMPLES]))

    def severity(self) -> str:
        """warning; breaking if ten records, and half of a class, have a literal beside their old one in its language"""
        return BREAKING if self.is_doubled else WARNING

    def wording(self) -> str:
        return f"{{property}} had one value at most, and now has several on {self.subjects_in_words()}."


def _has_rival(revision: Revision, iri: str) -> bool:
    """Whether a subject has two literals of one language or datatype, as when two nights are loaded together."""
    sorts = [language_of(value) or kind_of(value) for value in revision.new[iri] if value.startswith('"')]
    return iri in revision.old and len(set(sorts)) < len(sorts)


def _single_valued(profiles: Profiles, iri: str, classes: set[str]) -> set[str]:
    """Those of these classes in which enough members had the property, and none had several values for it."""
    if not classes:
        return classes
    least = MIN_SINGLE_VALUED if MANY in profiles.aligned.totals(iri) else 1
    holders = profiles.aligned.by_class(iri, SUBJECTS, among=classes - profiles.aligned.by_class(iri, MANY).keys())
    return {name for name, cell in holders.items() if cell.subjects >= least}
