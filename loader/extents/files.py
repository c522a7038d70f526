"""A version on disk: its sets, and the subjects behind them.

subjects/*.parquet   subject, and the key of its set. A blank node starts with "_:".
sets.parquet         set (the key), id, properties (numbers in the list below), subjects, blanks
names.json           prefixes and labels, which only affect how properties are shown. Optional.
version.json         the digest of the content, and the property IRIs. Written last.
"""

import glob
import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import ClassVar

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from ...algebra.base.arrays import Array, from_arrow, to_arrow
from ...algebra.base.errors import StoreError
from ...algebra.order.family import Family
from ..storage.manifest import CheckedFolder


class ExtentsDamaged(StoreError):
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        super().__init__(f"The extents in {folder} are missing or damaged. Load that version's source again.")


@dataclass(frozen=True)
class SetTable:
    """The sets of one version."""

    family: Family
    keys: Array
    subjects: Array
    blanks: Array

    def rows_of(self, keys: Array) -> Array:
        """The row of each key, or -1."""
        if not len(self.keys):
            return np.full(len(keys), -1)
        order = np.argsort(self.keys)
        rows = order[np.searchsorted(self.keys, keys, sorter=order) % len(order)]
        return np.where(self.keys[rows] == keys, rows, -1)


def content_digest(table: SetTable, subject_hashes: Array) -> str:
    """Equal for two sources exactly if they give the same subjects the same sets, whatever their order or syntax."""
    order = np.argsort(table.family.ids)
    numbers = np.vstack([table.subjects, table.blanks, subject_hashes])[:, order].astype("<i8", order="C")
    return hashlib.sha256(table.family.ids[order].tobytes() + numbers.tobytes()).hexdigest()[:32]


@dataclass(frozen=True)
class Extents(CheckedFolder):
    MANIFEST: ClassVar[str] = "version.json"

    def fingerprint(self, path: Path) -> int:
        """Its size, which is quick to check however many subjects there are."""
        return path.stat().st_size

    @property
    def subjects(self) -> Path:
        return self.folder / "subjects"

    def save(self, table: SetTable, digest: str) -> None:
        """Finish a folder whose subjects are written, and flush it all to the disk."""
        family = table.family
        columns = {
            "set": to_arrow(table.keys),
            "id": pa.Array.from_buffers(pa.binary(32), len(family), [None, pa.py_buffer(family.ids.tobytes())]),
            "properties": pa.LargeListArray.from_arrays(to_arrow(family.offsets), to_arrow(family.members)),
            "subjects": to_arrow(table.subjects),
            "blanks": to_arrow(table.blanks),
        }
        pq.write_table(pa.table(columns), self.folder / "sets.parquet", compression="lz4", write_page_checksum=True)
        self.write_manifest(digest=digest, properties=family.properties)
        self.flush()

    def names(self) -> dict[str, dict[str, str]]:
        try:
            found = json.loads((self.folder / "names.json").read_bytes())
            return {"prefixes": dict(found["prefixes"]), "labels": dict(found["labels"])}
        except (OSError, ValueError, KeyError):
            return {"prefixes": {}, "labels": {}}

    def add_names(self, prefixes: Mapping[str, str], labels: Mapping[str, str]) -> None:
        if prefixes or labels:
            known = self.names()
            merged = {"prefixes": known["prefixes"] | dict(prefixes), "labels": known["labels"] | dict(labels)}
            (self.folder / "names.json").write_text(json.dumps(merged))

    def _manifest(self) -> tuple[tuple[str, ...], dict[str, int]]:
        try:
            manifest = self.facts()
            return tuple(manifest["properties"]), manifest["files"]
        except (OSError, ValueError, KeyError):
            raise ExtentsDamaged(self.folder) from None

    def sets(self, *, with_ids: bool = False) -> SetTable:
        properties, _ = self._manifest()
        names = ["set", "properties", "subjects", "blanks", *(["id"] if with_ids else [])]
        try:
            table = pq.ParquetFile(self.folder / "sets.parquet", page_checksum_verification=True).read(names)
        except (OSError, pa.ArrowException):
            raise ExtentsDamaged(self.folder) from None
        keys, lists, subjects, blanks, *ids = (column.combine_chunks() for column in table.columns)
        offsets = from_arrow(lists.offsets) if len(lists) else np.zeros(1, np.int64)
        family = Family(properties, offsets, from_arrow(lists.values, np.int32))
        if with_ids:
            family = family.with_ids(from_arrow(ids[0], "S32"))
        return SetTable(family, from_arrow(keys), from_arrow(subjects), from_arrow(blanks))

    def subject_files(self) -> list[str]:
        """As DuckDB takes them, which is as globs."""
        return [glob.escape(str(self.folder / name)) for name in self._manifest()[1] if name != "sets.parquet"]

    def is_readable(self) -> bool:
        """Whether every file can be read to its end, and the subjects in them add up to the sets' counts."""
        try:
            table = self.sets()
            counted = np.zeros(len(table.keys) + 1, np.int64)
            for name in self._manifest()[1].keys() - {"sets.parquet"}:
                for batch in pq.ParquetFile(self.folder / name, page_checksum_verification=True).iter_batches(1 << 20):
                    np.add.at(counted, table.rows_of(from_arrow(batch["set"])) + 1, 1)
        except (OSError, pa.ArrowException, ExtentsDamaged):
            return False
        return bool(np.array_equal(counted, np.append(0, table.subjects)))
