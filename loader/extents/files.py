"""A version on disk: its sets, and the subjects behind them.

subjects/*.parquet   subject, and the key of its set. A blank node starts with "_:".
                     With a profile, the codes of its classes too.
sets.parquet         set (the key), id, properties (numbers in the list below), subjects, blanks
names.json           prefixes and labels, which only affect how properties are shown. Optional.
profile/             the profile, if the version has one. See profile_files.py.
version.json         the digest of the content, and the property IRIs. Written last.
"""

import glob
import hashlib
import json
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import ClassVar, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from ...algebra.base.arrays import Array, from_arrow, to_arrow
from ...algebra.base.errors import StoreError
from ...algebra.order.family import Family
from ..storage.manifest import CheckedFolder
from . import profile_files
from .profile_files import StoredProfile

_SETS_FILE = "sets.parquet"
_NAMES_FILE = "names.json"
_PROFILE_FOLDER = "profile"


class ExtentsDamaged(StoreError):
    """The files of a version, in `folder`, are missing or are not as they were written."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        super().__init__(f"The extents in {folder} are missing or damaged. Load that version's source again.")


@dataclass(frozen=True)
class SetTable:
    """The sets of one version, with an entry in each array for each row of `family`.

    `keys` stand for the sets in the subjects' files. `subjects` are their counts, of which `blanks` are blank nodes.
    """

    family: Family
    keys: Array
    subjects: Array
    blanks: Array

    def rows_of(self, keys: Array) -> Array:
        """The row of each key, or -1 for a key that no set has."""
        if not len(self.keys):
            return np.full(len(keys), -1)
        order = np.argsort(self.keys)
        ranks = np.searchsorted(self.keys, keys, sorter=order)
        rows = order[ranks % len(order)]  # a key above all others would fall past the end
        return np.where(self.keys[rows] == keys, rows, -1)

    @property
    def iri_subjects(self) -> Array:
        """For each set, the number of its subjects that are not blank nodes."""
        return np.asarray(self.subjects - self.blanks)


def content_digest(table: SetTable, subject_hashes: Array) -> str:
    """A digest of a version's content.

    It is equal for two sources exactly if they give the same subjects the same sets, whatever their order or syntax.
    """
    order = np.argsort(table.family.ids)
    numbers = np.vstack([table.subjects, table.blanks, subject_hashes])[:, order].astype("<i8", order="C")
    return hashlib.sha256(table.family.ids[order].tobytes() + numbers.tobytes()).hexdigest()[:32]


class ClassEntry(NamedTuple):
    """A class of a stored version."""

    code: int  # what stands for it in the column `classes` of the subjects' files. The untyped have an empty list.
    members: int


class _Manifest(NamedTuple):
    properties: tuple[str, ...]
    files: dict[str, int]  # the size of each
    profile_checksum: int | None  # None if there is no profile


@dataclass(frozen=True)
class Extents(CheckedFolder):
    """The folder of one version, laid out as the top of this module says."""

    MANIFEST: ClassVar[str] = "version.json"

    def fingerprint(self, path: Path) -> int:
        """The file's size, which is quick to check however many subjects there are."""
        return path.stat().st_size

    @property
    def subjects(self) -> Path:
        """The folder of Parquet files that give each subject its set."""
        return self.folder / "subjects"

    def save(self, table: SetTable, digest: str, profile: StoredProfile | None = None) -> None:
        """Finish a folder whose subjects are written, and flush it all to the disk."""
        family = table.family
        columns = {
            "set": to_arrow(table.keys),
            "id": pa.Array.from_buffers(pa.binary(32), len(family), [None, pa.py_buffer(family.ids.tobytes())]),
            "properties": pa.LargeListArray.from_arrays(to_arrow(family.offsets), to_arrow(family.members)),
            "subjects": to_arrow(table.subjects),
            "blanks": to_arrow(table.blanks),
        }
        pq.write_table(pa.table(columns), self.folder / _SETS_FILE, compression="lz4", write_page_checksum=True)
        profile_checksum = profile_files.write_profile(self.folder / _PROFILE_FOLDER, profile) if profile else None
        self.write_manifest(digest=digest, properties=family.properties, profile_checksum=profile_checksum)
        self.flush()

    def names(self) -> dict[str, dict[str, str]]:
        """The version's "prefixes" and "labels". Both are empty if their file is missing or damaged."""
        try:
            stored = json.loads((self.folder / _NAMES_FILE).read_bytes())
            return {"prefixes": dict(stored["prefixes"]), "labels": dict(stored["labels"])}
        except (OSError, ValueError, KeyError):
            return {"prefixes": {}, "labels": {}}

    def add_names(self, prefixes: Mapping[str, str], labels: Mapping[str, str]) -> None:
        """Store more prefixes and labels. Where one is stored already, the new one wins."""
        if prefixes or labels:
            known = self.names()
            merged = {"prefixes": known["prefixes"] | dict(prefixes), "labels": known["labels"] | dict(labels)}
            (self.folder / _NAMES_FILE).write_text(json.dumps(merged))

    def sets(self, *, with_ids: bool = False) -> SetTable:
        """Read the sets and their counts. `with_ids` reads the sets' ids too, which saves computing them."""
        properties = self._manifest().properties
        columns = ["set", "properties", "subjects", "blanks"]
        if with_ids:
            columns.append("id")
        try:
            table = pq.ParquetFile(self.folder / _SETS_FILE, page_checksum_verification=True).read(columns)
        except (OSError, pa.ArrowException):
            raise ExtentsDamaged(self.folder) from None
        keys, lists, subjects, blanks, *ids = (column.combine_chunks() for column in table.columns)
        offsets = from_arrow(lists.offsets) if len(lists) else np.zeros(1, np.int64)
        family = Family(properties, offsets, from_arrow(lists.values, np.int32))
        if with_ids:
            family = family.with_ids(from_arrow(ids[0], "S32"))
        return SetTable(family, from_arrow(keys), from_arrow(subjects), from_arrow(blanks))

    def profile(self) -> StoredProfile:
        """Read the profile, which the version must have."""
        with self._reading_profile() as (folder, checksum):
            return profile_files.read_profile(folder, checksum)

    def classes(self) -> dict[str | None, ClassEntry]:
        """The profile's classes, largest first, which is quicker than reading it all. None stands for the untyped."""
        with self._reading_profile() as (folder, checksum):
            iris = profile_files.read_names(folder, checksum)["classes"]
            codes, members, _ = profile_files.read_classes(folder)
            return dict(zip(iris, map(ClassEntry, codes.tolist(), members.tolist()), strict=True))

    @contextmanager
    def _reading_profile(self) -> Iterator[tuple[Path, int]]:
        checksum = self._manifest().profile_checksum
        if checksum is None:
            raise ExtentsDamaged(self.folder)
        try:
            yield self.folder / _PROFILE_FOLDER, checksum
        except (OSError, ValueError, TypeError, pa.ArrowException):
            raise ExtentsDamaged(self.folder) from None

    def subject_files(self) -> list[str]:
        """The paths of the subjects' files, escaped for DuckDB, which takes each path as a glob."""
        return [glob.escape(str(path)) for path in self._subject_paths()]

    def subject_batches(self, columns: list[str] | None = None) -> Iterator[pa.RecordBatch]:
        """Read the subjects' files a part at a time, with these columns or all."""
        try:
            for path in self._subject_paths():
                yield from pq.ParquetFile(path, page_checksum_verification=True).iter_batches(1 << 20, columns=columns)
        except (OSError, pa.ArrowException):
            raise ExtentsDamaged(self.folder) from None

    def is_readable(self) -> bool:
        """Whether every file can be read to its end, and the subjects in them add up to the sets' counts."""
        try:
            table = self.sets()
            if self._manifest().profile_checksum is not None:
                self.profile()
            counted = np.zeros(len(table.keys) + 1, np.int64)  # the first entry counts subjects with an unknown key
            for batch in self.subject_batches():
                np.add.at(counted, table.rows_of(from_arrow(batch["set"])) + 1, 1)
        except (OSError, pa.ArrowException, ExtentsDamaged):
            return False
        return bool(np.array_equal(counted, np.append(0, table.subjects)))

    def _subject_paths(self) -> list[Path]:
        return [self.folder / name for name in self._manifest().files if name.startswith("subjects/")]

    def _manifest(self) -> _Manifest:
        try:
            facts = self.facts()
            return _Manifest(tuple(facts["properties"]), facts["files"], facts.get("profile_checksum"))
        except (OSError, ValueError, KeyError):
            raise ExtentsDamaged(self.folder) from None
