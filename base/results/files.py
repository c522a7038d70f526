"""Writes results to files. A file appears whole or not at all."""

import csv
import io
import json
import lzma
import os
import re
import sys
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any, BinaryIO

import pyarrow as pa

from ..errors import UsageError
from ..machine import replacing_file

# As the path of a table, this stands for CSV on standard output.
STANDARD_OUTPUT = Path("-")
# The packings that Arrow writes, by extension. It has no codec for .xz.
_ARROW_CODECS = {".gz": "gzip", ".bz2": "bz2", ".zst": "zstd"}
_FORMULA_STARTS = ("=", "+", "-", "@")


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a temporary path to write to, which replaces a file once the block ends without an error.

    Args:
        path: The file to create or replace. A failure to write it becomes a UsageError.
    """
    if path.is_dir():
        raise UsageError(f"{path} is a folder. Give a file's name.")
    try:
        if path.exists() and not path.is_file():
            yield path  # a pipe or a device, such as /dev/stdout, is written to and not replaced
        else:
            with replacing_file(path.resolve()) as temporary:
                yield temporary
    except OSError as error:
        raise UsageError(f"Cannot write {path}: {error.strerror or error}. Choose another path.") from None


def refuse_to_overwrite(source: Path | None, target: Path | None) -> None:
    """Refuse to write to `target` if it is the file `source`, which is being read."""
    if source is not None and target is not None and target.exists() and target.samefile(source):
        raise UsageError(f"{target} is the file that is being read. Choose another path.")


def write_chunks(to: str | os.PathLike[str] | BinaryIO, chunks: Iterable[bytes], source: Path | None = None) -> None:
    """Write bytes to an open file, or to a path, packed as its extension says. The path must not be `source`."""
    if isinstance(to, str | os.PathLike):
        refuse_to_overwrite(source, Path(to))
        _write_packed(Path(to), chunks)
    else:
        _write_to_stream(to, chunks)


def _write_packed(path: Path, chunks: Iterable[bytes]) -> None:
    packing = path.suffix.lower()
    with replacing(path) as temporary, ExitStack() as stack:
        out: Any = stack.enter_context(temporary.open("wb"))
        if packing == ".xz":
            out = stack.enter_context(lzma.open(out, "wb"))
        elif packing in _ARROW_CODECS:
            out = stack.enter_context(pa.CompressedOutputStream(out, _ARROW_CODECS[packing]))
        for chunk in chunks:
            out.write(chunk)


def _write_to_stream(stream: BinaryIO, chunks: Iterable[bytes]) -> None:
    try:
        stream.writelines(chunks)
        stream.flush()
    except BrokenPipeError:  # the reader has had enough, as `head` does, which is nothing for the user to mend
        raise
    except OSError as error:
        raise UsageError(
            f"Cannot write the output: {error.strerror or error}. Make room, or send it elsewhere."
        ) from None


def write_table(path: Path, schema: pa.Schema, batches: Iterable[pa.RecordBatch], form: str | None = None) -> int:
    """Write a table, and return the number of rows. `form` is "csv" or "parquet", and by default the extension.

    The path "-" gets CSV written to standard output.
    """
    if path == STANDARD_OUTPUT:
        return write_csv(sys.stdout.buffer, schema, batches)
    write = _write_parquet if (form or table_format(path)) == "parquet" else write_csv
    with replacing(path) as temporary, temporary.open("wb") as file:
        return write(file, schema, batches)


def table_format(path: Path) -> str:
    """The format that a table's extension names: "csv" or "parquet"."""
    form = path.suffix.removeprefix(".").lower()
    if form not in ("csv", "parquet"):
        raise UsageError(f"Cannot tell the format of {path}. End its name in .csv or .parquet.")
    return form


def _write_parquet(file: BinaryIO, schema: pa.Schema, batches: Iterable[pa.RecordBatch]) -> int:
    import pyarrow.parquet as pq  # slow to import, and only this format needs it

    row_count = 0
    with pq.ParquetWriter(file, schema) as writer:
        for batch in batches:
            writer.write_batch(batch.cast(schema))
            row_count += len(batch)
    return row_count


def write_csv(file: BinaryIO, schema: pa.Schema, batches: Iterable[pa.RecordBatch]) -> int:
    """Write a table to an open file, and return the number of rows. An error before the first row leaves it empty."""
    row_count = 0
    header = _csv_lines([schema.names])
    for batch in batches:
        _write_to_stream(file, [header, _csv_lines(map(_csv_cell, row.values()) for row in batch.to_pylist())])
        header = b""
        row_count += len(batch)
    _write_to_stream(file, [header])
    return row_count


def _csv_lines(rows: Iterable[Iterable[object]]) -> bytes:
    text = io.StringIO(newline="")
    csv.writer(text).writerows(rows)
    return text.getvalue().encode()


def _csv_cell(value: object) -> object:
    """Make a value fit for a cell.

    A list is joined by spaces, and an item that has white space or starts with a quote is quoted. Text that a
    spreadsheet would run as a formula gets a leading apostrophe.
    """
    if isinstance(value, list):
        value = " ".join(
            json.dumps(item, ensure_ascii=False) if re.search(r'^"|\s', str(item)) else str(item) for item in value
        )
    if isinstance(value, str) and value.lstrip().startswith(_FORMULA_STARTS):
        return f"'{value}"
    return value
