"""The stored overlap of a graph's datasets. It is replaced as a version is, in an order that is safe to interrupt.

1. Clear what an interrupted command left unpublished, and grow the diagram to hold the new sets too.
2. Write the new counts where no query looks.
3. Publish, in one small transaction.
4. Remove the old counts, and the sets and datasets that only they needed.
"""

import json
import uuid
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field, fields
from typing import Any, NamedTuple

import numpy as np

from ..algebra.base.arrays import Array
from ..algebra.order.family import Family
from .database.connection import Database
from .database.lock import Writer
from .diagram.set_diagram import SetDiagram
from .diagram.stored import StoredDiagram, columns
from .queries import statements

_RELABELLED = {"CharSet": "DatasetSet", "Property": "Dataset", "p.iri": "p.name"}


@dataclass(frozen=True)
class Dataset:
    """`shared` counts its entities that another dataset has too. A probed one counts only what the probe found."""

    name: str
    domain: str | None
    iris: int
    entities: int
    shared: int
    links: int
    skipped: int
    source: str = field(repr=False)
    key: str = field(repr=False)  # a hash of the name and the content
    probed_with: list[str] | None = field(default=None, repr=False)  # the keys of the parts that its probe went by


@dataclass(frozen=True)
class StoredOverlap:
    """`link_files` add links, and are no datasets. `index` names the element index in the home."""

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
        return [*self.datasets, *self.link_files]

    def stale(self) -> list[Dataset]:
        """The probed datasets that were not asked about the IRIs of some dump, or of another endpoint's links."""
        bringing = {one.key for one in self.parts if one.probed_with is None or one.links}
        return [one for one in self.datasets if one.probed_with is not None and bringing - {one.key, *one.probed_with}]


class Counts(NamedTuple):
    """The direct counts, and for each connected pair: its two names, its entities, and those by one same IRI."""

    sets: Family
    entities: Array
    pairs: Sequence[tuple[str, str, int, int]]

    @classmethod
    def none(cls) -> "Counts":
        return cls(Family.of([])[0], np.zeros(0, np.int64), [])


def read(database: Database, graph: str) -> StoredOverlap | None:
    for row in database.read(statements("overlap")["read"], graph=graph):
        datasets = sorted((_record(Dataset, one) for one in row["datasets"]), key=lambda dataset: dataset.name)
        link_files = [_record(Dataset, one) for one in json.loads(row["overlap"]["link_files"])]
        overlap: StoredOverlap = _record(
            StoredOverlap, row["overlap"] | {"datasets": datasets, "link_files": link_files}
        )
        return overlap
    return None


def _record(kind: type, properties: dict[str, Any]) -> Any:
    return kind(**{one.name: properties.get(one.name) for one in fields(kind)})


def read_counts(database: Database, graph: str) -> tuple[Family, Array]:
    rows = database.read(statements("overlap")["counts"], graph=graph)
    sets, found = Family.of(row["datasets"] for row in rows)
    return sets, np.bincount(found + 1, [row["entities"] for row in rows], len(sets) + 1)[1:].astype(np.int64)


def has_pending(database: Database, graph: str) -> bool:
    return bool(database.read(statements("overlap")["pending"], graph=graph))


def stored_diagram(writer: Writer) -> StoredDiagram:
    relabelled = dict(statements("diagram"))
    for old, new in _RELABELLED.items():
        relabelled = {name: text.replace(old, new) for name, text in relabelled.items()}
    return StoredDiagram(writer, relabelled | {"add_properties": statements("overlap")["add_properties"]})


def replace(writer: Writer, overlap: StoredOverlap | None, counts: Counts) -> None:
    """With None, and no counts, the graph is left with no overlap."""
    cypher, stored = statements("overlap"), stored_diagram(writer)
    _drop_unpublished(writer)
    stored.drop_repeated_edges()
    both = SetDiagram.of(stored.read_family()).with_sets([counts.sets])
    held = stored.reshape(stored.read_links(), both, bottom=bool(len(both.family)))
    publishing = [(cypher["retire"], dict[str, Any]())]
    if overlap is not None:
        _write_counts(writer, stored, overlap.key, counts)
        figures = asdict(overlap)
        figures["link_files"], datasets = json.dumps(figures["link_files"]), figures.pop("datasets")
        publishing.append((cypher["reveal"], {"key": overlap.key, "figures": figures, "datasets": datasets}))
    writer.write_together(publishing)
    _drop_unpublished(writer)
    stored.reshape(held, SetDiagram.of(counts.sets), bottom=overlap is not None)
    stored.drop_unused_properties()


def _write_counts(writer: Writer, stored: StoredDiagram, key: str, counts: Counts) -> None:
    cypher, nodes = statements("overlap"), stored.property_nodes
    pending = writer.write(cypher["add_pending"], key=key)[0]["node"]
    pairs = np.array([(nodes[a], nodes[b], *figures) for a, b, *figures in counts.pairs], np.int64).reshape(-1, 4)
    with writer.progress.stage("Writing the counts", len(counts.sets) + len(pairs)) as advance:
        held = columns(stored.nodes_of(counts.sets.ids), counts.entities)
        writer.write_batches(cypher["add_counts"], held, advance, overlap=pending)
        writer.write_batches(cypher["add_pairs"], columns(*pairs.T), advance, key=key)


def _drop_unpublished(writer: Writer) -> None:
    for name in ("drop_pending_counts", "drop_pending_pairs"):
        while writer.write(statements("overlap")[name])[0]["dropped"]:
            pass
    writer.write(statements("overlap")["drop_pending"])


def set_domain(writer: Writer, names: Sequence[str], domain: str | None) -> None:
    writer.write(statements("overlap")["set_domain"], names=list(names), domain=domain)
