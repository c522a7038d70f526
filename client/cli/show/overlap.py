"""Prints an overlap's datasets and figures."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

from ....cypher.overlap import Dataset
from ...api.overlap import Overlap
from ...results.wording import counted
from .printer import Printer

if TYPE_CHECKING:
    from ...overlap.loading import LoadedDataset


def record(dataset: Dataset) -> dict[str, Any]:
    shown = {key: value for key, value in asdict(dataset).items() if key not in ("key", "probed_with")}
    return shown | {"probed": dataset.probed_with is not None}


def cell(column: str, value: Any) -> object:
    """Leaves out of a table what is seldom of interest."""
    if column == "source" or (column in ("skipped", "probed", "links_only") and not value):
        return None
    return "yes" if value is True else value


def summary(out: Printer, overlap: Overlap) -> None:
    found = overlap.summary()
    files = f" Further links come from {', '.join(found.link_files)}." if found.link_files else ""
    out.terminal.line(
        f"{counted(found.datasets, 'dataset')}, {counted(found.iris, 'IRI')}, "
        f"{counted(found.entities, 'entity', 'entities')}; {found.shared:,} in two or more datasets.{files}\n"
    )


def loaded(out: Printer, overlap: Overlap, results: "Sequence[LoadedDataset]") -> None:
    rows = [record(one.dataset) | {"links_only": one.links_only, "status": one.status} for one in results]
    if out.printed(rows):
        return
    summary(out, overlap)
    out.table(rows, 0, cell=cell)
    if largest := overlap.classes(limit=3):
        out.terminal.line("\nEntities with most IRIs, where a wrong link would show", "bold")
        out.terminal.table(["IRIs>", "Entity"], ([one.iris, one.entity] for one in largest))
