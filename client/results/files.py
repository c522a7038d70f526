"""Writes results to files. A file appears whole or not at all."""

import csv
import json
import lzma
import os
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any, BinaryIO

import pyarrow as pa

from ...algebra.base.errors import UsageError
from ...cypher.home import replacing_file
from ...loader.syntaxes import COMPRESSION_SUFFIXES, FORMATS


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A temporary path that takes the place of `path` if all goes well."""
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


def rdf_suffix(to: str | os.PathLike[str] | BinaryIO, fitting: Sequence[str]) -> str:
    """The extension of a file for RDF, under its packing. It must not promise a syntax that is not `fitting`."""
    name = Path(to).name.lower() if isinstance(to, str | os.PathLike) else ""
    suffix = Path(re.sub(r"\.(gz|bz2|xz|zst)$", "", name)).suffix[1:]
    if suffix in {*FORMATS, *COMPRESSION_SUFFIXES, "xml", "json", "zip", "tar", "tgz"} - {*fitting}:
        endings = " or ".join(f".{one}" for one in fitting[:2])
        raise UsageError(
            f"This cannot be written as .{suffix}. End the name in {endings}, and to pack it add .gz or .xz."
        )
    return suffix


def spare(source: Path | None, target: Path | None) -> None:
    if source is not None and target is not None and target.exists() and target.samefile(source):
        raise UsageError(f"{target} is the file that is being read. Choose another path.")


def write_chunks(to: str | os.PathLike[str] | BinaryIO, chunks: Iterable[bytes], source: Path | None = None) -> None:
    """To an open file, or to a path, packed as its extension says. The path must not be that of the `source`."""
    if not isinstance(to, str | os.PathLike):
        try:
            to.writelines(chunks)
            to.flush()
        except BrokenPipeError:
            raise
        except OSError as error:
            raise UsageError(
                f"Cannot write the output: {error.strerror or error}. Make room, or send it elsewhere."
            ) from None
        return
    spare(source, Path(to))
    packing = Path(to).suffix.lower()
    with replacing(Path(to)) as temporary, ExitStack() as stack:
        out: Any = stack.enter_context(temporary.open("wb"))
        if packing == ".xz":
            out = stack.enter_context(lzma.open(out, "wb"))
        elif codec := {".gz": "gzip", ".bz2": "bz2", ".zst": "zstd"}.get(packing):
            out = stack.enter_context(pa.CompressedOutputStream(out, codec))
        for chunk in chunks:
            out.write(chunk)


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
    """A list is joined by spaces, with an item that has one in quotes. Text that a spreadsheet would run as a formula
    gets a leading apostrophe."""
    if isinstance(value, list):
        value = " ".join(
            json.dumps(one, ensure_ascii=False) if re.search(r'^"|\s', str(one)) else str(one) for one in value
        )
    return f"'{value}" if isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@")) else value
