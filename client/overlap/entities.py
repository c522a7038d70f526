"""The questions on an overlap that name entities, which the element index in the home answers."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING

import pyarrow.compute as pc

from ...base.errors import UsageError
from ...cypher.overlap import StoredOverlap
from ..inputs.names import term_readings
from ..results.overlap import Common, Entity, Equivalent, LinkedClass, Mention, Prefix
from .storage import OverlapStorage

if TYPE_CHECKING:
    from ...loader.overlap.element_queries import Elements


def entities(storage: OverlapStorage, names: Sequence[str]) -> list[Entity]:
    """The entity of each of these IRIs, which may be written bare, in brackets or as prefixed names."""
    overlap = storage.require()
    with storage.elements(overlap) as elements:
        return [_entity(storage, overlap, elements, name) for name in names]


def common(storage: OverlapStorage, datasets: Sequence[str]) -> Iterator[Common]:
    """The entities that all these datasets mention."""
    for entity, mentions in _shared_entities(storage, datasets):
        yield Common(entity, tuple(mention.iri for mention in mentions))


def equivalents(storage: OverlapStorage, dataset: str) -> Iterator[Equivalent]:
    """Each IRI of a dataset, beside each other IRI of the same entity."""
    for _, mentions in _shared_entities(storage, [dataset]):
        for iri, datasets in mentions:
            if dataset in datasets:
                yield from (Equivalent(iri, other.iri, other.datasets) for other in mentions if other.iri != iri)


def classes(storage: OverlapStorage, limit: int | None) -> list[LinkedClass]:
    """The entities with most IRIs, largest first."""
    index = storage.require_index(storage.require())
    largest = index.read("classes").sort_by([("iris", "descending"), ("entity", "ascending")])[: limit or None]
    all_sets = index.read("sets")
    sets = all_sets.filter(pc.is_in(all_sets["id"], largest["set"].combine_chunks()))
    datasets_of = dict(zip(sets["id"].to_pylist(), sets["datasets"].to_pylist(), strict=True))
    return [
        LinkedClass(row["entity"], row["iris"], tuple(datasets_of.get(row["set"], ()))) for row in largest.to_pylist()
    ]


def prefixes(storage: OverlapStorage) -> Iterator[Prefix]:
    """The prefix index, from the prefix that most datasets have."""
    with storage.elements(storage.require()) as elements:
        for prefix, datasets, iris in elements.prefixes():
            yield Prefix(prefix, tuple(datasets), tuple(iris))


def _entity(storage: OverlapStorage, overlap: StoredOverlap, elements: "Elements", name: str) -> Entity:
    for iri in _possible_iris(storage, name):
        mentions = _mentions(storage, overlap, elements, iri)
        if mentions:
            datasets = {dataset for mention in mentions for dataset in mention.datasets}
            return Entity(mentions[0].iri, tuple(sorted(datasets)), tuple(mentions))
    raise UsageError(f"No dataset or link has the IRI {name}. Check its spelling, such as http or https.")


def _possible_iris(storage: OverlapStorage, name: str) -> list[str]:
    """An IRI of any scheme may be given bare, so what is written comes before what it may be short for."""
    terms = term_readings(name if name.startswith("<") else f"<{name}>", {})
    with suppress(UsageError):
        terms += term_readings(name, storage.graph.naming.prefixes)
    return [term[1:-1] for term in dict.fromkeys(terms)]  # each once, without its brackets


def _mentions(storage: OverlapStorage, overlap: StoredOverlap, elements: "Elements", iri: str) -> list[Mention]:
    """All the IRIs of this one's entity, sorted. Empty if no dataset or link has it."""
    rows = elements.linked_or_shared(iri)
    if not rows:  # the index leaves out an IRI that only one dataset has, so look in the datasets' own files
        likely_names = elements.datasets_with_prefix_of(iri)
        likely_datasets = [dataset for dataset in overlap.datasets if dataset.name in likely_names]
        storage.require_files(likely_datasets)
        rows = elements.private(iri, [storage.files(dataset) for dataset in likely_datasets])
    return [Mention(*row) for row in sorted(rows)]


def _shared_entities(storage: OverlapStorage, datasets: Sequence[str]) -> Iterator[tuple[str, list[Mention]]]:
    """The entities of the index that all these datasets mention, each with its IRIs."""
    overlap = storage.require(datasets)
    sets, _ = storage.counts(overlap)
    with storage.elements(overlap) as elements:
        set_ids = sets.ids[sets.containing(datasets)].astype(str).tolist()
        for entity, rows in elements.entities(set_ids):
            yield entity, [Mention(*row) for row in rows]
