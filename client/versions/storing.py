"""Puts extracted versions into a graph and takes versions out, with their extents and diffs, under the write lock."""

from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from ...base.errors import UsageError
from ...base.home import PROFILE_FORMAT, STATEMENTS_FORMAT
from ...base.versions import Version
from ...cypher.database.lock import Writer
from ...cypher.versions import publishing
from ...cypher.versions.findings import first_rows
from ...cypher.versions.import_files import FirstLoad
from ...cypher.versions.publishing import GraphChange
from ...cypher.versions.records import NewVersion, StepReview, VersionDiff, diff_key, review_key
from ...loader.extents.files import Extents
from ...loader.kept.files import Kept, KeptStatements
from ...loader.set_kinds import SetKind
from ...review.comparing import Means, Side
from ...review.settings import Settings
from ...review.versioning import bump_of
from ..graph.diagram_cache import HomeDiagramCache
from ..graph.stored_graph import StoredGraph
from ..inputs.version_order import order_versions
from ..results.versions import Loaded
from .extents import compare_versions, side_at_home
from .forecasts import default as default_forecast
from .kept.pruning import drop_files
from .kept.reloading import Outcome, as_it_will_be, outcome_of


class Placement(NamedTuple):
    """Where a load's versions go, whether they may replace others, and the date that the user gave."""

    before: str | None
    after: str | None
    replace: bool
    date: str | None
    outdated: str | None = None  # a stored version that gives way to a later commit of its period

    def may_replace(self, name: str) -> bool:
        """Whether the version of this name may get other content."""
        return self.replace or name == self.outdated

    def order(self, graph: StoredGraph, stored: list[Version], names: list[str]) -> list[str]:
        """The names of all versions, once those of `names` have joined the stored ones."""
        for anchor in {self.before, self.after} - {None}:
            graph.find(anchor, stored)  # refuses a version that the graph lacks
        return order_versions([version.name for version in stored], names, before=self.before, after=self.after)


class Extracted(NamedTuple):
    """A version that has been read. Its files are still in the scratch folder."""

    version: Version
    extents: Extents
    statements: KeptStatements  # which has no files unless the version keeps some
    label: str  # what messages call its source
    triples: int  # as they stand in the source

    def read_sets(self) -> NewVersion:
        """The version with its sets and counts."""
        return NewVersion(self.version, self.extents.lattice())


class Imported(NamedTuple):
    """What the bulk importer wrote, and the task with which it marked the graph as unfinished."""

    task: str
    load: FirstLoad


class VersionWriter:
    """Changes a graph's list of versions. `memory` and `scratch` are for the joins that give the diffs."""

    def __init__(self, graph: StoredGraph, writer: Writer, memory: int, scratch: Path) -> None:
        self._graph = graph
        self._writer = writer
        self._means = Means(memory, scratch, graph.progress)
        self._outcomes: dict[str, Outcome] = {}  # by name, for the versions that are loaded again
        self._before = graph.reader.versions()
        self._unfinished_task = graph.reader.unfinished_task()

    def store(self, extracted: list[Extracted], placement: Placement, imported: Imported | None) -> list[Loaded]:
        """Store these versions, and say what became of each. Every refusal comes before the first write."""
        stored_keys = {version.key for version in self._before}
        new = [item for item in extracted if item.version.key not in stored_keys]
        extracted = [
            self._against_stored(item, replace_stored=placement.may_replace(item.version.name)) for item in extracted
        ]
        self._refuse_other_content([item for item in extracted if not placement.may_replace(item.version.name)])
        if self._before and self._before[0].kind != extracted[0].version.kind:
            raise SetKind.from_json(self._before[0].kind).refusal_of_another()

        after = self._versions_after(extracted, new, placement)
        diffs, reviews = self._missing_steps(after, extracted)
        with self._graph.progress.stage("Reading the new sets"):
            already_read = {read.version.key: read for read in imported.load.versions} if imported else {}
            new_versions = [already_read.get(item.version.key) or item.read_sets() for item in new]
        change = GraphChange(
            task="load",
            versions=after,
            new_diffs=diffs,
            new_reviews=reviews,
            new_versions=new_versions,
            last_step=self._store_derived,
        )
        by_name = {version.name: version for version in after}
        results = [Loaded(by_name[item.version.name], self._status(item.version, after)) for item in extracted]

        for item, result in zip(extracted, results, strict=True):
            if result.status == "restored" and item.version.profile != result.version.profile:
                raise UsageError(f"Version {item.version.name} has a profile. To restore it, leave out --no-profile.")

        if any(item.version.profile for item in extracted):
            self._graph.home.raise_format(PROFILE_FORMAT)
        if any(item.version.statements for item in extracted):
            self._graph.home.raise_format(STATEMENTS_FORMAT)
        for item, result in zip(extracted, results, strict=True):
            self._keep_extents(item, result)
            if self._has_new_statements(item):
                self._graph.statements(result.version).replace_with(item.statements)
        cache = HomeDiagramCache(self._graph.folder)
        # Another command may have had the lock between the import and now. The import's mark is then gone.
        if imported is not None and imported.task == self._unfinished_task:
            publishing.finish_import(self._writer, cache, self._graph.read_profile, change, imported.load.diagram)
        elif after != self._before or self._unfinished_task is not None:
            publishing.update(self._writer, cache, self._graph.read_profile, change)
        else:
            self._store_derived()  # which a graph of an earlier release lacks
        self._drop_unused_files(after)
        self._note_additions(after)
        if placement.outdated is not None:
            self._graph.progress.note(f"Version {placement.outdated} gave way to a later commit of its period.")
        if placement.before is None and placement.after is None:
            self._note_insertions(after)
        return results

    def remove(self, name: str) -> None:
        """Take a version out. If that was interrupted, it is finished although the version no longer shows."""
        task = f"remove {name}"
        if self._unfinished_task != task:
            self._graph.find(name, self._before)
        after = [version for version in self._before if version.name != name]
        diffs, reviews = self._missing_steps(after, [])
        change = GraphChange(
            task=task, versions=after, new_diffs=diffs, new_reviews=reviews, last_step=self._store_derived
        )
        publishing.update(self._writer, HomeDiagramCache(self._graph.folder), self._graph.read_profile, change)
        self._drop_unused_files(after)

    def _store_derived(self) -> None:
        from .kept.derived import store_missing  # DuckDB is slow to import

        store_missing(self._graph, self._writer)
        default_forecast.store_if_cheap(self._graph, self._writer)

    def _against_stored(self, item: Extracted, *, replace_stored: bool) -> Extracted:
        """Compare a version that is loaded again with the stored one. If that one's statements stay, it gets those."""
        read = item.version
        stored = next((version for version in self._before if _same_counts(version, read)), None)
        if stored is None:
            return item
        kept = Kept(item.statements, item.extents)
        outcome = outcome_of(self._graph, stored, read, kept, self._means, replace=replace_stored)
        self._outcomes[read.name] = outcome
        return item._replace(version=as_it_will_be(read, stored, outcome))

    def _has_new_statements(self, item: Extracted) -> bool:
        return bool(item.version.kept) and self._outcomes.get(item.version.name) is not Outcome.DROPPED

    def _is_other_content(self, read: Version) -> bool:
        """Whether a version's name is taken by one with other sets, another profile or other values."""
        is_taken = any(version.name == read.name for version in self._before)
        return is_taken and self._outcomes.get(read.name, Outcome.OTHER) is Outcome.OTHER

    def _refuse_other_content(self, extracted: list[Extracted]) -> None:
        taken = [item.version.name for item in extracted if self._is_other_content(item.version)]
        if taken:
            raise UsageError(
                f"The graph {self._graph.name!r} already has other content as version {', '.join(taken)}. "
                "Pass --replace to overwrite it, or choose another name with --version."
            )

    def _versions_after(self, extracted: list[Extracted], new: list[Extracted], placement: Placement) -> list[Version]:
        """All the versions that the graph will have, in order. A date that was given wins over a stored one."""
        stored = {version.name: version for version in self._before}
        versions = stored | {item.version.name: item.version for item in new}
        for read in (item.version for item in extracted):
            if read.profile is not None:
                kept = versions[read.name]
                versions[read.name] = replace(kept, profile=read.profile, class_property=read.class_property)
            if self._outcomes.get(read.name) is not Outcome.DROPPED:
                versions[read.name] = replace(read, date=versions[read.name].date)
        names = [item.version.name for item in extracted]
        for name in names:
            stored_date = stored[name].date if name in stored else None
            versions[name] = replace(versions[name], date=placement.date or stored_date or versions[name].date)
        order = placement.order(self._graph, self._before, names)
        return [versions[name] for name in order if name != placement.outdated or name in names]

    def _missing_steps(
        self, after: list[Version], extracted: list[Extracted]
    ) -> tuple[list[VersionDiff], list[StepReview]]:
        """The diffs of the consecutive versions that have none yet, and the findings of those and of changed content.

        Findings that an earlier release of kglattice did not store are left to `check --repair`: each takes a join.
        """
        graph = self._graph
        read = {item.version.key: item for item in extracted}
        sides = {version: self._side(version, read.get(version.key)) for version in after}
        published = publishing.published_diffs(self._writer)
        kept_before = {review_key(old, new): min(old.kept, new.kept) for old, new in pairwise(self._before)}
        diffs = []
        reviews = []
        for old, new in pairwise(after):
            lacks_diff = diff_key(graph.name, old, new) not in published
            is_stale = min(old.kept, new.kept) > kept_before.get(review_key(old, new), -1)
            pair = {old: sides[old], new: sides[new]}
            if lacks_diff or (is_stale and all(side.extents.is_whole() for side in pair.values())):
                diff, renamed, review, _ = compare_versions(graph, pair, self._means, Settings())
                reviews.append(StepReview(old, new, first_rows(review), bump_of(review.findings)))
                if lacks_diff:
                    diffs.append(VersionDiff(old, new, diff, renamed))
        return diffs, reviews

    def _side(self, version: Version, item: Extracted | None) -> Side:
        """A version with the files that it will have. One that was read again may have less than the home has."""
        side = side_at_home(self._graph, version)
        if item is not None and item.version.profile == version.profile:
            side = side._replace(extents=item.extents)
        if item is not None and self._has_new_statements(item):
            side = side._replace(statements=item.statements)
        return side

    def _status(self, version: Version, after: list[Version]) -> str:
        """What the load does with a version, in the words of `Loaded`."""
        old_by_key = {old.key: old for old in self._before}
        new_by_key = {new.key: new for new in after}
        if version.key not in old_by_key:
            return "replaced" if any(old.name == version.name for old in self._before) else "added"
        if self._is_other_content(version):
            return "replaced"
        is_whole = self._graph.extents(old_by_key[version.key]).is_whole_with_names()
        if not is_whole or self._outcomes[version.name] is Outcome.RESTORED:
            return "restored"
        if old_by_key[version.key].date != new_by_key[version.key].date:
            return "dated"
        # Versions that come or go around it do not make it move.
        old_order = [key for key in old_by_key if key in new_by_key]
        new_order = [key for key in new_by_key if key in old_by_key]
        return "unchanged" if old_order.index(version.key) == new_order.index(version.key) else "moved"

    def _keep_extents(self, item: Extracted, result: Loaded) -> None:
        """Move its extents into the home, or only its names if the home already has sound ones."""
        at_home = self._graph.extents(result.version)
        earlier = next((version for version in self._before if version.key == item.version.key), None)
        if earlier is None or not self._graph.extents(earlier).is_whole_with_names():
            at_home.replace_with(item.extents)
        elif earlier.profile == result.version.profile:
            at_home.add_names(**item.extents.names())
        else:
            new_names = item.extents.names()
            item.extents.add_names(**self._graph.extents(earlier).names())
            item.extents.add_names(**new_names)
            at_home.replace_with(item.extents)

    def _note_additions(self, after: list[Version]) -> None:
        without_profile = {version.key for version in self._before if version.profile is None}
        for version in after:
            if version.key in without_profile and version.profile is not None:
                self._graph.progress.note(f"Added the profile of its classes to version {version.name}.")
            outcome = self._outcomes.get(version.name)
            if outcome is Outcome.ADDED:
                self._graph.progress.note(f"Added statements to version {version.name}.")
            elif outcome is Outcome.DROPPED and 0 < version.kept < 1:
                self._graph.progress.note(
                    f"Version {version.name} keeps only a sample, so a change to other values would go unnoticed."
                )

    def _drop_unused_files(self, after: list[Version]) -> None:
        was_interrupted = self._unfinished_task is not None
        drop_files(self._graph, after, None if was_interrupted else self._before)

    def _note_insertions(self, after: list[Version]) -> None:
        """Point out a new version that its name put before a stored one."""
        stored_names = {version.name for version in self._before}
        for earlier, later in pairwise(after):
            if earlier.name not in stored_names and later.name in stored_names:
                self._graph.progress.note(
                    f"By its name, {earlier.name} goes before {later.name}. --after would move it."
                )


def _same_counts(stored: Version, read: Version) -> bool:
    """Whether two versions have the same name, the same sets and, if both have a profile, the same profile."""
    return stored.key == read.key and (None in (stored.profile, read.profile) or stored.profile == read.profile)
