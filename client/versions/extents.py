"""Reads the extents of stored versions, and names the version to load again when they are damaged."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from ...base.versions import Version
from ...loader.extents.files import Extents, ExtentsDamaged
from ...loader.extents.set_table import SetTable
from ...review.comparing import Compared, compare_members, compare_sides, side_of
from ..graph.stored_graph import StoredGraph


@contextmanager
def naming_lost_version(graph: StoredGraph, extents: Mapping[Version, Extents]) -> Iterator[None]:
    """Turn an ExtentsDamaged, which knows only a folder, into the error that says which version to load again.

    `extents` are all those that the block reads.
    """
    try:
        yield
    except ExtentsDamaged as error:
        lost = next(version for version in extents if extents[version].folder == error.folder)
        raise graph.extents_lost_error(lost) from None


@contextmanager
def reading_extents(graph: StoredGraph, version: Version) -> Iterator[Extents]:
    """Yield a version's extents in the home, under `naming_lost_version`."""
    extents = graph.extents(version)
    with naming_lost_version(graph, {version: extents}):
        yield extents


def set_table(graph: StoredGraph, version: Version) -> SetTable:
    """A version's sets, with their ids, from its extents in the home."""
    with reading_extents(graph, version) as extents:
        return extents.sets(with_ids=True)


def compare_versions(
    graph: StoredGraph, old: Version, new: Version, extents: Mapping[str, Extents], memory: int, scratch: Path
) -> Compared:
    """Compare two versions by joining their extents, which `extents` holds by the versions' keys."""
    compared = {version: extents[version.key] for version in (old, new)}
    with _comparing(graph, old, new, compared):
        return compare_sides(side_of(old, compared[old]), side_of(new, compared[new]), memory, scratch)


def compare_at_home(graph: StoredGraph, old: Version, new: Version) -> Compared:
    """`compare_versions`, for two whose extents are in the home."""
    extents = {version.key: graph.extents(version) for version in (old, new)}
    with graph.home.scratch() as scratch:
        return compare_versions(graph, old, new, extents, graph.memory, scratch)


def diff_of_members(graph: StoredGraph, old: Version, new: Version, class_iri: str | None) -> Compared:
    """The diff of two versions in the home, each taken to hold only a class's members, or for None the untyped."""
    compared = {version: graph.extents(version) for version in (old, new)}
    memory = graph.memory
    with _comparing(graph, old, new, compared), graph.home.scratch() as scratch:
        return compare_members(side_of(old, compared[old]), side_of(new, compared[new]), class_iri, memory, scratch)


@contextmanager
def _comparing(graph: StoredGraph, old: Version, new: Version, extents: Mapping[Version, Extents]) -> Iterator[None]:
    """The stage in which two versions' extents are joined. Any that are not whole are refused first."""
    for version in (old, new):
        if not extents[version].is_whole():
            raise graph.extents_lost_error(version)
    with naming_lost_version(graph, extents), graph.progress.stage(f"Comparing {old.name} with {new.name}"):
        yield
