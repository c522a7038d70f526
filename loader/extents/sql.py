"""What the diff and the look-ups of subjects share: a DuckDB connection, and SQL for a class's members."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import duckdb

from ..storage import duckdb_sql
from .files import Extents, ExtentsDamaged


def is_member(extents: Extents, class_iri: str | None) -> str:
    """An SQL condition on a row of a version's subjects: it has this class, or for None it has no class."""
    if class_iri is None:
        return "len(classes) = 0"
    entry = extents.classes().get(class_iri)
    return "false" if entry is None else f"list_contains(classes, {entry.code:d})"


@contextmanager
def database(memory: int, scratch: Path, *versions: Extents) -> Iterator[duckdb_sql.Connection]:
    """Open DuckDB for queries over these versions' extents.

    If a query fails, ExtentsDamaged names the first of them that cannot be read, or else the first of all.
    """
    try:
        with duckdb_sql.connect(memory, scratch) as connection:
            yield connection
    except duckdb.Error as error:
        unreadable = (extents for extents in versions if not extents.is_whole())
        raise ExtentsDamaged(next(unreadable, versions[0]).folder) from error
