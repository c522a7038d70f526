"""The findings on values: their kinds, their number and their languages.

A profile counts subjects, and does not say which. So a figure that falls is first put down to the subjects that were
deleted or lost the property, and only the rest of the fall is an edit.
"""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from ...algebra.profile.tables import KIND, LANGUAGE, MANY, SUBJECTS, with_mark
from ...base.findings import BREAKING, WARNING, Finding
from ...base.wording.numbers import counted
from ...base.wording.short_names import PREFIXES
from ..evidence.changed import EXAMPLES, Edited, Evidence, covering_class, is_many, largest_share_first
from ..evidence.figures import Cell, FigureIndex
from ..evidence.terms import is_among

# Where other classes already gave a property several values, fewer members than this with one value prove nothing.
MIN_SINGLE_VALUED = 10
_LANGUAGE_STRING = PREFIXES["rdf"] + "langString"
_KINDS_IN_WORDS = {"iri": "IRIs", "blank": "blank nodes", "triple": "triple terms"}
_POINTERS = ("iri", "blank", PREFIXES["xsd"] + "anyURI")


class Witnessed(NamedTuple):
    """A finding whose examples are still the hashes of subjects."""

    finding: Finding
    witnesses: list[int]


class ValueRules:
    """Compares two profiles. `leavers` are, for each property, the subjects that had it and are gone or lost it."""

    def __init__(self, evidence: Evidence, old: FigureIndex, new: FigureIndex, leavers: Mapping[str, int]) -> None:
        self._sizes = evidence.new_sizes
        self._old = old
        self._new = new
        self._leavers = leavers

    def findings(self) -> Iterator[Witnessed]:
        """All three kinds of finding."""
        for iri in self._old.totals.keys() & self._new.totals.keys():
            changed_kinds = list(self._changed_kinds(iri))
            yield from changed_kinds
            lost_tags = any(witnessed.finding.old == _LANGUAGE_STRING for witnessed in changed_kinds)
            yield from self._lost_languages(iri, as_one=lost_tags)
        yield from self._now_many()

    def _changed_kinds(self, iri: str) -> Iterator[Witnessed]:
        before = with_mark(KIND, self._old.totals[iri])
        after = with_mark(KIND, self._new.totals[iri])
        fell = {kind: subjects - after.get(kind, 0) - self._leavers.get(iri, 0) for kind, subjects in before.items()}
        rose = {kind: subjects - before.get(kind, 0) for kind, subjects in after.items()}
        for new_kind in sorted(rose, key=lambda kind: (-rose[kind], kind)):
            old_kind = max(fell, key=lambda kind: (fell[kind], kind))
            converted = min(fell[old_kind], rose[new_kind])
            if converted > 0:
                fell[old_kind] -= converted
                yield self._converted(iri, old_kind, new_kind, converted)
            elif len(before) == 1 and new_kind not in before:
                yield self._joined(iri, old_kind, new_kind, rose[new_kind])

    def _converted(self, iri: str, old_kind: str, new_kind: str, subjects: int) -> Witnessed:
        """Values went from one kind to another."""
        edited, witnesses = self._risen(iri, KIND + new_kind, subjects, instead_of=KIND + old_kind)
        all_holders = self._old.totals[iri][SUBJECTS]
        holders = self._old.by_class(iri, SUBJECTS).get(edited.of_class or "", Cell(all_holders)).subjects
        change = f"from {_in_words(old_kind, 'old')} to {_in_words(new_kind, 'new')}"
        finding = Finding(
            kind="value_kind_changed",
            severity=BREAKING if subjects > all_holders / 2 or is_many(subjects, holders) else WARNING,
            property=iri,
            old=old_kind,
            new=new_kind,
            wording=f"The values of {{property}} went {change} on {edited.in_words()}.",
            **edited.fields(),
        )
        return Witnessed(finding, witnesses)

    def _joined(self, iri: str, old_kind: str, new_kind: str, subjects: int) -> Witnessed:
        """A second kind joined the only one. Growth alone can do that, so it never breaks."""
        edited, witnesses = self._risen(iri, KIND + new_kind, subjects, instead_of=KIND + old_kind)
        finding = Finding(
            kind="value_kind_changed",
            severity=WARNING,
            property=iri,
            old=old_kind,
            new=new_kind,
            wording=(
                f"{{property}} had only {_in_words(old_kind, 'old')} as values, "
                f"and now has {_in_words(new_kind, 'new')} on {edited.in_words()}."
            ),
            **edited.fields(),
        )
        return Witnessed(finding, witnesses)

    def _risen(self, iri: str, figure: str, subjects: int, *, instead_of: str) -> tuple[Edited, list[int]]:
        """The classes in which a figure rose. A witness is taken only where it must be one of those that changed."""
        before = self._old.by_class(iri, figure)
        after = self._new.by_class(iri, figure)
        unchanged = self._new.by_class(iri, instead_of)
        rises = {name: cell.subjects - before.get(name, Cell()).subjects for name, cell in after.items()}
        edited = self._edited(subjects, rises)
        sure = [name for name in edited.classes if name not in unchanged or _is_only_in(after, before, name)]
        witnesses = [after[name].witness for name in sure]
        return edited, witnesses[:EXAMPLES]

    def _lost_languages(self, iri: str, *, as_one: bool) -> Iterator[Witnessed]:
        """With `as_one`, the tags were stripped in one edit, and only the commonest language gets a finding."""
        before = with_mark(LANGUAGE, self._old.totals[iri])
        after = with_mark(LANGUAGE, self._new.totals[iri])
        falls = {tag: subjects - after.get(tag, 0) for tag, subjects in before.items()}
        tags = [tag for tag, fall in falls.items() if fall > max(before[tag] / 2, self._leavers.get(iri, 0))]
        tags.sort(key=lambda tag: (-falls[tag], tag))
        others = f" So went {counted(len(tags) - 1, 'other language')}." if as_one and len(tags) > 1 else ""
        for tag in tags[:1] if as_one else tags:
            had = self._old.by_class(iri, LANGUAGE + tag)
            have = self._new.by_class(iri, LANGUAGE + tag)
            class_falls = {name: cell.subjects - have.get(name, Cell()).subjects for name, cell in had.items()}
            edited = self._edited(falls[tag], class_falls)
            remaining = f" {counted(after[tag], 'subject')} kept it." if tag in after else ""
            finding = Finding(
                kind="language_lost",
                severity=WARNING,
                property=iri,
                old=tag,
                wording=f"{{property}} lost the language {{old}} on {edited.in_words()}.{remaining}{others}",
                **edited.fields(),
            )
            witnesses = [had[name].witness for name in edited.classes if _is_only_in(had, have, name)]
            yield Witnessed(finding, witnesses[:EXAMPLES])

    def _now_many(self) -> Iterator[Witnessed]:
        old = self._old
        new = self._new
        rows = new.rows(MANY)
        keys = new.keys(rows, old)
        was_used = is_among(keys, np.sort(old.keys(old.rows(SUBJECTS), old)))
        had_many = is_among(keys, np.sort(old.keys(old.rows(MANY), old)))
        cells: dict[str, dict[str, Cell]] = {}
        for class_name, iri, cell in new.cells(rows[was_used & ~had_many]):
            cells.setdefault(iri, {})[class_name] = cell
        for iri, by_class in cells.items():
            subjects = new.totals[iri][MANY]
            if MANY in old.totals[iri]:
                holders = old.by_class(iri, SUBJECTS, among=by_class)
                by_class = {name: by_class[name] for name in by_class if holders[name].subjects >= MIN_SINGLE_VALUED}
                # The classes may overlap, so their members number between the greatest count and the sum.
                counts = [cell.subjects for cell in by_class.values()]
                subjects = max([*counts, min(sum(counts), subjects - old.totals[iri][MANY])])
            if not by_class:
                continue
            edited = self._edited(subjects, {name: cell.subjects for name, cell in by_class.items()})
            finding = Finding(
                kind="now_many",
                severity=WARNING,
                property=iri,
                wording=f"{{property}} had one value at most, and now has several on {edited.in_words()}.",
                **edited.fields(),
            )
            yield Witnessed(finding, [by_class[name].witness for name in edited.classes][:EXAMPLES])

    def _edited(self, subjects: int, by_class: Mapping[str, int]) -> Edited:
        counts = {name: min(count, subjects) for name, count in by_class.items() if count > 0}
        classes = largest_share_first(counts, self._sizes)
        return Edited(subjects, covering_class(classes, subjects), classes, examples=())


def _is_only_in(cells: Mapping[str, Cell], others: Mapping[str, Cell], class_name: str) -> bool:
    """Whether a class's witness in `cells` cannot be counted in `others`, since a witness is the greatest hash."""
    return cells[class_name].witness > others.get(class_name, Cell()).witness


def points_at_things(figures: FigureIndex | None, iri: str) -> bool:
    """Whether a property mostly points at things, and does not hold literals. Without a profile, none does."""
    kinds = with_mark(KIND, figures.totals.get(iri, {})) if figures else {}
    return next(iter(kinds), None) in _POINTERS


def _in_words(kind: str, field: str) -> str:
    """A kind for a finding's wording. A datatype is named by the finding's `field`."""
    return _KINDS_IN_WORDS.get(kind, f"{{{field}}}")
