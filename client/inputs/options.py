"""Checks the keyword options of `load` and `extract`, opens an extractor with them, and explains disk errors."""

import errno
import json
import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import fields
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypedDict, cast

from ...base.arguments.checks import ArgumentError
from ...base.errors import InputError, StoreError
from ...base.home import Home
from ...base.progress import Progress
from ...base.versions import Version
from ...base.wording.short_names import is_prefixed
from ...cypher.server.java import find_java
from ...loader.options import EngineOptions, ReadOptions, SourceOptions
from ...loader.set_kinds import OPTIONS_WITH_NAMES, SetKind
from ...loader.sources.supplied import Graph, Store

if TYPE_CHECKING:
    from ...loader.extraction.extractor import Extractor

PathLike = str | os.PathLike[str]
Source = str | os.PathLike[str] | Graph | Store  # the last two are those of rdflib and of pyoxigraph

_KIND_OPTIONS = [field.name for field in fields(SetKind)]
_READ_OPTIONS = [field.name for field in fields(ReadOptions)]
_SOURCE_OPTIONS = [field.name for field in fields(SourceOptions)]
_REMEMBERED = ("base", "rewrite", "shared_blank_nodes")
_DISK_FULL = (errno.EFBIG, errno.ENOSPC, errno.EDQUOT)


class FileOptions(TypedDict, total=False):
    """The keyword options of everything that reads RDF. `extract` explains each one."""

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


class Options(FileOptions, total=False):
    """With those of what reads versions, which may be in a repository or an endpoint."""

    git: PathLike | None
    tags: str | None
    every: str | None
    skip_bad_commits: bool
    endpoint: str | None
    endpoint_graph: str | None


def split_options(options: Options) -> tuple[ReadOptions, EngineOptions]:
    """Sort the options into those for reading and those for the engine. One that is None takes its default."""
    unknown = options.keys() - Options.__annotations__.keys()
    if unknown:
        raise TypeError(f"unexpected keyword argument {min(unknown)!r}")
    remaining: dict[str, Any] = {name: value for name, value in options.items() if value is not None}
    _pop_all(remaining, _SOURCE_OPTIONS)
    contexts = _read_contexts(remaining.pop("context", {}))
    kind_names = _prefixed_kind_options(options)
    _pop_all(remaining, list(kind_names))
    kind = SetKind(**_pop_all(remaining, _KIND_OPTIONS))
    read_options = ReadOptions(
        **_pop_all(remaining, _READ_OPTIONS), contexts=contexts, kind=kind, kind_names=kind_names
    )
    return read_options, EngineOptions(**remaining, check_java=lambda: find_java("Spark", for_spark=True))


def has_reading_options(options: Options) -> bool:
    """Whether the user gave any. The engine and the memory are left out, since they have a value by default."""
    return any(value for name, value in options.items() if name not in ("engine", "memory"))


def kind_of_graph(options: Options, stored: Version | None) -> dict[str, Any]:
    """The fields of `ReadOptions` that give a source the kind of set of a `stored` version, if there is one.

    A graph's first load fixes the kind. Later ones may omit the options, or repeat them.
    """
    if stored is None:
        return {}
    asked, _ = split_options(options)
    kind = SetKind.from_json(stored.kind)
    certain = [option for option in _given_kind_options(options) if option not in asked.kind_names]
    if any(getattr(asked.kind, option) != getattr(kind, option) for option in certain):
        raise kind.refusal_of_another()
    open_names = {option: names for option, names in asked.kind_names.items() if not kind.usually_has(option, names)}
    return {"kind": kind, "kind_is_fixed": True, "kind_names": open_names}


def remembered(reading: ReadOptions) -> str | None:
    """As JSON, the options that decided a version's IRIs and blank nodes. None if none was given."""
    given = {name: getattr(reading, name) for name in _REMEMBERED if getattr(reading, name)}
    return json.dumps(given, sort_keys=True) if given else None


def with_remembered(options: Options, version: Version) -> Options:
    """The options, with those that a version was read with in place of any that are not given."""
    earlier = json.loads(version.reading or "{}")
    return cast(Options, {**options, **{name: value for name, value in earlier.items() if not options.get(name)}})


def without_kind(options: FileOptions) -> Options:
    """Return the options, unless they choose a kind of set, which means nothing to an overlap or an archive."""
    given = _given_kind_options(options)
    if given:
        raise ArgumentError(f"`{given[0]}` chooses a kind of set, which only versions of a graph have. Leave it out.")
    return cast(Options, options)


def _prefixed_kind_options(options: Mapping[str, Any]) -> dict[str, list[str]]:
    """The options of the kind of set that have a prefixed name, and so must wait for the sources' own prefixes."""
    prefixed = {}
    for option in OPTIONS_WITH_NAMES:
        given = options.get(option) or []
        names = [given] if isinstance(given, str) else list(given)
        if any(map(is_prefixed, names)):
            prefixed[option] = names
    return prefixed


def _given_kind_options(options: FileOptions) -> list[str]:
    return [name for name in _KIND_OPTIONS if options.get(name) is not None]


def _pop_all(options: dict[str, Any], names: Sequence[str]) -> dict[str, Any]:
    return {name: options.pop(name) for name in names if name in options}


def _read_contexts(files: PathLike | Mapping[str, PathLike]) -> dict[str, Any]:
    """JSON-LD contexts by URL. A single file goes under "", and so serves for any URL."""
    by_url = files if isinstance(files, Mapping) else {"": files}
    return {url: _read_context(Path(path)) for url, path in by_url.items()}


def _read_context(path: Path) -> Any:
    try:
        document = json.loads(path.read_bytes())
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot read the context {path} ({error}). Give a JSON-LD context as a file.") from None
    return document.get("@context", document) if isinstance(document, dict) else document


@contextmanager
def disk_errors(home: Home) -> Iterator[None]:
    """Turn an OSError in the block into a StoreError that gives the remedy.

    Args:
        home: The home that the block writes to. The message names it if the error names no file.
    """
    try:
        yield
    except OSError as error:
        is_full = error.errno in _DISK_FULL or "No space left" in str(error)
        remedy = "Make room" if is_full else "Check the folder's rights"
        raise StoreError(
            f"Cannot write to {error.filename or home.path}: {error.strerror or error}. "
            f"{remedy}, or set KGLATTICE_HOME to another folder; then run the command again."
        ) from error


def open_extractor(options: Options, home: Home, scratch: Path, progress: Progress) -> "Extractor":
    """An extractor that reads with these options, works in `scratch`, and keeps its downloads in the home."""
    from ...loader.extraction.extractor import Extractor  # slow to import, and only what reads RDF needs it

    read_options, engine_options = split_options(options)
    given: dict[str, Any] = {name: value for name, value in options.items() if value is not None}
    source_options = SourceOptions(**_pop_all(given, _SOURCE_OPTIONS))
    return Extractor(read_options, engine_options, scratch, home.path / "downloads", progress, source_options)


@contextmanager
def extracting(options: Options, home: Home, progress: Progress) -> Iterator[tuple["Extractor", Path]]:
    """An extractor, and the scratch folder that it works in, for a command that keeps nothing."""
    with disk_errors(home), home.scratch() as scratch, open_extractor(options, home, scratch, progress) as extractor:
        yield extractor, scratch
