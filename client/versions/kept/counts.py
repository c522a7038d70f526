"""A stored version's counts, for its map and for estimates: where the home has them, and how they are made."""

from ....algebra.schema.counts import Counts
from ....base.errors import UsageError
from ....base.versions import Version
from ....loader.counts.files import StoredCounts
from ....loader.kept.files import Kept
from ....loader.set_kinds import SetKind
from ...graph.stored_graph import StoredGraph


def counts_of(graph: StoredGraph, version: Version) -> Counts:
    """The counts in the home, or else new ones from the version's statements. A version with neither is refused."""
    return graph.counts(version).read() or _count(graph, version)


def stored_counts(graph: StoredGraph, version: Version) -> Counts:
    """`counts_of`, which also stores new ones. It needs the write lock."""
    counts = graph.counts(version).read()
    if counts is None:
        counts = _count(graph, version)
        with graph.home.scratch() as scratch:
            made = StoredCounts(scratch / "counts")
            made.save(counts)
            graph.counts(version).replace_with(made)
    return counts


def can_count(version: Version) -> bool:
    """Whether a version has what it takes to make its counts."""
    return bool(version.kept and version.class_property and SetKind.from_json(version.kind).direction == "out")


def refuse_other_direction(kind: SetKind) -> None:
    """Refuse a kind of set under which a version's subjects are not those of its statements."""
    if kind.direction != "out":
        raise UsageError(
            f"The map and estimates need sets of outgoing properties, not --direction {kind.direction}. "
            "Read the source without that option."
        )


def _count(graph: StoredGraph, version: Version) -> Counts:
    from ....loader.counts.counting import count_statements  # DuckDB and scipy are slow to import

    refuse_other_direction(SetKind.from_json(version.kind))
    if version.class_property is None:
        raise graph.no_profile_error(version)
    if not version.kept:
        raise graph.too_few_statements_error(version, "The map and estimates need")
    kept = Kept(graph.statements(version), graph.extents(version))
    with (
        graph.progress.stage(f"Counting the links of {version.name}"),
        graph.naming_damage([version]),
        graph.home.scratch() as scratch,
    ):
        return count_statements(kept, version.class_property.split(" "), graph.memory, scratch)
