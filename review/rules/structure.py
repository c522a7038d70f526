"""The findings on which properties and classes the subjects have: renamed, removed, lost, added and gained."""

from collections.abc import Collection, Iterator, Sequence

import numpy as np

from ...algebra.arrays.ragged import Array
from ...algebra.profile.tables import SUBJECTS
from ...base.findings import BREAKING, INFO, WARNING, Finding
from ...base.wording.numbers import counted
from ..evidence.changed import Edited, Evidence, is_many, largest_share_first
from ..evidence.figures import Cell, FigureIndex
from ..evidence.renames import Rename
from ..evidence.terms import TermChanges, is_among, rows_in_column

NEARLY_ALL = 0.8  # of a class's members; queries on the class then rely on the property


def renamed(evidence: Evidence, terms: TermChanges, renames: Sequence[Rename]) -> Iterator[Finding]:
    """A finding for each of these renames, which are of properties or of classes."""
    are_classes = terms is evidence.classes
    parts: dict[int, list[Rename]] = {}
    for rename in renames:
        parts.setdefault(rename.old, []).append(rename)
    for old, its_parts in parts.items():
        its_parts.sort(key=lambda part: -evidence.size(part.rows))
        for place, (_, new, rows) in enumerate(its_parts):
            edited = evidence.edited(rows)
            if len(its_parts) > 1:
                verb = "split, and became"
            else:
                verb = "renamed to" if edited.subjects >= terms.after[old] else "replaced by"
            if are_classes:
                wording = f"The class {{old}} was {verb} {{new}} on {counted(edited.subjects, 'subject')}."
                edited = edited._replace(of_class=None)
            else:
                wording = f"{{old}} was {verb} {{new}} on {edited.in_words()}."
            yield Finding(
                kind="class_renamed" if are_classes else "property_renamed",
                severity=BREAKING,
                old=terms.names[old],
                new=terms.names[new],
                wording=wording if place else wording + _left_behind(evidence, terms, its_parts),
                **edited.fields(),
            )


def _left_behind(evidence: Evidence, terms: TermChanges, parts: Sequence[Rename]) -> str:
    """Sentences on the subjects that a rename missed."""
    old = parts[0].old
    replaced = np.sort(np.concatenate([part.rows for part in parts]))
    lost = rows_in_column(terms.lost, old)
    unreplaced = evidence.size(lost[~is_among(lost, replaced)])
    sentences = f" {unreplaced:,} lost it outright." if unreplaced else ""
    if terms.after[old]:
        sentences += f" {terms.after[old]:,} still {'has' if terms.after[old] == 1 else 'have'} the old one."
    return sentences


def removed(evidence: Evidence, terms: TermChanges, explained: Collection[int], is_retired: Array) -> Iterator[Finding]:
    """The terms that are no longer used. `is_retired` is a mask of the groups whose deletion was announced."""
    for number in np.flatnonzero((terms.before > 0) & (terms.after == 0)).tolist():
        if number in explained:
            continue
        lost = rows_in_column(terms.lost, number)
        rows = np.append(lost, rows_in_column(terms.deleted, number))
        edited = evidence.edited(rows)
        severity = INFO if is_retired[rows].all() else BREAKING
        fate = "" if len(lost) else f", which {'was' if edited.subjects == 1 else 'were'} deleted"
        if terms is evidence.classes:
            wording = f"The class {{of_class}} is no longer used. It had {counted(edited.subjects, 'member')}{fate}."
            fields = edited.fields(of_class=terms.names[number])
            yield Finding(kind="class_removed", severity=severity, wording=wording, **fields)
        else:
            wording = f"{{property}} is no longer used. It was on {edited.in_words()}{fate}."
            fields = edited.fields(property=terms.names[number])
            yield Finding(kind="property_removed", severity=severity, wording=wording, **fields)


def added(evidence: Evidence, terms: TermChanges, explained: Collection[int]) -> Iterator[Finding]:
    """The terms that were not used before."""
    for number in np.flatnonzero((terms.before == 0) & (terms.after > 0)).tolist():
        if number in explained:
            continue
        rows = np.append(rows_in_column(terms.gained, number), rows_in_column(terms.created, number))
        edited = evidence.edited(rows, in_new=True)
        if terms is evidence.classes:
            wording = f"The class {{of_class}} is new, with {counted(edited.subjects, 'member')}."
            fields = edited.fields(of_class=terms.names[number])
            yield Finding(kind="class_added", severity=INFO, wording=wording, **fields)
        else:
            wording = f"{{property}} is new, on {edited.in_words()}."
            fields = edited.fields(property=terms.names[number])
            yield Finding(kind="property_added", severity=INFO, wording=wording, **fields)


def lost_properties(evidence: Evidence, explained: Collection[int], old: FigureIndex | None) -> Iterator[Finding]:
    """The properties that are still used, and that some subjects lost."""
    terms = evidence.properties
    for number in _still_used(terms, terms.lost.indptr, explained):
        iri = terms.names[number]
        edited = evidence.edited(rows_in_column(terms.lost, number))
        out_of = int(terms.before[number])
        if old is None:  # any class may have lost it wholly, so a loss by most is taken to break
            breaks = is_many(edited.subjects, out_of) and (
                out_of >= NEARLY_ALL * evidence.old_subjects or edited.subjects > out_of / 2
            )
        else:
            holders = old.by_class(iri, SUBJECTS, among=edited.classes)
            breaks = any(
                holders[name].subjects >= NEARLY_ALL * evidence.old_sizes[name]
                and is_many(lost, holders[name].subjects)
                for name, lost in edited.classes.items()
                if name in holders
            )
            if len(edited.classes) == 1 or edited.of_class is not None:
                out_of = holders.get(next(iter(edited.classes)), Cell(out_of)).subjects
        yield Finding(
            kind="property_lost",
            severity=BREAKING if breaks else WARNING,
            property=iri,
            wording=f"{{property}} was lost by {edited.in_words(out_of)} that had it{edited.by_class()}.",
            **edited.fields(),
        )


def gained_properties(evidence: Evidence, explained: Collection[int]) -> Iterator[Finding]:
    """The properties that were already used, and that more subjects gained."""
    terms = evidence.properties
    for number in _still_used(terms, terms.gained.indptr, explained):
        edited = evidence.edited(rows_in_column(terms.gained, number), in_new=True)
        wording = f"{{property}} was gained by {edited.in_words()}."
        fields = edited.fields(property=terms.names[number])
        yield Finding(kind="property_gained", severity=INFO, wording=wording, **fields)


def left_classes(evidence: Evidence, explained: Collection[int], class_property: str) -> Iterator[Finding]:
    """One finding for the subjects that are still there, and left a class that is still used."""
    terms = evidence.classes
    numbers = _still_used(terms, terms.lost.indptr, explained)
    if numbers:
        edited = _by_own_class(
            evidence, {terms.names[number]: rows_in_column(terms.lost, number) for number in numbers}
        )
        breaks = any(is_many(left, evidence.old_sizes[name]) for name, left in edited.classes.items())
        if edited.of_class is None:
            wording = f"{edited.in_words()} left a class{edited.by_class()}."
        else:
            wording = f"{edited.in_words(evidence.old_sizes[edited.of_class])} left that class."
        fields = edited.fields(property=class_property)
        yield Finding(kind="property_lost", severity=BREAKING if breaks else WARNING, wording=wording, **fields)


def joined_classes(evidence: Evidence, explained: Collection[int], class_property: str) -> Iterator[Finding]:
    """One finding for the subjects that were already there, and joined a class that was already used."""
    terms = evidence.classes
    numbers = _still_used(terms, terms.gained.indptr, explained)
    if numbers:
        rows = {terms.names[number]: rows_in_column(terms.gained, number) for number in numbers}
        edited = _by_own_class(evidence, rows)
        joined = f"a class{edited.by_class()}" if edited.of_class is None else "the class {of_class}"
        wording = f"{counted(edited.subjects, 'subject')} joined {joined}."
        yield Finding(kind="property_gained", severity=INFO, wording=wording, **edited.fields(property=class_property))


def _by_own_class(evidence: Evidence, rows_of_class: dict[str, Array]) -> Edited:
    """The subjects of these groups, counted by the classes that they left or joined, and not by their others."""
    counts = {name: evidence.size(rows) for name, rows in rows_of_class.items()}
    edited = evidence.edited(np.unique(np.concatenate(list(rows_of_class.values()))))
    only_class = next(iter(counts)) if len(counts) == 1 else None
    return edited._replace(of_class=only_class, classes=largest_share_first(counts, evidence.old_sizes))


def _still_used(terms: TermChanges, column_offsets: Array, explained: Collection[int]) -> list[int]:
    """The terms of both versions that have entries in a matrix with these offsets, but for those `explained`."""
    numbers = np.flatnonzero((np.diff(column_offsets) > 0) & (terms.before > 0) & (terms.after > 0))
    return [number for number in numbers.tolist() if number not in explained]
