"""The local Neo4j: a separate Java process for each home, on loopback, started on first need."""

import hashlib
import json
import os
import re
import secrets
import socket
import subprocess
import time
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from string import Template
from typing import Any, NamedTuple
from urllib.parse import quote

import psutil
from filelock import FileLock

from ...algebra.base.errors import SetupError, StoreError, UsageError
from ...algebra.base.machine import parse_size
from ...algebra.base.progress import Progress
from ..database.connection import Address, Database, Unreachable, WrongPassword
from ..home import Home, write_atomically
from .browser import browser_folder, guide
from .jars import server_jars
from .java import find_java

USERNAME = "neo4j"
_OPENS = [f"--add-opens=java.base/{package}=ALL-UNNAMED" for package in ("java.nio", "java.io", "sun.nio.ch")]


class ServerStatus(NamedTuple):
    """The addresses are None while the server is stopped, and the password until its first start."""

    running: bool
    uri: str | None
    browser: str | None
    username: str
    password: str | None
    pid: int | None

    def __repr__(self) -> str:
        return f"<ServerStatus: {f'running at {self.uri}' if self.running else 'stopped'}>"


class LocalServer:
    def __init__(self, home: Home, progress: Progress) -> None:
        self._home, self._progress = home, progress
        self.folder = home.path / "neo4j"
        self._lock = FileLock(self.folder / "control.lock")

    def control(self) -> FileLock:
        """Held by whoever starts or stops the server."""
        if not (self.folder / "kglattice").exists():
            if not (self.folder / "password").exists() and any(
                (self.folder / own).exists() for own in ("conf", "data")
            ):
                raise StoreError(f"{self.folder} holds a Neo4j that is not kglattice's. Set KGLATTICE_HOME elsewhere.")
            self._home.folder("neo4j").chmod(0o700)
            (self.folder / "kglattice").write_text("This folder belongs to kglattice's local server.\n")
        return self._lock

    def status(self) -> ServerStatus:
        state, process = self._state(), self._process()
        password = self._password() if (self.folder / "password").exists() else None
        if process is None:
            return ServerStatus(False, None, None, USERNAME, password, None)
        uri, dbms = f"bolt://127.0.0.1:{state['bolt_port']}", f"bolt://{USERNAME}@127.0.0.1:{state['bolt_port']}"
        browser = f"http://127.0.0.1:{state['http_port']}/browser/?dbms={quote(dbms, safe=':/@')}"
        return ServerStatus(True, uri, browser, USERNAME, password, process.pid)

    def has_run(self) -> bool:
        return (self.folder / "data" / "databases").exists()

    def check_setup(self) -> None:
        """Raise now if a start would fail for want of Java or of the server's jars."""
        self.java("")

    def connect(self) -> Database:
        """Start the server unless it runs, and wait until it answers."""
        with self.control():
            if self._process() is not None:
                return self._wait()
            with self._progress.stage("Starting Neo4j"):
                self._launch()
                database = self._wait()
            self._progress.note("Started the local Neo4j. It stays up until `kglattice db stop`.")
            return database

    def stop(self, *, at_once: bool = False) -> bool:
        """Whether it was running. A server that cannot write never ends by itself; killed, it recovers from its log."""
        if self._process() is None:
            return False
        with self.control(), self._progress.stage("Stopping Neo4j"), suppress(psutil.NoSuchProcess):
            if (process := self._process()) is not None:
                process.kill() if at_once else process.terminate()
                deadline = time.monotonic() + 600
                while self._process() is not None:
                    if time.monotonic() > deadline:
                        raise StoreError(f"Neo4j is still writing out its data. Wait, or kill process {process.pid}.")
                    time.sleep(0.05)
                with suppress(ChildProcessError):
                    os.waitpid(process.pid, os.WNOHANG)
        return True

    def java(self, main_class: str, *options: str) -> list[str]:
        java = find_java("The local Neo4j")
        jars = server_jars(self._progress)
        classes = f"{browser_folder(jars)}{os.pathsep}{jars / '*'}"
        return [java, "-Dfile.encoding=UTF-8", "-XX:-UsePerfData", *_OPENS, *options, "-cp", classes, main_class]

    def set_tour(self, graph: str | None) -> None:
        """Choose the graph of the tour that Browser opens. None keeps the last choice."""
        chosen = self._home.folder("neo4j") / "toured"
        if graph is not None:
            write_atomically(chosen, graph)
        page = guide(chosen.read_text(encoding="utf-8") if chosen.exists() else "default")
        with suppress(OSError):  # a cache that cannot be written to costs only the tour
            write_atomically(browser_folder(server_jars(self._progress)) / "browser" / self._tour_name(), page)

    def _tour_name(self) -> str:
        return f"tour-{hashlib.sha256(os.fsencode(self.folder.resolve())).hexdigest()[:16]}.html"

    def admin(self, folder: Path, *arguments: str, options: tuple[str, ...] = ()) -> None:
        """Run Neo4j's admin tool on a server's folder."""
        command = [*self.java("org.neo4j.cli.AdminTool", *options), *arguments]
        done = subprocess.run(
            command, cwd=folder, env=_environment(folder), capture_output=True, text=True, check=False
        )
        if done.returncode:
            cause = _cause_in(done.stderr + done.stdout)
            raise StoreError(f"Neo4j's admin tool failed ({cause}). Check that {self._home.path} has room.")

    def _state(self) -> dict[str, Any]:
        try:
            return dict(json.loads((self.folder / "server.json").read_bytes()))
        except (OSError, ValueError):
            return {}

    def _process(self) -> psutil.Process | None:
        """The recorded process, unless its id has passed to another, or the record was copied from another home."""
        with suppress(KeyError, psutil.Error):
            process = psutil.Process(self._state()["pid"])
            if process.status() != psutil.STATUS_ZOMBIE and f"--home-dir={self.folder.resolve()}" in process.cmdline():
                return process
        return None

    def _password(self) -> str:
        return (self.folder / "password").read_text().strip()

    def _launch(self) -> None:
        memory = _memory()
        heap = _size_setting("KGLATTICE_NEO4J_HEAP", min(max(memory // 6, 1 << 30), 8 << 30))
        page_cache = _size_setting("KGLATTICE_NEO4J_PAGE_CACHE", max(memory // 4, 256 << 20))
        command = self.java("org.neo4j.server.CommunityEntryPoint", f"-Xmx{heap >> 20}m", "-XX:+UseParallelGC")
        ports = self._ports()
        self._write_settings(ports | {"page_cache": f"{page_cache >> 20}m", "tour": self._tour_name()})
        self.set_tour(None)
        has_users = (self.folder / "data" / "databases" / "system").exists()
        if not (self.folder / "password").exists():
            if has_users:
                raise StoreError(f"The server's password file, {self.folder / 'password'}, is gone. Restore it.")
            write_atomically(self.folder / "password", secrets.token_hex(16))
        if not has_users:
            # An argument file keeps the password out of the process list.
            self.admin(self.folder, "dbms", "set-initial-password", "@password", options=("-XX:TieredStopAtLevel=1",))
        folder = self.folder.resolve()
        if (last_log := folder / "logs" / "neo4j.log").exists():
            last_log.replace(last_log.with_name("neo4j.previous.log"))
        with (self.folder / "console.log").open("wb") as log, warnings.catch_warnings():
            warnings.simplefilter("ignore", ResourceWarning)  # it is meant to outlive this process
            pid = subprocess.Popen(
                [*command, f"--home-dir={folder}", f"--config-dir={folder / 'conf'}"],
                cwd=folder,
                env=_environment(folder),
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                start_new_session=True,
            ).pid
        try:
            write_atomically(self.folder / "server.json", json.dumps(ports | {"pid": pid}))
        except BaseException:
            psutil.Process(pid).kill()
            raise

    def _write_settings(self, values: dict[str, Any]) -> None:
        lines = Template(Path(__file__).with_name("neo4j.conf").read_text()).substitute(values).splitlines()
        extra = self.folder / "extra.conf"
        own = extra.read_text().splitlines() if extra.exists() else []
        overridden = {line.partition("=")[0].strip() for line in own}
        lines = [line for line in lines if line.partition("=")[0] not in overridden] + own
        (self._home.folder("neo4j", "conf") / "neo4j.conf").write_text("\n".join(lines) + "\n")

    def _ports(self) -> dict[str, Any]:
        """Those that the user asks for, else the last ones if they are still free, else any."""
        ports = {}
        with ExitStack() as held:
            for key, variable in (("bolt_port", "KGLATTICE_BOLT_PORT"), ("http_port", "KGLATTICE_HTTP_PORT")):
                asked = os.environ.get(variable)
                if asked and not (asked.isdecimal() and 0 < int(asked) < 65536):
                    raise UsageError(f"{variable} is {asked!r}. Set it to a port number, or unset it.")
                for port in [int(asked)] if asked else [self._state().get(key, 0), 0]:
                    with suppress(OSError):
                        ports[key] = held.enter_context(socket.create_server(("127.0.0.1", port))).getsockname()[1]
                        break
                else:
                    raise SetupError(f"Port {asked} is in use. Free it, or change or unset {variable}.")
        return ports

    @contextmanager
    def _own_password(self) -> Iterator[None]:
        try:
            yield
        except WrongPassword:
            raise StoreError(
                f"The local Neo4j's password was changed. Put the new one into {self.folder / 'password'}."
            ) from None

    def _wait(self) -> Database:
        state, logs = self._state(), [self.folder / "console.log", self.folder / "logs" / "neo4j.log"]
        address = Address(f"bolt://127.0.0.1:{state['bolt_port']}", USERNAME, self._password())
        # A start may include the recovery of a large store, which takes minutes.
        deadline = time.monotonic() + (15 if state.get("ready") else 1800)
        while self._process() is not None:
            with suppress(Unreachable), self._own_password(), ExitStack() as on_failure:
                if not state.get("ready"):
                    _probe(state["http_port"])  # the last part to come up
                database = on_failure.enter_context(Database(address))
                database.read("RETURN 1")
                if not state.get("ready"):
                    write_atomically(self.folder / "server.json", json.dumps(state | {"ready": True}))
                on_failure.pop_all()
                return database
            if "Started." in _text_of(logs[1:]):
                deadline = min(deadline, time.monotonic() + 15)
            if time.monotonic() > deadline:
                raise StoreError(f"The local Neo4j does not answer. See {logs[1]}, then run `kglattice db stop`.")
            time.sleep(0.2)
        raise StoreError(f"The local Neo4j stopped ({_cause_in(_text_of(logs))}). See {logs[1]}.")


def _probe(port: int) -> None:
    try:
        socket.create_connection(("127.0.0.1", port), timeout=5).close()
    except OSError:
        raise Unreachable from None


def _text_of(logs: list[Path]) -> str:
    return "\n".join(log.read_text(errors="replace") for log in logs if log.exists())


def _environment(folder: Path) -> dict[str, str]:
    inherited = {key: value for key, value in os.environ.items() if not key.startswith("NEO4J_")}
    return inherited | {"NEO4J_HOME": str(folder), "NEO4J_CONF": str(folder / "conf")}


def _cause_in(output: str) -> str:
    lines = [line.strip() for line in output.splitlines() if line.strip() and not line.startswith("\t")]
    causes = [line for line in lines if re.search("Caused by|Exception|ERROR|Error", line)]
    return (causes or lines or ["it said nothing"])[-1][:300]


def _size_setting(variable: str, default: int) -> int:
    return parse_size(os.environ[variable]) if os.environ.get(variable) else default


def _memory() -> int:
    """The machine's memory, or a container's share of it."""
    with suppress(OSError, ValueError):
        return min(int(Path("/sys/fs/cgroup/memory.max").read_text()), psutil.virtual_memory().total)
    return psutil.virtual_memory().total
