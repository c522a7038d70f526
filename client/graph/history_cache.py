"""A large graph's counts and moves in the home, lined up with the sets of the cached diagram.

Matching millions of sets between versions is most of a forecast's time, and this way is done once for each version.
Nothing depends on these files. One that is missing, damaged or out of date is made again when it is wanted.

A file is 64-bit integers: a checksum of all the rest, the number of sets that it refers to, a checksum of those sets'
ids, and then the values. It stays good while the diagram only gains sets, since those come last.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from itertools import pairwise

import numpy as np
from isal import isal_zlib

from ...algebra.arrays.ragged import Array
from ...algebra.diff import Flow
from ...algebra.lattice import Lattice
from ...algebra.order.family import Family
from ...base.machine import replacing_file
from ...base.versions import Version
from ...cypher.diagram.nodes import positions
from .diagram_cache import HomeDiagramCache
from .stored_graph import StoredGraph

WORTHWHILE_SETS = 50_000  # in some version
_HEADER_VALUES = 3


class _NotInDiagram(Exception):
    """A version has a set that the cached diagram lacks, as when another command has just replaced it."""


def lined_up(
    graph: StoredGraph, versions: Sequence[Version], lattice_of: Callable[[Version], Lattice]
) -> tuple[Family, Array, list[Flow]] | None:
    """The sets, counts and moves of consecutive versions, as `History.of_moves` takes them. Missing files are written.

    It is None if the versions are small, or the home has no copy of the diagram.
    """
    if max(version.sets for version in versions) < WORTHWHILE_SETS:
        return None
    keys = [version.key for version in graph.reader.versions()] + [saved.key for saved in graph.reader.forecasts()]
    family = HomeDiagramCache(graph.folder).family(keys)
    if family is None:
        return None
    ids = family.ids
    counts = np.zeros((len(versions), len(ids)), np.int64)

    def counts_of(version: Version) -> Array:
        lattice = lattice_of(version)
        rows = positions(lattice.family.ids, ids)
        if np.any(rows < 0):
            raise _NotInDiagram
        line = np.zeros(len(ids), np.int64)
        line[rows] = lattice.counts
        return line

    def moves_to(position: int) -> Array:
        old, new = versions[position - 1 : position + 1]
        return np.concatenate(graph.reader.moves(old, new, ids, counts[position - 1 : position + 1]))

    try:
        for line, version in zip(counts, versions, strict=True):
            values = _remembered(graph, version.key, ids, partial(counts_of, version))
            line[: len(values)] = values
    except _NotInDiagram:
        return None
    moves = []
    for position, name in enumerate(_names_of_steps(versions), 1):
        source, target, subjects = _remembered(graph, name, ids, partial(moves_to, position)).reshape(3, -1)
        moves.append(Flow(source.astype(np.int32), target.astype(np.int32), subjects))
    return family, counts, moves


def forget_others(graph: StoredGraph, versions: Sequence[Version]) -> None:
    """Delete the files of all but these versions, and the steps between them."""
    kept = {*(version.key for version in versions), *_names_of_steps(versions)}
    for path in graph.folder.glob("history/*"):
        if path.name not in kept:
            path.unlink(missing_ok=True)


def _names_of_steps(versions: Sequence[Version]) -> list[str]:
    return [f"{old.key}-{new.key}" for old, new in pairwise(versions)]


def _remembered(graph: StoredGraph, name: str, ids: Array, compute: Callable[[], Array]) -> Array:
    """The values in the file of this name if it is good, or else those computed, which are kept if that is possible."""
    path = graph.folder / "history" / name
    with suppress(OSError, ValueError):
        stored = np.fromfile(path, np.int64)
        checksum, set_count, ids_checksum = stored[:_HEADER_VALUES].tolist()
        if checksum == _checksum(stored[1:]) and set_count <= len(ids) and ids_checksum == _checksum(ids[:set_count]):
            return stored[_HEADER_VALUES:]
    values = compute()
    stored = np.concatenate([[0, len(ids), _checksum(ids)], values], dtype=np.int64)
    stored[0] = _checksum(stored[1:])
    with suppress(OSError), replacing_file(path) as temporary:
        path.parent.mkdir(exist_ok=True)
        stored.tofile(temporary)
    return values


def _checksum(values: Array) -> int:
    return isal_zlib.crc32(values.view(np.uint8).data)
