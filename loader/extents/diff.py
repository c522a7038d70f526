"""The diff of two versions' extents, by a join in DuckDB that spills to disk."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...algebra.base.arrays import Array
from ...algebra.diff import BOTTOM, Diff
from ...algebra.order.family import union
from .files import Extents, ExtentsDamaged, SetTable
from .renames import Rename, min_renamed, renamed_prefixes
from .sql import database, full_join, is_member, old_and_new_files

_MOVES = """
    SELECT
        coalesce(old.set, 0) AS source,
        coalesce(new.set, 0) AS target,
        old.set IS NULL AS created,
        new.set IS NULL AS deleted,
        count(*) AS subjects
    FROM {joined}
    GROUP BY ALL"""

_SETS_OF_MEMBERS = """
    SELECT set, count(*) AS subjects, count(*) FILTER (starts_with(subject, '_')) AS blanks
    FROM read_parquet($files, hive_partitioning = false)
    WHERE {condition}
    GROUP BY set
    ORDER BY set"""


class _Side(NamedTuple):
    """The subjects of one version that are compared: those that meet an SQL `condition`. `table` has their sets."""

    extents: Extents
    table: SetTable
    condition: str = "true"


class _Moves(NamedTuple):
    """`subjects[i]` subjects went from the old version's set in row `source[i]` to the new one's in row `target[i]`.

    Either row may be BOTTOM.
    """

    source: Array
    target: Array
    subjects: Array


def compare(old: Extents, new: Extents, *, memory: int, scratch: Path) -> tuple[Diff, list[Rename]]:
    """`new - old`, and the IRI prefixes that seem to have been renamed, as (old, new, subjects).

    Subjects with an IRI are matched by it; blank nodes only by their number in each set.
    """
    return _compare(_Side(old, old.sets(with_ids=True)), _Side(new, new.sets(with_ids=True)), memory, scratch)


def compare_members(
    old: Extents, new: Extents, class_iri: str | None, *, memory: int, scratch: Path
) -> tuple[Diff, list[Rename]]:
    """`compare`, as if each version held only the members of a class, or for None its untyped subjects.

    Both versions must have a profile. Either may lack the class.
    """
    old_members = _members(old, class_iri, memory, scratch)
    new_members = _members(new, class_iri, memory, scratch)
    return _compare(old_members, new_members, memory, scratch)


def _members(extents: Extents, class_iri: str | None, memory: int, scratch: Path) -> _Side:
    """A class's members in one version. Their sets are counted here, since a profile does not tell blank nodes."""
    table = extents.sets(with_ids=True)
    entry = extents.classes().get(class_iri)
    if entry is None:
        no_rows = np.zeros(0, np.int64)
        return _Side(extents, SetTable(table.family.take(no_rows), no_rows, no_rows, no_rows), "false")
    condition = is_member(extents, class_iri)
    with database(memory, scratch, extents) as connection:
        query = _SETS_OF_MEMBERS.format(condition=condition)
        columns = connection.execute(query, {"files": extents.subject_files()}).fetchnumpy()
    keys, subjects, blanks = map(np.asarray, columns.values())
    rows = table.rows_of(keys)
    if np.any(rows < 0) or subjects.sum() != entry.members:
        raise ExtentsDamaged(extents.folder)
    return _Side(extents, SetTable(table.family.take(rows), keys, subjects, blanks), condition)


def _compare(old: _Side, new: _Side, memory: int, scratch: Path) -> tuple[Diff, list[Rename]]:
    if len(old.table.keys) and len(new.table.keys):
        moves, renames = _join_iris(old, new, memory, scratch)
    else:
        moves = _all_deleted_or_created(old.table, new.table)
        renames = []
    _check_counts(old, moves.source, moves.subjects)
    _check_counts(new, moves.target, moves.subjects)
    return _diff_with_blank_nodes(old.table, new.table, moves), renames


def _join_iris(old: _Side, new: _Side, memory: int, scratch: Path) -> tuple[_Moves, list[Rename]]:
    """The moves of the subjects that have an IRI. Renames are sought only if many were deleted and many created."""
    with database(memory, scratch, old.extents, new.extents) as connection:
        joined = full_join(old.condition, new.condition)
        files = old_and_new_files(old.extents, new.extents)
        columns = connection.execute(_MOVES.format(joined=joined), files).fetchnumpy()
        moves = {name: np.asarray(column) for name, column in columns.items()}
        created = moves["subjects"][moves["created"]].sum()
        deleted = moves["subjects"][moves["deleted"]].sum()
        least = min_renamed(int(old.table.subjects.sum()))
        renames = renamed_prefixes(connection, joined, files, least) if min(created, deleted) >= least else []
    source = np.where(moves["created"], BOTTOM, old.table.rows_of(moves["source"]))
    target = np.where(moves["deleted"], BOTTOM, new.table.rows_of(moves["target"]))
    return _Moves(source, target, moves["subjects"]), renames


def _all_deleted_or_created(before: SetTable, after: SetTable) -> _Moves:
    """The moves of the subjects that have an IRI, when one of the versions is empty."""
    return _Moves(
        source=np.append(np.arange(len(before.keys)), np.full(len(after.keys), BOTTOM)),
        target=np.append(np.full(len(before.keys), BOTTOM), np.arange(len(after.keys))),
        subjects=np.append(before.iri_subjects, after.iri_subjects),
    )


def _check_counts(side: _Side, rows: Array, subjects: Array) -> None:
    """Raise ExtentsDamaged unless the moves at each of a version's sets add up to that set's subjects with an IRI."""
    # BOTTOM is -1, so the rows are shifted by one, and its total is dropped.
    totals = np.bincount(rows + 1, subjects, len(side.table.keys) + 1)[1:]
    if not np.array_equal(totals, side.table.iri_subjects):
        raise ExtentsDamaged(side.extents.folder)


def _diff_with_blank_nodes(before: SetTable, after: SetTable, moves: _Moves) -> Diff:
    """The diff of these moves and of the blank nodes, of which as many as possible stay in each set."""
    family, (old_rows, new_rows) = union([before.family, after.family])
    # BOTTOM is -1, so as an index it picks the appended entry, and stays BOTTOM.
    source = np.append(old_rows, BOTTOM)[moves.source]
    target = np.append(new_rows, BOTTOM)[moves.target]

    old_blanks = np.zeros(len(family), np.int64)
    new_blanks = np.zeros(len(family), np.int64)
    old_blanks[old_rows] = before.blanks
    new_blanks[new_rows] = after.blanks
    blank_rows = np.flatnonzero(old_blanks + new_blanks)
    stayed = np.minimum(old_blanks, new_blanks)[blank_rows]
    deleted = old_blanks[blank_rows] - stayed
    created = new_blanks[blank_rows] - stayed
    bottom = np.full(len(blank_rows), BOTTOM)
    return Diff(
        family,
        np.concatenate([source, blank_rows, blank_rows, bottom]),
        np.concatenate([target, blank_rows, bottom, blank_rows]),
        np.concatenate([moves.subjects, stayed, deleted, created]),
    )
