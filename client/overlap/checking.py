"""Verifies a stored overlap against its definitions and its element index."""

from ...algebra.lattice import Lattice
from ...cypher import overlap as stored_overlap
from ...cypher.database.lock import Writer
from ...cypher.overlap import Counts, StoredOverlap
from ..graph.edge_check import REPAIR, wrong_edges
from ..results.versions import Problem
from .publishing import counts_in, open_workspace, publish
from .rules import Rules
from .storage import OverlapStorage


def check_overlap(storage: OverlapStorage, writer: Writer, *, repair: bool) -> list[Problem]:
    """What is wrong with the overlap's files, counts and diagram. `repair` first publishes it again from its files."""
    graph = storage.graph
    overlap = storage.read()
    lost = storage.lost(overlap.parts) if overlap else []
    if lost:
        return [
            Problem(
                f"The files of the dataset {part.name} are missing or damaged.",
                f"Load, or probe, {part.source} again as that dataset, with its first options; or remove it.",
            )
            for part in lost
        ]
    if repair:
        _repair(storage, writer, overlap)
    diagram = stored_overlap.stored_diagram(writer)
    diagram_sets = diagram.read_family()
    counted_sets, entities = stored_overlap.read_counts(graph.database, graph.name)
    if stored_overlap.has_pending(graph.database, graph.name):
        return [Problem("A change to the overlap was interrupted. What is published still answers rightly.", REPAIR)]
    if overlap is None:
        return []
    index = storage.index(overlap.index)
    if not index.is_whole():
        return [Problem("The element index is missing or damaged.", REPAIR)]
    expected = counts_in(index)
    pairs = [(*row["datasets"], row["entities"], row["same_iri"]) for row in graph.reader.run("overlap_pairs", limit=0)]
    same_counts = Lattice(counted_sets, entities) == Lattice(expected.sets, expected.entities)
    if not same_counts or sorted(pairs) != sorted(expected.pairs):
        return [Problem("The counts of the overlap do not match its element index.", REPAIR)]
    return list(wrong_edges(diagram, diagram_sets))


def _repair(storage: OverlapStorage, writer: Writer, overlap: StoredOverlap | None) -> None:
    """Publish the same overlap again, or none, which clears all else from Neo4j. Then clear all else from the home."""
    if overlap is None:
        stored_overlap.replace(writer, None, Counts.none())
    else:
        with open_workspace(storage, {}) as work:
            publish(work, writer, Rules.of(overlap), overlap.datasets, overlap.link_files)
    storage.drop_files(overlap, None)
