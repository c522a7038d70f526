"""Lists the subjects of a set or of a move. They are read from the extents only as they are asked for."""

import os
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from ...algebra.base.arrays import Array
from ...algebra.base.errors import UsageError
from ...algebra.base.machine import parse_size
from ...cypher.diagram.nodes import BOTTOM_ID
from ...cypher.versions.records import Version
from ...loader.extents.files import SetTable
from ...loader.options import EngineOptions
from ..graph.stored_graph import StoredGraph
from ..inputs.options import disk_errors
from ..results.files import write_table
from .catalog import Catalog
from .extents import naming_lost_version, set_table

# The length of the ids that tables show. Anything shorter is not taken for the start of the empty set's id.
_SHORT_ID_LENGTH = 8


class ChosenSets(NamedTuple):
    """A condition on a subject: in `version` it has one of the sets with these `keys`, or for None is absent."""

    version: Version
    keys: Array | None


class Subjects:
    """An iterable of subjects' IRIs, sorted. Get one from `Store.subjects` or `Store.moved_subjects`.

    A blank node starts with "_:", and its label means nothing outside its version.

    Args:
        graph: The graph whose extents are read.
        sides: What a subject must have in one version, or for a move in each of two.
    """

    def __init__(self, graph: StoredGraph, *sides: ChosenSets) -> None:
        self._graph = graph
        self._sides = sides
        self._extents = {side.version: graph.extents(side.version) for side in sides}

    def __iter__(self) -> Iterator[str]:
        return self._iris(limit=None, offset=0)

    def page(self, limit: int | None, offset: int = 0) -> list[str]:
        """Some of the subjects, as a list.

        Args:
            limit: The most subjects to return. None or 0 returns all.
            offset: How many subjects to skip first.
        """
        return list(self._iris(limit, offset))

    def save(self, path: str | os.PathLike[str], *, limit: int | None = None, offset: int = 0) -> int:
        """Write the subjects as a table with the one column `subject`, and return the number of rows.

        Args:
            path: A .csv or .parquet file.
            limit: The most subjects to write. None or 0 writes all.
            offset: How many subjects to skip first.
        """
        return write_table(Path(path), pa.schema([("subject", pa.string())]), self._batches(limit, offset))

    def _iris(self, limit: int | None, offset: int) -> Iterator[str]:
        for batch in self._batches(limit, offset):
            yield from batch["subject"].to_pylist()

    def _batches(self, limit: int | None, offset: int) -> Iterator[pa.RecordBatch]:
        from ...loader.extents.queries import select  # imports DuckDB, which most commands do without

        if (limit or 0) < 0 or offset < 0:
            raise UsageError("A limit or an offset is negative. Give 0 or more.")
        sides = [(self._extents[side.version], side.keys) for side in self._sides]
        memory = parse_size(EngineOptions.memory)
        home = self._graph.home
        with naming_lost_version(self._graph, self._extents), disk_errors(home), home.scratch() as scratch:
            yield from select(sides, limit=limit or None, offset=offset, memory=memory, scratch=scratch)


def subjects_of_sets(
    catalog: Catalog,
    properties: Sequence[str],
    at_least: bool,
    set_id: str | None,
    version_name: str | None,
    of_class: str | None,
    without: Sequence[str],
) -> Subjects:
    """The subjects of the set with these properties or this id, and with `at_least` those of its supersets too.

    With neither properties nor an id, they are all the version's subjects.
    """
    if set_id is not None and properties:
        raise UsageError("A set is given by its properties or by its id. Give only one.")
    version = catalog.find(version_name)
    table = set_table(catalog.graph, version)
    iris = catalog.resolve(properties) if set_id is None else table.family[_row_of_set(table, set_id, version)]
    is_chosen = table.family.containing(iris)
    if iris and not at_least:
        is_chosen = is_chosen & (table.family.sizes == len(iris))
    return Subjects(catalog.graph, ChosenSets(version, table.keys[is_chosen]))


def subjects_of_move(
    catalog: Catalog, from_id: str | None, to_id: str | None, old: str | None, new: str | None, of_class: str | None
) -> Subjects:
    """The subjects that had the set `from_id` in the version `old`, and have the set `to_id` in `new`."""
    pair = catalog.pair(old, new)
    source = _side_of_move(catalog.graph, pair.old, from_id)
    target = _side_of_move(catalog.graph, pair.new, to_id)
    if source.keys is None and target.keys is None:
        raise UsageError("A move has a set on at least one side. Give its id.")
    return Subjects(catalog.graph, source, target)


def _side_of_move(graph: StoredGraph, version: Version, set_id: str | None) -> ChosenSets:
    """No id, or that of the empty set, chooses the subjects that the version lacks."""
    table = set_table(graph, version)
    if not set_id or (len(set_id) >= _SHORT_ID_LENGTH and BOTTOM_ID.startswith(set_id)):
        return ChosenSets(version, None)
    row = _row_of_set(table, set_id, version)
    if table.blanks[row]:
        graph.progress.warn("Blank nodes are left out, since they cannot be followed across versions.")
    return ChosenSets(version, table.keys[[row]])


def _row_of_set(table: SetTable, id_start: str, version: Version) -> int:
    """The row of the only set whose id starts so."""
    rows = np.flatnonzero(np.strings.startswith(table.family.ids, id_start.encode()))
    if len(rows) != 1:
        how_many = "Several sets" if len(rows) else "No set"
        raise UsageError(
            f"{how_many} of version {version.name} has an id that starts {id_start!r}. See `kglattice sets`."
        )
    return int(rows[0])
