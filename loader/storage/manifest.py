"""A folder that is written once, with a manifest that shows whether it is still as it was written."""

import os
import shutil
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any, BinaryIO, ClassVar

import pyarrow as pa
import pyarrow.parquet as pq
from isal import isal_zlib

from ...base.machine import replacing_file
from .sealed import Unsealed, seal, unseal

_CHUNK_BYTES = 1 << 20
_REMEMBERED_FROM_BYTES = 1 << 20


def open_for_arrow(path: Path) -> Any:
    """Open a file for Arrow to read.

    A Python file will not do: if Arrow's threads still hold one as the interpreter exits, the process aborts.
    """
    return pa.OSFile(os.fsencode(path))


def open_parquet(path: Path) -> pq.ParquetFile:
    """Open a Parquet file, whose pages are verified as they are read, if they have checksums."""
    return pq.ParquetFile(path, page_checksum_verification=True)


def checksum(file: BinaryIO, start: int, end: int) -> int:
    """The CRC-32 of a file's bytes from `start` up to `end`."""
    crc = 0
    for offset in range(start, end, _CHUNK_BYTES):
        file.seek(offset)
        crc = isal_zlib.crc32(file.read(min(_CHUNK_BYTES, end - offset)), crc)
    return crc


def file_checksum(path: Path) -> int:
    """The CRC-32 of a whole file. A process reads a large one for this only once, unless the file changes."""
    status = path.stat()
    if status.st_size < _REMEMBERED_FROM_BYTES:
        return isal_zlib.crc32(path.read_bytes())
    return _large_file_checksum(path, status.st_size, status.st_ino, status.st_ctime_ns)


@lru_cache(maxsize=4096)
def _large_file_checksum(path: Path, size: int, _inode: int, _changed_at: int) -> int:
    with path.open("rb") as file:
        return checksum(file, 0, size)


def write_sealed(path: Path, facts: dict[str, Any]) -> None:
    """Write JSON with its own checksum. A reader, or a power cut, finds either the old file or the new one."""
    with replacing_file(path) as temporary, temporary.open("wb") as file:
        file.write(seal(facts))
        file.flush()
        os.fsync(file.fileno())


@dataclass(frozen=True)
class CheckedFolder:
    """A folder with a manifest: sealed JSON that holds some facts and, under "files", a fingerprint of each file."""

    folder: Path
    MANIFEST: ClassVar[str] = "manifest.json"

    def fingerprint(self, path: Path) -> int:
        """The number that the manifest records for a file, to detect damage: its CRC-32."""
        return file_checksum(path)

    def write_manifest(self, **facts: Any) -> None:
        """Finish the folder, by recording these facts and the files that it now holds."""
        fingerprints = {name: self.fingerprint(self.folder / name) for name in self.file_names()}
        write_sealed(self.folder / self.MANIFEST, facts | {"files": fingerprints})

    def flush(self) -> None:
        """Wait until the disk has every file, so that a power cut loses none that the database refers to."""
        for name in self.file_names():
            with (self.folder / name).open("rb+") as file:
                os.fsync(file.fileno())

    def facts(self) -> dict[str, Any]:
        """The manifest's content. Raises OSError or ValueError if it is missing or damaged."""
        return self.read_manifest().facts

    def read_manifest(self) -> Unsealed:
        """`facts`, and whether they were sealed. Those of the first release were not."""
        return unseal((self.folder / self.MANIFEST).read_bytes())

    def is_whole(self, only: str | None = None) -> bool:
        """Whether all the listed files are as they were written, or `only` the one of that name."""
        try:
            fingerprints = self.facts()["files"]
            names = list(fingerprints) if only is None else [only]
            return all(self.fingerprint(self.folder / name) == fingerprints[name] for name in names)
        except (OSError, ValueError, KeyError, TypeError):
            return False

    def replace_with(self, finished: "CheckedFolder") -> None:
        """Move another folder to this one's path, in place of whatever is there."""
        shutil.rmtree(self.folder, ignore_errors=True)
        self.folder.parent.mkdir(parents=True, exist_ok=True)
        shutil.move(finished.folder, self.folder)

    def file_names(self) -> list[str]:
        """The paths of the files that the folder now holds, from the folder on."""
        paths = sorted(path for path in self.folder.rglob("*") if path.is_file())
        return [path.relative_to(self.folder).as_posix() for path in paths]
