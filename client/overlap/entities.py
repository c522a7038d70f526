"""The questions on an overlap that name entities, which the element index in the home answers."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

import pyarrow.compute as pc

from ...algebra.base.errors import UsageError
from ..inputs.names import term_readings
from ..results.overlap import Common, Entity, Equivalent, LinkedClass, Mention, Prefix
from .storage import OverlapStorage


def entities(storage: OverlapStorage, names: Sequence[str]) -> list[Entity]:
    overlap, found = storage.require(), []
    with storage.elements(overlap) as elements:

        def mentions(iri: str) -> list[Mention]:
            if not (own := elements.linked_or_shared(iri)):
                likely = elements.datasets_with_prefix_of(iri)
                storage.require_files(datasets := [one for one in overlap.datasets if one.name in likely])
                own = elements.private(iri, list(map(storage.files, datasets)))
            return [Mention(*one) for one in sorted(own)]

        for name in names:
            # An IRI of any scheme may be given bare, so what is written comes before what it may be short for.
            readings = term_readings(name if name.startswith("<") else f"<{name}>", {})
            with suppress(UsageError):
                readings += term_readings(name, storage.graph.naming.prefixes)
            if not (own := next(filter(None, (mentions(term[1:-1]) for term in dict.fromkeys(readings))), None)):
                raise UsageError(f"No dataset or link has the IRI {name}. Check its spelling, such as http or https.")
            found.append(
                Entity(own[0].iri, tuple(sorted({one for _, datasets in own for one in datasets})), tuple(own))
            )
    return found


def _with_datasets(storage: OverlapStorage, datasets: Sequence[str]) -> Iterator[tuple[str, list[Mention]]]:
    sets, _ = storage.counts(overlap := storage.require(datasets))
    with storage.elements(overlap) as elements:
        for entity, own in elements.entities(sets.ids[sets.containing(datasets)].astype(str).tolist()):
            yield entity, [Mention(*one) for one in own]


def common(storage: OverlapStorage, datasets: Sequence[str]) -> Iterator[Common]:
    return (Common(entity, tuple(one.iri for one in own)) for entity, own in _with_datasets(storage, datasets))


def equivalents(storage: OverlapStorage, dataset: str) -> Iterator[Equivalent]:
    for _, own in _with_datasets(storage, [dataset]):
        for mine in (one.iri for one in own if dataset in one.datasets):
            yield from (Equivalent(mine, *other) for other in own if other.iri != mine)


def classes(storage: OverlapStorage, limit: int | None) -> list[LinkedClass]:
    index = storage.whole_index(storage.require())
    largest = index.read("classes").sort_by([("iris", "descending"), ("entity", "ascending")])[: limit or None]
    own = (every := index.read("sets")).filter(pc.is_in(every["id"], largest["set"].combine_chunks()))
    sets = dict(zip(own["id"].to_pylist(), own["datasets"].to_pylist(), strict=True))
    return [LinkedClass(one["entity"], one["iris"], tuple(sets.get(one["set"], ()))) for one in largest.to_pylist()]


def prefixes(storage: OverlapStorage) -> Iterator[Prefix]:
    with storage.elements(storage.require()) as elements:
        yield from (Prefix(prefix, tuple(datasets), tuple(iris)) for prefix, datasets, iris in elements.prefixes())
