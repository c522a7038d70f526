"""Counts the overlap of the datasets whose files are in the home, and publishes it."""

import hashlib
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
import psutil

from ...algebra.base.property_names import expansions
from ...cypher import overlap as stored_overlap
from ...cypher.database.lock import Writer
from ...cypher.overlap import Counts, Dataset, StoredOverlap
from ...loader.extraction.extractor import Extractor
from ...loader.overlap import closure
from ...loader.overlap.element_index import ElementIndex
from ...loader.rdf.ntriples import escaped
from ...loader.rdf.terms import iri_term
from ...loader.scan.group_keys import SAME_AS, Mentions
from .storage import OverlapStorage


class Rules(NamedTuple):
    """What counts as a link and as a mention. It is the same for all datasets of an overlap."""

    link_predicates: list[str]
    subjects_only: bool

    @classmethod
    def of(cls, stored: StoredOverlap | None, link: Sequence[str] = (), subjects_only: bool | None = None) -> "Rules":
        given = sorted({SAME_AS, *(escaped(iri) for one in link for iri in expansions(one))})
        return cls(
            stored.link_predicates if stored and not link else given,
            bool(stored and stored.subjects_only) if subjects_only is None else subjects_only,
        )

    def mentions(self, datasets: int) -> Mentions:
        return Mentions(tuple(map(iri_term, self.link_predicates)), self.subjects_only, datasets)


def key_of(*words: str) -> str:
    return hashlib.sha256("\n".join(words).encode()).hexdigest()[:32]


def rebuild(
    storage: OverlapStorage,
    writer: Writer,
    extractor: Extractor,
    stored: StoredOverlap,
    keep: Callable[[Dataset], bool],
    scratch: Path,
) -> None:
    datasets, link_files = list(filter(keep, stored.datasets)), list(filter(keep, stored.link_files))
    publish(storage, writer, extractor, Rules.of(stored), datasets, link_files, scratch)


def publish(
    storage: OverlapStorage,
    writer: Writer,
    extractor: Extractor,
    rules: Rules,
    datasets: list[Dataset],
    link_files: list[Dataset],
    scratch: Path,
) -> StoredOverlap | None:
    before, parts = storage.read(), [*datasets, *link_files]
    overlap, counts = None, Counts.none()
    if parts:
        index = storage.index(key := key_of(*sorted(one.key for one in parts)))
        if not index.is_whole():
            storage.require_files(parts)
            catalog, built = _catalog(storage, extractor, parts, scratch / "catalog"), ElementIndex(scratch / "index")
            with storage.graph.progress.stage("Building the element index"):
                built.build({one.name: storage.files(one) for one in datasets}, catalog, extractor.memory, scratch)
            index.replace_with(built)
        counts = counts_in(index)
        shared = counts.entities * (counts.sets.sizes > 1)
        own, together = (
            dict(zip(counts.sets.properties, counts.sets.totals(one).tolist(), strict=True))
            for one in (counts.entities, shared)
        )
        datasets = [replace(one, entities=own[one.name], shared=together[one.name]) for one in datasets]
        figures = index.facts()["iris"], int(counts.entities.sum()), int(shared.sum()), int(np.count_nonzero(shared))
        overlap = StoredOverlap(key, *rules, datasets, link_files, *figures)
    stored_overlap.replace(writer, overlap, counts)
    storage.drop_files(overlap, before.parts if before else [])
    storage.warn_of_stale(overlap)
    return overlap


def counts_in(index: ElementIndex) -> Counts:
    return Counts(*index.counts(), list(zip(*index.read("pairs").to_pydict().values(), strict=True)))


def _catalog(storage: OverlapStorage, extractor: Extractor, parts: list[Dataset], folder: Path) -> list[Path]:
    linking = [storage.files(one) for one in parts if one.links]
    files, links = [one.links for one in linking], sum(one.links for one in parts)
    size = sum(one.facts()["link_bytes"] for one in linking)
    room = max(extractor.memory, psutil.virtual_memory().available // 2)
    if links and (spark := extractor.engines.spark_if(closure.memory_for(links, size) > room)):
        from ...loader.overlap.spark_closure import write_catalog_on_spark

        write_catalog_on_spark(spark, files, size, room, folder)
    else:
        folder.mkdir()
        with storage.graph.progress.stage("Closing the links"):
            closure.write_catalog(files, links, size, folder / "catalog.parquet")
    return sorted(folder.iterdir())
