"""Looks subjects up in extents."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
import pyarrow as pa

from ...algebra.base.arrays import Array, to_arrow
from ...algebra.order.family import union
from ..rdf.ntriples import escaped
from .diff import NEW, OLD, database
from .files import Extents, ExtentsDamaged

_FROM = "SELECT subject FROM read_parquet($files{0}, hive_partitioning = false)"


def set_of_subject(extents: Extents, iri: str) -> tuple[str, ...]:
    """Its properties, or none if it is not there."""
    table = extents.sets()
    if not extents.is_whole():
        raise ExtentsDamaged(extents.folder)
    if not len(table.keys):
        return ()
    with database(1 << 30, extents.folder, extents) as connection:
        query = (
            "SELECT set FROM read_parquet($files, hive_partitioning = false) WHERE subject IN ($iri, $stored) LIMIT 1"
        )
        found = connection.execute(
            query, {"files": extents.subject_files(), "iri": iri, "stored": escaped(iri)}
        ).fetchall()
    return table.family[int((table.keys == found[0][0]).argmax())] if found else ()


def select(
    sides: Sequence[tuple[Extents, Array | None]], *, limit: int | None, offset: int, memory: int, scratch: Path
) -> Iterator[pa.RecordBatch]:
    """The subjects, sorted, that on each side have a set with one of the keys, or are absent where there are none."""
    for extents, _ in sides:
        if not extents.is_whole():
            raise ExtentsDamaged(extents.folder)
    if any(keys is not None and not len(keys) for _, keys in sides):
        return
    with database(memory, scratch, *(extents for extents, _ in sides)) as connection:
        present, absent, parameters = [], [], dict[str, object](limit=limit, offset=offset)
        for number, (extents, keys) in enumerate(sides):
            if files := extents.subject_files():
                parameters[f"files{number}"] = files
                if keys is None:
                    absent.append(_FROM.format(number))
                else:
                    connection.register(f"keys{number}", pa.table({"key": to_arrow(keys)}))
                    present.append(f"{_FROM.format(number)} WHERE set IN (FROM keys{number})")
        chosen = " EXCEPT ".join([" INTERSECT ".join(present), *absent])
        named = "WHERE NOT starts_with(subject, '_')" if len(sides) > 1 else ""
        query = f"SELECT subject FROM ({chosen}) {named} ORDER BY subject LIMIT $limit OFFSET $offset"
        yield from connection.sql(query, params=parameters).to_arrow_reader(100_000)


def first_subjects(extents: Extents, keys: Array, count: int, scratch: Path) -> dict[int, list[str]]:
    """For each of these sets, its first `count` IRI subjects, or all for 0."""
    if not len(keys):
        return {}
    with database(1 << 30, scratch, extents) as connection:
        connection.register("keys", pa.table({"key": to_arrow(keys)}))
        chosen = f"min(subject, {count:d})" if 0 < count < 1_000_000 else "list(subject ORDER BY subject)"
        query = f"""
            SELECT set, {chosen} FROM read_parquet($files, hive_partitioning = false)
            WHERE set IN (FROM keys) AND NOT starts_with(subject, '_') GROUP BY set"""
        return {
            key: found[: count or None]
            for key, found in connection.execute(query, {"files": extents.subject_files()}).fetchall()
        }


def changed_examples(old: Extents, new: Extents, scratch: Path) -> dict[tuple[str, bool], list[str]]:
    """For each (property, whether it was gained), up to two subjects of both versions that gained, or lost, it."""
    before, after = old.sets(), new.sets()
    if not (len(before.keys) and len(after.keys)):
        return {}
    with database(1 << 30, scratch, old, new) as connection:
        files = {"old": old.subject_files(), "new": new.subject_files()}
        moves = connection.execute(
            f"SELECT old.set AS a, new.set AS b, min(subject) AS subject "
            f"FROM {OLD} JOIN {NEW} USING (subject) GROUP BY ALL",
            files,
        ).fetchnumpy()
    _, (old_rows, new_rows) = union([before.family, after.family])
    source, target = before.rows_of(np.asarray(moves["a"])), after.rows_of(np.asarray(moves["b"]))
    changed, examples = (
        np.flatnonzero(old_rows[source] != new_rows[target]),
        defaultdict[tuple[str, bool], list[str]](list),
    )
    for i in changed[np.argsort(moves["subject"][changed])]:
        had, has = set(before.family[source[i]]), set(after.family[target[i]])
        for iri in had ^ has:
            if len(found := examples[iri, iri in has]) < 2:
                found.append(moves["subject"][i])
    return dict(examples)
