"""DuckDB, for the joins and sorts that may not fit in memory."""

import errno
import glob
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

import duckdb
import numpy as np

from ...algebra.arrays.ragged import Array
from ...base.errors import StoreError

Connection = duckdb.DuckDBPyConnection

_MIN_MEMORY = 256 << 20


@contextmanager
def connect(memory: int, scratch: Path) -> Iterator[Connection]:
    """Open a database that takes about `memory` bytes, and beyond that spills into the folder `scratch`.

    Running out of memory raises a StoreError, and a full disk an OSError.
    """
    scratch.mkdir(parents=True, exist_ok=True)  # DuckDB makes only the last folder, and only once it spills
    settings: dict[str, str | bool | int | float | list[str]] = {
        "memory_limit": f"{max(memory, _MIN_MEMORY)}B",
        "temp_directory": str(scratch / "duckdb"),
        "preserve_insertion_order": False,
        "autoinstall_known_extensions": False,
    }
    try:
        with duckdb.connect(config=settings) as connection:
            connection.execute("SET enable_progress_bar = false")
            yield connection
    except (duckdb.Error, OSError) as error:  # while a result is streamed, Arrow reports a failure as an OSError
        if "Out of Memory" in str(error):
            raise StoreError("A join or a sort ran out of memory or disk. Raise --memory, or make room.") from None
        if isinstance(error, duckdb.Error) and ("No space left" in str(error) or "File too large" in str(error)):
            raise OSError(errno.ENOSPC, "No space left on device", str(scratch)) from None
        raise


def string_literal(value: object) -> str:
    """Quote a value as an SQL string literal, for the statements that take no parameters."""
    return "'" + str(value).replace("'", "''") + "'"


def parquet(files: Iterable[Path], otherwise: str = "") -> str:
    """A table expression over these Parquet files.

    If there are no files, it is an empty table with the columns of the select list `otherwise`.
    """
    literals = ", ".join(string_literal(glob.escape(str(file))) for file in files)
    if literals:
        return f"read_parquet([{literals}], hive_partitioning = false)"
    return f"(SELECT {otherwise} LIMIT 0)"


def columns(connection: Connection, query: str) -> list[Array]:
    """The columns of a query's result, which must have no nulls."""
    return [np.asarray(column) for column in connection.execute(query).fetchnumpy().values()]


def save(connection: Connection, query: str, path: Path) -> None:
    """Write the result of a query as a Parquet file."""
    connection.execute(f"COPY ({query}) TO {string_literal(path)} (FORMAT parquet, COMPRESSION zstd)")
