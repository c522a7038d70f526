"""A folder that is written once, with a manifest that shows whether it is still as it was written."""

import json
import os
import shutil
import zlib
from dataclasses import dataclass
from pathlib import Path
from typing import Any, BinaryIO, ClassVar

import pyarrow as pa

_CHUNK_BYTES = 1 << 22


def open_for_arrow(path: Path) -> Any:
    """Open a file for Arrow to read.

    A Python file will not do: if Arrow's threads still hold one as the interpreter exits, the process aborts.
    """
    return pa.OSFile(os.fsencode(path))


def checksum(file: BinaryIO, start: int, end: int) -> int:
    """The CRC-32 of a file's bytes from `start` up to `end`."""
    crc = 0
    for offset in range(start, end, _CHUNK_BYTES):
        file.seek(offset)
        crc = zlib.crc32(file.read(min(_CHUNK_BYTES, end - offset)), crc)
    return crc


@dataclass(frozen=True)
class CheckedFolder:
    """A folder with a manifest: JSON that holds some facts and, under "files", a fingerprint of each file."""

    folder: Path
    MANIFEST: ClassVar[str] = "manifest.json"

    def fingerprint(self, path: Path) -> int:
        """The number that the manifest records for a file, to detect damage: its CRC-32."""
        with path.open("rb") as file:
            return checksum(file, 0, path.stat().st_size)

    def write_manifest(self, **facts: Any) -> None:
        """Finish the folder, by recording these facts and the files that it now holds."""
        fingerprints = {path.relative_to(self.folder).as_posix(): self.fingerprint(path) for path in self._files()}
        (self.folder / self.MANIFEST).write_text(json.dumps(facts | {"files": fingerprints}))

    def flush(self) -> None:
        """Wait until the disk has every file, so that a power cut loses none that the database refers to."""
        for path in self._files():
            with path.open("rb+") as file:
                os.fsync(file.fileno())

    def facts(self) -> dict[str, Any]:
        """The manifest's content."""
        return dict(json.loads((self.folder / self.MANIFEST).read_bytes()))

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

    def _files(self) -> list[Path]:
        return sorted(path for path in self.folder.rglob("*") if path.is_file())
