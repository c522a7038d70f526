"""Extraction as callers ask for it: the keyword options of `load` and `extract`."""

import json
import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import fields
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypedDict

from ...algebra.base.errors import InputError, StoreError, UsageError
from ...algebra.base.progress import Progress
from ...cypher.home import Home
from ...cypher.server.java import find_java
from ...loader.options import EngineOptions, ReadOptions
from ...loader.set_kinds import SetKind

if TYPE_CHECKING:
    from ...loader.extraction.extractor import Extractor

PathLike = str | os.PathLike[str]


class Options(TypedDict, total=False):
    """Each is the command line's option of the same name, but for `spark`: a session of the caller's own."""

    format: str | None
    encoding: str | None
    strict: bool
    skip_bad_lines: bool
    allow_empty: bool
    base: str | None
    rewrite: Mapping[str, str]
    context: PathLike | Mapping[str, PathLike] | None
    shared_blank_nodes: bool
    direction: str | None
    values: Sequence[str] | None
    multiplicity: bool | None
    include: Sequence[str] | None
    exclude: Sequence[str] | None
    engine: str
    master: str | None
    conf: Mapping[str, str]
    spark: Any
    work_dir: str | None
    memory: str


def split_options(options: Options) -> tuple[ReadOptions, EngineOptions]:
    if unknown := options.keys() - Options.__annotations__.keys():
        raise TypeError(f"unexpected keyword argument {min(unknown)!r}")
    given: dict[str, Any] = {key: value for key, value in options.items() if value is not None}
    files = given.pop("context", {})
    given["contexts"] = {
        url: _context(Path(p)) for url, p in (files if isinstance(files, Mapping) else {"": files}).items()
    }
    given["kind"] = SetKind(**{field.name: given.pop(field.name) for field in fields(SetKind) if field.name in given})
    reading = {field.name: given.pop(field.name) for field in fields(ReadOptions) if field.name in given}
    return ReadOptions(**reading), EngineOptions(**given, check_java=lambda: find_java("Spark"))


def kind_for(options: Options, stored: SetKind | None) -> SetKind:
    """A graph's first load fixes its kind of set. A later one may leave the options out, or repeat them."""
    asked = split_options(options)[0].kind
    given = [field.name for field in fields(SetKind) if options.get(field.name) is not None]
    if stored is not None and any(getattr(asked, name) != getattr(stored, name) for name in given):
        raise other_kind(stored)
    return stored or asked


def without_kind(options: Options) -> Options:
    """For the uses that do not group subjects by their properties."""
    if given := [field.name for field in fields(SetKind) if options.get(field.name) is not None]:
        raise TypeError(f"unexpected keyword argument {given[0]!r}")
    return options


def other_kind(stored: SetKind) -> UsageError:
    return UsageError(
        f"This graph's first load fixed its kind of set: {stored.as_options()}. "
        "Leave those options out, or load into another --graph."
    )


def _context(path: Path) -> Any:
    try:
        document = json.loads(path.read_bytes())
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot read the context {path} ({error}). Give a JSON-LD context as a file.") from None
    return document.get("@context", document) if isinstance(document, dict) else document


@contextmanager
def disk_errors(home: Home) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        full = error.errno in (27, 28, 122) or "No space left" in str(error)
        remedy = "Make room" if full else "Check the folder's rights"
        raise StoreError(
            f"Cannot write to {error.filename or home.path}: {error.strerror or error}. "
            f"{remedy}, or set KGLATTICE_HOME to another folder; then run the command again."
        ) from error


def open_extractor(options: Options, home: Home, scratch: Path, progress: Progress) -> "Extractor":
    from ...loader.extraction.extractor import Extractor

    return Extractor(*split_options(options), scratch, home.path / "downloads", progress)
