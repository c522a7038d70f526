"""Lists the subjects of sets and classes in extents, with DuckDB."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import pyarrow as pa

from ...algebra.arrays.ragged import Array, to_arrow
from ..storage.duckdb_sql import Connection
from .files import Extents
from .sql import database, is_member

_MEMORY = 1 << 30  # for the look-ups whose callers give no limit
_MIN_N_LIMIT = 1_000_000  # DuckDB's min(value, n) takes only an n below this

_SUBJECTS_BY_SET = """
    SELECT set, {aggregate}
    FROM read_parquet($files, hive_partitioning = false)
    WHERE set IN (FROM keys) AND NOT starts_with(subject, '_')
    GROUP BY set"""


class Condition(NamedTuple):
    """A condition on a subject in one version, which is taken to hold only the members of all the `classes`.

    The subject has one of the sets with these `keys`, or for None is absent. The class None stands for the untyped.
    """

    extents: Extents
    keys: Array | None
    classes: Sequence[str | None] = ()


def select(
    conditions: Sequence[Condition], *, limit: int | None, offset: int, memory: int, scratch: Path
) -> Iterator[pa.RecordBatch]:
    """The sorted subjects that meet a condition in each of some versions.

    Blank nodes cannot be matched across versions, so several conditions give none.
    """
    if not _may_match(conditions):
        return
    with database(memory, scratch, *(condition.extents for condition in conditions)) as connection:
        matching, parameters = _matching(connection, conditions)
        query = f"{matching} ORDER BY subject LIMIT $limit OFFSET $offset"
        result = connection.sql(query, params=parameters | {"limit": limit, "offset": offset})
        yield from result.to_arrow_reader(100_000)


def count_selected(conditions: Sequence[Condition], *, memory: int, scratch: Path) -> int:
    """The number of subjects that `select` gives without a limit."""
    if not _may_match(conditions):
        return 0
    with database(memory, scratch, *(condition.extents for condition in conditions)) as connection:
        matching, parameters = _matching(connection, conditions)
        ((count,),) = connection.execute(f"SELECT count(*) FROM ({matching})", parameters).fetchall()
        return int(count)


def _may_match(conditions: Sequence[Condition]) -> bool:
    """Whether no condition asks for one of no sets. Damaged extents are refused even then."""
    for condition in conditions:
        condition.extents.verified()
    return all(condition.keys is None or len(condition.keys) for condition in conditions)


def _matching(connection: Connection, conditions: Sequence[Condition]) -> tuple[str, dict[str, object]]:
    """A query for the subjects that meet every condition, and its parameters. The keys are registered as tables."""
    required = []
    excluded = []
    parameters: dict[str, object] = {}
    for number, (extents, keys, classes) in enumerate(conditions):
        files = extents.subject_files()
        if not files:
            continue
        parameters[f"files{number}"] = files
        is_held = " AND ".join(is_member(extents, class_iri) for class_iri in classes) or "true"
        subjects = f"SELECT subject FROM read_parquet($files{number}, hive_partitioning = false) WHERE {is_held}"
        if keys is None:
            excluded.append(subjects)
        else:
            connection.register(f"keys{number}", pa.table({"key": to_arrow(keys)}))
            required.append(f"{subjects} AND set IN (FROM keys{number})")
    matching = " EXCEPT ".join([" INTERSECT ".join(required), *excluded])
    only_iris = "WHERE NOT starts_with(subject, '_')" if len(conditions) > 1 else ""
    return f"SELECT subject FROM ({matching}) {only_iris}", parameters


def first_subjects(extents: Extents, keys: Array, count: int, scratch: Path) -> dict[int, list[str]]:
    """For the set with each of these keys, its first `count` subjects that have an IRI, or all of them for 0."""
    if not len(keys):
        return {}
    with database(_MEMORY, scratch, extents) as connection:
        connection.register("keys", pa.table({"key": to_arrow(keys)}))
        aggregate = f"min(subject, {count:d})" if 0 < count < _MIN_N_LIMIT else "list(subject ORDER BY subject)"
        query = _SUBJECTS_BY_SET.format(aggregate=aggregate)
        rows = connection.execute(query, {"files": extents.subject_files()}).fetchall()
        return {key: subjects[: count or None] for key, subjects in rows}
