"""The diff of two versions' extents, by a join in DuckDB that spills to disk."""

from collections.abc import Iterator
from contextlib import contextmanager
from difflib import SequenceMatcher
from pathlib import Path

import duckdb
import numpy as np

from ...algebra.base.arrays import Array
from ...algebra.diff import BOTTOM, Diff
from ...algebra.order.family import union
from ..storage import duckdb_sql
from .files import Extents, ExtentsDamaged, SetTable

_IRIS = "(SELECT subject, set FROM read_parquet(${}, hive_partitioning = false) WHERE NOT starts_with(subject, '_'))"
OLD, NEW = _IRIS.format("old") + " AS old", _IRIS.format("new") + " AS new"
_MOVES = f"""
    SELECT coalesce(old.set, 0) AS source, coalesce(new.set, 0) AS target,
           old.set IS NULL AS created, new.set IS NULL AS deleted, count(*) AS subjects
    FROM {OLD} FULL JOIN {NEW} USING (subject) GROUP BY ALL"""
_UNMATCHED = f"""
    CREATE TABLE unmatched AS SELECT subject, old.set IS NULL AS created
    FROM {OLD} FULL JOIN {NEW} USING (subject) WHERE old.set IS NULL OR new.set IS NULL"""
_PREFIXES = """
    SELECT regexp_extract(subject, $pattern) AS prefix, count(*) AS subjects FROM unmatched WHERE created = $created
    GROUP BY ALL HAVING prefix <> '' AND subjects >= $least ORDER BY subjects DESC, prefix LIMIT 12"""
_RENAMED = """
    SELECT count(*) FROM (FROM unmatched WHERE NOT created AND starts_with(subject, $old)) AS gone
    JOIN (FROM unmatched WHERE created) AS come ON come.subject = $new || gone.subject[length($old) + 1:]"""


@contextmanager
def database(memory: int, scratch: Path, *extents: Extents) -> Iterator[duckdb.DuckDBPyConnection]:
    """A DuckDB for queries over these extents."""
    try:
        with duckdb_sql.connect(memory, scratch) as connection:
            yield connection
    except duckdb.Error as error:
        raise ExtentsDamaged(next((e for e in extents if not e.is_readable()), extents[0]).folder) from error


def compare(old: Extents, new: Extents, *, memory: int, scratch: Path) -> tuple[Diff, list[tuple[str, str, int]]]:
    """`new - old`, and the IRI prefixes that seem to have been renamed, as (old, new, subjects).

    Subjects with an IRI are matched by it; blank nodes only by their number in each set.
    """
    before, after = old.sets(with_ids=True), new.sets(with_ids=True)
    source, target, subjects, renamed = _moves_of_iris(old, new, before, after, memory, scratch)
    for extents, table, rows in ((old, before, source), (new, after, target)):
        if not np.array_equal(np.bincount(rows + 1, subjects, len(table.keys) + 1)[1:], table.subjects - table.blanks):
            raise ExtentsDamaged(extents.folder)
    family, (old_rows, new_rows) = union([before.family, after.family])
    had, have = np.zeros((2, len(family)), np.int64)
    had[old_rows], have[new_rows] = before.blanks, after.blanks
    blank = np.flatnonzero(had + have)
    stayed, bottom = np.minimum(had, have)[blank], np.full(len(blank), BOTTOM)
    diff = Diff(
        family,
        np.concatenate([np.append(old_rows, BOTTOM)[source], blank, blank, bottom]),
        np.concatenate([np.append(new_rows, BOTTOM)[target], blank, bottom, blank]),
        np.concatenate([subjects, stayed, had[blank] - stayed, have[blank] - stayed]),
    )
    return diff, renamed


def _moves_of_iris(
    old: Extents, new: Extents, before: SetTable, after: SetTable, memory: int, scratch: Path
) -> tuple[Array, Array, Array, list[tuple[str, str, int]]]:
    if not (len(before.keys) and len(after.keys)):
        source = np.append(np.arange(len(before.keys)), np.full(len(after.keys), BOTTOM))
        target = np.append(np.full(len(before.keys), BOTTOM), np.arange(len(after.keys)))
        return source, target, np.append(before.subjects - before.blanks, after.subjects - after.blanks), []
    with database(memory, scratch, old, new) as connection:
        files = {"old": old.subject_files(), "new": new.subject_files()}
        moves = {name: np.asarray(column) for name, column in connection.execute(_MOVES, files).fetchnumpy().items()}
        subjects, renamed = moves["subjects"], []
        # "Many" is a tenth of all subjects, or a hundred and a thousandth of them.
        total = int(before.subjects.sum())
        many = max(min(total // 10, max(total // 1000, 100)), 3)
        if min(subjects[moves["created"]].sum(), subjects[moves["deleted"]].sum()) >= many:
            renamed = _renamed_prefixes(connection.execute(_UNMATCHED, files), many)
    source = np.where(moves["created"], BOTTOM, before.rows_of(moves["source"]))
    target = np.where(moves["deleted"], BOTTOM, after.rows_of(moves["target"]))
    return source, target, subjects, renamed


def _renamed_prefixes(connection: duckdb.DuckDBPyConnection, many: int) -> list[tuple[str, str, int]]:
    """Try the host, then longer and longer paths, and keep the pairs under which the same names reappear."""
    found: list[tuple[str, str, int]] = []
    patterns = [f"^[^/]*//[^/]*/([^/#]*[/#]){{{depth}}}" for depth in range(5)] + ["^.*[/#:]"]
    for pattern in patterns:
        gone, come = (
            connection.execute(_PREFIXES, {"pattern": pattern, "created": created, "least": many}).fetchall()
            for created in (False, True)
        )
        for old, vanished in gone:
            if any(old.startswith(earlier) for earlier, _, _ in found):
                continue
            for new, _ in come:
                if new != old and SequenceMatcher(None, old[:300], new[:300]).ratio() >= 0.75:
                    (matched,) = connection.execute(_RENAMED, {"old": old, "new": new}).fetchall()[0]
                    if matched >= max(many, vanished / 2):
                        found.append((old, new, matched))
                        break
    return sorted(found, key=lambda one: (-one[2], one))
