"""What all four folders ask of the machine: its processors, memory sizes as text, and replacing a file whole."""

import os
import re
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from .errors import UsageError

_BYTES_PER_UNIT = {"k": 1 << 10, "m": 1 << 20, "g": 1 << 30, "t": 1 << 40}


def cores() -> int:
    """The number of processors that this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def parse_size(text: str) -> int:
    """The number of bytes in a size such as 512m or 4g."""
    match = re.fullmatch(r"(\d+(?:\.\d+)?) ?([kmgt])i?b?", text.strip().lower())
    if not match:
        raise UsageError(f"{text!r} is not a size. Write it like 512m or 4g.")
    number, unit = match.groups()
    return int(float(number) * _BYTES_PER_UNIT[unit])


@contextmanager
def replacing_file(path: Path) -> Iterator[Path]:
    """A temporary path beside `path`, which takes its place if the block succeeds and is removed otherwise."""
    temporary = path.with_name(f".{uuid.uuid4().hex[:8]}.{path.name}")
    try:
        yield temporary
        temporary.replace(path)
    finally:
        with suppress(OSError):
            temporary.unlink()


def installed_version() -> str | None:
    """The version of kglattice, or None for a checkout that is not installed."""
    from importlib import metadata  # slow to import, and few commands need it

    with suppress(metadata.PackageNotFoundError):
        return metadata.version("kglattice")
    return None
