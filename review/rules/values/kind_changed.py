"""Values went from one kind to another, or a property that had one kind of value now has a second."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import NamedTuple, Self

from ....algebra.profile.tables import KIND, SUBJECTS, with_mark
from ....base.findings import BREAKING, WARNING, Change
from ...evidence.comparison import Evidence
from ...evidence.figures import Profiles
from ...evidence.groups import Edited
from ...evidence.revisions import Revision, Statements, rows_of
from ...evidence.value_counts import KindShift, excess, is_example_only_in, kind_shifts
from ...kinds import Kind
from ...thresholds import EXAMPLES, MOST_SHIFTS_APART, is_many
from ...vocabulary.values import kind_of
from ..edit import Edit

_KINDS_IN_WORDS = {"iri": "IRIs", "blank": "blank nodes", "triple": "triple terms"}


class _Found(NamedTuple):
    """One shift of a property's values. If statements are known, it has its groups, and the values that it replaced."""

    shift: KindShift
    edited: Edited
    groups: Collection[int] = ()
    replacements: Sequence[Change] = ()
    example_hashes: tuple[int, ...] = ()


@dataclass(frozen=True, kw_only=True)
class KindChanged(Edit):
    kind = Kind.VALUE_KIND_CHANGED
    replaces: bool  # whether the new kind took the old one's place
    is_grave: bool
    old_kinds: int  # Where there are several, none is named.
    new_kinds: int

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
            for replaces in (True, False):
                alike = [one for one in found if one.shift.replaces == replaces]
                for together in _parted_into_edits(evidence, profiles, iri, alike):
                    yield cls._of(evidence, profiles, iri, together)

    @classmethod
    def _of(cls, evidence: Evidence, profiles: Profiles, iri: str, found: Sequence[_Found]) -> Self:
        first = found[0].shift
        old_kinds = len({one.shift.old for one in found})
        new_kinds = len({one.shift.new for one in found})
        rows = rows_of(change for one in found for change in one.replacements)
        if evidence.statements is not None and not first.replaces:
            rows = [row for row in evidence.statements.rows(_groups_of(found), iri) if row.new is not None]
        return cls(
            edited=_edited_by(evidence, profiles, iri, found),
            property=iri,
            old=first.old if old_kinds == 1 else None,
            new=first.new if new_kinds == 1 else None,
            rows=rows,
            example_hashes=tuple(example for one in found for example in one.example_hashes)[:EXAMPLES],
            replaces=first.replaces,
            is_grave=_are_grave(evidence, profiles, iri, found),
            old_kinds=old_kinds,
            new_kinds=new_kinds,
        )

    def severity(self) -> str:
        """breaking if the values of many changed kind; otherwise a warning, as for a second kind"""
        return BREAKING if self.is_grave else WARNING

    def wording(self) -> str:
        old = f"{self.old_kinds:,} kinds" if self.old is None else _KINDS_IN_WORDS.get(self.old, "{old}")
        new = f"{self.new_kinds:,} other kinds" if self.new is None else _KINDS_IN_WORDS.get(self.new, "{new}")
        if self.replaces:
            return f"The values of {{property}} went from {old} to {new} on {self.subjects_in_words()}."
        return f"{{property}} had only {old} as values, and now has {new} on {self.subjects_in_words()}."


def _parted_into_edits(evidence: Evidence, profiles: Profiles, iri: str, found: list[_Found]) -> list[list[_Found]]:
    """Each shift alone, except that the slight ones go together if they are then grave, or are too many to read."""
    grave: list[_Found] = []
    slight: list[_Found] = []
    for one in found:
        (grave if _are_grave(evidence, profiles, iri, [one]) else slight).append(one)
    if slight and (len(slight) > MOST_SHIFTS_APART or _are_grave(evidence, profiles, iri, slight)):
        return [*([one] for one in grave), slight]
    return [[one] for one in found]


def _are_grave(evidence: Evidence, profiles: Profiles, iri: str, found: Sequence[_Found]) -> bool:
    """Whether these shifts replaced the values of many of the property's subjects, or of many in one class."""
    if not found[0].shift.replaces:
        return False
    edited = _edited_by(evidence, profiles, iri, found)
    holders = profiles.aligned.holders[iri]
    holders_by_class = profiles.aligned.by_class(iri, SUBJECTS, among=edited.classes)
    in_a_class = any(is_many(edited.classes[name], cell.subjects) for name, cell in holders_by_class.items())
    return edited.subjects > holders / 2 or is_many(edited.subjects, holders) or in_a_class


def _groups_of(found: Sequence[_Found]) -> set[int]:
    return {group for one in found for group in one.groups}


def _edited_by(evidence: Evidence, profiles: Profiles, iri: str, found: Sequence[_Found]) -> Edited:
    """The subjects of some shifts. Counts do not show who is in two, so they are added up to those who could be."""
    if len(found) == 1:
        return found[0].edited
    if evidence.statements is not None:
        return evidence.groups.edited(_groups_of(found), in_new=not found[0].shift.replaces)
    summed: Counter[str] = Counter()
    for one in found:
        summed.update(one.edited.classes)
    holders = profiles.new.by_class(iri, SUBJECTS, among=summed)
    by_class = {name: min(summed[name], cell.subjects) for name, cell in holders.items()}
    subjects = min(sum(one.edited.subjects for one in found), profiles.new.holders[iri])
    return Edited.of(subjects, by_class, evidence.groups.new.class_sizes)


def _by_statements(evidence: Evidence, statements: Statements, profiles: Profiles, iri: str) -> Iterator[_Found]:
    changed = statements.changed_groups.get(iri, [])
    converted: dict[tuple[str, str], dict[int, list[Change]]] = defaultdict(dict)
    for group in changed:
        for kinds, changes in _conversions(statements.revisions[group], iri).items():
            converted[kinds][group] = changes
    for (old_kind, new_kind), groups in converted.items():
        shift = KindShift(old_kind, new_kind, len(groups), replaces=True)
        yield _Found(shift, evidence.groups.edited(groups.keys()), groups.keys(), list(chain(*groups.values())))

    holders = defaultdict(set)
    for group in changed:
        for value in statements.revisions[group].new[iri]:
            holders[kind_of(value)].add(group)
    before = with_mark(KIND, profiles.aligned.totals(iri)) if holders else {}
    if len(before) == 1:
        for new_kind in holders.keys() - before.keys() - {new_kind for _, new_kind in converted}:
            shift = KindShift(next(iter(before)), new_kind, len(holders[new_kind]), replaces=False)
            yield _Found(shift, evidence.groups.edited(holders[new_kind], in_new=True), holders[new_kind])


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
    return _Found(shift, edited, example_hashes=tuple(after[name].example_hash for name in sure[:EXAMPLES]))
