"""Questions on one version, across versions, on one delta and across deltas: by triple patterns, and by SPARQL.

A version's position is its index in the archive's order. `version_bits` is a set of versions, with a bit for each
position.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import TYPE_CHECKING, Any, NamedTuple

import pyarrow as pa

from ...base.display.shown import shown
from ...base.errors import UsageError
from ...base.results.rows import Rows, with_schema
from ...loader.archive import version_sets
from ...loader.archive.file import TERMS, ArchiveFile
from ...loader.archive.patch_reader import with_lasting_labels
from ...loader.archive.reader import Pattern, in_version, lines, rows, select

if TYPE_CHECKING:
    from ...loader.archive.sparql import VersionStore

# A step from an old version to a new one.
PositionPair = tuple[int, int]

# The Arrow schemas of `Match` and `Change`.
MATCH = pa.schema([*((name, pa.string()) for name in TERMS), ("versions", pa.list_(pa.string()))])
CHANGE = pa.schema([(name, pa.string()) for name in ("old", "new", "change", *TERMS)])

# Many triples share a set of versions, so what is worked out for a set is kept.
_CACHED_VERSION_SETS = 4096


@shown
class Match(NamedTuple):
    """A triple that fits a pattern, with all the versions that hold it. `graph` is None for the default graph."""

    subject: str
    predicate: str
    object: str
    graph: str | None
    versions: tuple[str, ...]


@shown
class Change(NamedTuple):
    """A triple that is in only one of the versions `old` and `new`. `change` is added or deleted."""

    old: str
    new: str
    change: str
    subject: str
    predicate: str
    object: str
    graph: str | None


def version_namer(names: Sequence[str]) -> Callable[[int], tuple[str, ...]]:
    """A function from a set of versions, as bits, to their names."""

    @lru_cache(_CACHED_VERSION_SETS)
    def names_of(version_bits: int) -> tuple[str, ...]:
        return tuple(names[position] for position in version_sets.positions(version_bits))

    return names_of


def steps(file: ArchiveFile, old: str | None, new: str | None, each: bool) -> list[PositionPair]:
    """The one step from `old` to `new`, or with `each` every step between neighbours on the way, which may go back.

    `new` defaults to the latest version, and `old` to the one before `new`, or with `each` to the first.
    """
    last = file.position(new)
    if old is not None:
        first = file.position(old)
    elif last == 0:
        raise UsageError(f"No version comes before {file.names[0]}. Add another, or name two versions.")
    else:
        first = 0 if each else last - 1
    if not each:
        return [(first, last)]
    direction = 1 if first <= last else -1
    return list(pairwise(range(first, last + direction, direction)))


def matches(file: ArchiveFile, pattern: Pattern, version: str | None) -> Iterator[Match]:
    """The triples that fit a pattern, in one version or, for None, in any."""
    names_of = version_namer(file.names)
    wanted = None if version is None else in_version(file.position(version))
    return (
        Match(subject, predicate, value, graph, names_of(version_bits))
        for subject, predicate, value, graph, version_bits in rows(select(file, pattern, wanted))
    )


def changes(file: ArchiveFile, pattern: Pattern, steps: Sequence[PositionPair]) -> Iterator[Change]:
    """What these steps add and delete, in the order of the triples, and for each triple in that of the steps."""

    @lru_cache(_CACHED_VERSION_SETS)
    def events_of(version_bits: int) -> list[tuple[str, str, str]]:
        """The `old`, `new` and `change` of each step that changes a triple with these versions."""
        events = []
        for old, new in steps:
            in_old = version_bits >> old & 1
            in_new = version_bits >> new & 1
            if in_old != in_new:
                events.append((file.names[old], file.names[new], "added" if in_new else "deleted"))
        return events

    changed_rows = rows(select(file, pattern, events_of))
    return (
        Change._make((old, new, change, subject, predicate, value, graph))
        for subject, predicate, value, graph, version_bits in changed_rows
        for old, new, change in events_of(version_bits)
    )


def patch(file: ArchiveFile, pattern: Pattern, steps: Sequence[PositionPair]) -> Iterator[bytes]:
    """The changes as RDF Patch, with a transaction for each step.

    Deletions come first, since a store may take two spellings of a literal for one.
    """

    def difference(present: int, absent: int) -> Iterator[pa.RecordBatch]:
        """The triples that are in the version at `present`, and not in that at `absent`."""
        return select(file, pattern, lambda bits: bits >> present & 1 and not bits >> absent & 1)

    for old, new in steps:
        deleted = difference(old, new)
        added = difference(new, old)
        yield b"TX .\n"
        yield from (with_lasting_labels(lines(batch, b"D")) for batch in deleted)
        yield from (with_lasting_labels(lines(batch, b"A")) for batch in added)
        yield b"TC .\n"


def patch_of_additions(chunks: Iterator[bytes]) -> Iterator[bytes]:
    """An RDF Patch that adds these lines."""
    yield b"TX .\n"
    for chunk in filter(None, chunks):
        yield with_lasting_labels(b"A " + chunk[:-1].replace(b"\n", b"\nA ") + b"\n")
    yield b"TC .\n"


def _version_store(file: ArchiveFile, sparql: str, prefixes: dict[str, str], *added_columns: str) -> "VersionStore":
    """A store for the query, whose variables must not have the names of the columns that its answers will get."""
    from ...loader.archive.sparql import VersionStore  # only SPARQL needs the slow import of an RDF store

    store = VersionStore(file, sparql, prefixes)
    clashes = set(store.columns) & set(added_columns)
    if clashes:
        raise UsageError(f"The answers get a column {min(clashes)!r} of their own. Rename that variable in the query.")
    return store


def answers(file: ArchiveFile, sparql: str, prefixes: dict[str, str], version: str | None) -> Rows[dict[str, Any]]:
    """A query's answers in one version; or, for None, each distinct answer of any version, with its `versions`."""
    if version is not None:
        store = _version_store(file, sparql, prefixes)
        found = Rows(dict(zip(store.columns, row, strict=True)) for row in store.answers(file.position(version)))
        return with_schema(found, _text_columns(*store.columns))
    store = _version_store(file, sparql, prefixes, "versions")
    versions_of_answer: dict[tuple[Any, ...], int] = defaultdict(int)
    for position in range(len(file.names)):
        for row in store.answers(position):
            versions_of_answer[row] |= 1 << position
    names_of = version_namer(file.names)
    found = Rows(
        dict(zip(store.columns, row, strict=True), versions=names_of(version_bits))
        for row, version_bits in versions_of_answer.items()
    )
    return with_schema(found, _text_columns(*store.columns).append(pa.field("versions", pa.list_(pa.string()))))


def changed_answers(
    file: ArchiveFile, sparql: str, prefixes: dict[str, str], steps: Sequence[PositionPair]
) -> Rows[dict[str, Any]]:
    """The answers that each step deletes and adds, with repeats. Each step must start where the one before ends."""
    store = _version_store(file, sparql, prefixes, "old", "new", "change")
    changed = with_schema(Rows[dict[str, Any]](), _text_columns("old", "new", "change", *store.columns))
    if not steps:
        return changed
    start, _ = steps[0]
    before = Counter(store.answers(start))
    for old, new in steps:
        after = Counter(store.answers(new))
        for change, difference in (("deleted", before - after), ("added", after - before)):
            event = {"old": file.names[old], "new": file.names[new], "change": change}
            changed += [event | dict(zip(store.columns, row, strict=True)) for row in difference.elements()]
        before = after
    return changed


def _text_columns(*names: str) -> pa.Schema:
    return pa.schema([(name, pa.string()) for name in names])
