"""Reads the extents of stored versions, and names the version to load again when they are damaged."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from ...base.versions import Version
from ...loader.extents.files import Extents
from ...loader.extents.set_table import SetTable
from ...review.comparing import Compared, Means, Side, compare_members, compare_sides, side_of
from ...review.settings import Settings
from ..graph.stored_graph import StoredGraph


@contextmanager
def reading_extents(graph: StoredGraph, version: Version) -> Iterator[Extents]:
    """Yield a version's extents in the home. An error in reading them names the version."""
    with graph.naming_damage([version]):
        yield graph.extents(version)


def set_table(graph: StoredGraph, version: Version) -> SetTable:
    """A version's sets, with their ids, from its extents in the home."""
    with reading_extents(graph, version) as extents:
        return extents.sets(with_ids=True)


def side_at_home(graph: StoredGraph, version: Version) -> Side:
    """A version whose files are in the home, as one side of a comparison."""
    return side_of(version, graph.extents(version), graph.statements(version))


def compare_versions(graph: StoredGraph, sides: Mapping[Version, Side], means: Means, settings: Settings) -> Compared:
    """Compare an old version and a new one. Extents that are not whole are refused first."""
    versions = list(sides)
    _refuse_lost(graph, sides)
    with graph.naming_damage(versions):
        return compare_sides(sides[versions[0]], sides[versions[-1]], means, settings)


def compare_at_home(graph: StoredGraph, old: Version, new: Version, settings: Settings | None) -> Compared:
    """`compare_versions`, for two in the home. Without `settings` to judge them by, the values are left out."""
    sides = {version: side_at_home(graph, version) for version in (old, new)}
    if settings is None:
        sides = {version: side._replace(statements=None) for version, side in sides.items()}
    with graph.home.scratch() as scratch:
        return compare_versions(graph, sides, Means(graph.memory, scratch, graph.progress), settings or Settings())


def diff_of_members(graph: StoredGraph, old: Version, new: Version, class_iri: str | None) -> Compared:
    """The diff of two versions in the home, each taken to hold only a class's members, or for None the untyped."""
    sides = {version: side_at_home(graph, version) for version in (old, new)}
    _refuse_lost(graph, sides)
    with (
        graph.naming_damage([old, new]),
        graph.progress.stage(f"Comparing {old.name} with {new.name}"),
        graph.home.scratch() as scratch,
    ):
        return compare_members(sides[old], sides[new], class_iri, graph.memory, scratch)


def _refuse_lost(graph: StoredGraph, sides: Mapping[Version, Side]) -> None:
    for version, side in sides.items():
        if not side.extents.is_whole():
            raise graph.extents_lost_error(version)
