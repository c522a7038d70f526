"""A version on disk: its sets, and the subjects behind them.

subjects/*.parquet   subject, and the key of its set. A blank node starts with "_:".
                     With a profile, the codes of its classes too. `hash_prefixes` says which file has which subject.
sets.parquet         set (the key), id, properties (numbers in the list below), subjects, blanks
names.json           prefixes and labels, which only affect how properties are shown. Optional.
profile/             the profile, if the version has one. See profile_files.py.
version.json         the content's digest, the property IRIs, and each file's size and checksum, but for names.json,
                     which may change and holds its own. Written last.

A file is verified before it is read. A folder that has no checksums yet is verified by its digest, and then gets them.
"""

import glob
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, ClassVar, NamedTuple

import pyarrow as pa

from ...algebra.lattice import Lattice
from ...base.errors import StoreError
from ..storage import hash_prefixes
from ..storage.manifest import CheckedFolder, file_checksum, open_parquet, write_sealed
from ..storage.sealed import unseal
from . import profile_files
from .profile_files import StoredProfile
from .recount import verify_by_recount
from .set_table import SetTable, read_one_set, read_sets, write_sets

_SETS_FILE = "sets.parquet"
_NAMES_FILE = "names.json"
_PROFILE_FOLDER = "profile"
_CLASSES_FILE = f"{_PROFILE_FOLDER}/classes.parquet"
_SUBJECTS_FOLDER = "subjects"
_DAMAGE = (OSError, ValueError, LookupError, TypeError, pa.ArrowException)  # what reading a damaged file may raise


class ExtentsDamaged(StoreError):
    """The files of a version, in `folder`, are missing or are not as they were written."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        super().__init__(f"The extents in {folder} are missing or damaged. Load that version's source again.")


class ClassEntry(NamedTuple):
    """A class of a stored version."""

    code: int  # what stands for it in the column `classes` of the subjects' files. The untyped have an empty list.
    members: int


class _Manifest(NamedTuple):
    properties: tuple[str, ...]
    checksums: dict[str, int]  # of each file, by its name
    profile_checksum: int | None  # None if there is no profile


@dataclass(frozen=True)
class Extents(CheckedFolder):
    """The folder of one version, laid out as the top of this module says."""

    MANIFEST: ClassVar[str] = "version.json"

    def fingerprint(self, path: Path) -> int:
        """The file's size, which is what the first release expects. The checksums are a fact of their own."""
        return path.stat().st_size

    @property
    def subjects(self) -> Path:
        """The folder of Parquet files that give each subject its set."""
        return self.folder / _SUBJECTS_FOLDER

    def save(self, table: SetTable, digest: str, profile: StoredProfile | None = None) -> None:
        """Finish a folder whose subjects are written, and flush it all to the disk."""
        write_sets(self.folder / _SETS_FILE, table)
        profile_checksum = profile_files.write_profile(self.folder / _PROFILE_FOLDER, profile) if profile else None
        checksums = {name: file_checksum(self.folder / name) for name in self.file_names()}
        self.write_manifest(
            digest=digest, properties=table.family.properties, profile_checksum=profile_checksum, checksums=checksums
        )
        self.flush()

    def names(self) -> dict[str, dict[str, str]]:
        """The version's "prefixes" and "labels". Both are empty if their file is missing or damaged."""
        try:
            return self._read_names()
        except _DAMAGE:
            return {"prefixes": {}, "labels": {}}

    def add_names(self, prefixes: Mapping[str, str], labels: Mapping[str, str]) -> None:
        """Store more prefixes and labels. Where one is stored already, the new one wins."""
        if prefixes or labels:
            known = self.names()
            merged = {"prefixes": known["prefixes"] | dict(prefixes), "labels": known["labels"] | dict(labels)}
            write_sealed(self.folder / _NAMES_FILE, merged)

    def sets(self, *, with_ids: bool = False) -> SetTable:
        """Read the sets and their counts. `with_ids` reads the sets' ids too, which saves computing them."""
        with self._reading(_SETS_FILE) as manifest:
            return read_sets(self.folder / _SETS_FILE, manifest.properties, with_ids=with_ids)

    def lattice(self) -> Lattice:
        """Read the sets, with their ids, as a lattice."""
        table = self.sets(with_ids=True)
        return Lattice(table.family, table.subjects)

    def one_set(self, key: int) -> tuple[str, ...]:
        """The properties of the set with this key, which is quicker than reading all sets."""
        with self._reading(_SETS_FILE) as manifest:
            return tuple(manifest.properties[number] for number in read_one_set(self.folder / _SETS_FILE, key))

    def profile(self) -> StoredProfile:
        """Read the profile, which the version must have."""
        with self._reading(f"{_PROFILE_FOLDER}/") as manifest:
            return profile_files.read_profile(self.folder / _PROFILE_FOLDER, manifest.profile_checksum)

    def classes(self) -> dict[str | None, ClassEntry]:
        """The profile's classes, largest first, which is quicker than reading it all. None stands for the untyped."""
        with self._reading(_CLASSES_FILE) as manifest:
            iris = profile_files.read_names(self.folder / _PROFILE_FOLDER, manifest.profile_checksum)["classes"]
            codes, members, _ = profile_files.read_columns(self.folder / _CLASSES_FILE)
            return dict(zip(iris, map(ClassEntry, codes.tolist(), members.tolist()), strict=True))

    @contextmanager
    def _reading(self, start: str) -> Iterator[_Manifest]:
        """Verify the files whose names start so, and yield the manifest. A failure to read them counts as damage."""
        manifest = self._manifest()
        self._verified(manifest, start)
        with self._errors_as_damage():
            yield manifest

    def subject_files(self) -> list[str]:
        """The paths of the subjects' files, escaped for DuckDB, which takes each path as a glob."""
        return [glob.escape(str(path)) for path in self.verified(_SUBJECTS_FOLDER)]

    def files_that_may_have(self, subject: str) -> list[Path]:
        """The files in which to look for a subject, as it is stored. Only those are verified."""
        manifest = self._manifest()
        paths = [self.folder / name for name in manifest.checksums if name.startswith(_SUBJECTS_FOLDER)]
        if partitioned := hash_prefixes.by_prefix(paths):
            digits = hash_prefixes.hash_digits(subject.encode())
            paths = [path for prefix, path in partitioned.items() if digits.startswith(prefix)]
        return self._verified(manifest, *(f"{_SUBJECTS_FOLDER}/{path.name}" for path in paths))

    def subject_batches(self, columns: list[str] | None = None) -> Iterator[pa.RecordBatch]:
        """Read the subjects' files a batch at a time, with these columns or all."""
        try:
            for path in self.verified(_SUBJECTS_FOLDER):
                yield from open_parquet(path).iter_batches(1 << 20, columns=columns)
        except (OSError, pa.ArrowException):
            raise ExtentsDamaged(self.folder) from None

    def verified(self, start: str = "") -> list[Path]:
        """The files whose names start so. Raises ExtentsDamaged unless each is as it was written."""
        return self._verified(self._manifest(), start)

    def _verified(self, manifest: _Manifest, *starts: str) -> list[Path]:
        checksums = manifest.checksums
        expected = {self.folder / name: checksums[name] for name in checksums if name.startswith(starts)}
        with self._errors_as_damage():
            if any(file_checksum(path) != expected[path] for path in expected):
                raise ExtentsDamaged(self.folder)
        return list(expected)

    def is_whole(self, only: str | None = None) -> bool:
        """Whether the sets, the subjects and the profile are as they were written, or `only` the file of that name."""
        try:
            self.verified(only or "")
        except ExtentsDamaged:
            return False
        return True

    def is_whole_with_names(self) -> bool:
        """Whether nothing at all is damaged, not even the prefixes and labels that commands can do without."""
        try:
            with suppress(FileNotFoundError):
                self._read_names()
        except _DAMAGE:
            return False
        return self.is_whole()

    def _read_names(self) -> dict[str, dict[str, str]]:
        stored = unseal((self.folder / _NAMES_FILE).read_bytes()).facts
        return {"prefixes": dict(stored["prefixes"]), "labels": dict(stored["labels"])}

    def _manifest(self) -> _Manifest:
        with self._errors_as_damage():
            facts = self.facts()
            if "checksums" not in facts:
                facts = self._with_checksums(facts)
            return _Manifest(tuple(facts["properties"]), facts["checksums"], facts.get("profile_checksum"))

    def _with_checksums(self, facts: dict[str, Any]) -> dict[str, Any]:
        """Verify a folder that has no checksums, and store them if it can be written to."""
        checksums = {name: file_checksum(self.folder / name) for name in facts["files"]}
        subject_files = tuple(self.folder / name for name in checksums if name.startswith(_SUBJECTS_FOLDER))
        properties = tuple(facts["properties"])
        profile = (self.folder / _PROFILE_FOLDER, facts.get("profile_checksum"))
        state = tuple(checksums.items())
        verify_by_recount(self.folder / _SETS_FILE, subject_files, properties, facts["digest"], profile, state)
        sizes = {name: self.fingerprint(self.folder / name) for name in checksums}
        completed = facts | {"files": sizes, "checksums": checksums}
        with suppress(OSError):
            write_sealed(self.folder / self.MANIFEST, completed)
            self.add_names(**self.names())
        return completed

    @contextmanager
    def _errors_as_damage(self) -> Iterator[None]:
        try:
            yield
        except _DAMAGE:
            raise ExtentsDamaged(self.folder) from None
