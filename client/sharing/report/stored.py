"""Gathers the report on a stored graph: on its versions, its overlap, or both."""

from collections.abc import Sequence
from contextlib import suppress
from itertools import chain, pairwise, repeat
from pathlib import Path
from typing import Any

from ....algebra import Profile
from ....algebra.profile.values import ValueProfile
from ....base.errors import StoreError, UsageError
from ....base.versions import Version
from ....base.wording.short_names import Names
from ....loader.kept.value_profile import STATEMENTS_AT_A_GLANCE
from ....review.changes import Changes
from ....review.settings import Settings
from ...graph.set_classes import ClassFinder
from ...mapping.reading import map_of_version
from ...overlap.storage import OverlapStorage
from ...results.changelog import Topic
from ...versions.catalog import Catalog
from ...versions.changes import step
from ...versions.changes.changelog import changelog
from ...versions.kept.value_profiles import values_of
from ..overlap import report_part
from .affected import affected_rows
from .class_map import map_of
from .classes import Sizes, classes_of, listed_classes
from .diagram import check_limit, diagram_of
from .findings import EDITS_OF_A_RELEASE, EDITS_OF_AN_EARLY_RELEASE, verdict_on
from .flows import GROUPED_MOVES, flows_of
from .forecast import outlook_of
from .overview import Totals, changes_part, class_count, figures_of
from .page import write_page

PLOTTED_OVERLAP_SETS = 20
LATEST_STEPS = 24  # those that the flows and the classes' growth cover, and the changelog in detail


def write_report(
    catalog: Catalog, path: Path, old: str | None, new: str | None, limit: int, settings: Settings
) -> None:
    """Write the report. It leads with the change from `old` to `new`, and draws the `limit` largest sets of `new`."""
    check_limit(limit)
    storage = OverlapStorage(catalog.graph)
    has_overlap = storage.read() is not None
    page: dict[str, Any] = {}
    data: dict[str, Any] = {}
    # A graph without versions is refused here, unless it has an overlap and no version was asked for.
    if catalog.versions() or not has_overlap or old is not None or new is not None:
        page, data = _Gatherer(catalog, old, new, settings).sections(limit)
    if has_overlap:
        overlap_page, overlap_data = report_part(storage, min(limit, PLOTTED_OVERLAP_SETS))
        page |= overlap_page
        data |= overlap_data
    write_page(path, page, data)


class _Gatherer:
    """Reads what the report says of a graph's versions. There is no `_old` if the first is shown by itself."""

    def __init__(self, catalog: Catalog, old: str | None, new: str | None, settings: Settings) -> None:
        self._catalog = catalog
        self._settings = settings
        self._versions = catalog.recent(None)
        self._new = catalog.find(new)
        self._old = None
        if old is not None or self._new != self._versions[0]:
            self._old = catalog.pair(old, self._new.name).old
        self._names: Names = catalog.names()
        finder = ClassFinder(catalog.graph, self._versions)
        self._set_classes = {version.name: finder.in_version(version) for version in self._versions}

    def sections(self, limit: int) -> tuple[dict[str, Any], dict[str, Any]]:
        """The `page` and the `data` for `write_page`."""
        catalog = self._catalog
        page: dict[str, Any] = {"graph": catalog.graph.name, "version": self._new.name}
        lattice = catalog.lattice(self._new)
        data: dict[str, Any] = {"diagram": diagram_of(lattice, self._names, self._set_classes[self._new.name], limit)}

        releases = changelog(catalog, Topic(), settings=self._settings)
        changes = None
        if self._old is not None:
            wanted = step.Wanted(GROUPED_MOVES, settings=self._settings)
            changes = step.changes(catalog, self._old.name, self._new.name, wanted)
            data["affected"] = affected_rows(changes.findings, self._names)
            page["rows_kept"] = list(map(len, data["affected"]))
            page |= changes_part(changes)
            data["flows"] = self._flows(changes)
        page |= self._map_part()
        page |= self._classes_part(changes)

        if releases:
            limits = chain(repeat(EDITS_OF_A_RELEASE, LATEST_STEPS), repeat(EDITS_OF_AN_EARLY_RELEASE))
            page["releases"] = [verdict_on(each, most) for each, most in zip(releases, limits, strict=False)]
            page["outlook"] = outlook_of(catalog, self._names, self._set_classes[self._versions[-1].name])
            data["history"] = {
                "versions": [{"name": one.name, "subjects": one.subjects, "sets": one.sets} for one in self._versions],
                "next": page["outlook"].total._asdict(),
            }
        return page, data

    def _flows(self, changes: Changes) -> list[dict[str, Any]]:
        """The flows of `changes`, and then those of the latest steps, newest first."""
        diffs = [changes]
        for old, new in reversed(list(pairwise(self._versions))[-LATEST_STEPS:]):
            if (old, new) != (self._old, self._new):
                reader = self._catalog.graph.reader
                diffs.append(step.stored_changes(reader, old, new, GROUPED_MOVES, property_limit=None))
        return [flows_of(diff, self._names, self._set_classes[diff.old], self._set_classes[diff.new]) for diff in diffs]

    def _map_part(self) -> dict[str, Any]:
        """The map, if the home has what it takes."""
        try:
            new = map_of_version(self._catalog, self._new)
        except (StoreError, UsageError):
            return {}
        old = None
        if self._old is not None and self._old.class_property == self._new.class_property:
            with suppress(StoreError, UsageError):
                old = map_of_version(self._catalog, self._old)
        return {"map": map_of(new, old)}

    def _classes_part(self, changes: Changes | None) -> dict[str, Any]:
        """The totals, and the classes or else why there are none."""
        new = self._profile(self._new)
        old = None if self._old is None else self._profile(self._old)
        old_totals = None if self._old is None else _totals(self._old, old)
        part: dict[str, Any] = {"figures": figures_of(_totals(self._new, new), old_totals)}
        if new is None:
            cause = "was loaded without a profile" if self._new.profile is None else "has no profile in this home"
            return part | {"no_classes": f"Version {self._new.name} {cause}. To add one, load its source again."}
        sizes = self._class_sizes(self._versions[: self._versions.index(self._new) + 1][-LATEST_STEPS - 1 :])
        class_names = self._catalog.class_names(
            [self._new] if old is None or self._old is None else [self._old, self._new]
        )
        findings = changes.findings if changes else []
        listed = listed_classes(new, findings)
        values = self._values(self._old, listed), self._values(self._new, listed)
        return part | {"classes_of_version": classes_of(new, old, sizes, findings, self._names, class_names, values)}

    def _values(self, version: Version | None, classes: Sequence[str | None]) -> list[ValueProfile]:
        """There are none unless the home has the version's statements."""
        if version is not None and version.kept:
            with suppress(StoreError):
                return values_of(self._catalog.graph, version, classes, most_statements=STATEMENTS_AT_A_GLANCE)
        return []

    def _profile(self, version: Version) -> Profile | None:
        """None if the version has none, or if its files are lost, as they are to those who only share the server."""
        if version.profile is not None:
            with suppress(StoreError):
                return self._catalog.profile(version)
        return None

    def _class_sizes(self, versions: Sequence[Version]) -> dict[str, Sizes]:
        """The sizes in those versions whose classes can be read, and compared with those of the new one."""
        sizes: dict[str, Sizes] = {}
        for version in versions:
            if version.profile is not None and version.class_property == self._new.class_property:
                with suppress(StoreError):
                    sizes[version.name] = {iri: entry.members for iri, entry in self._catalog.classes(version).items()}
        return sizes


def _totals(version: Version, profile: Profile | None) -> Totals:
    return Totals(version.subjects, class_count(profile), version.properties, version.sets)
