"""The questions on an overlap's counts, which Neo4j answers."""

from collections.abc import Sequence
from typing import Any

from ...algebra import UsageError
from ...base.results.rows import Rows
from ...cypher.overlap import Dataset
from ..results.overlap import Connection, OverlapSummary, Pair, Subset
from . import entities
from .storage import OverlapStorage


def summary(storage: OverlapStorage) -> OverlapSummary:
    """The overlap's totals, and the rules that it was loaded with."""
    overlap = storage.require()
    return OverlapSummary(
        datasets=len(overlap.datasets),
        iris=overlap.iris,
        entities=overlap.entities,
        shared=overlap.shared,
        sets=overlap.sets,
        link_predicates=tuple(overlap.link_predicates),
        link_files=tuple(link_file.name for link_file in overlap.link_files),
        subjects_only=overlap.subjects_only,
    )


def datasets(storage: OverlapStorage, mentioning: Sequence[str] = (), domain: str | None = None) -> Rows[Dataset]:
    """The datasets of a domain, or of any, that mention the entities of all these IRIs."""
    overlap = storage.read()
    chosen = overlap.datasets if overlap else []
    _check_domain(storage, domain)
    if mentioning:
        for entity in entities.entities(storage, mentioning):
            chosen = [dataset for dataset in chosen if dataset.name in entity.datasets]
    return Rows(dataset for dataset in chosen if domain in (None, dataset.domain))


def sets(storage: OverlapStorage, limit: int | None = None) -> Rows[Subset]:
    """The direct counts of the sets of two or more datasets, largest first."""
    return Rows(Subset(tuple(row["datasets"]), row["entities"]) for row in _run(storage, "overlap_sets", limit))


def connected(storage: OverlapStorage, dataset: str, with_domain: str | None, limit: int | None) -> Rows[Connection]:
    """The datasets that share most entities with this one, largest first."""
    storage.require([dataset])
    _check_domain(storage, with_domain)
    rows = _run(storage, "overlap_connected", limit, dataset=dataset, domain=with_domain)
    return Rows(Connection(**row) for row in rows)


def pairs(
    storage: OverlapStorage, by: str = "entities", only_closure: bool = False, limit: int | None = None
) -> Rows[Pair]:
    """The pairs of datasets that share an entity, ordered `by` their entities or their gain."""
    if by not in ("entities", "gain"):
        raise UsageError(f"Pairs cannot be ordered by {by!r}. Choose entities or gain.")
    rows = _run(storage, "overlap_pairs", limit, by=by, only_closure=only_closure)
    return Rows(Pair(tuple(row.pop("datasets")), **row) for row in rows)


def _run(storage: OverlapStorage, query: str, limit: int | None, **parameters: object) -> list[dict[str, Any]]:
    storage.require()
    return storage.graph.reader.run(query, limit=limit or 0, **parameters)


def _check_domain(storage: OverlapStorage, domain: str | None) -> None:
    if domain is None:
        return
    domains = {dataset.domain or "" for dataset in storage.require().datasets}
    if domain not in domains:
        named = sorted(domains - {""})
        remedy = f"Choose one of: {', '.join(named)}" if named else "Use `overlap set-domain`"
        raise UsageError(f"No dataset has the domain {domain!r}. {remedy}.")
