"""Looks subjects up in extents."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import pyarrow as pa

from ..algebra.arrays import Array, to_arrow
from .careful import escaped
from .comparing import database
from .extents import Extents, ExtentsDamaged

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
        yield from connection.execute(query, parameters).to_arrow_reader(100_000)
