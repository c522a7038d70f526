"""What the local server keeps in its folder of the home: its process record, its password, its data and its logs."""

import json
import time
from contextlib import suppress
from typing import Any

import psutil

from ...base.errors import StoreError
from ...base.home import Home, write_atomically

_SETTLING_SECONDS = 2


class ServerState:
    """The files of one home's server. Through them, any command finds the process that another command started."""

    def __init__(self, home: Home) -> None:
        self._home = home
        self.folder = home.path / "neo4j"
        self.data = self.folder / "data"
        self.password_file = self.folder / "password"
        self.log = self.folder / "logs" / "neo4j.log"
        self.console_log = self.folder / "console.log"
        self._record_file = self.folder / "server.json"

    def claim_folder(self) -> None:
        """Make the folder, private to its owner, and mark it as kglattice's. Refuse one that holds another Neo4j."""
        marker = self.folder / "kglattice"
        if marker.exists():
            return
        if not self.password_file.exists() and ((self.folder / "conf").exists() or self.data.exists()):
            raise StoreError(f"{self.folder} holds a Neo4j that is not kglattice's. Set KGLATTICE_HOME elsewhere.")
        self._home.folder("neo4j").chmod(0o700)
        marker.write_text("This folder belongs to kglattice's local server.\n")

    def read_record(self) -> dict[str, Any]:
        """The last start's `pid`, `bolt_port` and `http_port`, and `ready` once it has answered. Empty if unknown."""
        try:
            return dict(json.loads(self._record_file.read_bytes()))
        except (OSError, ValueError):
            return {}

    def write_record(self, record: dict[str, Any]) -> None:
        """Replace the record atomically, since other commands read it without a lock."""
        write_atomically(self._record_file, json.dumps(record))

    def process(self) -> psutil.Process | None:
        """The recorded process, unless it ended, its id has passed to another, or the record is another home's."""
        with suppress(KeyError, psutil.Error):
            process = psutil.Process(self.read_record()["pid"])
            if f"--home-dir={self.folder.resolve()}" in _command_line(process):
                return process
        return None

    def password(self) -> str:
        """The password of the server's user. Its file exists from the first start on."""
        return self.password_file.read_text().strip()

    def has_users(self) -> bool:
        """Whether the system database, which holds the users and their passwords, has been made."""
        return (self.data / "databases" / "system").exists()


def _command_line(process: psutil.Process) -> list[str]:
    """Its arguments, or none if it has ended. For a moment as it starts, and as it ends, a process shows none."""
    deadline = time.monotonic() + _SETTLING_SECONDS
    while process.status() != psutil.STATUS_ZOMBIE and time.monotonic() < deadline:
        if arguments := process.cmdline():
            return arguments
        time.sleep(0.01)
    return []
