"""Starts and stops the local Neo4j: a separate Java process for each home, on loopback, started on first need."""

import os
import re
import secrets
import socket
import subprocess
import sys
import time
import warnings
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import quote

import psutil
from filelock import FileLock

from ...base.display.tables import as_html
from ...base.errors import StoreError
from ...base.home import Home, write_atomically
from ...base.progress import Progress
from ..database.connection import Address, Database
from ..database.failures import Unreachable, WrongPassword
from . import settings
from .browser import browser_folder, tour_file_name
from .jars import server_jars
from .java import find_java
from .settings import LOOPBACK
from .state import ServerState
from .tour import facts_of, guide

USERNAME = "neo4j"
_OPENS = [f"--add-opens=java.base/{package}=ALL-UNNAMED" for package in ("java.nio", "java.io", "sun.nio.ch")]
# A server that has just started spends two fifths of a load in compiling itself. Inlining less halves that.
JVM_TUNING: tuple[str, ...] = ("-XX:+UseParallelGC", "-XX:MaxInlineLevel=4", "-XX:FreqInlineSize=100")
if sys.platform == "linux":
    JVM_TUNING += ("-XX:+UseTransparentHugePages",)
_START_SECONDS = 1800  # a start may include the recovery of a large store, which takes minutes
_ANSWER_SECONDS = 15  # for a server that has finished starting
_STOP_SECONDS = 600


class ServerStatus(NamedTuple):
    """Whether the local server runs, and how to reach it.

    The addresses and the process id are None while it is stopped, and the password until its first start.
    """

    running: bool
    uri: str | None
    browser: str | None
    username: str
    password: str | None
    pid: int | None

    def __repr__(self) -> str:
        return f"<ServerStatus: {f'running at {self.uri}' if self.running else 'stopped'}>"

    def _notebook_fields(self) -> dict[str, object]:
        return {name: value for name, value in self._asdict().items() if name != "password"}

    def _repr_html_(self) -> str:
        return as_html(self)


class LocalServer:
    """Controls the Neo4j of one home. The process outlives the command that starts it."""

    def __init__(self, home: Home, progress: Progress) -> None:
        self._home = home
        self._progress = progress
        self.state = ServerState(home)
        self._lock = FileLock(self.state.folder / "control.lock")
        self._toured_file = self.state.folder / "toured"

    def control(self) -> FileLock:
        """The lock to hold while starting or stopping the server. Its holder may take it again."""
        self.state.claim_folder()
        return self._lock

    def status(self) -> ServerStatus:
        """Look at the server without starting it or connecting to it."""
        record = self.state.read_record()
        process = self.state.process()
        password = self.state.password() if self.state.password_file.exists() else None
        if process is None:
            return ServerStatus(running=False, uri=None, browser=None, username=USERNAME, password=password, pid=None)
        login = quote(f"bolt://{USERNAME}@{LOOPBACK}:{record['bolt_port']}", safe=":/@")
        return ServerStatus(
            running=True,
            uri=_bolt_uri(record),
            browser=f"http://{LOOPBACK}:{record['http_port']}/browser/?dbms={login}",
            username=USERNAME,
            password=password,
            pid=process.pid,
        )

    def has_run(self) -> bool:
        """Whether the server has a database yet. Without one, it holds nothing."""
        return (self.state.data / "databases").exists()

    def check_setup(self) -> None:
        """Raise now if a start would fail for want of Java or of the server's jars."""
        self._java_command(main_class="")

    def connect(self) -> Database:
        """Start the server unless it runs, and wait until it answers."""
        with self.control():
            if self.state.process() is not None:
                return self._wait_for_answer()
            with self._progress.stage("Starting Neo4j"):
                self._launch()
                database = self._wait_for_answer()
            self._progress.note("Started the local Neo4j. It stays up until `kglattice db stop`.")
            return database

    def stop(self, *, at_once: bool = False) -> bool:
        """Stop the server, wait until it has ended, and return whether it was running.

        `at_once` kills it. A server that cannot write never ends by itself; killed, it recovers from its log.
        """
        if self.state.process() is None:
            return False
        with self.control(), self._progress.stage("Stopping Neo4j"), suppress(psutil.NoSuchProcess):
            process = self.state.process()  # another command may have stopped it while this one waited for the lock
            if process is not None:
                if at_once:
                    process.kill()
                else:
                    process.terminate()
                self._wait_for_exit(process.pid)
        return True

    def set_tour(self, graph: str | None) -> None:
        """Write the tour that Browser opens, from what a graph now holds. None keeps the last choice of graph."""
        with self.connect() as database:
            if graph is not None:
                write_atomically(self._toured_file, graph)
            toured = self._toured()
            page = guide(toured, facts_of(database, toured))
        with suppress(OSError):  # a cache that cannot be written to costs only the tour
            write_atomically(self._tour_file(), page)

    def admin(self, folder: Path, *arguments: str, jvm_options: tuple[str, ...] = ()) -> None:
        """Run Neo4j's admin tool on a server's folder."""
        command = [*self._java_command("org.neo4j.cli.AdminTool", *jvm_options), *arguments]
        result = subprocess.run(
            command, cwd=folder, env=settings.environment(folder), capture_output=True, text=True, check=False
        )
        if result.returncode:
            cause = _cause_in(result.stderr + result.stdout)
            raise StoreError(f"Neo4j's admin tool failed ({cause}). Check that {self._home.path} has room.")

    def _toured(self) -> str:
        return self._toured_file.read_text(encoding="utf-8") if self._toured_file.exists() else "default"

    def _tour_file(self) -> Path:
        """Where the server finds its tour. One that an earlier kglattice started serves another Browser folder."""
        folder = browser_folder(server_jars(self._progress))
        with suppress(psutil.Error):
            if process := self.state.process():
                command = process.cmdline()
                folder = Path(command[command.index("-cp") + 1].partition(os.pathsep)[0])
        return folder / "browser" / tour_file_name(self.state.folder)

    def _java_command(self, main_class: str, *jvm_options: str) -> list[str]:
        """The command that runs one of Neo4j's classes. The jars are fetched if need be."""
        java = find_java("The local Neo4j")
        jars = server_jars(self._progress)
        class_path = f"{browser_folder(jars)}{os.pathsep}{jars / '*'}"
        return [java, "-Dfile.encoding=UTF-8", "-XX:-UsePerfData", *_OPENS, *jvm_options, "-cp", class_path, main_class]

    def _launch(self) -> None:
        """Configure the server, start its process and record it, without waiting for it."""
        heap = settings.heap_size()
        page_cache = settings.page_cache_size()
        command = self._java_command("org.neo4j.server.CommunityEntryPoint", f"-Xmx{heap}", *JVM_TUNING)
        ports = settings.choose_ports(self.state.read_record())
        settings.write_conf(self._home, {**ports, "page_cache": page_cache, "tour": tour_file_name(self.state.folder)})
        with suppress(OSError):
            if not self._tour_file().exists():  # the graph cannot be looked at yet
                write_atomically(self._tour_file(), guide(self._toured(), None))
        self._prepare_password()
        pid = self._spawn(command)
        try:
            self.state.write_record({**ports, "pid": pid})
        except BaseException:  # no later command could find or stop an unrecorded server
            psutil.Process(pid).kill()
            raise

    def _prepare_password(self) -> None:
        """Before the first start, make a random password and give it to Neo4j."""
        has_users = self.state.has_users()
        password_file = self.state.password_file
        if not password_file.exists():
            if has_users:
                raise StoreError(f"The server's password file, {password_file}, is gone. Restore it.")
            write_atomically(password_file, secrets.token_hex(16))
        if not has_users:
            # An argument file keeps the password out of the process list.
            arguments = ("dbms", "set-initial-password", f"@{password_file.name}")
            self.admin(self.state.folder, *arguments, jvm_options=("-XX:TieredStopAtLevel=1",))

    def _spawn(self, command: list[str]) -> int:
        """Start the process with fresh logs, so that they tell of this start alone, and return its id."""
        folder = self.state.folder.resolve()
        if self.state.log.exists():
            self.state.log.replace(self.state.log.with_name("neo4j.previous.log"))
        with self.state.console_log.open("wb") as console, warnings.catch_warnings():
            warnings.simplefilter("ignore", ResourceWarning)  # it is meant to outlive this process
            return subprocess.Popen(
                [*command, f"--home-dir={folder}", f"--config-dir={folder / 'conf'}"],
                cwd=folder,
                env=settings.environment(folder),
                stdin=subprocess.DEVNULL,
                stdout=console,
                stderr=console,
                start_new_session=True,
            ).pid

    def _wait_for_answer(self) -> Database:
        """Connect as soon as the recorded process answers. Raise if it ends first, or takes too long."""
        record = self.state.read_record()
        log = self.state.log
        address = Address(_bolt_uri(record), USERNAME, self.state.password())
        deadline = time.monotonic() + (_ANSWER_SECONDS if record.get("ready") else _START_SECONDS)
        while self.state.process() is not None:
            try:
                return self._connect_once(address, record)
            except Unreachable:
                pass
            except WrongPassword:
                raise StoreError(
                    f"The local Neo4j's password was changed. Put the new one into {self.state.password_file}."
                ) from None
            if "Started." in _text_of(log):
                deadline = min(deadline, time.monotonic() + _ANSWER_SECONDS)
            if time.monotonic() > deadline:
                raise StoreError(f"The local Neo4j does not answer. See {log}, then run `kglattice db stop`.")
            time.sleep(0.2)
        cause = _cause_in(_text_of(self.state.console_log, log))
        raise StoreError(f"The local Neo4j stopped ({cause}). See {log}.")

    def _connect_once(self, address: Address, record: dict[str, Any]) -> Database:
        """Connect, or raise Unreachable. The first success after a start records the server as ready."""
        if record.get("ready"):
            return Database(address)
        try:
            socket.create_connection((LOOPBACK, record["http_port"]), timeout=5).close()  # the last part to come up
        except OSError:
            raise Unreachable from None
        database = Database(address)
        try:
            self.state.write_record(record | {"ready": True})
        except BaseException:
            database.close()
            raise
        return database

    def _wait_for_exit(self, pid: int) -> None:
        deadline = time.monotonic() + _STOP_SECONDS
        while self.state.process() is not None:
            if time.monotonic() > deadline:
                raise StoreError(f"Neo4j is still writing out its data. Wait, or kill process {pid}.")
            time.sleep(0.05)
        with suppress(ChildProcessError):  # if this process started it, it would otherwise stay a zombie
            os.waitpid(pid, os.WNOHANG)


def _bolt_uri(record: dict[str, Any]) -> str:
    return f"bolt://{LOOPBACK}:{record['bolt_port']}"


def _text_of(*logs: Path) -> str:
    return "\n".join(log.read_text(errors="replace") for log in logs if log.exists())


def _cause_in(output: str) -> str:
    """The last line of Java's output that names an error, or else its last line. Stack frames are left out."""
    lines = [line.strip() for line in output.splitlines() if line.strip() and not line.startswith("\t")]
    if not lines:
        return "it said nothing"
    errors = [line for line in lines if re.search("Caused by|Exception|ERROR|Error", line)]
    return (errors or lines)[-1][:300]
