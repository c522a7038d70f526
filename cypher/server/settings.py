"""Chooses the local server's memory and ports, and writes its neo4j.conf."""

import os
import socket
from collections.abc import Mapping
from contextlib import ExitStack, suppress
from pathlib import Path
from string import Template
from typing import Any

import psutil

from ...base.errors import SetupError, UsageError
from ...base.home import Home
from ...base.machine import parse_size

LOOPBACK = "127.0.0.1"
_TEMPLATE = Path(__file__).with_name("neo4j.conf")
_PORT_VARIABLES = {"bolt_port": "KGLATTICE_BOLT_PORT", "http_port": "KGLATTICE_HTTP_PORT"}
_ANY_PORT = 0
_MIB = 1 << 20
_GIB = 1 << 30


def heap_size() -> str:
    """KGLATTICE_NEO4J_HEAP, or else a sixth of the memory, from 1 to 8 GiB."""
    return _size_setting("KGLATTICE_NEO4J_HEAP", min(max(_memory() // 6, _GIB), 8 * _GIB))


def page_cache_size() -> str:
    """KGLATTICE_NEO4J_PAGE_CACHE, or else a quarter of the memory, and at least 256 MiB."""
    return _size_setting("KGLATTICE_NEO4J_PAGE_CACHE", max(_memory() // 4, 256 * _MIB))


def choose_ports(last_record: Mapping[str, Any]) -> dict[str, int]:
    """The `bolt_port` and `http_port` that the user asks for, else the last ones if they are still free, else any."""
    ports = {}
    with ExitStack() as sockets:  # each stays bound until the end, so that the two ports differ
        for key, variable in _PORT_VARIABLES.items():
            asked = os.environ.get(variable)
            if asked and not (asked.isdecimal() and 0 < int(asked) < 65536):
                raise UsageError(f"{variable} is {asked!r}. Set it to a port number, or unset it.")
            candidates = [int(asked)] if asked else [last_record.get(key, _ANY_PORT), _ANY_PORT]
            for candidate in candidates:
                with suppress(OSError):
                    listener = sockets.enter_context(socket.create_server((LOOPBACK, candidate)))
                    _, ports[key] = listener.getsockname()
                    break
            else:
                raise SetupError(f"Port {asked} is in use. Free it, or change or unset {variable}.")
    return ports


def write_conf(home: Home, values: Mapping[str, object]) -> None:
    """Fill these values into the template, and let the settings in the user's extra.conf override its own."""
    template_lines = Template(_TEMPLATE.read_text()).substitute(values).splitlines()
    extra_file = home.path / "neo4j" / "extra.conf"
    extra_lines = extra_file.read_text().splitlines() if extra_file.exists() else []
    overridden = {line.partition("=")[0].strip() for line in extra_lines}
    kept_lines = [line for line in template_lines if line.partition("=")[0] not in overridden]
    (home.folder("neo4j", "conf") / "neo4j.conf").write_text("\n".join(kept_lines + extra_lines) + "\n")


def environment(folder: Path) -> dict[str, str]:
    """The environment for a Neo4j program that works in this folder, without the user's NEO4J_ variables."""
    inherited = {key: value for key, value in os.environ.items() if not key.startswith("NEO4J_")}
    return inherited | {"NEO4J_HOME": str(folder), "NEO4J_CONF": str(folder / "conf")}


def _size_setting(variable: str, default_bytes: int) -> str:
    """A size as Java and Neo4j take it, such as 512m."""
    text = os.environ.get(variable)
    size = parse_size(text) if text else default_bytes
    return f"{size // _MIB}m"


def _memory() -> int:
    """The machine's memory, or a container's share of it."""
    with suppress(OSError, ValueError):
        return min(int(Path("/sys/fs/cgroup/memory.max").read_text()), psutil.virtual_memory().total)
    return psutil.virtual_memory().total
