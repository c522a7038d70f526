"""The stored overlap of a graph's datasets. It is replaced as a version is, in an order that is safe to interrupt.

1. Clear what an interrupted command left unpublished, and grow the diagram to hold the new sets too.
2. Stage the new counts, which readers cannot see until they are published.
3. Publish, in one small transaction.
4. Remove the old counts, and the sets and datasets that only they needed.
"""

import json
import uuid
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field, fields
from typing import Any, NamedTuple, TypeVar

import numpy as np

from ..algebra.arrays.ragged import Array, sum_by_row
from ..algebra.order.family import Family
from ..base.display.shown import shown
from .database.connection import Database, Row
from .database.lock import Writer
from .diagram.batches import column_batches
from .diagram.set_diagram import SetDiagram
from .diagram.stored import StoredDiagram
from .queries import statements

_CYPHER = statements("overlap")
# Turns the statements of diagram.cypher into those for the diagram of dataset sets.
_RELABELLED = {"CharSet": "DatasetSet", "Property": "Dataset", "p.iri": "p.name"}


@shown
@dataclass(frozen=True)
class Dataset:
    """A dataset of an overlap, or a file of links.

    `shared` counts its entities that another dataset has too, and `skipped` the bad lines that its load passed over.
    A probed dataset counts only what the probe found.
    """

    name: str
    domain: str | None
    iris: int
    entities: int
    shared: int
    links: int
    skipped: int
    source: str = field(repr=False)
    key: str = field(repr=False)  # a hash of the name and the content
    probed_with: list[str] | None = field(default=None, repr=False)  # the keys of the parts its probe asked about
    triples: int | None = field(default=None, repr=False)  # of a dump, repeats included, if its load counted them


@dataclass(frozen=True)
class StoredOverlap:
    """The record of a published overlap: its rules, its datasets and its totals.

    `link_files` add links, and are no datasets. `index` names the element index in the home. `shared` counts the
    entities that are in two or more datasets, and `sets` the distinct sets of those. `key` is new at each change.
    """

    index: str
    link_predicates: list[str]
    subjects_only: bool
    datasets: list[Dataset]
    link_files: list[Dataset]
    iris: int
    entities: int
    shared: int
    sets: int
    key: str = field(default_factory=lambda: uuid.uuid4().hex)

    @property
    def parts(self) -> list[Dataset]:
        """The datasets and the files of links."""
        return [*self.datasets, *self.link_files]

    def stale(self) -> list[Dataset]:
        """The probed datasets that were not asked about the IRIs of some dump, or of another endpoint's links."""
        keys_to_ask_about = {part.key for part in self.parts if part.probed_with is None or part.links}
        return [
            dataset
            for dataset in self.datasets
            if dataset.probed_with is not None and not keys_to_ask_about <= {dataset.key, *dataset.probed_with}
        ]


class Counts(NamedTuple):
    """The direct counts of an overlap, and its connected pairs.

    `entities` has the count of each of the `sets`. A pair is two datasets' names, their common entities, and how many
    of those both mention by one same IRI.
    """

    sets: Family
    entities: Array
    pairs: Sequence[tuple[str, str, int, int]]

    @classmethod
    def none(cls) -> "Counts":
        """The counts of a graph without datasets."""
        no_sets, _ = Family.of([])
        return cls(no_sets, np.zeros(0, np.int64), [])


_Record = TypeVar("_Record", Dataset, StoredOverlap)


def read(database: Database, graph: str) -> StoredOverlap | None:
    """The graph's published overlap, if it has one."""
    rows = database.read(_CYPHER["read"], graph=graph)
    if not rows:
        return None
    overlap = rows[0]["overlap"]
    datasets = [_from_properties(Dataset, properties) for properties in rows[0]["datasets"]]
    datasets.sort(key=lambda dataset: dataset.name)
    link_files = [_from_properties(Dataset, properties) for properties in json.loads(overlap["link_files"])]
    return _from_properties(StoredOverlap, overlap | {"datasets": datasets, "link_files": link_files})


def _from_properties(record_type: type[_Record], properties: Row) -> _Record:
    """Neo4j stores no nulls, so a missing property is None. Those that are not fields are ignored."""
    values: dict[str, Any] = {member.name: properties.get(member.name) for member in fields(record_type)}
    return record_type(**values)


def read_counts(database: Database, graph: str) -> tuple[Family, Array]:
    """The published sets of datasets, and the direct count of each."""
    records = database.read(_CYPHER["counts"], graph=graph)
    sets, rows = Family.of(record["datasets"] for record in records)
    return sets, sum_by_row(rows, [record["entities"] for record in records], len(sets))


def has_pending(database: Database, graph: str) -> bool:
    """Whether an interrupted command left counts, sets or datasets that the published overlap does not use."""
    return bool(database.read(_CYPHER["pending"], graph=graph))


def stored_diagram(writer: Writer) -> StoredDiagram:
    """The graph's diagram of dataset sets, in which datasets have the role of properties."""
    cypher = dict(statements("diagram"))
    for old, new in _RELABELLED.items():
        cypher = {name: text.replace(old, new) for name, text in cypher.items()}
    return StoredDiagram(writer, cypher | {"add_properties": _CYPHER["add_properties"]})


def replace(writer: Writer, overlap: StoredOverlap | None, counts: Counts) -> None:
    """Publish an overlap in place of the graph's present one. With None, and no counts, the graph is left with none."""
    stored = stored_diagram(writer)
    _drop_unpublished(writer)
    stored.drop_repeated_edges()
    old_and_new = SetDiagram.of(stored.read_family()).with_sets([counts.sets])
    links = stored.reshape(stored.read_links(), old_and_new, bottom=len(old_and_new.family) > 0)

    steps: list[tuple[str, Row]] = [(_CYPHER["retire"], {})]
    if overlap is not None:
        _stage_counts(writer, stored, overlap.key, counts)
        steps.append((_CYPHER["reveal"], _reveal_parameters(overlap)))
    writer.write_together(steps)

    _drop_unpublished(writer)
    stored.reshape(links, SetDiagram.of(counts.sets), bottom=overlap is not None)
    stored.drop_unused_properties()


def set_domain(writer: Writer, names: Sequence[str], domain: str | None) -> None:
    """Give the named datasets a domain, or with None take theirs away."""
    writer.write(_CYPHER["set_domain"], names=list(names), domain=domain)


def _stage_counts(writer: Writer, stored: StoredDiagram, key: str, counts: Counts) -> None:
    """Write a PendingOverlap with its direct counts, and the pairs' SHARES relationships under its key."""
    overlap_node = writer.write(_CYPHER["add_pending"], key=key)[0]["node"]
    node_of = stored.property_nodes
    rows = [(node_of[first], node_of[second], entities, same_iri) for first, second, entities, same_iri in counts.pairs]
    pairs = np.array(rows, np.int64).reshape(-1, 4)  # four columns even if there are no rows
    with writer.progress.stage("Writing the counts", len(counts.sets) + len(pairs)) as advance:
        count_batches = column_batches(stored.nodes_of(counts.sets.ids), counts.entities)
        writer.write_batches(_CYPHER["add_counts"], count_batches, advance, overlap=overlap_node)
        writer.write_batches(_CYPHER["add_pairs"], column_batches(*pairs.T), advance, key=key)


def _reveal_parameters(overlap: StoredOverlap) -> Row:
    """The datasets go to their own nodes. The files of links have none, and stay on the Overlap node as JSON."""
    figures = asdict(overlap)
    datasets = figures.pop("datasets")
    figures["link_files"] = json.dumps(figures["link_files"])
    return {"key": overlap.key, "figures": figures, "datasets": datasets}


def _drop_unpublished(writer: Writer) -> None:
    writer.drop_all(_CYPHER["drop_pending_counts"])
    writer.drop_all(_CYPHER["drop_pending_pairs"])
    writer.write(_CYPHER["drop_pending"])
