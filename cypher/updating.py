"""Takes a graph from one list of versions to another, in an order that is safe to interrupt anywhere.

1. Mark the graph as unfinished. If it already was, clear the half-written versions and diffs.
2. Grow the diagram to hold the new sets too.
3. Write the new counts and diffs where no query looks.
4. Publish, in one small transaction.
5. Remove what only the replaced versions needed, and clear the mark.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import asdict
from itertools import pairwise
from typing import Any

import numpy as np

from ..algebra.arrays import Array, largest_first
from ..algebra.diff import BOTTOM
from ..algebra.family import Family
from .lock import Writer
from .nodes import positions
from .queries import statements
from .records import NewVersion, Step, Version, diff_key
from .shape import Links, Shape, ShapeCache
from .stored_diagram import BATCH, StoredDiagram, chunks

RANKED_SETS = 1000  # sets.cypher has the same number
_CYPHER = statements("versions")


def unfinished_task(writer: Writer) -> str | None:
    """What a command was doing to the graph when it was interrupted."""
    return next((row["task"] for row in writer.read(statements("store")["unfinished"])), None)


def published_diffs(writer: Writer) -> set[int]:
    return {row["diff"] for row in writer.read(_CYPHER["steps"])} - {None}


def update(
    writer: Writer,
    cache: ShapeCache,
    task: str,
    before: Sequence[Version],
    after: Sequence[Version],
    new: Sequence[NewVersion] = (),
    steps: Iterable[Step] = (),
    *,
    imported: Shape | None = None,
    distrust: bool = False,
) -> None:
    """`new` and `steps` hold what `after` needs and is not yet stored. `imported` is known to be in the database."""
    interrupted = distrust or (imported is None and unfinished_task(writer) is not None)
    writer.write(statements("store")["mark"], task=task)
    stored = StoredDiagram(writer)
    if interrupted:
        _drop_unpublished(writer, stored)
    if distrust:
        stored.drop_repeated_edges()
    with writer.progress.stage("Ordering the sets"):
        shape = imported or (None if distrust else cache.get(v.key for v in before)) or _published_shape(stored)
        held = stored.read_links() if interrupted else shape.links(bottom=bool(before or imported))
        shape = shape.with_sets([one.lattice._family for one in new])
    held = stored.reshape(held, shape, bottom=bool(before or after))
    for one in new:
        _write_counts(writer, stored, one)
    links = [_write_diff(writer, stored, step) for step in steps]
    stale_diffs = published_diffs(writer) - {diff_key(writer.graph, *pair) for pair in pairwise(after)}
    _publish(writer, after, [one.version for one in new], links)
    retired = {version.key for version in before} - {version.key for version in after}
    if retired or stale_diffs:
        _drop_unpublished(writer, stored)
    if retired:
        shape = _shrink(stored, held, shape, bottom=bool(after))
    if retired or interrupted:
        stored.drop_unused_properties()
    cache.put((version.key for version in after), shape)
    writer.write(statements("store")["mark" if after else "forget"], task=None)


def _published_shape(stored: StoredDiagram) -> Shape:
    family = stored.read_family()
    return Shape.of(family.take(np.flatnonzero(positions(family.ids, stored.unused()) < 0)))


def _shrink(stored: StoredDiagram, held: Links, shape: Shape, *, bottom: bool) -> Shape:
    if len(unused := stored.unused()):
        shape = shape.without(unused)
    stored.reshape(held, shape, bottom=bottom)
    return shape


def _drop_unpublished(writer: Writer, stored: StoredDiagram) -> None:
    diffs = list(published_diffs(writer))
    with writer.progress.stage("Clearing what no version uses", len(stored.nodes)) as advance:
        while writer.write(_CYPHER["drop_pending_counts"])[0]["dropped"]:
            pass
        writer.write(_CYPHER["drop_pending"])
        for chunk in chunks(stored.nodes, 10_000):
            writer.write(_CYPHER["drop_stale_moves"], nodes=chunk, diffs=diffs)
            advance(len(chunk))


def _batches(count: int, rows: Callable[[slice], Iterable[Sequence[Any]]]) -> Iterator[tuple[list[Any], int]]:
    for start in range(0, count, BATCH // 2):
        batch = list(map(list, rows(slice(start, start + BATCH // 2))))
        yield batch, len(batch)


def _columns(*columns: Array) -> Iterator[tuple[list[Any], int]]:
    """Rows in the order of the first column's nodes, which is that of their records on disk."""
    order = np.argsort(columns[0])
    return _batches(len(order), lambda part: zip(*(column[order[part]].tolist() for column in columns), strict=True))


def _write_counts(writer: Writer, stored: StoredDiagram, new: NewVersion) -> None:
    family, counts = new.lattice._family, new.lattice.counts
    version = writer.write(_CYPHER["add_pending"], key=new.version.key)[0]["node"]
    largest = largest_first(counts, RANKED_SETS, lambda rows: [family.ids[rows]])
    ranks = np.full(len(counts), None)
    ranks[largest] = range(1, len(largest) + 1)
    subjects, sets = family.totals(counts), np.bincount(family.members, minlength=len(family.properties))
    used = np.flatnonzero(sets)
    properties = np.array([stored.property_nodes[family.properties[number]] for number in used], np.int64)
    with writer.progress.stage(f"Writing the counts of {new.version.name}", len(counts) + len(used)) as advance:
        held = _columns(stored.nodes_of(family.ids), counts, ranks)
        writer.write_batches(_CYPHER["add_counts"], held, advance, version=version)
        uses = _columns(properties, subjects[used], sets[used])
        writer.write_batches(_CYPHER["add_uses"], uses, advance, version=version)


def _write_diff(writer: Writer, stored: StoredDiagram, step: Step) -> dict[str, Any]:
    diff, key = step.diff, diff_key(writer.graph, step.old, step.new)
    nodes = np.append(stored.nodes_of(diff._family.ids), stored.bottom)
    stays, ranked = diff._source == diff._target, diff._ranked()

    def moves(part: slice) -> Iterator[list[Any]]:
        for rank, i in enumerate(ranked[part].tolist(), part.start + 1):
            a, b = diff._source[i], diff._target[i]
            yield [int(nodes[a]), int(nodes[b]), int(diff._counts[i]), rank, *_adds_and_drops(diff._family, a, b)]

    names = {"from": step.old.name, "to": step.new.name, "diff": key}
    with writer.progress.stage(f"Writing the diff to {step.new.name}", len(stays)) as advance:
        writer.write_batches(
            _CYPHER["add_stays"], _columns(nodes[diff._source[stays]], diff._counts[stays]), advance, **names
        )
        writer.write_batches(_CYPHER["add_moves"], _batches(len(ranked), moves), advance, **names)
    figures: dict[str, Any] = {name: getattr(diff, name) for name in ("stayed", "moved", "created", "deleted")}
    figures |= {"diff": key, "pairs": len(ranked), "renamed": [one.subjects for one in step.renamed]}
    figures |= {"renamed_from": [one.old for one in step.renamed], "renamed_to": [one.new for one in step.renamed]}
    return {"old": step.old.key, "new": step.new.key, "figures": figures}


def _adds_and_drops(family: Family, source: int, target: int) -> tuple[list[str] | None, list[str] | None]:
    if BOTTOM in (source, target):
        return None, None
    old, new = set(family[source]), set(family[target])
    return sorted(new - old), sorted(old - new)


def _publish(writer: Writer, after: Sequence[Version], new: Sequence[Version], links: list[dict[str, Any]]) -> None:
    keys = [version.key for version in after]
    writer.write_together(
        [
            (_CYPHER["unlink"], {"diffs": [diff_key(writer.graph, *pair) for pair in pairwise(after)]}),
            (_CYPHER["retire"], {"keys": keys}),
            (_CYPHER["reveal"], {"versions": list(map(asdict, new))}),
            (_CYPHER["number"], {"keys": keys}),
            (_CYPHER["link"], {"steps": links}),
        ]
    )
