"""The subjects behind a number, read from the extents only as they are asked for."""

import os
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import pyarrow as pa

from ...algebra.base.arrays import Array
from ...algebra.base.errors import UsageError
from ...algebra.base.machine import parse_size
from ...cypher.versions.records import Version
from ...loader.extents.files import ExtentsDamaged
from ...loader.options import EngineOptions
from ..graph.stored_graph import StoredGraph
from ..inputs.options import disk_errors
from ..results.files import write_table


class ChosenSets(NamedTuple):
    version: Version
    keys: Array | None  # of the sets that a subject may have there; None if it must be absent


class Subjects:
    """Sorted by IRI. A blank node starts with "_:", and its label means nothing outside its version."""

    def __init__(self, graph: StoredGraph, *sides: ChosenSets) -> None:
        self._graph, self._sides = graph, [(side, graph.extents(side.version)) for side in sides]

    def __iter__(self) -> Iterator[str]:
        return (subject for batch in self._batches(None, 0) for subject in batch["subject"].to_pylist())

    def page(self, limit: int | None, offset: int = 0) -> list[str]:
        return [subject for batch in self._batches(limit, offset) for subject in batch["subject"].to_pylist()]

    def save(self, path: str | os.PathLike[str], *, limit: int | None = None, offset: int = 0) -> int:
        """Write a .csv or .parquet file with the column `subject`, and give the number of rows."""
        return write_table(Path(path), pa.schema([("subject", pa.string())]), self._batches(limit, offset))

    def _batches(self, limit: int | None, offset: int) -> Iterator[pa.RecordBatch]:
        from ...loader.extents.queries import select

        if min(limit or 0, offset) < 0:
            raise UsageError("A limit or an offset is negative. Give 0 or more.")
        sides, memory = [(extents, side.keys) for side, extents in self._sides], parse_size(EngineOptions.memory)
        try:
            with disk_errors(self._graph.home), self._graph.home.scratch() as scratch:
                yield from select(sides, limit=limit or None, offset=offset, memory=memory, scratch=scratch)
        except ExtentsDamaged as error:
            lost = next(side.version for side, extents in self._sides if extents.folder == error.folder)
            raise self._graph.extents_lost(lost) from None
