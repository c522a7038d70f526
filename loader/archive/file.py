"""An archive: one Parquet file with a row for each distinct statement of all versions, sorted.

subject, predicate, object   terms, as spelling.py has them
graph                        null for the default graph
versions                     the positions of the versions that hold it, like 0-3,7

The footer's key "kglattice.archive" holds JSON with the format number, the versions and the sources' prefixes. Its key
"kglattice.checksums" holds a CRC-32 for each row group and one for the footer itself. Together they cover every byte,
and a later format must keep them as they are, since they are checked before the number is read.
"""

import json
import os
import re
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import pairwise
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

import pyarrow as pa
import pyarrow.parquet as pq

from ...algebra.base.errors import InputError, StoreError, UsageError
from ..sources.paths import PARQUET_MAGIC, abridged
from ..storage.manifest import checksum, opened

FORMAT = 1
TERMS = ("subject", "predicate", "object", "graph")
SCHEMA = pa.schema([(name, pa.large_string()) for name in (*TERMS, "versions")])
DESCRIPTION, CHECKSUMS = b"kglattice.archive", b"kglattice.checksums"
_LARGEST_FOOTER = 1 << 30


class ArchivedVersion(NamedTuple):
    """`added` and `deleted` are since the version before. `bytes` is its size as N-Triples."""

    name: str
    triples: int
    added: int
    deleted: int
    in_named_graphs: int
    bytes: int
    skipped: int


class Footer(NamedTuple):
    """It is checked as bytes, since Arrow can abort the process on a damaged one."""

    start: int
    data: bytes

    @classmethod
    def of(cls, file: BinaryIO) -> "Footer":
        """Empty unless the file ends as Parquet does."""
        size = file.seek(0, os.SEEK_END)
        file.seek(max(size - 8, 0))
        length, magic = int.from_bytes(file.read(4), "little") + 8, file.read(4)
        if magic != PARQUET_MAGIC or length > min(size, _LARGEST_FOOTER):
            return cls(size, b"")
        return cls(file.seek(size - length), file.read())

    def checksums(self) -> re.Match[bytes] | None:
        """No name or term has a raw line break, so none can look like this."""
        return re.search(rb"\ncrc32:((?:[0-9a-f]{8})+)\n", self.data)

    def own_checksum(self, checksums: re.Match[bytes]) -> int:
        return zlib.crc32(self.data[: checksums.start(1)] + self.data[checksums.end(1) :])

    def ranges(self, metadata: Any) -> list[tuple[int, int]]:
        """The bytes of each row group. Together they are all that comes before the footer."""
        columns = (metadata.row_group(number).column(0) for number in range(1, metadata.num_row_groups))
        return list(pairwise([0, *(one.dictionary_page_offset or one.data_page_offset for one in columns), self.start]))


class ArchiveFile:
    """It keeps the file open, and so reads on undisturbed while an `add` puts another in its place."""

    def __init__(self, path: Path, name: str | None = None) -> None:
        self.path, self.name = path, name or str(path)
        try:
            self._file = opened(path)
        except OSError as error:
            cause = os.strerror(error.errno) if error.errno else "it is not a file"
            raise InputError(f"Cannot read the archive {self.name}: {cause}. Check the path.") from None
        try:
            self._read_footer()
        except BaseException:
            self._file.close()
            raise

    def __enter__(self) -> "ArchiveFile":
        return self

    def __exit__(self, *_: object) -> None:
        self._file.close()

    def _read_footer(self) -> None:
        if self._file.read(len(PARQUET_MAGIC)) != PARQUET_MAGIC:
            raise self._foreign()
        footer = Footer.of(self._file)
        if footer.data and b"kglattice." not in footer.data:
            raise self._foreign()
        if (found := footer.checksums()) is None:
            raise self._damaged()
        *self._checksums, own = (int(found[1][at : at + 8], 16) for at in range(0, len(found[1]), 8))
        if own != footer.own_checksum(found):
            raise self._damaged()
        with self._damage():
            self._parquet = pq.ParquetFile(self._file, read_dictionary=["versions"])
            described = json.loads(self._parquet.metadata.metadata[DESCRIPTION])
        if described["format"] > FORMAT:
            raise StoreError(
                f"The archive {self.name} has format {described['format']}, and this kglattice reads up to format "
                f"{FORMAT}. Upgrade kglattice."
            )
        self._ranges, self.size = footer.ranges(self._parquet.metadata), footer.start + len(footer.data)
        self.versions = [ArchivedVersion(**version) for version in described["versions"]]
        self.names = [version.name for version in self.versions]
        self.declared: dict[str, str | None] = described["prefixes"]  # None where the sources disagree
        self.prefixes = {prefix: iri for prefix, iri in self.declared.items() if iri is not None}
        self.rows: int = self._parquet.metadata.num_rows

    def position(self, name: str | None) -> int:
        """Of the named version, or of the latest."""
        if name is not None and name not in self.names:
            listed = abridged(self.names)
            raise UsageError(f"The archive {self.name} has no version {name!r}. Choose one of: {listed}.")
        return len(self.names) - 1 if name is None else self.names.index(name)

    def groups(self, subjects: Sequence[str] | None = None) -> list[int]:
        """The row groups that may hold these subjects, each found to be whole."""
        metadata = self._parquet.metadata
        chosen = [number for number in range(metadata.num_row_groups) if self._may_hold(number, subjects)]
        for number in chosen:
            if checksum(self._file, *self._ranges[number]) != self._checksums[number]:
                raise self._damaged()
        return chosen

    def _may_hold(self, group: int, subjects: Sequence[str] | None) -> bool:
        bounds = self._parquet.metadata.row_group(group).column(0).statistics
        if subjects is None or bounds is None or not bounds.has_min_max:
            return True
        return any(bounds.min_raw <= subject.encode() <= bounds.max_raw for subject in subjects)

    def read(self, group: int, columns: Sequence[str] = SCHEMA.names) -> pa.RecordBatch:
        """Its `versions` are a dictionary, so that each distinct set is looked at once."""
        with self._damage():
            table = self._parquet.read_row_group(group, list(columns), use_threads=True).unify_dictionaries()
        arrays = [column.chunk(0) if column.num_chunks == 1 else column.combine_chunks() for column in table.columns]
        return pa.record_batch(arrays, names=table.column_names)

    @contextmanager
    def _damage(self) -> Iterator[None]:
        try:
            yield
        except (OSError, pa.ArrowException, ValueError, KeyError, TypeError):
            raise self._damaged() from None

    def _damaged(self) -> StoreError:
        return StoreError(f"The archive {self.name} is damaged or cut short. Fetch it again, or restore a copy.")

    def _foreign(self) -> InputError:
        return InputError(f"{self.name} is not a kglattice archive. Make one with `kglattice archive create`.")
