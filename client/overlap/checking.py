"""Verifies a stored overlap against its definitions and its element index."""

from ...algebra.lattice import Lattice
from ...cypher import overlap as stored_overlap
from ...cypher.database.lock import Writer
from ..graph.edge_check import REPAIR, wrong_edges
from ..inputs.options import open_extractor
from ..results.versions import Problem
from .publishing import counts_in, rebuild
from .storage import OverlapStorage


def has_overlap(storage: OverlapStorage) -> bool:
    """Whether the graph has an overlap, or what an interrupted command left of one."""
    return storage.read() is not None or stored_overlap.has_pending(storage.graph.database, storage.graph.name)


def check_overlap(storage: OverlapStorage, writer: Writer, *, repair: bool) -> list[Problem]:
    graph, overlap = storage.graph, storage.read()
    if lost := [one for one in (overlap.parts if overlap else ()) if not storage.files(one).is_whole()]:
        remedy = "Load, or probe, {} again as that dataset, with its first options; or remove it."
        return [
            Problem(f"The files of the dataset {one.name} are missing or damaged.", remedy.format(one.source))
            for one in lost
        ]
    if repair and overlap is None:
        stored_overlap.replace(writer, None, stored_overlap.Counts.none())
    elif repair and overlap is not None:
        with graph.home.scratch() as scratch, open_extractor({}, graph.home, scratch, graph.progress) as extractor:
            rebuild(storage, writer, extractor, overlap, lambda one: True, scratch)
    if repair:
        storage.drop_files(overlap, None)
    stored = stored_overlap.stored_diagram(writer)
    sets, (held, entities) = stored.read_family(), stored_overlap.read_counts(graph.database, graph.name)
    if stored_overlap.has_pending(graph.database, graph.name):
        return [Problem("A change to the overlap was interrupted. What is published still answers rightly.", REPAIR)]
    if overlap is None:
        return []
    if not (index := storage.index(overlap.index)).is_whole():
        return [Problem("The element index is missing or damaged.", REPAIR)]
    right, pairs = counts_in(index), graph.reader.run("overlap_pairs", limit=0)
    same_pairs = sorted((*one["datasets"], one["entities"], one["same_iri"]) for one in pairs) == sorted(right.pairs)
    if Lattice(held, entities) != Lattice(right.sets, right.entities) or not same_pairs:
        return [Problem("The counts of the overlap do not match its element index.", REPAIR)]
    return list(wrong_edges(stored, sets))
