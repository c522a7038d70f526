"""Turns a join of two versions' extents into the evidence that the rules read."""

import heapq
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from functools import cache, partial
from typing import Any

import numpy as np
from scipy.sparse import csc_array, csr_array, vstack

from ...algebra.arrays.ragged import Array, sum_by_row
from ...algebra.diff import BOTTOM, Diff
from ...algebra.order.family import EMPTY_SET, Family
from ...algebra.profile.tables import KIND, ProfileTables, with_mark
from ...base.wording.short_names import PREFIXES, UNTYPED
from ..evidence.comparison import Evidence, Renames
from ..evidence.figures import Profiles
from ..evidence.groups import Census, Groups, Selection
from ..evidence.renames import find_renames
from ..evidence.uses import Rename, Uses
from ..thresholds import EXAMPLES
from .blank_nodes import incidence, pair_blank_nodes
from .figures import FigureIndex
from .moved import GroupArrays, Movements
from .retired import retired_groups

_POINTERS = ("iri", "blank", PREFIXES["xsd"] + "anyURI")
_GROUPS_AT_ONCE = 200_000
_GROUPS_FOR_EXAMPLES = 100  # where more tie for the largest, they are not all read


def evidence_of(diff: Diff, movements: Movements, tables: tuple[ProfileTables, ProfileTables] | None) -> Evidence:
    """`tables` are the old version's profile and the new one's. Without them, the evidence is what the sets show."""
    sets = diff.family
    class_sets = movements.class_sets
    blanks = pair_blank_nodes(movements.old_blanks, movements.new_blanks, sets, class_sets)
    arrays = GroupArrays(*map(np.concatenate, zip(movements.named, blanks, strict=True)))

    # Sets of other kinds hold more than properties, so a subject may have a set and yet be none for us.
    is_property = _plain_properties(sets.properties)
    has_property = np.append(sets.incidence(np.int8) @ is_property.astype(np.int32) > 0, False)
    was_there = has_property[arrays.source]
    is_there = has_property[arrays.target]

    def version(ends: Array, class_rows: Array, profile: ProfileTables | None) -> tuple[Census, Counter[str]]:
        counts = sum_by_row(ends, diff.counts, len(sets))
        subjects = int(counts @ has_property[:BOTTOM])
        totals = +Counter(dict(zip(sets.properties, (sets.totals(counts) * is_property).tolist(), strict=True)))
        if profile is None:
            return Census(subjects, {}, ()), totals
        names = (UNTYPED if iri is None else iri for iri in profile.classes)
        classes_in_row = cache(lambda row: (UNTYPED,) if row == EMPTY_SET else class_sets[row])
        class_sizes = dict(zip(names, profile.members.tolist(), strict=True))
        return Census(subjects, class_sizes, list(map(classes_in_row, class_rows.tolist()))), totals

    def changes(family: Family, rows: tuple[Array, Array], before: Counter[str], after: Counter[str]) -> Uses:
        difference = _difference(family, *rows)
        columns = partial(_Columns, family.properties, before + after)
        return Uses(
            before=before,
            after=after,
            lost=dict(columns(difference > 0, was_there & is_there)),
            gained=dict(columns(difference < 0, was_there & is_there)),
            deleted=columns(difference > 0, was_there & ~is_there),
            created=columns(difference < 0, is_there & ~was_there),
        )

    old, old_totals = version(diff.source, arrays.old_classes, tables[0] if tables else None)
    new, new_totals = version(diff.target, arrays.new_classes, tables[1] if tables else None)
    groups = Groups(
        sizes=arrays.subjects.tolist(),
        old=old,
        new=new,
        deleted=frozenset(np.flatnonzero(was_there & ~is_there).tolist()),
        created=frozenset(np.flatnonzero(is_there & ~was_there).tolist()),
        blank=frozenset(range(len(movements.named.subjects), len(arrays.subjects))),
        examples=partial(_examples, movements),
    )
    old_members, new_members = (Counter(census.class_sizes) for census in (old, new))
    del old_members[UNTYPED], new_members[UNTYPED]
    properties = changes(sets, (arrays.source, arrays.target), old_totals, new_totals)
    classes = changes(class_sets, (arrays.old_classes, arrays.new_classes), old_members, new_members)
    figures = (FigureIndex(tables[0]), FigureIndex(tables[1])) if tables else None
    property_renames = find_renames(properties, groups, partial(_hold_the_same_sort, figures))
    class_renames = find_renames(classes, groups)
    profiles = None
    if tables and figures:
        new_names = _whole(properties, property_renames) | _whole(classes, class_renames)
        old_names = {new: old for old, new in new_names.items()}
        profiles = Profiles(*figures, tables[0].class_properties, FigureIndex(tables[0], new_names), old_names)
    return Evidence(
        renames=Renames(movements.namespaces, property_renames, class_renames),
        groups=groups,
        properties=properties.without(property_renames),
        all_classes=classes.without(class_renames),
        retired=retired_groups(groups, properties, classes, figures[1] if figures else None),
        profiles=profiles,
    )


def _hold_the_same_sort(figures: tuple[FigureIndex, FigureIndex] | None, old: str, new: str) -> bool:
    """Whether two properties both mostly point at things, or both mostly hold literals."""
    return figures is None or _points_at_things(figures[0], old) == _points_at_things(figures[1], new)


def _points_at_things(figures: FigureIndex, iri: str) -> bool:
    commonest_first = with_mark(KIND, figures.totals(iri))
    return next(iter(commonest_first), None) in _POINTERS


def _whole(terms: Uses, renames: Sequence[Rename]) -> dict[str, str]:
    """The new name of each term that is gone, and became one term that is new."""
    olds = Counter(rename.old for rename in renames)
    news = Counter(rename.new for rename in renames)
    one_to_one = ((old, new) for old, new, *_ in renames if olds[old] == news[new] == 1)
    return {old: new for old, new in one_to_one if not terms.after[old] and not terms.before[new]}


class _Columns(Mapping[str, Selection]):
    """For each of the `used` terms, the kept rows that have an entry in its column. A set is made only on demand."""

    def __init__(self, terms: Sequence[str], used: Counter[str], matrix: "csr_array[Any]", is_kept: Array) -> None:
        self._matrix = csc_array(matrix.multiply(is_kept[:, None]))
        self._matrix.eliminate_zeros()
        filled = np.flatnonzero(np.diff(self._matrix.indptr)).tolist()
        self._columns = {terms[column]: column for column in filled if used[terms[column]]}

    def __getitem__(self, term: str) -> Selection:
        column = self._columns[term]
        start, end = self._matrix.indptr[column : column + 2]
        return frozenset(self._matrix.indices[start:end].tolist())

    def __iter__(self) -> Iterator[str]:
        return iter(self._columns)

    def __len__(self) -> int:
        return len(self._columns)


def _difference(family: Family, old_rows: Array, new_rows: Array) -> "csr_array[Any]":
    """A row for each pair of sets, with 1 for a term that only the old one has, and -1 for one of only the new."""
    # Most terms of a pair cancel, so a slice at a time takes little memory.
    slices = [slice(start, start + _GROUPS_AT_ONCE) for start in range(0, max(len(old_rows), 1), _GROUPS_AT_ONCE)]
    differences = [incidence(family, old_rows[rows]) - incidence(family, new_rows[rows]) for rows in slices]
    return vstack(differences, format="csr")


def _examples(movements: Movements, selection: Selection) -> tuple[str, ...]:
    """A few subjects of the largest of these groups."""
    sizes = movements.named.subjects
    rows = np.sort(np.fromiter(selection, np.int64, len(selection)))
    rows = rows[rows < len(sizes)]
    largest = rows[np.argsort(-sizes[rows], kind="stable")[:_GROUPS_FOR_EXAMPLES]].tolist()
    ranked = {(-sizes[row], column[row].as_py()) for row in largest for column in movements.examples}
    return tuple(iri for _, iri in heapq.nsmallest(EXAMPLES, ranked))


def _plain_properties(attributes: Sequence[str]) -> Array:
    """A mask of the attributes that are properties. Where all are incoming ones, those stand in for properties."""
    is_plain = np.array(["<" not in attribute for attribute in attributes], bool)
    return is_plain if is_plain.any() else np.array([attribute.endswith("<^>") for attribute in attributes], bool)
