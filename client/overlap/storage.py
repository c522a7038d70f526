"""Where one graph's overlap lives: its record in Neo4j, and its datasets and element index in the home."""

import shutil
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from ...algebra.base.arrays import Array
from ...algebra.base.errors import StoreError, UsageError
from ...algebra.base.machine import parse_size
from ...algebra.order.family import Family
from ...cypher import overlap as stored_overlap
from ...cypher.overlap import Dataset, StoredOverlap
from ...loader.options import EngineOptions
from ..graph.stored_graph import StoredGraph
from ..inputs.options import disk_errors

if TYPE_CHECKING:
    from ...loader.overlap.dataset_files import DatasetFiles
    from ...loader.overlap.element_index import ElementIndex
    from ...loader.overlap.element_queries import Elements


class OverlapStorage:
    def __init__(self, graph: StoredGraph) -> None:
        self.graph, self._warned = graph, set[str]()

    def read(self) -> StoredOverlap | None:
        return stored_overlap.read(self.graph.database, self.graph.name)

    def require(self, names: Iterable[str] = (), *, link_files: bool = False) -> StoredOverlap:
        """The overlap, which must have datasets of these names."""
        if (overlap := self.read()) is None:
            raise UsageError(f"The graph {self.graph.name!r} has no datasets. Load some with `kglattice overlap load`.")
        known = [one.name for one in (overlap.parts if link_files else overlap.datasets)]
        if unknown := [name for name in names if name not in known]:
            from difflib import get_close_matches

            listed = known if len(known) <= 15 else get_close_matches(unknown[0], known, 5, 0)
            raise UsageError(f"The overlap has no dataset {unknown[0]!r}. Choose one like: {', '.join(listed)}.")
        if not link_files:
            self.warn_of_stale(overlap)
        return overlap

    def warn_of_stale(self, overlap: StoredOverlap | None) -> None:
        if overlap is not None and overlap.key not in self._warned and (stale := overlap.stale()):
            self._warned.add(overlap.key)
            self.graph.progress.warn(
                f"{', '.join(one.name for one in stale)} was probed before some datasets came, and may share more "
                "than is counted. Probe it again."
            )

    @property
    def folder(self) -> Path:
        return self.graph.folder_of("overlaps")

    def files(self, dataset: Dataset) -> "DatasetFiles":
        from ...loader.overlap.dataset_files import DatasetFiles

        return DatasetFiles(self.folder / "datasets" / dataset.key)

    def index(self, key: str) -> "ElementIndex":
        from ...loader.overlap.element_index import ElementIndex

        return ElementIndex(self.folder / "index" / key)

    def require_files(self, datasets: Sequence[Dataset]) -> None:
        if lost := [one for one in datasets if not self.files(one).is_whole()]:
            raise StoreError(
                f"The files of {', '.join(one.name for one in lost)} are missing from {self.graph.home.path}, or "
                f"damaged. Load each again from its source ({lost[0].source}), or remove those that cannot be, all in "
                "one command; or set KGLATTICE_HOME to the home that loaded them."
            )

    def whole_index(self, overlap: StoredOverlap) -> "ElementIndex":
        if not (index := self.index(overlap.index)).is_whole():
            raise StoreError(
                f"The element index is missing from {self.graph.home.path}, or damaged. "
                "Run `kglattice check --repair`, or set KGLATTICE_HOME to the home that loaded the datasets."
            )
        return index

    def counts(self, overlap: StoredOverlap) -> tuple[Family, Array]:
        """From the home, which is far quicker than fetching every set, or else from Neo4j."""
        if (index := self.index(overlap.index)).is_whole(index.path("sets").name):
            return index.counts()
        return stored_overlap.read_counts(self.graph.database, self.graph.name)

    @contextmanager
    def elements(self, overlap: StoredOverlap) -> Iterator["Elements"]:
        import duckdb

        from ...loader.overlap.element_queries import Elements
        from ...loader.storage import duckdb_sql

        index, home = self.whole_index(overlap), self.graph.home
        try:
            with (
                disk_errors(home),
                home.scratch() as scratch,
                duckdb_sql.connect(parse_size(EngineOptions.memory), scratch) as connection,
            ):
                yield Elements(index, connection)
        except duckdb.IOException:
            raise StoreError("The overlap changed while it was read. Try again once the loads are done.") from None

    def drop_files(self, kept: StoredOverlap | None, earlier: Sequence[Dataset] | None) -> None:
        """Delete other indexes, and those of the `earlier` datasets that are gone, or with None all but those kept."""
        datasets = self.folder.glob("datasets/*") if earlier is None else (self.files(one).folder for one in earlier)
        needed = {kept.index, *(one.key for one in kept.parts)} if kept else set()
        for folder in [*datasets, *self.folder.glob("index/*")]:
            if folder.name not in needed:
                shutil.rmtree(folder, ignore_errors=True)
        if not any(self.folder.glob("*/*")):
            shutil.rmtree(self.folder, ignore_errors=True)
