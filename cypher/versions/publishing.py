"""Takes a graph from one list of versions to another, in an order that is safe to interrupt anywhere.

1. Mark the graph as unfinished. If it already was, clear the half-written versions and diffs.
2. Grow the diagram to hold the new sets too.
3. Stage the new counts, classes, diffs and findings, which readers cannot see until they are published.
4. Publish, in one small transaction.
5. Remove what only the replaced versions needed, and rename the sets whose commonest class changed.
6. Take the caller's last step, which stores the values' profile and the forecast, and clear the mark.
"""

from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass
from functools import lru_cache
from itertools import pairwise

from ...base.errors import StoreError
from ...base.home import PROFILE_FORMAT, STATEMENTS_FORMAT
from ...base.versions import Version
from ..database.connection import Row
from ..database.lock import Writer
from ..diagram.batches import chunks
from ..diagram.set_diagram import DiagramCache, Links, SetDiagram
from ..diagram.stored import StoredDiagram
from ..queries import statements
from . import auto_forecast
from .classes import ProfileReader, classes_match, write_classes
from .findings import published_reviews, write_findings
from .overview import write_overview
from .reader import GraphReader
from .records import NewForecast, NewVersion, StepReview, VersionDiff, diff_key, review_key
from .set_names import SetNames
from .staging import drop_pending, vote_values, write_counts, write_diff, write_predictions

_CYPHER = statements("versions")
_FINDINGS = statements("findings")
_NODES_PER_SWEEP = 10_000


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
    new_reviews: Sequence[StepReview] = ()
    wrong_classes: Sequence[Version] = ()  # whose classes are written anew, although their profiles stay
    new_forecast: NewForecast | None = None
    dropped_forecast: str | None = None
    last_step: Callable[[], None] = lambda: None  # runs once all is published, while the graph is still marked


def update(writer: Writer, cache: DiagramCache, read_profile: ProfileReader, change: GraphChange) -> None:
    """Make a change, after clearing up whatever an interrupted command left."""
    was_interrupted = GraphReader(writer.database, writer.graph).unfinished_task() is not None
    run = _Update(writer, read_profile, change)
    if was_interrupted:
        run.drop_unpublished()
    with writer.progress.stage("Ordering the sets"):
        diagram = cache.get(run.old_keys) or run.published_diagram()
        # After an interruption, Neo4j may hold more or fewer edges than the published diagram has.
        links = run.stored.read_links() if was_interrupted else diagram.links(bottom=bool(run.old_keys))
        diagram = diagram.with_sets([new.lattice.family for new in change.new_versions])
        names = run.set_names(diagram, trust_stored=not was_interrupted)
    links = run.stored.reshape(links, diagram, bottom=bool(run.old_keys or run.new_keys), leads=names.leads)
    for new in change.new_versions:
        write_counts(writer, run.stored, new)
    run.publish()
    run.finish(cache, diagram, links, names, drop_properties=was_interrupted)


def finish_import(
    writer: Writer, cache: DiagramCache, read_profile: ProfileReader, change: GraphChange, diagram: SetDiagram
) -> None:
    """Make a graph's first change, for which the bulk importer has just written this diagram and the counts."""
    run = _Update(writer, read_profile, change)
    run.publish()
    run.finish(cache, diagram, diagram.links(), None, drop_properties=False)


def repair(
    writer: Writer,
    cache: DiagramCache,
    read_profile: ProfileReader,
    versions: Sequence[Version],
    reviews: Sequence[StepReview],
) -> None:
    """Work the diagram out anew from the published sets, and the classes and the sets' names from the profiles.

    Neither the cache nor the stored edges are trusted. `reviews` are the findings to store anew.
    """
    wrong_classes = with_wrong_classes(writer, read_profile, versions)
    change = GraphChange(task="repair", versions=versions, new_reviews=reviews, wrong_classes=wrong_classes)
    run = _Update(writer, read_profile, change)
    run.drop_unpublished()
    run.stored.drop_repeated_edges()
    with writer.progress.stage("Ordering the sets"):
        diagram = run.published_diagram()
        links = run.stored.read_links()
        names = run.set_names(diagram, trust_stored=False)
    links = run.stored.reshape(links, diagram, bottom=bool(run.new_keys))
    run.publish()
    run.finish(cache, diagram, links, names, drop_properties=True)


def with_wrong_classes(writer: Writer, read_profile: ProfileReader, versions: Sequence[Version]) -> list[Version]:
    """The published versions whose classes in Neo4j differ from their profiles, as far as those can be read."""
    profiles = ((version, read_profile(version)) for version in versions if version.profile is not None)
    return [version for version, profile in profiles if profile and not classes_match(writer, version, profile)]


def _details(version: Version) -> Row:
    """What may change about a version while its sets stay the same."""
    names = ("date", "profile", "class_property", "statements", "kept", "reading", "source", "skipped")
    return {name: getattr(version, name) for name in names}


class _Update:
    """The steps that every change shares. Making one marks the graph as unfinished, and `finish` clears the mark."""

    def __init__(self, writer: Writer, read_profile: ProfileReader, change: GraphChange) -> None:
        self._writer = writer
        self._read_profile = lru_cache(maxsize=2)(read_profile)  # most loads need the new one and the one before
        self._change = change
        reader = GraphReader(writer.database, writer.graph)
        self._old_versions = reader.versions()
        saved = reader.forecasts()
        self._forecasts = [forecast for forecast in saved if forecast.name != change.dropped_forecast]
        if change.new_forecast:
            self._forecasts.append(change.new_forecast.forecast)
        # The keys of the versions and forecasts whose sets the diagram holds, before the change and after it.
        self.old_keys = {version.key for version in self._old_versions} | {forecast.key for forecast in saved}
        self.new_keys = {version.key for version in change.versions} | {forecast.key for forecast in self._forecasts}
        steps: list[tuple[str, Row]] = [(statements("store")["mark"], {"task": change.task})]
        if self._profiled_only_in(change.versions, self._old_versions):
            steps.append((statements("store")["raise_format"], {"format": PROFILE_FORMAT}))
        if any(version.statements for version in change.versions):
            steps.append((statements("store")["raise_format"], {"format": STATEMENTS_FORMAT}))
        writer.write_together(steps)
        self.stored = StoredDiagram(writer)

    def published_diagram(self) -> SetDiagram:
        """The diagram of the stored sets that a published version or forecast has."""
        return SetDiagram.of_all_but(self.stored.read_family(), self.stored.unused_ids())

    def set_names(self, diagram: SetDiagram, *, trust_stored: bool) -> SetNames:
        """The names of the diagram's sets after the change. Without `trust_stored`, every stored name is in doubt."""
        old = self._old_versions if trust_stored else None
        return SetNames(self.stored, diagram.family, old, self._change.versions, self._read_profile)

    def drop_unpublished(self) -> None:
        """Delete the counts, classes, diffs and findings that belong to no published version."""
        writer = self._writer
        diffs = list(published_diffs(writer))
        with writer.progress.stage("Clearing what no version uses", len(self.stored.nodes)) as advance:
            drop_pending(writer)
            writer.drop_all(_FINDINGS["drop_pending_rows"])
            writer.write(_FINDINGS["drop_pending"])
            for chunk in chunks(self.stored.nodes, _NODES_PER_SWEEP):
                writer.write(_CYPHER["drop_stale_moves"], nodes=chunk, diffs=diffs)
                advance(len(chunk))

    def publish(self) -> None:
        """Stage all that is not yet staged, show the change in one transaction, and delete what it replaced."""
        writer = self._writer
        change = self._change
        staged_forecasts = []
        if change.new_forecast:
            write_predictions(writer, self.stored, change.new_forecast)
            staged_forecasts.append(asdict(change.new_forecast.forecast) | vote_values(change.new_forecast.predictor))
        losing_classes = self._profiled_only_in(self._old_versions, change.versions)
        staged_classes = list(map(self._stage_classes, self._profiled_only_in(change.versions, self._old_versions)))
        staged_diffs = [write_diff(writer, self.stored, diff) for diff in change.new_diffs]
        staged_reviews = [write_findings(writer, step) for step in change.new_reviews]
        losing_findings = self._with_stale_findings()
        diff_keys = [diff_key(writer.graph, old, new) for old, new in pairwise(change.versions)]
        stale_diffs = published_diffs(writer) - set(diff_keys)
        version_keys = [version.key for version in change.versions]
        with writer.progress.stage("Publishing"):
            writer.write_together(
                [
                    (_FINDINGS["retire"], {"keys": losing_findings}),
                    (_CYPHER["unlink"], {"diffs": diff_keys}),
                    (_CYPHER["retire_classes"], {"keys": [version.key for version in losing_classes]}),
                    (_CYPHER["retire"], {"keys": version_keys}),
                    (_CYPHER["reveal"], {"versions": [asdict(new.version) for new in change.new_versions]}),
                    (_CYPHER["reveal_classes"], {"versions": staged_classes}),
                    (_CYPHER["retire_forecasts"], {"keys": [forecast.key for forecast in self._forecasts]}),
                    (_CYPHER["reveal_forecasts"], {"forecasts": staged_forecasts}),
                    auto_forecast.retiring(kept_key=auto_forecast.key_of(change.versions)),
                    (_CYPHER["number"], {"keys": version_keys, "details": list(map(_details, change.versions))}),
                    (_CYPHER["link"], {"steps": staged_diffs}),
                    (_FINDINGS["reveal"], {"reviews": staged_reviews}),
                ]
            )
        if stale_diffs or losing_classes or losing_findings or self.old_keys - self.new_keys:
            self.drop_unpublished()
        else:
            drop_pending(writer)  # a default forecast that is out of date, or was only half written

    def _with_stale_findings(self) -> list[str]:
        """The keys of the versions whose published findings no longer hold, or are written anew."""
        holding = {review_key(old, new) for old, new in pairwise(self._change.versions)}
        holding -= {review_key(step.old, step.new) for step in self._change.new_reviews}
        published = published_reviews(self._writer.database, self._writer.graph)
        return [row["version"] for key, row in published.items() if key not in holding]

    def _profiled_only_in(self, versions: Sequence[Version], others: Sequence[Version]) -> list[Version]:
        """The versions whose classes are not also those of one of the `others`. Wrong classes are nobody's."""
        shared = {(other.key, other.profile) for other in others if other not in self._change.wrong_classes}
        return [version for version in versions if version.profile and (version.key, version.profile) not in shared]

    def _stage_classes(self, version: Version) -> Row:
        """Returns what the statement `reveal_classes` needs to publish them."""
        profile = self._read_profile(version)
        if profile is None:
            raise StoreError(f"The profile of version {version.name} cannot be read from the home. Load it again.")
        write_classes(self._writer, self.stored, version, profile)
        return {"name": version.name, "classes": len(profile.tables.classes)}

    def finish(
        self, cache: DiagramCache, diagram: SetDiagram, links: Links, names: SetNames | None, *, drop_properties: bool
    ) -> None:
        """Delete the sets that only retired versions had, rename the others, cache the diagram, and clear the mark.

        `links` is what Neo4j holds now. `drop_properties` looks for unused properties even if nothing was retired.
        """
        retired = self.old_keys - self.new_keys
        if retired:
            unused = self.stored.unused_ids()
            if len(unused):
                diagram = SetDiagram.of_all_but(diagram.family, unused)
            self.stored.reshape(links, diagram, bottom=bool(self.new_keys))
        if retired or drop_properties:
            self.stored.drop_unused_properties()
        if names is not None:
            names.write(self._writer)
        with self._writer.progress.stage("Keeping a copy of the diagram"):
            write_overview(self._writer, self._change.versions)
            cache.put(self.new_keys, diagram)
        self._change.last_step()
        # The mark is a property of the graph's own node, which goes altogether once the graph is empty.
        self._writer.write(statements("store")["mark" if self.new_keys else "forget"], task=None)
