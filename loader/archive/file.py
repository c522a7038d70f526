"""An archive: one Parquet file with a row for each distinct statement of all versions, sorted.

subject, predicate, object   N-Triples terms, in the one spelling of rdf/terms.py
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

from ...base.display.shown import shown
from ...base.errors import InputError, StoreError, UsageError
from ...base.wording.near_misses import did_you_mean, similar_names
from ..sources.paths import PARQUET_MAGIC, abridged
from ..storage.manifest import checksum, open_for_arrow

FORMAT = 1
TERMS = ("subject", "predicate", "object", "graph")
SCHEMA = pa.schema([(name, pa.large_string()) for name in (*TERMS, "versions")])
DESCRIPTION = b"kglattice.archive"
CHECKSUMS = b"kglattice.checksums"
CHECKSUM_DIGITS = 8  # a CRC-32 in hexadecimal
_LARGEST_FOOTER = 1 << 30
_TRAILER_BYTES = 8  # a Parquet file ends with four bytes for the length of its metadata, and four of magic


@shown
class ArchivedVersion(NamedTuple):
    """The name and the figures of one version in an archive.

    `added` and `deleted` count triples since the version before. `in_named_graphs` counts those outside the default
    graph. `bytes` is the version's size as N-Triples, and `skipped` the number of bad lines left out of its source.
    """

    name: str
    triples: int
    added: int
    deleted: int
    in_named_graphs: int
    bytes: int
    skipped: int


class Footer(NamedTuple):
    """The bytes of a Parquet file's footer, and the offset at which they start.

    A footer is checked as bytes before it is parsed, since Arrow can abort the process on a damaged one.
    """

    start: int
    data: bytes

    @classmethod
    def of(cls, file: BinaryIO) -> "Footer":
        """Read a file's footer. It is empty unless the file ends as Parquet does."""
        size = file.seek(0, os.SEEK_END)
        file.seek(max(size - _TRAILER_BYTES, 0))
        length = int.from_bytes(file.read(4), "little") + _TRAILER_BYTES
        magic = file.read(4)
        if magic != PARQUET_MAGIC or length > min(size, _LARGEST_FOOTER):
            return cls(size, b"")
        start = file.seek(size - length)
        return cls(start, file.read())

    def checksums(self) -> re.Match[bytes] | None:
        """Find the checksums. Group 1 has their digits: those of each row group, and then the footer's own.

        No name or term has a raw line break, so none can be mistaken for them.
        """
        return re.search(rb"\ncrc32:((?:[0-9a-f]{8})+)\n", self.data)

    def footer_checksum(self, checksums: re.Match[bytes]) -> int:
        """The CRC-32 of the footer, without the digits of the checksums."""
        return zlib.crc32(self.data[: checksums.start(1)] + self.data[checksums.end(1) :])

    def ranges(self, metadata: Any) -> list[tuple[int, int]]:
        """The start and end offset of each row group. Together they cover all that comes before the footer."""
        first_columns = (metadata.row_group(number).column(0) for number in range(1, metadata.num_row_groups))
        starts = [column.dictionary_page_offset or column.data_page_offset for column in first_columns]
        return list(pairwise([0, *starts, self.start]))


class ArchiveFile:
    """An archive that is open for reading. `name` is what messages call it.

    It keeps the file open, and so reads on undisturbed while an `add` puts another in its place.
    """

    def __init__(self, path: Path, name: str | None = None) -> None:
        self.path = path
        self.name = name or str(path)
        try:
            self._file = open_for_arrow(path)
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

    def _checked_footer(self) -> tuple[Footer, list[int]]:
        """The footer, once it is known to be an archive's and whole, and the checksum of each row group."""
        if self._file.read(len(PARQUET_MAGIC)) != PARQUET_MAGIC:
            raise self._not_an_archive()
        footer = Footer.of(self._file)
        if footer.data and b"kglattice." not in footer.data:
            raise self._not_an_archive()
        match = footer.checksums()
        if match is None:
            raise self._damaged()
        digits = match[1]
        starts = range(0, len(digits), CHECKSUM_DIGITS)
        *group_checksums, footer_checksum = (int(digits[start : start + CHECKSUM_DIGITS], 16) for start in starts)
        if footer_checksum != footer.footer_checksum(match):
            raise self._damaged()
        return footer, group_checksums

    def _read_footer(self) -> None:
        footer, self._checksums = self._checked_footer()
        with self._errors_as_damage():
            self._parquet = pq.ParquetFile(self._file, read_dictionary=["versions"])
            description = json.loads(self._parquet.metadata.metadata[DESCRIPTION])
        if description["format"] > FORMAT:
            raise StoreError(
                f"The archive {self.name} has format {description['format']}, and this kglattice reads up to format "
                f"{FORMAT}. Upgrade kglattice."
            )
        self._ranges = footer.ranges(self._parquet.metadata)
        self.size = footer.start + len(footer.data)
        self.versions = [ArchivedVersion(**version) for version in description["versions"]]
        self.names = [version.name for version in self.versions]
        self.declared: dict[str, str | None] = description["prefixes"]  # None where the sources disagree
        self.prefixes = {prefix: iri for prefix, iri in self.declared.items() if iri is not None}
        self.patch_ids: dict[str, str | None] = description.get("patch_ids", {})  # of the patch that gave a version
        self.rows: int = self._parquet.metadata.num_rows

    def position(self, name: str | None) -> int:
        """The position of the version with this name, or of the latest for None."""
        if name is None:
            return len(self.names) - 1
        if name not in self.names:
            listed = abridged(self.names)
            suggestion = did_you_mean(similar_names(name, self.names))
            raise UsageError(f"The archive {self.name} has no version {name!r}.{suggestion} Choose one of: {listed}.")
        return self.names.index(name)

    def groups(self, subjects: Sequence[str] | None = None) -> list[int]:
        """The numbers of the row groups that may hold these subjects, or of all. Their checksums are verified."""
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
        """Read a row group. Its `versions` are dictionary-encoded, so that each distinct set is parsed only once."""
        with self._errors_as_damage():
            table = self._parquet.read_row_group(group, list(columns), use_threads=True).unify_dictionaries()
        arrays = [column.chunk(0) if column.num_chunks == 1 else column.combine_chunks() for column in table.columns]
        return pa.record_batch(arrays, names=table.column_names)

    @contextmanager
    def _errors_as_damage(self) -> Iterator[None]:
        try:
            yield
        except (OSError, pa.ArrowException, ValueError, KeyError, TypeError):
            raise self._damaged() from None

    def _damaged(self) -> StoreError:
        return StoreError(f"The archive {self.name} is damaged or cut short. Fetch it again, or restore a copy.")

    def _not_an_archive(self) -> InputError:
        return InputError(f"{self.name} is not a kglattice archive. Make one with `kglattice archive create`.")
