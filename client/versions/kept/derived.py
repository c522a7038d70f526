"""Stores what follows from a published version's statements: the profile of its values, its counts and its map."""

from ....algebra.schema.class_map import ClassMap
from ....base.errors import StoreError, UsageError
from ....base.versions import Version
from ....cypher.database.connection import Row
from ....cypher.database.lock import Writer
from ....cypher.links import link_steps, without_links
from ....cypher.versions.classes import MAX_CLASSES
from ....cypher.versions.values import MAX_PROFILES, value_step, without_values
from ....loader.kept.value_profile import STATEMENTS_AT_A_GLANCE
from ...graph.stored_graph import StoredGraph
from .counts import can_count, stored_counts
from .value_profiles import graphs_of, values_of


def store_missing(graph: StoredGraph, writer: Writer) -> None:
    """Give each version what it lacks of these, in one transaction. Damaged files only bring a warning."""
    lack_values = without_values(writer)
    lack_links = without_links(writer)
    for version in graph.reader.versions():
        steps = []
        if version.name in lack_values:
            steps += _value_steps(graph, version)
        has_counts = graph.counts(version).folder.exists()
        if (can_count(version) and not has_counts) or (has_counts and version.name in lack_links):
            steps += _link_steps(graph, version)
        if steps:
            writer.write_together(steps)


def _classes_in_neo4j(graph: StoredGraph, version: Version) -> list[str]:
    with graph.naming_damage([version]):
        return list(filter(None, list(graph.extents(version).classes())[:MAX_CLASSES]))


def _value_steps(graph: StoredGraph, version: Version) -> list[tuple[str, Row]]:
    try:
        with graph.progress.stage(f"Profiling the values of {version.name}"):
            classes = [*_classes_in_neo4j(graph, version), None]
            profiles = values_of(
                graph, version, classes, most_statements=STATEMENTS_AT_A_GLANCE, most_rows=MAX_PROFILES
            )
            return [value_step(version, profiles, graphs_of(graph, version))]
    except StoreError as error:
        graph.progress.warn(f"The values of {version.name} were not profiled. {error}")
        return []


def _link_steps(graph: StoredGraph, version: Version) -> list[tuple[str, Row]]:
    try:
        counts = stored_counts(graph, version)
        classes = _classes_in_neo4j(graph, version)
    except (StoreError, UsageError) as error:
        graph.progress.warn(f"Version {version.name} has no map. {error}")
        return []
    names = graph.naming.names(counts.properties, [graph.extents(version)])
    return link_steps(version, ClassMap(counts, names.readable), classes, names)
