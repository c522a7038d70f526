"""Prints an overlap's datasets and figures."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

from ....base.results.rows import to_json_value
from ....base.wording.numbers import counted
from ....cypher.overlap import Dataset
from ...api.overlap import Overlap
from ...results.overlap import Entity
from ...results.versions import Count
from .printer import Printer

if TYPE_CHECKING:  # only a load needs this module, which is slow to import
    from ...overlap.loading import LoadedDataset

CLASSES_AFTER_A_LOAD = 3


def summary(out: Printer, overlap: Overlap) -> None:
    """Print the overlap's totals in a sentence. It has no JSON form."""
    totals = overlap.summary()
    link_note = f" Further links come from {', '.join(totals.link_files)}." if totals.link_files else ""
    out.terminal.sentence(
        f"{counted(totals.datasets, 'dataset')}, {counted(totals.iris, 'IRI')}, "
        f"{counted(totals.entities, 'entity', 'entities')}; {totals.shared:,} in two or more datasets.{link_note}\n"
    )


def whole_summary(out: Printer, overlap: Overlap) -> None:
    """Print the overlap's totals, what the closure adds, and a table of the domains."""
    gains = overlap.gains()
    domains = overlap.domains()
    if out.as_json:
        out.json(to_json_value(overlap.summary()._asdict() | gains._asdict() | {"domains": domains}))
        return
    summary(out, overlap)
    linked = f"{counted(gains.linked_iris, 'IRI')} into {counted(gains.linked_entities, 'entity', 'entities')}"
    stated = counted(gains.links, "link ties", "links tie")
    out.terminal.sentence(f"{stated} {linked}, and the closure infers {gains.inferred_links:,} more.\n")
    connected = [["Pairs", gains.pairs, gains.new_pairs], ["Triads", gains.triads, gains.new_triads]]
    out.terminal.table(["Datasets", "Share an entity>", "Only through links>"], connected)
    out.terminal.line()
    out.records([total._replace(domain=total.domain or "(none)") for total in domains], limit=0)


def datasets(out: Printer, stored: Sequence[Dataset], limit: int) -> None:
    """Print the first `limit` datasets, or all for 0, with their figures."""
    out.records([_dataset_fields(dataset) for dataset in stored], limit, format_cell=_dataset_cell)


def loaded(out: Printer, overlap: Overlap, results: "Sequence[LoadedDataset]") -> None:
    """Print the datasets of a load. People also get the totals, and the entities with most IRIs."""
    records = [
        _dataset_fields(result.dataset) | {"links_only": result.links_only, "status": result.status}
        for result in results
    ]
    if out.as_json:
        out.json(records)
        return
    summary(out, overlap)
    out.records(records, limit=0, format_cell=_dataset_cell)
    largest = overlap.classes(limit=CLASSES_AFTER_A_LOAD)
    if largest:
        out.terminal.sentence("\nEntities with most IRIs, where a wrong link would show", "bold")
        out.terminal.table(["IRIs>", "Entity"], ([linked.iris, linked.entity] for linked in largest))


def _dataset_fields(dataset: Dataset) -> dict[str, Any]:
    fields = {field: value for field, value in asdict(dataset).items() if field not in ("key", "probed_with")}
    return fields | {"probed": dataset.probed_with is not None}


def _dataset_cell(field: str, value: Any) -> object:
    """None for what is seldom of interest, so that its column is left out of the table."""
    if field in ("source", "triples"):
        return None
    if field in ("skipped", "probed", "links_only") and not value:
        return None
    return "yes" if value is True else value


def count(out: Printer, names: Sequence[str], counts: Count) -> None:
    """Print how many entities the named datasets have in common."""
    out.result(
        {"datasets": sorted(set(names)), "entities": counts.at_least} | counts._asdict(),
        f"Entities in common: {counts.at_least:,}. Of those, in no other dataset: {counts.exact:,}.",
    )


def entity(out: Printer, result: Entity, limit: int | None) -> None:
    """Print an entity's IRIs, each with the datasets that mention it."""
    if out.as_json:
        out.json(to_json_value(result._replace(iris=result.iris[: limit or None])))
    else:
        out.records(result.iris, limit)
