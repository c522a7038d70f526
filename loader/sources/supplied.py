"""Sources that are no file or address: standard input, pipes, and graphs in memory. Each is first saved as a file."""

import io
import os
import sys
from collections.abc import Callable
from datetime import date
from functools import partial
from pathlib import Path
from typing import Any, BinaryIO, Protocol

from ...base.errors import InputError, UsageError
from .paths import File, is_parquet, read_errors, version_name, without_secrets

STANDARD_INPUT = "-"
_COPIED_BYTES = 1 << 20

# Writes a source's files into a new folder, and returns them. It adds the names of those that it skips to a list.
Fetch = Callable[[Path, list[str]], list[File]]


class Graph(Protocol):
    """A Graph or a Dataset of rdflib."""

    def triples(self, pattern: Any, /) -> Any: ...
    def serialize(self, *arguments: Any, **options: Any) -> Any: ...


class Store(Protocol):
    """A Store of pyoxigraph."""

    def quads_for_pattern(self, *arguments: Any, **options: Any) -> Any: ...
    def dump(self, *arguments: Any, **options: Any) -> Any: ...


class Supplied(str):
    """A source that brings its own files. As text, it is what messages and the store call it.

    `version` and `day` are the name and the date that its version gets. One of several `in_history` keeps its order.
    """

    version: str
    fetch: Fetch
    day: date | None
    in_history: bool

    def __new__(
        cls, label: str, version: str, fetch: Fetch, day: date | None = None, *, in_history: bool = False
    ) -> "Supplied":
        source = super().__new__(cls, label)
        source.version = version
        source.fetch = fetch
        source.day = day
        source.in_history = in_history
        return source


def saved_by(write: Callable[[Path], object], name: str) -> Fetch:
    """The `Fetch` of one file, which `write` makes and messages call by this name."""

    def fetch(folder: Path, passed_over: list[str]) -> list[File]:
        path = folder / "source"
        write(path)
        return [File(str(path), name, path.stat().st_size, private=True)]

    return fetch


def archive_and_version(source: str) -> tuple[str, str] | None:
    """The two parts of ARCHIVE@VERSION, unless the source is no such name, or is a file itself."""
    if "@" not in source or os.path.exists(source):  # noqa: PTH110 (never raises)
        return None
    splits = ((source[:place], source[place + 1 :]) for place, letter in enumerate(source) if letter == "@")
    return next(((path, version) for path, version in splits if version and is_parquet(path)), None)


def of_archive(path: str, version: str) -> Supplied:
    """One version in an archive."""
    label = f"{path}@{version}"
    return Supplied(label, version, lambda *_: [File(path, label, Path(path).stat().st_size, version=version)])


def is_pipe(source: str) -> bool:
    """Whether the source can be read only once."""
    try:
        return source == STANDARD_INPUT or Path(source).is_fifo() or Path(source).is_socket()
    except OSError:
        return False


def of_pipe(source: str, number: int) -> Supplied:
    """Standard input, or a pipe. One that the shell made has no name, and is called by its `number`."""
    if source in (STANDARD_INPUT, "/dev/stdin"):
        return Supplied("standard input", "stdin", saved_by(_save_standard_input, "standard input"))
    name = without_secrets(source)
    version = f"pipe-{number}" if source.startswith(("/dev/fd/", "/proc/self/fd/")) else version_name(source)
    return Supplied(name, version, saved_by(partial(_save_pipe, source), name))


def of_graph(graph: Graph | Store, number: int) -> Supplied:
    """A graph in memory, which is called by its `number`."""
    name = f"graph-{number}"
    return Supplied(name, name, saved_by(partial(_save_graph, graph, name), name))


def _save_standard_input(path: Path) -> None:
    if sys.stdin is None or sys.stdin.isatty():
        raise UsageError("The source - is standard input, and nothing is piped into it. Pipe a file in, or name one.")
    _copy(sys.stdin.buffer, "standard input", path)


def _save_pipe(source: str, path: Path) -> None:
    with read_errors(source):
        pipe = io.FileIO(source)
    with pipe:
        _copy(pipe, source, path)


def _copy(stream: BinaryIO | io.FileIO, name: str, path: Path) -> None:
    with path.open("wb") as file:
        while True:
            with read_errors(name):
                chunk = stream.read(_COPIED_BYTES)
            if not chunk:
                return
            file.write(chunk)


def _save_graph(graph: Any, name: str, path: Path) -> None:
    from pyoxigraph import RdfFormat

    with path.open("wb") as file:
        if hasattr(graph, "dump"):
            graph.dump(file, RdfFormat.N_QUADS)
            return
        try:
            graph.serialize(file, format="nquads" if graph.context_aware else "nt", encoding="utf-8")
        except OSError:
            raise
        except Exception as error:  # rdflib raises a bare one for an IRI that is not valid
            raise InputError(f"rdflib cannot write {name} as N-Quads ({error}). Mend or remove that term.") from None
