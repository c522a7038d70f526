"""What the values of a stored version look like, from its statements in the home."""

from collections import Counter
from collections.abc import Collection

from ....algebra.profile.values import ValueProfile
from ....base.versions import Version
from ....loader.kept.files import Kept
from ....loader.kept.reading import named_graphs
from ....loader.kept.value_profile import Wanted, profile_values
from ...graph.stored_graph import StoredGraph


def values_of(
    graph: StoredGraph, version: Version, classes: Collection[str | None], **limits: int
) -> list[ValueProfile]:
    """The rows of these classes, within the `limits` that `Wanted` has. A version without statements is refused."""
    if not version.kept or version.class_property is None:
        raise graph.too_few_statements_error(version, "A profile of values needs")
    wanted = Wanted(version.class_property.split(" "), classes, **limits)
    kept = Kept(graph.statements(version), graph.extents(version))
    with graph.naming_damage([version]), graph.home.scratch() as scratch:
        return profile_values(kept, wanted, graph.memory, scratch)


def graphs_of(graph: StoredGraph, version: Version) -> Counter[str]:
    """The statements in each of a version's graphs, as far as it keeps them."""
    with graph.naming_damage([version]):
        return named_graphs(graph.statements(version), graph.statements(version).summary().bits)
