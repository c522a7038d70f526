"""Takes a graph from one list of versions to another, in an order that is safe to interrupt anywhere.

1. Mark the graph as unfinished. If it already was, clear the half-written versions and diffs.
2. Grow the diagram to hold the new sets too.
3. Stage the new counts and diffs, which readers cannot see until they are published.
4. Publish, in one small transaction.
5. Remove what only the replaced versions needed, and clear the mark.
"""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from itertools import pairwise

from ..database.lock import Writer
from ..diagram.batches import chunks
from ..diagram.set_diagram import DiagramCache, Links, SetDiagram, sets_except
from ..diagram.stored import StoredDiagram
from ..queries import statements
from .reader import GraphReader
from .records import NewForecast, NewVersion, Version, VersionDiff, diff_key
from .staging import write_counts, write_diff, write_predictions

_CYPHER = statements("versions")
_NODES_PER_SWEEP = 10_000


def unfinished_task(writer: Writer) -> str | None:
    """What a command was doing to the graph when it was interrupted, or None if none was."""
    rows = writer.read(statements("store")["unfinished"])
    return rows[0]["task"] if rows else None


def published_diffs(writer: Writer) -> set[int]:
    """The keys of the diffs that the graph's NEXT relationships publish."""
    return {row["diff"] for row in writer.read(_CYPHER["steps"])} - {None}


@dataclass(frozen=True, kw_only=True)
class GraphChange:
    """What a graph is to hold, and the parts of that which are not yet stored."""

    task: str  # what the command is doing, which stays on the graph if it is interrupted
    versions: Sequence[Version]  # all that the graph is to have, in order
    new_versions: Sequence[NewVersion] = ()
    new_diffs: Sequence[VersionDiff] = ()
    new_forecast: NewForecast | None = None
    dropped_forecast: str | None = None


def update(writer: Writer, cache: DiagramCache, change: GraphChange) -> None:
    """Make a change, after clearing up whatever an interrupted command left."""
    was_interrupted = unfinished_task(writer) is not None
    run = _Update(writer, change)
    if was_interrupted:
        run.drop_unpublished()
    with writer.progress.stage("Ordering the sets"):
        diagram = cache.get(run.old_keys) or run.published_diagram()
        # After an interruption, Neo4j may hold more or fewer edges than the published diagram has.
        links = run.stored.read_links() if was_interrupted else diagram.links(bottom=bool(run.old_keys))
        diagram = diagram.with_sets([new.lattice.family for new in change.new_versions])
    links = run.stored.reshape(links, diagram, bottom=bool(run.old_keys or run.new_keys))
    for new in change.new_versions:
        write_counts(writer, run.stored, new)
    run.publish()
    run.finish(cache, diagram, links, drop_properties=was_interrupted)


def finish_import(writer: Writer, cache: DiagramCache, change: GraphChange, diagram: SetDiagram) -> None:
    """Make a graph's first change, for which the bulk importer has just written this diagram and the counts."""
    run = _Update(writer, change)
    run.publish()
    run.finish(cache, diagram, diagram.links(), drop_properties=False)


def repair(writer: Writer, cache: DiagramCache, versions: Sequence[Version]) -> None:
    """Work the diagram out anew from the published sets, trusting neither the cache nor the stored edges."""
    run = _Update(writer, GraphChange(task="repair", versions=versions))
    run.drop_unpublished()
    run.stored.drop_repeated_edges()
    with writer.progress.stage("Ordering the sets"):
        diagram = run.published_diagram()
        links = run.stored.read_links()
    links = run.stored.reshape(links, diagram, bottom=bool(run.new_keys))
    run.publish()
    run.finish(cache, diagram, links, drop_properties=True)


def _details(version: Version) -> dict[str, str | None]:
    """What may change about a version while its sets stay the same."""
    return {"date": version.date, "profile": version.profile, "class_property": version.class_property}


class _Update:
    """The steps that every change shares. Making one marks the graph as unfinished, and `finish` clears the mark."""

    def __init__(self, writer: Writer, change: GraphChange) -> None:
        self._writer = writer
        self._change = change
        reader = GraphReader(writer.database, writer.graph)
        saved = reader.forecasts()
        self._new_forecasts = [change.new_forecast.forecast] if change.new_forecast else []
        self._forecasts = [forecast for forecast in saved if forecast.name != change.dropped_forecast]
        self._forecasts += self._new_forecasts
        # The keys of the versions and forecasts whose sets the diagram holds, before the change and after it.
        self.old_keys = {version.key for version in reader.versions()} | {forecast.key for forecast in saved}
        self.new_keys = {version.key for version in change.versions} | {forecast.key for forecast in self._forecasts}
        writer.write(statements("store")["mark"], task=change.task)
        self.stored = StoredDiagram(writer)

    def published_diagram(self) -> SetDiagram:
        """The diagram of the stored sets that a published version or forecast has."""
        return SetDiagram.of(sets_except(self.stored.read_family(), self.stored.unused_ids()))

    def drop_unpublished(self) -> None:
        """Delete the counts and diffs that belong to no published version."""
        writer = self._writer
        diffs = list(published_diffs(writer))
        with writer.progress.stage("Clearing what no version uses", len(self.stored.nodes)) as advance:
            writer.drop_all(_CYPHER["drop_pending_counts"])
            writer.write(_CYPHER["drop_pending"])
            for chunk in chunks(self.stored.nodes, _NODES_PER_SWEEP):
                writer.write(_CYPHER["drop_stale_moves"], nodes=chunk, diffs=diffs)
                advance(len(chunk))

    def publish(self) -> None:
        """Stage the forecast and the diffs, show the change in one transaction, and delete the counts it replaced."""
        writer = self._writer
        change = self._change
        if change.new_forecast:
            write_predictions(writer, self.stored, change.new_forecast)
        staged_diffs = [write_diff(writer, self.stored, diff) for diff in change.new_diffs]
        diff_keys = [diff_key(writer.graph, old, new) for old, new in pairwise(change.versions)]
        stale_diffs = published_diffs(writer) - set(diff_keys)
        version_keys = [version.key for version in change.versions]
        writer.write_together(
            [
                (_CYPHER["unlink"], {"diffs": diff_keys}),
                (_CYPHER["retire"], {"keys": version_keys}),
                (_CYPHER["reveal"], {"versions": [asdict(new.version) for new in change.new_versions]}),
                (_CYPHER["retire_forecasts"], {"keys": [forecast.key for forecast in self._forecasts]}),
                (_CYPHER["reveal_forecasts"], {"forecasts": [asdict(forecast) for forecast in self._new_forecasts]}),
                (_CYPHER["number"], {"keys": version_keys, "details": list(map(_details, change.versions))}),
                (_CYPHER["link"], {"steps": staged_diffs}),
            ]
        )
        if stale_diffs or self.old_keys - self.new_keys:
            self.drop_unpublished()

    def finish(self, cache: DiagramCache, diagram: SetDiagram, links: Links, *, drop_properties: bool) -> None:
        """Delete the sets that only retired versions had, cache the diagram, and clear the mark.

        `links` is what Neo4j holds now. `drop_properties` looks for unused properties even if nothing was retired.
        """
        retired = self.old_keys - self.new_keys
        if retired:
            unused = self.stored.unused_ids()
            if len(unused):
                diagram = diagram.without(unused)
            self.stored.reshape(links, diagram, bottom=bool(self.new_keys))
        if retired or drop_properties:
            self.stored.drop_unused_properties()
        cache.put(self.new_keys, diagram)
        # The mark is a property of the graph's own node, which goes altogether once the graph is empty.
        self._writer.write(statements("store")["mark" if self.new_keys else "forget"], task=None)
