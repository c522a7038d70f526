"""Counts the overlap of the datasets whose files are in the home, and publishes it."""

import hashlib
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
import psutil

from ...algebra.arrays.ragged import Array
from ...algebra.order.family import Family
from ...cypher import overlap as stored_overlap
from ...cypher.database.lock import Writer
from ...cypher.overlap import Counts, Dataset, StoredOverlap
from ...loader.extraction.extractor import Extractor
from ...loader.overlap import closure
from ...loader.overlap.element_index import ElementIndex
from ..inputs.options import FileOptions, open_extractor, without_kind
from .rules import Rules
from .storage import OverlapStorage


class Workspace(NamedTuple):
    """What a change to an overlap works with. Files are made in `scratch`, and then moved into the home."""

    storage: OverlapStorage
    extractor: Extractor
    scratch: Path


@contextmanager
def open_workspace(storage: OverlapStorage, options: FileOptions) -> Iterator[Workspace]:
    """A scratch folder in the home, and an extractor that works there with these options."""
    graph = storage.graph
    with (
        graph.home.scratch(to_keep=True) as scratch,
        open_extractor(without_kind(options), graph.home, scratch, graph.progress) as extractor,
    ):
        yield Workspace(storage, extractor, scratch)


def key_of(*words: str) -> str:
    """A hash of these words, which names the folder of a dataset or of an element index."""
    return hashlib.sha256("\n".join(words).encode()).hexdigest()[:32]


def parts_without(stored: StoredOverlap | None, names: Collection[str]) -> tuple[list[Dataset], list[Dataset]]:
    """The stored datasets, and the stored files of links, that have none of these names."""
    if stored is None:
        return [], []
    datasets = [dataset for dataset in stored.datasets if dataset.name not in names]
    link_files = [link_file for link_file in stored.link_files if link_file.name not in names]
    return datasets, link_files


def publish(
    work: Workspace, writer: Writer, rules: Rules, datasets: list[Dataset], link_files: list[Dataset]
) -> StoredOverlap | None:
    """Make these the graph's overlap, and delete the files that only the old one needed.

    Returns the new overlap, or None if there are neither datasets nor files of links.
    """
    storage = work.storage
    old_overlap = storage.read()
    overlap = None
    counts = Counts.none()
    if datasets or link_files:
        index_key = key_of(*sorted(part.key for part in [*datasets, *link_files]))
        index = storage.index(index_key)
        if not (index.is_whole() and index.read_manifest().was_sealed):  # only a seal vouches for its figures
            index.replace_with(_build_index(work, datasets, link_files))
        counts = counts_in(index)
        shared = np.where(counts.sets.sizes > 1, counts.entities, 0)
        entities_of = _totals_by_dataset(counts.sets, counts.entities)
        shared_of = _totals_by_dataset(counts.sets, shared)
        overlap = StoredOverlap(
            index=index_key,
            link_predicates=rules.link_predicates,
            subjects_only=rules.subjects_only,
            datasets=[
                replace(dataset, entities=entities_of[dataset.name], shared=shared_of[dataset.name])
                for dataset in datasets
            ],
            link_files=link_files,
            iris=index.facts()["iris"],
            entities=int(counts.entities.sum()),
            shared=int(shared.sum()),
            sets=int(np.count_nonzero(shared)),
        )
    stored_overlap.replace(writer, overlap, counts)
    storage.drop_files(overlap, old_overlap.parts if old_overlap else [])
    storage.warn_of_stale(overlap)
    return overlap


def counts_in(index: ElementIndex) -> Counts:
    """The direct counts and the pairs that an element index holds."""
    sets, entities = index.counts()
    pair_columns = index.read("pairs").to_pydict().values()
    return Counts(sets, entities, list(zip(*pair_columns, strict=True)))


def _totals_by_dataset(sets: Family, counts: Array) -> dict[str, int]:
    return dict(zip(sets.properties, sets.totals(counts).tolist(), strict=True))


def _build_index(work: Workspace, datasets: list[Dataset], link_files: list[Dataset]) -> ElementIndex:
    """Build the element index in the scratch folder."""
    storage, extractor, scratch = work
    parts = [*datasets, *link_files]
    storage.require_files(parts)
    catalog = _close_links(storage, extractor, parts, scratch / "catalog")
    index = ElementIndex(scratch / "index")
    with storage.graph.progress.stage("Building the element index"):
        index.build({dataset.name: storage.files(dataset) for dataset in datasets}, catalog, extractor.memory, scratch)
    return index


def _close_links(storage: OverlapStorage, extractor: Extractor, parts: list[Dataset], folder: Path) -> list[Path]:
    """Write the catalog of linked IRIs into a new folder, on Spark if memory is short, and return its files."""
    with_links = [storage.files(part) for part in parts if part.links]
    link_paths = [files.links for files in with_links]
    link_count = sum(part.links for part in parts)
    link_bytes = sum(files.facts()["link_bytes"] for files in with_links)
    memory = max(extractor.memory, psutil.virtual_memory().available // 2)
    spark = extractor.engines.spark_if(closure.memory_for(link_count, link_bytes) > memory) if link_count else None
    if spark:
        from ...loader.overlap.spark_closure import write_catalog_on_spark  # imports pyspark, which is slow

        write_catalog_on_spark(spark, link_paths, link_bytes, memory, folder)
    else:
        folder.mkdir()
        with storage.graph.progress.stage("Closing the links"):
            closure.write_catalog(link_paths, link_count, link_bytes, folder / "catalog.parquet")
    return sorted(folder.iterdir())
