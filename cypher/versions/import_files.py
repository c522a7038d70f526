"""Writes a graph's first versions as the CSV files that Neo4j's bulk importer reads."""

import csv
import hashlib
import uuid
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import repeat
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.csv

from ...algebra.arrays.ragged import Array, row_numbers, to_arrow
from ...algebra.order.family import Family
from ...base.home import FIRST_FORMAT, PROFILE_FORMAT
from ...base.threads import in_threads
from ...base.versions import Version
from ..diagram.batches import spans
from ..diagram.nodes import BOTTOM_CAPTION, BOTTOM_ID, captions, positions, property_row, signatures
from ..diagram.set_diagram import SetDiagram
from .records import NewVersion
from .staging import property_uses, ranks

OPTIONS_FILE = "options.txt"
_EDGES_PER_BATCH = 1 << 20


class FirstLoad(NamedTuple):
    """A graph's first versions, the diagram of their sets, and what the name of each of those starts with."""

    versions: Sequence[NewVersion]
    diagram: SetDiagram
    leads: Array


def import_task(versions: Sequence[Version]) -> str:
    """The mark of a graph into which these versions, in this order, were imported, and which is not yet published."""
    content = " ".join(f"{version.key} {version.profile}" for version in versions)
    return f"import {hashlib.sha256(content.encode()).hexdigest()[:32]}"


def write_import_files(folder: Path, graph: str, load: FirstLoad, task: str) -> None:
    """Write a CSV file for each label and relationship type, and last the importer's options in OPTIONS_FILE.

    The graph is marked as unfinished with `task`, and its counts are unpublished.
    """
    new, diagram, leads = load
    family = diagram.family
    edges = diagram.diagram.with_bottom()
    nodes = _NodeNumbers(family, len(new))
    property_rows = ([node, graph, *property_row(iri)] for iri, node in nodes.of_iri.items())
    store_format = PROFILE_FORMAT if any(version.profile for version, _ in new) else FIRST_FORMAT
    store_row = [nodes.store, "kglattice", store_format, uuid.uuid4().hex]
    set_rows = _set_rows(graph, family, leads, nodes)
    version_rows = ([node, graph, version.key] for node, (version, _) in zip(nodes.versions, new, strict=True))
    writers: list[Callable[[], str]] = [
        partial(_write_edges, folder, "SUBSET_OF", edges.offsets, edges.covers, np.arange(len(family))),
        partial(_write_nodes, folder, "CharSet", "graph,id,name,signature:long,size:long", set_rows),
        partial(_write_edges, folder, "HAS", family.offsets, family.members, nodes.of_property),
        partial(_write_counts, folder, "IN_VERSION", "subjects:long,rank:long", _in_version_rows(family, new, nodes)),
        partial(_write_counts, folder, "USED_IN", "subjects:long,sets:long", _used_in_rows(new, nodes)),
        partial(_write_nodes, folder, "Property", "graph,iri,name,code:long", property_rows),
        partial(_write_nodes, folder, "LatticeStore", "name,format:long,id", [store_row]),
        partial(_write_nodes, folder, "LatticeGraph", "name,unfinished", [[nodes.graph, graph, task]]),
        partial(_write_nodes, folder, "PendingVersion", "graph,key", version_rows),
    ]
    options = ["--id-type=actual", "--bad-tolerance=0", *in_threads(lambda write: write(), writers)]
    (folder / OPTIONS_FILE).write_text("\n".join(options) + "\n")


class _NodeNumbers:
    """The internal ids that the imported nodes get.

    The sets come first, each numbered by its row. Then come the bottom, the properties that are in use, the
    LatticeStore, the LatticeGraph and the versions.
    """

    def __init__(self, family: Family, version_count: int) -> None:
        self.bottom = len(family)
        used = np.flatnonzero(np.bincount(family.members, minlength=len(family.properties)))
        first_property = self.bottom + 1
        self.of_property = np.zeros(len(family.properties), np.int64)  # by the property's number in the family
        self.of_property[used] = first_property + np.arange(len(used))
        self.of_iri = {family.properties[number]: node for node, number in enumerate(used, first_property)}
        self.store = first_property + len(used)
        self.graph = self.store + 1
        first_version = self.graph + 1
        self.versions = range(first_version, first_version + version_count)


def _set_rows(graph: str, family: Family, leads: Array, nodes: _NodeNumbers) -> Iterator[Sequence[object]]:
    columns = (family.ids.astype(str), captions(family, leads), signatures(family).tolist(), family.sizes.tolist())
    for node, values in enumerate(zip(*columns, strict=True)):
        yield [node, graph, *values]
    yield [nodes.bottom, graph, BOTTOM_ID, BOTTOM_CAPTION, 0, 0]


def _in_version_rows(family: Family, new: Sequence[NewVersion], nodes: _NodeNumbers) -> Iterator[Sequence[object]]:
    for version_node, (_, lattice) in zip(nodes.versions, new, strict=True):
        set_nodes = positions(lattice.family.ids, family.ids)
        order = np.argsort(set_nodes)
        subjects = lattice.counts[order].tolist()
        yield from zip(set_nodes[order].tolist(), repeat(version_node), subjects, ranks(lattice)[order], strict=False)


def _used_in_rows(new: Sequence[NewVersion], nodes: _NodeNumbers) -> Iterator[Sequence[object]]:
    for version_node, (_, lattice) in zip(nodes.versions, new, strict=True):
        properties, subjects, sets = (column.tolist() for column in property_uses(lattice, nodes.of_iri))
        yield from zip(properties, repeat(version_node), subjects, sets, strict=False)


def _write_nodes(folder: Path, label: str, header: str, rows: Iterable[Sequence[object]]) -> str:
    """Each row is a node's number, and then the values that `header` names."""
    with (folder / f"{label}.csv").open("w", encoding="utf-8", newline="") as file:
        file.write(f":ID,{header}\n")
        csv.writer(file, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n").writerows(rows)
    return f"--nodes={label}={label}.csv"


def _write_counts(folder: Path, kind: str, header: str, rows: Iterable[Sequence[object]]) -> str:
    """Each row is a relationship's start and end, and then the counts that `header` names."""
    with (folder / f"{kind}.csv").open("w", encoding="utf-8", newline="") as file:
        file.write(f":START_ID,:END_ID,{header}\n")
        csv.writer(file, lineterminator="\n").writerows(rows)
    return f"--relationships={kind}={kind}.csv"


def _write_edges(folder: Path, kind: str, offsets: Array, ends: Array, end_nodes: Array) -> str:
    """Relationships without properties, from each node i to `end_nodes[ends[offsets[i]:offsets[i + 1]]]`."""
    schema = pa.schema([(":START_ID", pa.int64()), (":END_ID", pa.int64())])
    with pyarrow.csv.CSVWriter(str(folder / f"{kind}.csv"), schema) as writer:
        for first, last in spans(offsets, _EDGES_PER_BATCH):
            start_ids = row_numbers(offsets[first : last + 1]).astype(np.int64) + first
            end_ids = end_nodes[ends[offsets[first] : offsets[last]]]
            writer.write_batch(pa.RecordBatch.from_arrays([to_arrow(start_ids), to_arrow(end_ids)], schema=schema))
    return f"--relationships={kind}={kind}.csv"
