"""An overlap at a glance, as the slides sum theirs up: what the closure adds, and the totals by domain."""

import numpy as np

from ...algebra.order.family import Family
from ...algebra.overlap.triads import triad_count
from ...base.results.rows import Rows
from ..results.overlap import ClosureGains, DomainTotals
from .storage import OverlapStorage


def gains(storage: OverlapStorage) -> ClosureGains:
    """The links that the closure infers, and the pairs and triads of datasets that only it connects."""
    overlap = storage.require()
    storage.require_files(overlap.parts)
    with storage.elements(overlap) as elements:
        links = elements.distinct_links([storage.files(part) for part in overlap.parts])
        linked_entities, linked_iris, same_pairs = elements.linked_entities()
        sets_by_iri, _ = Family.of(elements.sets_with_one_iri(least=3))
    same_iri = storage.require_index(overlap).read("pairs")["same_iri"].to_pylist()
    sets_by_entity, _ = storage.counts(overlap)
    triads = triad_count(sets_by_entity)
    return ClosureGains(
        links=links,
        inferred_links=same_pairs - links,
        linked_iris=linked_iris,
        linked_entities=linked_entities,
        pairs=len(same_iri),
        new_pairs=same_iri.count(0),
        triads=triads,
        new_triads=triads - triad_count(sets_by_iri),
    )


def domains(storage: OverlapStorage) -> Rows[DomainTotals]:
    """The totals of each domain, from the one with most IRIs."""
    overlap = storage.require()
    sets, entities = storage.counts(overlap)
    by_set = sets.incidence(np.int32)
    totals = []
    for domain in {dataset.domain for dataset in overlap.datasets}:
        members = {dataset.name: dataset for dataset in overlap.datasets if dataset.domain == domain}
        within = by_set @ np.array([name in members for name in sets.properties], np.int32)  # by set, its datasets
        triples = [dataset.triples for dataset in members.values() if dataset.triples is not None]
        totals.append(
            DomainTotals(
                domain=domain,
                datasets=len(members),
                triples=sum(triples) if len(triples) == len(members) else None,
                iris=sum(dataset.iris for dataset in members.values()),
                entities=int(entities[within > 0].sum()),
                shared=int(entities[(within > 0) & (sets.sizes > 1)].sum()),
                with_other_domains=int(entities[(within > 0) & (sets.sizes > within)].sum()),
            )
        )
    return Rows(sorted(totals, key=lambda total: (-total.iris, total.domain or "")))
