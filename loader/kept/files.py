"""A version's statements on disk, in the order of its source and with any repeats.

named-*.parquet   those of the subjects with an IRI, or of a sample of them
terms-*.parquet   beside a sample, those of the terms that are not in it
blank-*.parquet   those of blank nodes. Beside a sample, only of the structures of the subjects above.
manifest.json     the sample's bits, the number and the digest of the statements, and each file's checksum

Each has the columns of SCHEMA. A file is verified before it is read.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import pyarrow as pa

from ...base.errors import StoreError
from ..extents.files import Extents
from ..storage.manifest import CheckedFolder, file_checksum, open_parquet
from .sample import share_of

NAMED = "named-"
TERMS = "terms-"
BLANK = "blank-"
TRIPLE = ["subject", "predicate", "object"]
QUAD = [*TRIPLE, "graph"]
# The terms are spelled as `rdf.terms` spells them. The `bucket` is the first bits of the subject's hash.
SCHEMA = pa.schema([*((name, pa.large_string()) for name in QUAD), ("bucket", pa.uint16())])
NO_ROWS = "'' AS subject, '' AS predicate, '' AS object, '' AS graph, 0 AS bucket"  # the columns, in SQL
_DAMAGE = (OSError, ValueError, LookupError, TypeError, pa.ArrowException)


class StatementsDamaged(StoreError):
    """The statements in `folder` are missing or are not as they were written."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        super().__init__(f"The statements in {folder} are missing or damaged. Load that version's source again.")


class Summary(NamedTuple):
    """The sample, the number of statements, and their digest, which does not see how blank nodes are tied together."""

    bits: int
    statements: int
    digest: str

    @property
    def share(self) -> float:
        """That of the subjects whose statements are kept."""
        return share_of(self.bits)


def make_digest(sum_of_hashes: int, bits: int) -> str:
    """The digest of a sample of so many bits."""
    return f"{bits:02}{sum_of_hashes % (1 << 64):016x}"


def bits_in(digest: str) -> int:
    """Those of the sample that has this digest."""
    return int(digest[:2])


@dataclass(frozen=True)
class KeptStatements(CheckedFolder):
    """The folder of one version's statements, laid out as the top of this module says."""

    def save(self, bits: int, digest: str) -> Summary:
        """Finish a folder whose files are written, and flush it all to the disk."""
        statements = sum(open_parquet(self.folder / name).metadata.num_rows for name in self.file_names())
        summary = Summary(bits, statements, digest)
        self.write_manifest(**summary._asdict())
        self.flush()
        return summary

    def summary(self) -> Summary:
        """What the manifest says of the statements."""
        with self._errors_as_damage():
            facts = self.facts()
            return Summary(*(facts[name] for name in Summary._fields))

    def files(self, *starts: str) -> list[Path]:
        """The files whose names start so, or all. Raises StatementsDamaged unless each is as it was written."""
        with self._errors_as_damage():
            checksums = self.facts()["files"]
            names = [name for name in checksums if name.startswith(starts or "")]
            if any(file_checksum(self.folder / name) != checksums[name] for name in names):
                raise StatementsDamaged(self.folder)
        return [self.folder / name for name in names]

    def batches(self, columns: list[str], *starts: str) -> Iterator[pa.RecordBatch]:
        """These columns of the files whose names start so, or of all."""
        for path in self.files(*starts):
            with self._errors_as_damage():
                yield from open_parquet(path).iter_batches(columns=columns)

    @contextmanager
    def _errors_as_damage(self) -> Iterator[None]:
        try:
            yield
        except _DAMAGE:
            raise StatementsDamaged(self.folder) from None


class Kept(NamedTuple):
    """A version's statements, and its extents, which say what subjects it has beyond a sample."""

    statements: KeptStatements
    extents: Extents
