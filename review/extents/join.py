"""Joins two versions' subjects in DuckDB, which spills to disk, and gives them in groups that fared alike."""

import glob
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import pyarrow as pa

from ...base.versions import Renaming
from ...loader.extents.files import Extents
from ...loader.extents.set_table import SetTable
from ...loader.storage.duckdb_sql import Connection
from ..thresholds import MIN_MOVED
from .namespaces import moved_namespaces

_NO_CLASSES = "[]::BIGINT[]"
_SUBJECTS = """(
    SELECT subject, set, {classes} AS classes
    FROM read_parquet($files{number}, hive_partitioning = false)
    WHERE {condition})"""
_NO_SUBJECTS = f"(SELECT '' AS subject, 0::BIGINT AS set, {_NO_CLASSES} AS classes LIMIT 0)"
_IS_BLANK = "starts_with(subject, '_')"

# A subject that only one version has keeps a row of its own, since it may turn up under another prefix.
_JOIN = """
    CREATE TABLE joined AS
    SELECT old.set AS source, new.set AS target, old.classes AS old_classes, new.classes AS new_classes,
           CASE WHEN old.set IS NULL OR new.set IS NULL THEN subject END AS unmatched,
           count(*) AS subjects, min(subject) AS first, max(subject) AS last
    FROM {old} AS old FULL JOIN {new} AS new USING (subject)
    GROUP BY ALL"""

_MATCHED = """
    SELECT source, target, old_classes, new_classes, subjects, first, last, -1 AS rename
    FROM joined WHERE unmatched IS NULL"""

_UNMATCHED = """
    CREATE VIEW unmatched AS
    SELECT unmatched AS subject, source, target, old_classes, new_classes FROM joined WHERE unmatched IS NOT NULL"""

_UNMATCHED_AFTER_RENAMES = """
    WITH gone AS (
        SELECT *, list_position(list_transform($olds, lambda old: starts_with(subject, old)), true) AS rename
        FROM unmatched WHERE target IS NULL
    )
    SELECT gone.source, came.target, gone.old_classes, came.new_classes, count(*) AS subjects,
           min(coalesce(came.subject, gone.subject)) AS first, max(coalesce(came.subject, gone.subject)) AS last,
           CASE WHEN came.subject IS NULL THEN -1 ELSE coalesce(gone.rename - 1, -1) END AS rename
    FROM gone FULL JOIN (FROM unmatched WHERE source IS NULL) AS came
      ON came.subject = $news[gone.rename] || gone.subject[length($olds[gone.rename]) + 1:]
    GROUP BY ALL"""

_UNMATCHED_AS_THEY_ARE = """
    SELECT source, target, old_classes, new_classes, count(*) AS subjects,
           min(subject) AS first, max(subject) AS last, -1 AS rename
    FROM unmatched GROUP BY ALL"""

_BLANK_NODES = "SELECT set, classes, count(*) AS subjects FROM {subjects} GROUP BY ALL"


class Side(NamedTuple):
    """The subjects of one version that are compared: those that meet an SQL `condition`. `table` has their sets."""

    extents: Extents
    table: SetTable
    condition: str = "true"
    files: Sequence[Path] = ()  # of the subjects that are left to be joined, once they are known

    @property
    def is_whole_version(self) -> bool:
        """Whether all the version's subjects are compared."""
        return self.condition == "true"


class Joined(NamedTuple):
    """The subjects with an IRI, in tables with a row for each group.

    The columns are the keys of the sets `source` and `target`, the codes of `old_classes` and `new_classes`, the number
    of `subjects`, the `first` and `last` of them, and the position of their `rename`, or -1. The set and the classes
    are null in a version that lacks the subjects.
    """

    matched: pa.Table  # those that both versions have
    unmatched: pa.Table
    after_renames: pa.Table  # `unmatched`, once those whose prefix was renamed are matched too
    renames: list[Renaming]


def join(connection: Connection, old: Side, new: Side, *, with_classes: bool) -> Joined:
    """Match the subjects that have an IRI. Without `with_classes`, every subject is taken to have no class."""
    old_subjects, old_files = _subjects(old, 0, f"NOT {_IS_BLANK}", with_classes)
    new_subjects, new_files = _subjects(new, 1, f"NOT {_IS_BLANK}", with_classes)
    connection.execute(_JOIN.format(old=old_subjects, new=new_subjects), old_files | new_files)
    connection.execute(_UNMATCHED)
    unmatched = _fetch(connection, _UNMATCHED_AS_THEY_ARE)
    ((deleted, created),) = connection.execute("SELECT count(source), count(target) FROM unmatched").fetchall()
    renames = moved_namespaces(connection) if min(deleted, created) >= MIN_MOVED else []
    after_renames = _after_renames(connection, renames) if renames else unmatched
    return Joined(_fetch(connection, _MATCHED), unmatched, after_renames, renames)


def blank_nodes(connection: Connection, side: Side, *, with_classes: bool) -> pa.Table:
    """The blank nodes of one version, as the columns set, classes and subjects."""
    subjects, files = _subjects(side, 0, _IS_BLANK if side.table.blanks.any() else "false", with_classes)
    return _fetch(connection, _BLANK_NODES.format(subjects=subjects), files)


def _after_renames(connection: Connection, renames: Sequence[Renaming]) -> pa.Table:
    prefixes = {"olds": [rename.old for rename in renames], "news": [rename.new for rename in renames]}
    return _fetch(connection, _UNMATCHED_AFTER_RENAMES, prefixes)


def _subjects(side: Side, number: int, condition: str, with_classes: bool) -> tuple[str, dict[str, list[str]]]:
    """A table expression for those of a side's subjects that meet a condition, and its parameters."""
    if not len(side.table.keys) or not side.files:
        return _NO_SUBJECTS, {}
    classes = "classes" if with_classes else _NO_CLASSES
    table = _SUBJECTS.format(classes=classes, number=number, condition=f"{condition} AND {side.condition}")
    return table, {f"files{number}": [glob.escape(str(path)) for path in side.files]}


def _fetch(connection: Connection, query: str, parameters: dict[str, list[str]] | None = None) -> pa.Table:
    return connection.sql(query, params=parameters or None).to_arrow_table()
