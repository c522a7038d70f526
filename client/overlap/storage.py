"""Where one graph's overlap lives: its record in Neo4j, and its datasets and element index in the home.

The modules that read those files import DuckDB, which is slow, so they are imported only where they are needed.
"""

import shutil
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from difflib import get_close_matches
from pathlib import Path
from typing import TYPE_CHECKING

from ...algebra.arrays.ragged import Array
from ...algebra.order.family import Family
from ...base.errors import StoreError, UsageError
from ...cypher import overlap as stored_overlap
from ...cypher.overlap import Dataset, StoredOverlap
from ..graph.stored_graph import StoredGraph
from ..inputs.options import disk_errors

if TYPE_CHECKING:
    from ...loader.overlap.dataset_files import DatasetFiles
    from ...loader.overlap.element_index import ElementIndex
    from ...loader.overlap.element_queries import Elements

_MOST_NAMES_LISTED = 15  # in an error. Of more datasets than that, only the closest names are listed.


class OverlapStorage:
    """Finds the record and the files of one graph's overlap, and says what to do if any is missing."""

    def __init__(self, graph: StoredGraph) -> None:
        self.graph = graph
        self._warned_keys: set[str] = set()

    def read(self) -> StoredOverlap | None:
        """The published overlap, if there is one."""
        return stored_overlap.read(self.graph.database, self.graph.name)

    def require(self, names: Iterable[str] = (), *, link_files: bool = False) -> StoredOverlap:
        """The published overlap, which must exist and have datasets of these names.

        `link_files` is for commands that change it: a name may be a file of links, and stale probes get no warning.
        """
        overlap = self.read()
        if overlap is None:
            remedy = self.graph.suggestion() or " Load some with `kglattice overlap load`."
            raise UsageError(f"The graph {self.graph.name!r} has no datasets.{remedy}")
        known = [part.name for part in (overlap.parts if link_files else overlap.datasets)]
        for name in names:
            if name not in known:
                listed = known if len(known) <= _MOST_NAMES_LISTED else get_close_matches(name, known, n=5, cutoff=0)
                raise UsageError(f"The overlap has no dataset {name!r}. Choose one like: {', '.join(listed)}.")
        if not link_files:
            self.warn_of_stale(overlap)
        return overlap

    def warn_of_stale(self, overlap: StoredOverlap | None) -> None:
        """Warn of datasets that should be probed again, once for each published overlap."""
        if overlap is None or overlap.key in self._warned_keys:
            return
        stale = overlap.stale()
        if stale:
            self._warned_keys.add(overlap.key)
            self.graph.progress.warn(
                f"{_names_of(stale)} was probed before some datasets came, and may share more than is counted. "
                "Probe it again."
            )

    @property
    def folder(self) -> Path:
        """The folder in the home that holds datasets/ and index/."""
        return self.graph.folder_of("overlaps")

    def files(self, dataset: Dataset) -> "DatasetFiles":
        """The folder of a dataset or of a file of links, whether or not it exists."""
        from ...loader.overlap.dataset_files import DatasetFiles

        return DatasetFiles(self.folder / "datasets" / dataset.key)

    def index(self, key: str) -> "ElementIndex":
        """The element index that has this key, whether or not it exists."""
        from ...loader.overlap.element_index import ElementIndex

        return ElementIndex(self.folder / "index" / key)

    def lost(self, datasets: Sequence[Dataset]) -> list[Dataset]:
        """Those of the datasets whose files are missing or damaged."""
        return [dataset for dataset in datasets if not self.files(dataset).is_whole()]

    def require_files(self, datasets: Sequence[Dataset]) -> None:
        """Raise if the files of any of these datasets are missing or damaged."""
        lost = self.lost(datasets)
        if lost:
            raise StoreError(
                f"The files of {_names_of(lost)} are missing from {self.graph.home.path}, or "
                f"damaged. Load each again from its source ({lost[0].source}), or remove those that cannot be, all in "
                "one command; or set KGLATTICE_HOME to the home that loaded them."
            )

    def require_index(self, overlap: StoredOverlap) -> "ElementIndex":
        """The overlap's element index. Raises if it is missing or damaged."""
        index = self.index(overlap.index)
        if not index.is_whole():
            raise StoreError(
                f"The element index is missing from {self.graph.home.path}, or damaged. "
                "Run `kglattice check --repair`, or set KGLATTICE_HOME to the home that loaded the datasets."
            )
        return index

    def counts(self, overlap: StoredOverlap) -> tuple[Family, Array]:
        """The sets of datasets and their direct counts: from the home, which is far quicker, or else from Neo4j."""
        index = self.index(overlap.index)
        if index.is_whole(index.path("sets").name):
            return index.counts()
        return stored_overlap.read_counts(self.graph.database, self.graph.name)

    @contextmanager
    def elements(self, overlap: StoredOverlap) -> Iterator["Elements"]:
        """Open the overlap's element index for queries."""
        import duckdb

        from ...loader.overlap.element_queries import Elements
        from ...loader.storage import duckdb_sql

        index = self.require_index(overlap)
        home = self.graph.home
        try:
            with (
                disk_errors(home),
                home.scratch() as scratch,
                duckdb_sql.connect(self.graph.memory, scratch) as connection,
            ):
                yield Elements(index, connection)
        except duckdb.IOException:  # a load has deleted the files
            raise StoreError("The overlap changed while it was read. Try again once the loads are done.") from None

    def drop_files(self, kept: StoredOverlap | None, earlier_parts: Sequence[Dataset] | None) -> None:
        """Delete the indexes that the `kept` overlap does not need, and likewise the files of the `earlier_parts`.

        With None for those, the files of every dataset in the folder are considered.
        """
        if earlier_parts is None:
            dataset_folders = list(self.folder.glob("datasets/*"))
        else:
            dataset_folders = [self.files(part).folder for part in earlier_parts]
        needed_keys = {kept.index, *(part.key for part in kept.parts)} if kept else set()
        for folder in [*dataset_folders, *self.folder.glob("index/*")]:
            if folder.name not in needed_keys:
                shutil.rmtree(folder, ignore_errors=True)
        if not any(self.folder.glob("*/*")):
            shutil.rmtree(self.folder, ignore_errors=True)


def _names_of(datasets: Sequence[Dataset]) -> str:
    return ", ".join(dataset.name for dataset in datasets)
