"""Questions on one version, across versions, on one delta and across deltas: by triple patterns, and by SPARQL."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import Any, NamedTuple

import pyarrow as pa

from ...algebra.base.errors import UsageError
from ...loader.archive import version_sets
from ...loader.archive.file import TERMS, ArchiveFile
from ...loader.archive.reader import Pattern, in_version, lines, rows, select
from ..results.rows import Rows

PositionPair = tuple[int, int]
MATCH = pa.schema([*((name, pa.string()) for name in TERMS), ("versions", pa.list_(pa.string()))])
CHANGE = pa.schema([(name, pa.string()) for name in ("old", "new", "change", *TERMS)])


class Match(NamedTuple):
    subject: str
    predicate: str
    object: str
    graph: str | None
    versions: tuple[str, ...]


class Change(NamedTuple):
    """`change` is added or deleted."""

    old: str
    new: str
    change: str
    subject: str
    predicate: str
    object: str
    graph: str | None


def namer(names: Sequence[str]) -> Callable[[int], tuple[str, ...]]:
    return lru_cache(4096)(lambda held: tuple(names[position] for position in version_sets.positions(held)))


def steps(file: ArchiveFile, old: str | None, new: str | None, each: bool) -> list[PositionPair]:
    last = file.position(new)
    if old is None and last == 0:
        raise UsageError(f"No version comes before {file.names[0]}. Add another, or name two versions.")
    first = file.position(old) if old is not None else 0 if each else last - 1
    way = 1 if first <= last else -1
    return list(pairwise(range(first, last + way, way))) if each else [(first, last)]


def matches(file: ArchiveFile, pattern: Pattern, version: str | None) -> Iterator[Match]:
    names, wanted = namer(file.names), None if version is None else in_version(file.position(version))
    return (Match(*row[:4], names(row[4])) for row in rows(select(file, pattern, wanted)))


def changes(file: ArchiveFile, pattern: Pattern, steps: Sequence[PositionPair]) -> Iterator[Change]:
    """In the order of the triples, and for each in that of the steps."""

    @lru_cache(4096)
    def events(held: int) -> list[tuple[str, str, str]]:
        changed = ((old, new) for old, new in steps if (held >> old ^ held >> new) & 1)
        return [(file.names[old], file.names[new], "added" if held >> new & 1 else "deleted") for old, new in changed]

    found = rows(select(file, pattern, events))
    return (Change._make(event + row[:4]) for row in found for event in events(row[4]))


def patch(file: ArchiveFile, pattern: Pattern, steps: Sequence[PositionPair]) -> Iterator[bytes]:
    """Deletions come first, since a store may take two spellings of a literal for one."""

    def only_in(one: int, other: int) -> Iterator[pa.RecordBatch]:
        return select(file, pattern, lambda held: held >> one & ~(held >> other) & 1)

    for old, new in steps:
        deleted, added = only_in(old, new), only_in(new, old)
        yield b"TX .\n"
        yield from (lines(batch, b"D") for batch in deleted)
        yield from (lines(batch, b"A") for batch in added)
        yield b"TC .\n"


def _store(file: ArchiveFile, sparql: str, prefixes: dict[str, str], *own_columns: str) -> Any:
    from ...loader.archive.sparql import VersionStore

    store = VersionStore(file, sparql, prefixes)
    if taken := set(store.columns) & set(own_columns):
        raise UsageError(f"The answers get a column {min(taken)!r} of their own. Rename that variable in the query.")
    return store


def answers(file: ArchiveFile, sparql: str, prefixes: dict[str, str], version: str | None) -> Rows[dict[str, Any]]:
    if version is not None:
        store = _store(file, sparql, prefixes)
        return Rows(dict(zip(store.columns, row, strict=True)) for row in store.answers(file.position(version)))
    store, held = _store(file, sparql, prefixes, "versions"), defaultdict[tuple[Any, ...], int](int)
    for position in range(len(file.names)):
        for row in store.answers(position):
            held[row] |= 1 << position
    names = namer(file.names)
    return Rows(dict(zip(store.columns, row, strict=True), versions=names(own)) for row, own in held.items())


def changed_answers(
    file: ArchiveFile, sparql: str, prefixes: dict[str, str], steps: Sequence[PositionPair]
) -> Rows[dict[str, Any]]:
    store, found = _store(file, sparql, prefixes, "old", "new", "change"), Rows[dict[str, Any]]()
    after = Counter(store.answers(steps[0][0]) if steps else ())
    for old, new in steps:
        before, after = after, Counter(store.answers(new))
        for change, own in (("deleted", before - after), ("added", after - before)):
            step = {"old": file.names[old], "new": file.names[new], "change": change}
            found += [step | dict(zip(store.columns, row, strict=True)) for row in own.elements()]
    return found
