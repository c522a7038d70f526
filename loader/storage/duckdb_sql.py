"""DuckDB, for the joins and sorts that may not fit in memory."""

import glob
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

import duckdb

from ...algebra.base.errors import StoreError

Connection = duckdb.DuckDBPyConnection


@contextmanager
def connect(memory: int, scratch: Path) -> Iterator[Connection]:
    scratch.mkdir(parents=True, exist_ok=True)  # DuckDB makes only the last folder, and only once it spills
    settings: dict[str, str | bool | int | float | list[str]] = {
        "memory_limit": f"{max(memory, 256 << 20)}B",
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
            raise OSError(28, "No space left on device", str(scratch)) from None
        raise


def text(value: object) -> str:
    """A string in SQL, for the statements that take no parameters."""
    return "'" + str(value).replace("'", "''") + "'"


def parquet(files: Iterable[Path], otherwise: str = "") -> str:
    """SQL for the rows of these files. If there are none, it is an empty table with the columns `otherwise`."""
    if listed := ", ".join(text(glob.escape(str(file))) for file in files):
        return f"read_parquet([{listed}], hive_partitioning = false)"
    return f"(SELECT {otherwise} LIMIT 0)"


def save(connection: Connection, query: str, path: Path) -> None:
    connection.execute(f"COPY ({query}) TO {text(path)} (FORMAT parquet, COMPRESSION zstd)")
