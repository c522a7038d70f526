"""The folder that holds a user's state: the local server's data, extents and work in progress."""

import hashlib
import json
import os
import shutil
import tempfile
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import platformdirs
from filelock import FileLock, Timeout

from .errors import StoreError
from .machine import replacing_file

# The formats of what is stored. A home or a database has the first until a profile is written to it,
# and the second until statements are.
FIRST_FORMAT = 1
PROFILE_FORMAT = 2
STATEMENTS_FORMAT = 3
FORMAT = STATEMENTS_FORMAT  # the latest that can be read


def cache_folder() -> Path:
    """The folder for downloads that every home shares."""
    return Path(os.environ.get("KGLATTICE_CACHE") or platformdirs.user_cache_dir("kglattice")).absolute()


def too_new(store_name: str, stored_format: int) -> StoreError:
    """The error for a home or a database that a later kglattice wrote."""
    return StoreError(
        f"{store_name} has format {stored_format}, and this kglattice reads up to format {FORMAT}. Upgrade kglattice."
    )


def write_atomically(path: Path, text: str) -> None:
    """Replace a small file whole, with one that only its owner can read."""
    with replacing_file(path) as temporary:
        temporary.touch(mode=0o600, exist_ok=False)
        with temporary.open("w", encoding="utf-8") as file:
            file.write(text)
            file.flush()
            os.fsync(file.fileno())


class Home:
    """The folder at `path`, or else KGLATTICE_HOME, or else the user's data folder. It is made on first write."""

    def __init__(self, path: str | os.PathLike[str] | None = None) -> None:
        chosen = path or os.environ.get("KGLATTICE_HOME") or platformdirs.user_data_dir("kglattice")
        self.path = Path(chosen).expanduser().absolute()
        self._marker = self.path / "kglattice.json"
        self._read_format()

    def _read_format(self) -> int:
        """The home's format. One that is too new is refused."""
        try:
            stored_format = int(json.loads(self._marker.read_bytes())["format"])
        except FileNotFoundError:
            return FIRST_FORMAT
        except (ValueError, KeyError, TypeError, OSError) as error:
            raise StoreError(f"Cannot read {self._marker} ({error}). Restore it, or set KGLATTICE_HOME.") from None
        if stored_format > FORMAT:
            raise too_new(f"The home {self.path}", stored_format)
        return stored_format

    def raise_format(self, needed: int) -> None:
        """Shut out the releases that cannot read this format, before anything is written in it."""
        if self._read_format() < needed:
            write_atomically(self._marker, json.dumps({"format": needed}))

    def folder(self, *names: str) -> Path:
        """A folder in the home, made if need be."""
        folder = self.path.joinpath(*names)
        folder.mkdir(parents=True, exist_ok=True)
        if not self._marker.exists():
            write_atomically(self._marker, json.dumps({"format": FIRST_FORMAT}))
        return folder

    def graph_folder(self, store_id: str, graph: str, kind: str = "graphs") -> Path:
        """The path for a graph's files of one `kind`: "graphs" for its versions, or "overlaps".

        It is named by a hash, so that no name can reach outside the home or clash on a file system.
        """
        return self.path / kind / hashlib.sha256(f"{store_id}\n{graph}".encode()).hexdigest()[:24]

    @contextmanager
    def scratch(self, *, to_keep: bool = False) -> Iterator[Path]:
        """A temporary folder for one command. What a killed command left behind is cleared first.

        For a home that is read-only, it is among the system's temporary files. A command that is `to_keep` its work in
        the home fails at once instead.
        """
        if self._is_read_only() and not to_keep:
            with tempfile.TemporaryDirectory(prefix="kglattice-") as elsewhere:
                yield Path(elsewhere)
            return
        root = self.folder("scratch")
        for lock in root.glob("kglattice-*.lock"):
            # The lock can be taken only if its command has ended.
            with suppress(Timeout, OSError), FileLock(lock, timeout=0):
                shutil.rmtree(lock.with_suffix(""), ignore_errors=True)
                lock.unlink()
        folder = root / f"kglattice-{uuid.uuid4().hex[:12]}"
        with FileLock(folder.with_suffix(".lock")):
            folder.mkdir()
            try:
                yield folder
            finally:
                shutil.rmtree(folder, ignore_errors=True)
                folder.with_suffix(".lock").unlink(missing_ok=True)

    def _is_read_only(self) -> bool:
        """Whether the home exists, but this user may not write its scratch folder."""
        existing = [path for path in (self.path / "scratch", self.path) if path.is_dir()]
        return bool(existing) and not os.access(existing[0], os.W_OK)
