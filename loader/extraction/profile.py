"""Turns the counts by class, which have codes, into the tables of a profile, which have names."""

from collections.abc import Collection, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from ...algebra.arrays.ragged import Array, binary
from ...algebra.profile.tables import ALL_CLASSES, KIND, LANGUAGE, MANY, SUBJECTS, Figures, Memberships, ProfileTables
from ...base.errors import InputError
from ..extents.set_table import SetTable
from ..scan.records import hashes
from ..scan.scanner import salted_code
from ..scan.tasks import Job
from ..scan.values import features
from ..scan.values.counting import (
    CLASS_CODE,
    CODE,
    DIGEST,
    FIRST_CLASS,
    MEMBERS_OF_SET,
    NUMBER,
    SORT,
    SUBCLASS,
    UNTYPED_CODE,
    WITNESS,
)
from ..scan.values.objects import RDF_LANG_STRING, XSD_STRING

_FIGURE_OF_FLAG = {
    features.MANY: MANY,
    features.IRI: KIND + "iri",
    features.BLANK: KIND + "blank",
    features.TRIPLE: KIND + "triple",
    features.STRING: KIND + XSD_STRING,
    features.LANGUAGE_STRING: KIND + RDF_LANG_STRING,
}


class _Features(NamedTuple):
    """The parts of `ProfileTables` that come from the counts of features."""

    properties: tuple[str, ...]
    figure_names: tuple[str, ...]
    figures: Figures
    totals: Figures
    witnesses: Array


def profile_tables(
    counts: Array, attributes: Collection[str], feature_names: Collection[str], sets: SetTable, job: Job
) -> tuple[ProfileTables, Array]:
    """The profile, and the code that stands for each of its classes in the files of subjects.

    `counts` are rows as `counting` describes them. `attributes` and `feature_names` name all the scan's codes.
    """
    code_of = {name: salted_code(name, job.salt) for name in (*attributes, *feature_names)}
    if len(set(code_of.values())) < len(code_of):
        raise InputError("By rare chance, two classes or properties drew the same random code. Run the command again.")
    class_of_code: dict[int, str | None] = {UNTYPED_CODE: None}
    for name in feature_names:
        if name.startswith(features.CLASS_MARK):
            class_of_code[code_of.pop(name)] = name.removeprefix(features.CLASS_MARK)

    set_rows = counts[counts[:, SORT] == MEMBERS_OF_SET]
    classes, class_codes, members = _classes_by_size(set_rows, class_of_code)
    class_and_set = [_positions(class_codes, set_rows[:, CLASS_CODE]), sets.rows_of(set_rows[:, CODE])]
    *memberships, _ = _merged(class_and_set, set_rows[:, NUMBER], set_rows[:, WITNESS])
    digest_rows = counts[counts[:, SORT] == DIGEST]
    member_hashes = np.zeros(len(classes), np.int64)
    member_hashes[_positions(class_codes, digest_rows[:, CLASS_CODE])] = digest_rows[:, NUMBER]
    tables = ProfileTables(
        class_properties=job.options.class_properties,
        classes=classes,
        members=members,
        member_hashes=member_hashes,
        **_features(counts[counts[:, SORT] < MEMBERS_OF_SET], class_codes, code_of)._asdict(),
        memberships=Memberships(*memberships),
        superclasses=_superclasses(counts[counts[:, SORT] == SUBCLASS], classes),
    )
    return tables, class_codes


def _positions(codes: Array, sought: Array) -> Array:
    """Where each sought code is among these distinct ones."""
    order = np.argsort(codes)
    return order[np.searchsorted(codes[order], sought)]


def _classes_by_size(
    set_rows: Array, class_of_code: dict[int, str | None]
) -> tuple[tuple[str | None, ...], Array, Array]:
    """The classes that have members, largest first, with their codes and their numbers of members."""
    codes, class_of_row = np.unique(set_rows[:, CLASS_CODE], return_inverse=True)
    members = np.zeros(len(codes), np.int64)
    np.add.at(members, class_of_row, set_rows[:, NUMBER])
    iris = [class_of_code[code] for code in codes.tolist()]
    sizes = members.tolist()
    order = sorted(range(len(iris)), key=lambda number: (-sizes[number], iris[number] is None, iris[number]))
    return tuple(iris[number] for number in order), codes[order], members[order]


def _features(rows: Array, class_codes: Array, code_of: dict[str, int]) -> _Features:
    """Name the counts of features, and add them up into figures."""
    name_of = {code: name for name, code in code_of.items()}
    feature_codes, feature_of_row = np.unique(rows[:, CODE], return_inverse=True)
    meanings = [_property_and_figure(name_of[code]) for code in feature_codes.tolist()]
    flags = rows[:, SORT]
    flagged = {name: flags & flag != 0 for flag, name in _FIGURE_OF_FLAG.items() if np.any(flags & flag)}
    properties = sorted({iri for iri, _ in meanings})
    figure_names = sorted({figure for _, figure in meanings} | flagged.keys())
    property_numbers = {iri: number for number, iri in enumerate(properties)}
    figure_numbers = {name: number for number, name in enumerate(figure_names)}

    class_of_row = _positions(class_codes, rows[:, CLASS_CODE])
    property_of_row = np.array([property_numbers[iri] for iri, _ in meanings], np.int64)[feature_of_row]
    figure_of_row = np.array([figure_numbers[figure] for _, figure in meanings], np.int64)[feature_of_row]
    is_language = np.array([figure.startswith(LANGUAGE) for _, figure in meanings], bool)[feature_of_row]

    # Each row counts towards its own figure, and towards that of each of its flags.
    flagged_rows = [np.flatnonzero(has_flag) for has_flag in flagged.values()]
    flag_figures = [np.full(len(part), figure_numbers[name]) for name, part in zip(flagged, flagged_rows, strict=True)]
    row = np.concatenate([np.arange(len(rows)), *flagged_rows])
    figure = np.concatenate([figure_of_row, *flag_figures])
    is_first_class = flags[row] & FIRST_CLASS != 0

    def merged(entries: Array, classes: Array) -> list[Array]:
        counts = rows[row[entries]]
        keys = [classes, property_of_row[row[entries]], figure[entries]]
        return _merged(keys, counts[:, NUMBER], counts[:, WITNESS])

    counted_once = np.flatnonzero(is_first_class)
    *totals, _ = merged(counted_once, np.full(len(counted_once), ALL_CLASSES))
    languages = np.flatnonzero(is_first_class[: len(rows)] & is_language)
    entries = np.append(np.arange(len(row)), languages)
    *figures, witnesses = merged(entries, np.append(class_of_row[row], np.full(len(languages), ALL_CLASSES)))
    return _Features(tuple(properties), tuple(figure_names), Figures(*figures), Figures(*totals), witnesses)


def _property_and_figure(name: str) -> tuple[str, str]:
    """What the feature of this name counts."""
    iri, is_language, tag = name.partition(features.LANGUAGE_MARK)
    if is_language:
        return iri, LANGUAGE + tag
    iri, is_datatype, datatype = name.partition(features.DATATYPE_MARK)
    return iri, KIND + datatype if is_datatype else SUBJECTS


def _merged(keys: Sequence[Array], numbers: Array, witnesses: Array) -> list[Array]:
    """The columns of the distinct keys, sorted; then for each the sum of its numbers, and its greatest witness."""
    if not len(numbers):
        return [*(key.astype(np.int32) for key in keys), numbers, witnesses]
    sizes = [int(key.max()) - ALL_CLASSES + 1 for key in keys]
    joined = np.ravel_multi_index([key - ALL_CLASSES for key in keys], sizes)
    order = np.argsort(joined)
    starts = np.flatnonzero(np.diff(joined[order], prepend=-1))
    distinct_keys = [key[order[starts]].astype(np.int32) for key in keys]
    return [*distinct_keys, np.add.reduceat(numbers[order], starts), np.maximum.reduceat(witnesses[order], starts)]


def _superclasses(rows: Array, classes: Sequence[str | None]) -> Array:
    """The pairs of classes that rdfs:subClassOf joins, through any nodes that are not among the classes."""
    numbers = [number for number, iri in enumerate(classes) if iri is not None]
    class_hashes = hashes(binary(*(str(classes[number]).encode() for number in numbers)), features.NODE_SEED)
    number_of_hash = dict(zip(class_hashes.tolist(), numbers, strict=True))
    rows = rows[np.argsort(rows[:, CLASS_CODE])]
    children = rows[:, CLASS_CODE].copy()

    @cache
    def parents_of(node: int) -> frozenset[int]:
        """Sought only when wanted, since an ontology may have millions of other edges."""
        return frozenset(rows[children.searchsorted(node) : children.searchsorted(node, "right"), CODE].tolist())

    pairs = []
    for start, number in number_of_hash.items():
        seen = {start}
        unvisited = [start] if len(rows) else []
        while unvisited:
            for parent in parents_of(unvisited.pop()) - seen:
                seen.add(parent)
                if parent in number_of_hash:
                    pairs.append((number, number_of_hash[parent]))
                else:
                    unvisited.append(parent)
    return np.array(sorted(pairs), np.int32).reshape(-1, 2)
