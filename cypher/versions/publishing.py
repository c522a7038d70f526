"""Takes a graph from one list of versions to another, in an order that is safe to interrupt anywhere.

1. Mark the graph as unfinished. If it already was, clear the half-written versions and diffs.
2. Grow the diagram to hold the new sets too.
3. Write the new counts and diffs where no query looks.
4. Publish, in one small transaction.
5. Remove what only the replaced versions needed, and clear the mark.
"""

from collections.abc import Iterable, Sequence
from dataclasses import asdict
from itertools import pairwise
from typing import Any

import numpy as np

from ..database.lock import Writer
from ..diagram.nodes import positions
from ..diagram.set_diagram import DiagramCache, Links, SetDiagram
from ..diagram.stored import StoredDiagram, chunks
from ..queries import statements
from .reader import GraphReader
from .records import NewForecast, NewVersion, SavedForecast, Version, VersionDiff, diff_key
from .staging import write_counts, write_diff, write_predictions

_CYPHER = statements("versions")


def unfinished_task(writer: Writer) -> str | None:
    """What a command was doing to the graph when it was interrupted."""
    return next((row["task"] for row in writer.read(statements("store")["unfinished"])), None)


def published_diffs(writer: Writer) -> set[int]:
    return {row["diff"] for row in writer.read(_CYPHER["steps"])} - {None}


def update(
    writer: Writer,
    cache: DiagramCache,
    task: str,
    before: Sequence[Version],
    after: Sequence[Version],
    new: Sequence[NewVersion] = (),
    steps: Iterable[VersionDiff] = (),
    *,
    new_forecast: NewForecast | None = None,
    drop_forecast: str | None = None,
    imported: SetDiagram | None = None,
    distrust: bool = False,
) -> None:
    """`new` and `steps` hold what `after` needs and is not yet stored.

    `imported` is a shape that the importer has just written, along with the counts of `new`.
    """
    interrupted = distrust or (imported is None and unfinished_task(writer) is not None)
    saved = GraphReader(writer.database, writer.graph).forecasts()
    added = [new_forecast.forecast] if new_forecast else []
    forecasts = [one for one in saved if one.name != drop_forecast] + added
    old_keys, new_keys = (
        {v.key for v in before} | {f.key for f in saved},
        {v.key for v in after} | {f.key for f in forecasts},
    )
    writer.write(statements("store")["mark"], task=task)
    stored = StoredDiagram(writer)
    if interrupted:
        _drop_unpublished(writer, stored)
    if distrust:
        stored.drop_repeated_edges()
    with writer.progress.stage("Ordering the sets"):
        shape = imported or (None if distrust else cache.get(old_keys)) or _published_shape(stored)
        held = stored.read_links() if interrupted else shape.links(bottom=bool(old_keys or imported))
        shape = shape if imported else shape.with_sets([one.lattice.family for one in new])
    if not imported:
        held = stored.reshape(held, shape, bottom=bool(old_keys or new_keys))
    for one in () if imported else new:
        write_counts(writer, stored, one)
    if new_forecast:
        write_predictions(writer, stored, new_forecast)
    links = [write_diff(writer, stored, step) for step in steps]
    stale_diffs = published_diffs(writer) - {diff_key(writer.graph, *pair) for pair in pairwise(after)}
    _publish(writer, after, [one.version for one in new], links, forecasts, added)
    retired = old_keys - new_keys
    if retired or stale_diffs:
        _drop_unpublished(writer, stored)
    if retired:
        shape = _shrink(stored, held, shape, bottom=bool(new_keys))
    if retired or interrupted:
        stored.drop_unused_properties()
    cache.put(new_keys, shape)
    writer.write(statements("store")["mark" if new_keys else "forget"], task=None)


def _published_shape(stored: StoredDiagram) -> SetDiagram:
    family = stored.read_family()
    return SetDiagram.of(family.take(np.flatnonzero(positions(family.ids, stored.unused()) < 0)))


def _shrink(stored: StoredDiagram, held: Links, shape: SetDiagram, *, bottom: bool) -> SetDiagram:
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


def _publish(
    writer: Writer,
    after: Sequence[Version],
    new: Sequence[Version],
    links: list[dict[str, Any]],
    forecasts: Sequence[SavedForecast],
    new_forecasts: Sequence[SavedForecast],
) -> None:
    keys = [version.key for version in after]
    writer.write_together(
        [
            (_CYPHER["unlink"], {"diffs": [diff_key(writer.graph, *pair) for pair in pairwise(after)]}),
            (_CYPHER["retire"], {"keys": keys}),
            (_CYPHER["reveal"], {"versions": list(map(asdict, new))}),
            (_CYPHER["retire_forecasts"], {"keys": [forecast.key for forecast in forecasts]}),
            (_CYPHER["reveal_forecasts"], {"forecasts": list(map(asdict, new_forecasts))}),
            (_CYPHER["number"], {"keys": keys, "dates": [version.date for version in after]}),
            (_CYPHER["link"], {"steps": links}),
        ]
    )
