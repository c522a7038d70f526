"""Looks subjects up in extents."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
import pyarrow as pa

from ...algebra.base.arrays import Array, to_arrow
from ...algebra.order.family import union
from ..rdf.ntriples import escaped
from .files import Extents, ExtentsDamaged
from .sql import NEW, OLD, database, old_and_new_files

_MEMORY = 1 << 30  # for the look-ups whose callers give no limit
_MIN_N_LIMIT = 1_000_000  # DuckDB's min(value, n) takes only an n below this
_EXAMPLES_PER_CHANGE = 2

_SET_OF_SUBJECT = """
    SELECT set
    FROM read_parquet($files, hive_partitioning = false)
    WHERE subject IN ($iri, $stored)
    LIMIT 1"""

_SUBJECTS_BY_SET = """
    SELECT set, {aggregate}
    FROM read_parquet($files, hive_partitioning = false)
    WHERE set IN (FROM keys) AND NOT starts_with(subject, '_')
    GROUP BY set"""

_FIRST_SUBJECT_OF_EACH_MOVE = f"""
    SELECT old.set AS source, new.set AS target, min(subject) AS subject
    FROM {OLD} JOIN {NEW} USING (subject)
    GROUP BY ALL"""


def set_of_subject(extents: Extents, iri: str) -> tuple[str, ...]:
    """The properties of the subject with this IRI, or none if the version does not have it."""
    table = extents.sets()
    _require_whole(extents)
    if not len(table.keys):
        return ()
    with database(_MEMORY, extents.folder, extents) as connection:
        parameters = {"files": extents.subject_files(), "iri": iri, "stored": escaped(iri)}
        rows = connection.execute(_SET_OF_SUBJECT, parameters).fetchall()
    if not rows:
        return ()
    ((key,),) = rows
    return table.family[int((table.keys == key).argmax())]


def select(
    sides: Sequence[tuple[Extents, Array | None]], *, limit: int | None, offset: int, memory: int, scratch: Path
) -> Iterator[pa.RecordBatch]:
    """The sorted subjects that meet a condition in each of some versions.

    A side is a version with the keys of some sets, one of which a subject must have there. With None for the keys, the
    subject must be absent from that version. Blank nodes cannot be matched across versions, so several sides give none.
    """
    for extents, _ in sides:
        _require_whole(extents)
    if any(keys is not None and not len(keys) for _, keys in sides):
        return
    with database(memory, scratch, *(extents for extents, _ in sides)) as connection:
        required = []
        excluded = []
        parameters: dict[str, object] = {"limit": limit, "offset": offset}
        for number, (extents, keys) in enumerate(sides):
            files = extents.subject_files()
            if not files:
                continue
            parameters[f"files{number}"] = files
            subjects = f"SELECT subject FROM read_parquet($files{number}, hive_partitioning = false)"
            if keys is None:
                excluded.append(subjects)
            else:
                connection.register(f"keys{number}", pa.table({"key": to_arrow(keys)}))
                required.append(f"{subjects} WHERE set IN (FROM keys{number})")
        matching = " EXCEPT ".join([" INTERSECT ".join(required), *excluded])
        only_iris = "WHERE NOT starts_with(subject, '_')" if len(sides) > 1 else ""
        query = f"SELECT subject FROM ({matching}) {only_iris} ORDER BY subject LIMIT $limit OFFSET $offset"
        yield from connection.sql(query, params=parameters).to_arrow_reader(100_000)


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


def changed_examples(old: Extents, new: Extents, scratch: Path) -> dict[tuple[str, bool], list[str]]:
    """For each (property, whether it was gained), up to two subjects of both versions that gained, or lost, it."""
    before = old.sets()
    after = new.sets()
    if not (len(before.keys) and len(after.keys)):
        return {}
    with database(_MEMORY, scratch, old, new) as connection:
        moves = connection.execute(_FIRST_SUBJECT_OF_EACH_MOVE, old_and_new_files(old, new)).fetchnumpy()
    _, (old_rows, new_rows) = union([before.family, after.family])
    source = before.rows_of(np.asarray(moves["source"]))
    target = after.rows_of(np.asarray(moves["target"]))
    changed = np.flatnonzero(old_rows[source] != new_rows[target])
    examples: defaultdict[tuple[str, bool], list[str]] = defaultdict(list)
    for move in changed[np.argsort(moves["subject"][changed])]:
        old_properties = set(before.family[source[move]])
        new_properties = set(after.family[target[move]])
        for iri in old_properties ^ new_properties:
            gained = iri in new_properties
            subjects = examples[iri, gained]
            if len(subjects) < _EXAMPLES_PER_CHANGE:
                subjects.append(moves["subject"][move])
    return dict(examples)


def _require_whole(extents: Extents) -> None:
    if not extents.is_whole():
        raise ExtentsDamaged(extents.folder)
