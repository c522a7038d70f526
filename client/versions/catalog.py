"""Looks up stored versions, and loads them as Lattice and Diff objects from the home or from Neo4j."""

from collections.abc import Collection, Sequence
from datetime import date
from itertools import pairwise
from typing import NamedTuple

from ...algebra import Diff, Lattice, Profile, UsageError
from ...algebra.forecasting.history import History
from ...base.versions import Version
from ...base.wording.short_names import Names
from ...loader.extents.files import ClassEntry, ExtentsDamaged
from ..graph.history_cache import lined_up
from ..graph.set_classes import ClassFinder
from ..graph.stored_graph import StoredGraph
from ..results.named_class import NamedClass, lattice_of_members
from .extents import compare_at_home, diff_of_members, reading_extents


class VersionPair(NamedTuple):
    """Two versions to compare. If `new` directly follows `old` they are `consecutive`, and their diff is stored."""

    old: Version
    new: Version
    consecutive: bool


class Catalog:
    """Read access to the versions of one graph. It caches nothing, so each call sees what is published then."""

    def __init__(self, graph: StoredGraph) -> None:
        self.graph = graph

    def versions(self) -> list[Version]:
        """All versions, oldest first. There may be none."""
        return self.graph.reader.versions()

    def recent(self, count: int | None) -> list[Version]:
        """The last `count` versions, or all for None, oldest first. A graph that has none is refused."""
        if count is not None and count < 1:
            raise UsageError(f"A window of {count} versions is empty. Give 1 or more.")
        versions = self.versions()
        if not versions:
            raise self.graph.no_versions_error()
        return versions if count is None else versions[-count:]

    def find(self, name: str | None) -> Version:
        """The version of this name, or the latest for None."""
        return self.graph.find(name, self.versions())

    def pair(self, old: str | None, new: str | None) -> VersionPair:
        """The versions of these names. `new` defaults to the latest, and `old` to the version before `new`."""
        versions = self.versions()
        new_version = self.graph.find(new, versions)
        previous_position = versions.index(new_version) - 1
        if old is None and previous_position < 0:
            raise UsageError(f"No version comes before {new_version.name}. Load another, or name two versions.")
        old_version = versions[previous_position] if old is None else self.graph.find(old, versions)
        return VersionPair(old_version, new_version, consecutive=versions.index(old_version) == previous_position)

    def names(self) -> Names:
        """The short names of the properties of all versions."""
        return self.names_of(self.graph.reader.vocabulary())

    def names_of(self, iris: Collection[str], noun: str = "property") -> Names:
        """The short names of these IRIs, by the prefixes and labels of all versions. Messages call each a `noun`."""
        stored = [self.graph.extents(version) for version in self.versions()]
        return self.graph.naming.names(iris, stored, noun=noun)

    def resolve(self, properties: Sequence[str]) -> list[str]:
        """The sorted IRIs that these names stand for, with a warning for each that no version has."""
        if isinstance(properties, str):
            properties = [properties]
        names = self.names()
        iris = sorted({names.resolve(name) for name in properties})
        for iri in iris:
            if iri not in names:
                self.graph.progress.warn(f"No version of this graph has the property {iri}.{names.suggestion(iri)}")
        return iris

    def lattice(self, version: Version) -> Lattice:
        """A version's lattice: from the home, which is far quicker than fetching every set, or else from Neo4j."""
        lattice = self.lattice_at_home(version)
        if lattice is not None:
            return lattice
        fetched = self.graph.reader.lattice(version)
        return Lattice(fetched.family, fetched.counts, _StoredExtents(self, version))

    def lattice_at_home(self, version: Version) -> Lattice | None:
        """A version's lattice from its extents, or None if those are missing or damaged."""
        try:
            table = self.graph.extents(version).sets(with_ids=True)
        except ExtentsDamaged:
            return None
        classes = ClassFinder(self.graph, [version]).in_version(version)
        return Lattice(table.family, table.subjects, _StoredExtents(self, version), classes=classes)

    def profile(self, version: Version) -> Profile:
        """A version's whole profile, from the home. One that was stored without is refused."""
        if version.profile is None:
            raise self.graph.no_profile_error(version)
        with reading_extents(self.graph, version) as extents:
            names = extents.names()
            prefixes = names["prefixes"] | self.graph.naming.prefixes
            return Profile(extents.profile().tables, extents.lattice(), prefixes, names["labels"])

    def classes(self, version: Version) -> dict[str | None, ClassEntry]:
        """A version's classes, largest first, from the home. One that was stored without a profile is refused."""
        if version.profile is None:
            raise self.graph.no_profile_error(version)
        with reading_extents(self.graph, version) as extents:
            return extents.classes()

    def profiled(self) -> list[Version]:
        """The versions that have a profile, oldest first. A graph that has none is refused."""
        versions = self.recent(None)
        profiled = [version for version in versions if version.profile is not None]
        if not profiled:
            raise self.graph.no_profile_error(versions[-1])
        return profiled

    def class_iris(self, versions: Sequence[Version]) -> set[str]:
        """The classes of these versions, which must have profiles."""
        return {iri for version in versions for iri in self.classes(version) if iri is not None}

    def class_names(self, versions: Sequence[Version]) -> Names:
        """The short names of the classes of these versions, which must have profiles."""
        return self.names_of(self.class_iris(versions), "class")

    def named_class(self, name: str, versions: Sequence[Version]) -> NamedClass:
        """The class that a name stands for. One that has no members in any of these versions is refused."""
        where = f"version {versions[0].name}" if len(versions) == 1 else "these versions"
        return NamedClass.find(name, self.class_names(versions), where)

    def resolve_class(self, name: str, versions: Sequence[Version]) -> str | None:
        """The IRI of `named_class`, or None for the untyped."""
        if name in self.class_iris(versions):
            return name  # which saves working out the short names of all classes
        return self.named_class(name, versions).iri

    def class_size(self, version: Version, class_iri: str | None) -> int:
        """The number of a class's members in a version, or for None that of the untyped."""
        entry = self.classes(version).get(class_iri)
        return 0 if entry is None else entry.members

    def class_lattice(self, version: Version, class_iri: str | None) -> Lattice:
        """The lattice of a class's members in a version, or for None that of the untyped. It may be empty."""
        return lattice_of_members(self.profile(version), class_iri)

    def _lattices_and_diffs(self, versions: list[Version]) -> tuple[list[Lattice], list[Diff]]:
        """The lattices of consecutive versions, and the diff from each to the next."""
        lattices = [self.lattice(version) for version in versions]
        steps = zip(pairwise(versions), pairwise(lattices), strict=True)
        diffs = [self.graph.reader.diff(*version_pair, *lattice_pair) for version_pair, lattice_pair in steps]
        return lattices, diffs

    def dated_history(self, versions: list[Version], of_class: str | None = None) -> History:
        """Consecutive versions, as the models take them. With `of_class`, each holds only the members of that class."""
        if of_class is None:
            if cached := lined_up(self.graph, versions, self.lattice):
                return History.of_moves(*cached, dates_of(versions))
            lattices, diffs = self._lattices_and_diffs(versions)
        else:
            class_iri = self.class_to_follow(of_class, versions)
            lattices = [self.class_lattice(version, class_iri) for version in versions]
            diffs = [diff_of_members(self.graph, old, new, class_iri).diff for old, new in pairwise(versions)]
        return History.consecutive(lattices, diffs, dates_of(versions))

    def diff(self, old: str | None, new: str | None, of_class: str | None = None) -> Diff:
        """The diff between any two versions, which are named as for `pair`, or between a class's members in them."""
        pair = self.pair(old, new)
        if of_class is not None:
            class_iri = self.class_to_follow(of_class, [pair.old, pair.new])
            return diff_of_members(self.graph, pair.old, pair.new, class_iri).diff
        if not pair.consecutive:
            return compare_at_home(self.graph, pair.old, pair.new, None).diff
        return self.graph.reader.diff(pair.old, pair.new, self.lattice(pair.old), self.lattice(pair.new))

    def class_to_follow(self, name: str, versions: Sequence[Version]) -> str | None:
        """`resolve_class`, for comparing these versions. They are refused unless they have one class property."""
        class_iri = self.resolve_class(name, versions)
        for old, new in pairwise(versions):
            if old.class_property != new.class_property:
                raise UsageError(
                    f"Version {old.name} has its classes by {old.class_property}, and {new.name} by "
                    f"{new.class_property}. Load one again, with the other's --class-property and --replace."
                )
        return class_iri


def dates_of(versions: Sequence[Version]) -> list[date | None]:
    """The date of each version, or None for one that has none."""
    return [date.fromisoformat(version.date) if version.date else None for version in versions]


class _StoredExtents(NamedTuple):
    """Ties a Lattice to its stored version, so that `new - old` can tell how the subjects moved."""

    catalog: Catalog
    version: Version

    def since(self, old: "_StoredExtents") -> Diff:
        """The diff from the version of `old` to this one."""
        if old.catalog.graph.name != self.catalog.graph.name or not self._are_current(old.version, self.version):
            raise UsageError("These lattices are not both current versions of one graph. Get them again from it.")
        return self.catalog.diff(old.version.name, self.version.name)

    def _are_current(self, *versions: Version) -> bool:
        current_keys = {version.key for version in self.catalog.versions()}
        return all(version.key in current_keys for version in versions)
