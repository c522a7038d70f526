"""A graph's versions as the algebra takes them: found by name, and read from the home or from Neo4j."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from ...algebra import Diff, Lattice, Move, UsageError
from ...algebra.base.machine import parse_size
from ...algebra.base.property_names import Names
from ...cypher.versions.records import Renaming, Version, VersionDiff
from ...loader.extents.files import Extents, ExtentsDamaged
from ...loader.options import EngineOptions
from ..graph.stored_graph import StoredGraph
from ..results.rows import Rows
from ..results.versions import Changes, PropertyChange


class Catalog:
    def __init__(self, graph: StoredGraph) -> None:
        self.graph = graph

    def versions(self) -> list[Version]:
        return self.graph.reader.versions()

    def recent(self, count: int | None) -> list[Version]:
        """The last versions, of which there is at least one."""
        if count is not None and count < 1:
            raise UsageError(f"A window of {count} versions is empty. Give 1 or more.")
        self.graph.find(None, versions := self.versions())
        return versions[-(count or 0) :]

    def diff(self, old: str | None, new: str | None) -> Diff:
        first, second, consecutive = self.pair(old, new)
        if not consecutive:
            return self.compare(first, second).diff
        return self.graph.reader.diff(first, second, self.lattice(first), self.lattice(second))

    def changes(self, old: str | None, new: str | None, limit: int | None, *, every_property: bool = False) -> Changes:
        most = None if every_property else limit or None
        first, second, consecutive = self.pair(old, new)
        if not consecutive:
            step = self.compare(first, second)
            found = changes_of(
                first.name, second.name, self.lattice(first), self.lattice(second), step.diff, step.renamed, limit
            )
            return replace(found, properties=Rows(found.properties[:most]))
        reader, pair = self.graph.reader, {"old": first.name, "new": second.name}
        summary = reader.run("diff_summary", **pair)[0]
        moves = reader.run("diff", **pair, limit=limit or 0)
        summary["renamed"] = [Renaming(**one) for one in summary["renamed"]]
        return Changes(
            **summary,
            moves=Rows(Move(tuple(sorted(row["from"])), tuple(sorted(row["to"])), row["subjects"]) for row in moves),
            properties=Rows(PropertyChange(**row) for row in reader.run("property_changes", **pair, limit=most or 0)),
        )

    def names(self) -> Names:
        stored = [self.graph.extents(version) for version in self.versions()]
        return self.graph.naming.names(self.graph.reader.vocabulary(), stored)

    def resolve(self, properties: Sequence[str]) -> list[str]:
        names = self.names()
        iris = sorted({names.resolve(name) for name in ([properties] if isinstance(properties, str) else properties)})
        for iri in iris:
            if iri not in names:
                self.graph.progress.warn(f"No version of this graph has the property {iri}.")
        return iris

    def find(self, name: str | None) -> Version:
        return self.graph.find(name, self.versions())

    def pair(self, old: str | None, new: str | None) -> tuple[Version, Version, bool]:
        versions = self.versions()
        second = self.graph.find(new, versions)
        place = versions.index(second)
        if old is None and place == 0:
            raise UsageError(f"No version comes before {second.name}. Load another, or name two versions.")
        first = versions[place - 1] if old is None else self.graph.find(old, versions)
        return first, second, versions.index(first) == place - 1

    def compare(self, old: Version, new: Version) -> VersionDiff:
        graph = self.graph
        with graph.home.scratch() as scratch:
            extents = {version.key: graph.extents(version) for version in (old, new)}
            return diff_from_extents(graph, old, new, extents, parse_size(EngineOptions.memory), scratch)

    def lattice_at_home(self, version: Version) -> Lattice | None:
        try:
            table = self.graph.extents(version).sets(with_ids=True)
        except ExtentsDamaged:
            return None
        return Lattice(table.family, table.subjects, _StoredExtents(self, version))

    def lattice(self, version: Version) -> Lattice:
        """From the home, which is far quicker than fetching every set, or else from Neo4j."""
        if (lattice := self.lattice_at_home(version)) is None:
            fetched = self.graph.reader.lattice(version)
            lattice = Lattice(fetched.family, fetched.counts, _StoredExtents(self, version))
        return lattice

    def history(self, versions: list[Version]) -> tuple[list[Lattice], list[Diff]]:
        lattices = list(map(self.lattice, versions))
        pairs = zip(pairwise(versions), pairwise(lattices), strict=True)
        return lattices, [self.graph.reader.diff(*names, *counts) for names, counts in pairs]


def diff_from_extents(
    graph: StoredGraph, old: Version, new: Version, extents: dict[str, Extents], memory: int, scratch: Path
) -> VersionDiff:
    """Join two versions' extents, which `extents` holds by the versions' keys."""
    from ...loader.extents.diff import compare

    for version in (old, new):
        if not extents[version.key].is_whole():
            raise graph.extents_lost(version)
    try:
        with graph.progress.stage(f"Comparing {old.name} with {new.name}"):
            diff, renamed = compare(extents[old.key], extents[new.key], memory=memory, scratch=scratch)
    except ExtentsDamaged as error:
        raise graph.extents_lost(old if error.folder == extents[old.key].folder else new) from None
    return VersionDiff(old, new, diff, [Renaming(*one) for one in renamed])


def dates_of(versions: Sequence[Version]) -> list[date | None]:
    return [date.fromisoformat(version.date) if version.date else None for version in versions]


class _StoredExtents(NamedTuple):
    catalog: Catalog
    version: Version

    def since(self, old: "_StoredExtents") -> Diff:
        if old.catalog.graph.name != self.catalog.graph.name or not {old.version.key, self.version.key} <= {
            v.key for v in self.catalog.versions()
        }:
            raise UsageError("These lattices are not both current versions of one graph. Get them again from it.")
        return self.catalog.diff(old.version.name, self.version.name)


def changes_of(
    old_name: str, new_name: str, old: Lattice, new: Lattice, diff: Diff, renamed: Sequence[Renaming], limit: int | None
) -> Changes:
    """With every property that changed, and the largest moves."""
    gained, lost = diff.gained, diff.lost
    before, after = old.property_counts(), new.property_counts()
    every = (
        PropertyChange(iri, before.get(iri, 0), after.get(iri, 0), int(gained.get(iri, 0)), int(lost.get(iri, 0)))
        for iri in sorted(before | after)
    )
    changed = [one for one in every if one.gained or one.lost or one.before != one.after]
    changed.sort(key=lambda one: -one.gained - one.lost - abs(one.after - one.before - one.gained + one.lost))
    totals = (int(total) for total in (diff.stayed, diff.moved, diff.created, diff.deleted))
    stayed, moved, created, deleted = totals
    pairs = int((diff.source != diff.target).sum())
    shown = (Rows(diff.moves(limit)), Rows(changed), list(renamed))
    return Changes(old_name, new_name, stayed, moved, created, deleted, pairs, *shown)
