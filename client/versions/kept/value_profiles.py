"""What the values of a stored version look like, from its statements in the home."""

from collections import Counter
from collections.abc import Collection

from ....algebra.profile.values import ValueProfile
from ....base.errors import StoreError
from ....base.versions import Version
from ....cypher.database.lock import Writer
from ....cypher.versions.classes import MAX_CLASSES
from ....cypher.versions.values import MAX_PROFILES, without_values, write_values
from ....loader.kept.files import Kept
from ....loader.kept.reading import named_graphs
from ....loader.kept.value_profile import STATEMENTS_AT_A_GLANCE, Wanted, profile_values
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


def store_missing(graph: StoredGraph, writer: Writer) -> None:
    """Give Neo4j the values of the versions that lack them. Damaged files only bring a warning."""
    lacking = without_values(writer)
    for version in graph.reader.versions() if lacking else ():
        if version.name not in lacking:
            continue
        with graph.progress.stage(f"Profiling the values of {version.name}"):
            try:
                with graph.naming_damage([version]):
                    classes = {*list(graph.extents(version).classes())[:MAX_CLASSES], None}
                profiles = values_of(
                    graph, version, classes, most_statements=STATEMENTS_AT_A_GLANCE, most_rows=MAX_PROFILES
                )
                graphs = graphs_of(graph, version)
            except StoreError as error:
                graph.progress.warn(f"The values of {version.name} were not profiled. {error}")
            else:
                write_values(writer, version, profiles, graphs)
