"""A folder that is written once, with a manifest that shows whether it is still as it was written."""

import json
import os
import zlib
from dataclasses import dataclass
from pathlib import Path
from typing import Any, BinaryIO

import pyarrow as pa

_MANIFEST = "manifest.json"


def opened(path: Path) -> Any:
    """For Arrow to read. If its threads still hold a Python file as the interpreter exits, the process aborts."""
    return pa.OSFile(os.fsencode(path))


def checksum(file: BinaryIO, start: int, end: int) -> int:
    total = 0
    for at in range(start, end, 1 << 22):
        file.seek(at)
        total = zlib.crc32(file.read(min(1 << 22, end - at)), total)
    return total


@dataclass(frozen=True)
class Sealed:
    folder: Path

    def seal(self, **facts: Any) -> None:
        """Write the manifest, and flush everything to the disk."""
        (self.folder / _MANIFEST).write_text(json.dumps(facts | {"files": self._checksums()}))
        for path in self.folder.iterdir():
            with path.open("rb+") as file:
                os.fsync(file.fileno())

    def facts(self) -> dict[str, Any]:
        return dict(json.loads((self.folder / _MANIFEST).read_bytes()))

    def is_whole(self, only: str | None = None) -> bool:
        """Whether all its files are, or `only` the one of that name."""
        try:
            written = self.facts()["files"]
            return bool(self._checksums(only) == (written if only is None else {only: written[only]}))
        except (OSError, ValueError, KeyError, TypeError):
            return False

    def _checksums(self, only: str | None = None) -> dict[str, int]:
        found = {}
        for path in self.folder.glob(only or "*.parquet"):
            with path.open("rb") as file:
                found[path.name] = checksum(file, 0, path.stat().st_size)
        return found
