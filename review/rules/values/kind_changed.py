"""Values went from one kind to another, or a property that had one kind of value now has a second."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Self

from ....algebra.profile.tables import KIND, SUBJECTS, with_mark
from ....base.findings import BREAKING, WARNING, Affected, Change
from ...evidence.comparison import Evidence
from ...evidence.figures import Cell, Profiles
from ...evidence.groups import Edited
from ...evidence.revisions import Revision, Statements, rows_of
from ...evidence.value_counts import KindShift, excess, is_example_only_in, kind_shifts
from ...kinds import Kind
from ...thresholds import EXAMPLES, is_many
from ...vocabulary.values import kind_of
from ..edit import Edit

_KINDS_IN_WORDS = {"iri": "IRIs", "blank": "blank nodes", "triple": "triple terms"}


@dataclass(frozen=True, kw_only=True)
class KindChanged(Edit):
    kind = Kind.VALUE_KIND_CHANGED
    replaces: bool  # whether the new kind took the old one's place
    holders: int  # the subjects that had the property
    holders_by_class: Mapping[str, Cell]

    @classmethod
    def detect(cls, evidence: Evidence) -> Iterator[Self]:
        profiles = evidence.profiles
        if profiles is None:
            return
        for iri in profiles.shared_properties():
            if evidence.statements is None:
                found = [_by_counts(evidence, profiles, iri, shift) for shift in kind_shifts(evidence, profiles, iri)]
            else:
                found = list(_by_statements(evidence, evidence.statements, profiles, iri))
            for shift, edited, rows, example_hashes in found:
                yield cls(
                    edited=edited,
                    property=iri,
                    old=shift.old,
                    new=shift.new,
                    rows=rows,
                    example_hashes=example_hashes,
                    replaces=shift.replaces,
                    holders=profiles.aligned.holders[iri],
                    holders_by_class=profiles.aligned.by_class(iri, SUBJECTS, among=edited.classes),
                )

    def severity(self) -> str:
        """breaking if the values of many changed kind; otherwise a warning, as for a second kind"""
        subjects = self.edited.subjects
        in_a_class = (is_many(self.edited.classes[name], cell.subjects) for name, cell in self.holders_by_class.items())
        is_bulk = subjects > self.holders / 2 or is_many(subjects, self.holders) or any(in_a_class)
        return BREAKING if self.replaces and is_bulk else WARNING

    def wording(self) -> str:
        old = _KINDS_IN_WORDS.get(str(self.old), "{old}")
        new = _KINDS_IN_WORDS.get(str(self.new), "{new}")
        if self.replaces:
            return f"The values of {{property}} went from {old} to {new} on {self.subjects_in_words()}."
        return f"{{property}} had only {old} as values, and now has {new} on {self.subjects_in_words()}."


_Found = tuple[KindShift, Edited, Sequence[Affected], tuple[int, ...]]


def _by_statements(evidence: Evidence, statements: Statements, profiles: Profiles, iri: str) -> Iterator[_Found]:
    changed = statements.changed_groups.get(iri, [])
    converted: dict[tuple[str, str], dict[int, list[Change]]] = defaultdict(dict)
    for group in changed:
        for kinds, changes in _conversions(statements.revisions[group], iri).items():
            converted[kinds][group] = changes
    for (old_kind, new_kind), groups in converted.items():
        shift = KindShift(old_kind, new_kind, len(groups), replaces=True)
        yield shift, evidence.groups.edited(groups.keys()), rows_of(chain(*groups.values())), ()

    holders = defaultdict(set)
    for group in changed:
        for value in statements.revisions[group].new[iri]:
            holders[kind_of(value)].add(group)
    before = with_mark(KIND, profiles.aligned.totals(iri)) if holders else {}
    if len(before) == 1:
        for new_kind in holders.keys() - before.keys() - {new_kind for _, new_kind in converted}:
            shift = KindShift(next(iter(before)), new_kind, len(holders[new_kind]), replaces=False)
            rows = [row for row in statements.rows(holders[new_kind], iri) if row.new is not None]
            yield shift, evidence.groups.edited(holders[new_kind], in_new=True), rows, ()


def _conversions(revision: Revision, iri: str) -> dict[tuple[str, str], list[Change]]:
    """By the old and the new kind, the changes in which a subject's values went from one to the other."""
    found = defaultdict(list)
    changes = revision.changes.get(iri, []) if iri in revision.old else []
    for change in changes:
        if change.old and change.new and kind_of(change.old) != kind_of(change.new):
            found[kind_of(change.old), kind_of(change.new)].append(change)
    if changes and not found:  # too many values changed to be paired
        had, has = ({kind_of(value) for value in description[iri]} for description in (revision.old, revision.new))
        if had.isdisjoint(has):
            found[min(had), min(has)] = changes
    return found


def _by_counts(evidence: Evidence, profiles: Profiles, iri: str, shift: KindShift) -> _Found:
    before = profiles.aligned.by_class(iri, KIND + shift.new)
    after = profiles.new.by_class(iri, KIND + shift.new)
    edited = excess(evidence, shift.subjects, after, before)
    # A class's example is taken only where it must be one of the subjects that changed.
    unchanged = profiles.new.by_class(iri, KIND + shift.old)
    sure = [name for name in edited.classes if name not in unchanged or is_example_only_in(after, before, name)]
    return shift, edited, (), tuple(after[name].example_hash for name in sure[:EXAMPLES])
