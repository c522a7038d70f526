"""Writes results to files. A file appears whole or not at all."""

import csv
import uuid
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

import pyarrow as pa

from ..algebra.errors import UsageError


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A temporary path that takes the place of `path` if all goes well."""
    temporary = path.with_name(f".{uuid.uuid4().hex[:8]}.{path.name}")
    try:
        yield temporary
        temporary.replace(path)
    except OSError as error:
        raise UsageError(f"Cannot write {path}: {error.strerror or error}. Choose another path.") from None
    finally:
        temporary.unlink(missing_ok=True)


def write_table(path: Path, schema: pa.Schema, batches: Iterable[pa.RecordBatch], form: str | None = None) -> int:
    """As CSV or Parquet, by default according to the extension. Gives the number of rows."""
    if (form := form or path.suffix[1:].lower()) not in ("csv", "parquet"):
        raise UsageError(f"Cannot tell the format of {path}. End its name in .csv or .parquet.")
    rows = 0
    with replacing(path) as temporary:
        if form == "parquet":
            import pyarrow.parquet as pq

            with temporary.open("wb") as binary, pq.ParquetWriter(binary, schema) as writer:
                for batch in batches:
                    writer.write_batch(batch.cast(schema))
                    rows += len(batch)
        else:
            with temporary.open("w", encoding="utf-8", newline="") as file:
                out = csv.writer(file)
                out.writerow(schema.names)
                for batch in batches:
                    out.writerows(map(_cell, row.values()) for row in batch.to_pylist())
                    rows += len(batch)
    return rows


def _cell(value: object) -> object:
    """A list is joined by spaces. Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    if isinstance(value, list):
        value = " ".join(value)
    return f"'{value}" if isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@")) else value
