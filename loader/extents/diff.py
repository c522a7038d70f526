"""The diff of two versions' extents, by a join in DuckDB that spills to disk."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...algebra.base.arrays import Array
from ...algebra.diff import BOTTOM, Diff
from ...algebra.order.family import union
from .files import Extents, ExtentsDamaged, SetTable
from .renames import Rename, min_renamed, renamed_prefixes
from .sql import NEW, OLD, database, old_and_new_files

_MOVES = f"""
    SELECT
        coalesce(old.set, 0) AS source,
        coalesce(new.set, 0) AS target,
        old.set IS NULL AS created,
        new.set IS NULL AS deleted,
        count(*) AS subjects
    FROM {OLD} FULL JOIN {NEW} USING (subject)
    GROUP BY ALL"""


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
    before = old.sets(with_ids=True)
    after = new.sets(with_ids=True)
    if len(before.keys) and len(after.keys):
        moves, renames = _join_iris(old, new, before, after, memory, scratch)
    else:
        moves = _all_deleted_or_created(before, after)
        renames = []
    _check_counts(old, before, moves.source, moves.subjects)
    _check_counts(new, after, moves.target, moves.subjects)
    return _diff_with_blank_nodes(before, after, moves), renames


def _join_iris(
    old: Extents, new: Extents, before: SetTable, after: SetTable, memory: int, scratch: Path
) -> tuple[_Moves, list[Rename]]:
    """The moves of the subjects that have an IRI. Renames are sought only if many were deleted and many created."""
    with database(memory, scratch, old, new) as connection:
        files = old_and_new_files(old, new)
        columns = connection.execute(_MOVES, files).fetchnumpy()
        moves = {name: np.asarray(column) for name, column in columns.items()}
        created = moves["subjects"][moves["created"]].sum()
        deleted = moves["subjects"][moves["deleted"]].sum()
        least = min_renamed(int(before.subjects.sum()))
        renames = renamed_prefixes(connection, files, least) if min(created, deleted) >= least else []
    source = np.where(moves["created"], BOTTOM, before.rows_of(moves["source"]))
    target = np.where(moves["deleted"], BOTTOM, after.rows_of(moves["target"]))
    return _Moves(source, target, moves["subjects"]), renames


def _all_deleted_or_created(before: SetTable, after: SetTable) -> _Moves:
    """The moves of the subjects that have an IRI, when one of the versions is empty."""
    return _Moves(
        source=np.append(np.arange(len(before.keys)), np.full(len(after.keys), BOTTOM)),
        target=np.append(np.full(len(before.keys), BOTTOM), np.arange(len(after.keys))),
        subjects=np.append(before.iri_subjects, after.iri_subjects),
    )


def _check_counts(extents: Extents, table: SetTable, rows: Array, subjects: Array) -> None:
    """Raise ExtentsDamaged unless the moves at each of a version's sets add up to that set's subjects with an IRI."""
    # BOTTOM is -1, so the rows are shifted by one, and its total is dropped.
    totals = np.bincount(rows + 1, subjects, len(table.keys) + 1)[1:]
    if not np.array_equal(totals, table.iri_subjects):
        raise ExtentsDamaged(extents.folder)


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
