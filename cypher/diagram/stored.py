"""Reads a graph's CharSet nodes and edges, and brings them to a new shape without ever misleading a reader."""

from array import array
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import chain, pairwise, zip_longest
from typing import Any

import numpy as np

from ...algebra.base.arrays import Array, offsets_of, take_rows
from ...algebra.base.row_kernels import sort_within_rows
from ...algebra.order.diagram import Diagram
from ...algebra.order.family import Family
from ...algebra.order.incremental import edges_missing
from ..database.lock import Writer
from ..queries import statements
from .nodes import BOTTOM_CAPTION, BOTTOM_ID, captions, positions, property_row, signatures
from .set_diagram import Links, SetDiagram

BATCH = 25_000


def spans(offsets: Array, size: int = BATCH) -> Iterator[tuple[int, int]]:
    """Ranges of rows that each hold about `size` values and rows together."""
    weight = offsets + np.arange(len(offsets))
    cuts = np.searchsorted(weight, np.arange(0, weight[-1], size))
    return pairwise(np.unique(np.append(cuts, len(offsets) - 1)).tolist())


def chunks(values: Array, size: int) -> Iterator[list[Any]]:
    return (values[start : start + size].tolist() for start in range(0, len(values), size))


def row_batches(count: int, rows: Callable[[slice], Iterable[Sequence[Any]]]) -> Iterator[tuple[list[Any], int]]:
    for start in range(0, count, BATCH // 2):
        batch = list(map(list, rows(slice(start, start + BATCH // 2))))
        yield batch, len(batch)


def columns(*columns: Array) -> Iterator[tuple[list[Any], int]]:
    """Rows in the order of the first column's nodes, which is that of their records on disk."""
    order = np.argsort(columns[0])
    return row_batches(len(order), lambda part: zip(*(column[order[part]].tolist() for column in columns), strict=True))


class StoredDiagram:
    def __init__(self, writer: Writer, cypher: Mapping[str, str] | None = None) -> None:
        """`cypher` takes the place of the statements in diagram.cypher, for a diagram with other labels."""
        self._writer, self._cypher = writer, cypher or statements("diagram")
        self.property_nodes: dict[str, int] = {
            row["iri"]: row["node"] for row in writer.read(self._cypher["properties"])
        }
        pages, last = [], ""
        while (page := writer.read(self._cypher["nodes"], after=last)[0])["ids"]:
            pages.append((np.array(page["ids"], "S32"), np.array(page["nodes"], np.int64)))
            last = page["ids"][-1]
        self.ids = np.concatenate([np.zeros(0, "S32"), *(ids for ids, _ in pages)])
        self.nodes = np.concatenate([np.zeros(0, np.int64), *(nodes for _, nodes in pages)])

    def nodes_of(self, ids: Array) -> Array:
        """Internal ids, with -1 for sets that are not stored."""
        return np.asarray(np.append(self.nodes, -1)[positions(ids, self.ids)])

    @cached_property
    def bottom(self) -> int:
        return int(self.nodes_of(np.array([BOTTOM_ID], "S32"))[0])

    def unused(self) -> Array:
        """The sets that no published version has."""
        rows = self._writer.database.stream(self._cypher["unused"], graph=self._writer.graph)
        return np.fromiter((row[0] for row in rows), "S32")

    def read_family(self) -> Family:
        """Every stored set but the bottom, from its HAS relationships."""
        filled = self.ids != BOTTOM_ID.encode()
        properties = tuple(sorted(self.property_nodes))
        property_nodes = np.array([self.property_nodes[iri] for iri in properties], np.int64)
        offsets, members = self._read_rows("sets", self.nodes[filled], property_nodes)
        return Family(properties, *sort_within_rows(offsets, members), self.ids[filled])

    def read_links(self) -> Links:
        return Links(self.ids, Diagram(*self._read_rows("covers", self.nodes, self.nodes)))

    def _read_rows(self, statement: str, nodes: Array, targets: Array) -> tuple[Array, Array]:
        """For each node, the places in `targets` of the nodes that it points to. Others are a user's own."""
        order = np.argsort(targets).astype(np.int32)
        known = np.append(targets[order], -1)
        sizes, found = [np.zeros(0, np.int64)], [np.zeros(0, np.int32)]
        with self._writer.progress.stage("Reading the stored diagram", len(nodes)) as advance:
            for chunk in chunks(nodes, 10_000):
                ends, values = [0], array("q")
                for row in self._writer.database.stream(self._cypher[statement], nodes=chunk):
                    values.extend(row[0])
                    ends.append(len(values))
                places = np.searchsorted(known[:-1], values)
                ours = known[places] == values
                sizes.append(np.diff(offsets_of(ours)[ends]))
                found.append(order[places[ours]])
                advance(len(chunk))
        return offsets_of(np.concatenate(sizes)), np.concatenate(found)

    def drop_repeated_edges(self) -> None:
        for chunk in chunks(self.nodes, 2000):
            self._writer.write(self._cypher["drop_repeated_edges"], nodes=chunk)

    def reshape(self, held: Links, shape: SetDiagram, *, bottom: bool = True) -> Links:
        """Add what is missing, and only then remove what is left over, so that inclusion is always reachability."""
        target = shape.links(bottom=bottom)
        self._add_sets(shape.family.take(np.flatnonzero(self.nodes_of(shape.family.ids) < 0)), bottom)
        kept = positions(held.ids, target.ids)
        missing = edges_missing(target.diagram, held.diagram, positions(target.ids, held.ids))
        self._write_edges("Writing edges", "add_edges", missing, self.nodes_of(target.ids))
        left_over = edges_missing(held.diagram, target.diagram, kept)
        self._write_edges("Removing edges", "drop_edges", left_over, self.nodes_of(held.ids))
        gone = positions(self.ids, target.ids) < 0
        for chunk in chunks(self.nodes[gone], 2000):
            self._writer.write(self._cypher["drop_sets"], nodes=chunk)
        self.ids, self.nodes = self.ids[~gone], self.nodes[~gone]
        return target

    def drop_unused_properties(self) -> None:
        self._writer.write(self._cypher["drop_unused_properties"])

    def _add_sets(self, new: Family, bottom: bool) -> None:
        """A set and its HAS relationships are written together, so a stored set is always whole."""
        writer = self._writer
        used = (new.properties[number] for number in np.unique(new.members))
        lacking = [property_row(iri) for iri in used if iri not in self.property_nodes]
        for start in range(0, len(lacking), 10_000):
            added = writer.write(self._cypher["add_properties"], rows=lacking[start : start + 10_000])
            self.property_nodes |= {row["iri"]: row["node"] for row in added}
        property_nodes = np.array([self.property_nodes.get(iri, -1) for iri in new.properties], np.int64)

        def batches() -> Iterator[tuple[list[Any], int]]:
            for start, end in spans(new.offsets):
                part = new.take(np.arange(start, end))
                has = _lists(part.offsets, property_nodes[part.members])
                ids, sums = part.ids.astype(str).tolist(), signatures(part).tolist()
                yield list(map(list, zip(ids, captions(part), sums, has, strict=True))), len(part)

        ids, results = new.ids, []
        if len(new):
            with writer.progress.stage("Writing sets", len(new)) as advance:
                results = writer.write_batches(self._cypher["add_sets"], batches(), advance)
        if bottom and BOTTOM_ID.encode() not in self.ids:
            results += writer.write(self._cypher["add_sets"], rows=[[BOTTOM_ID, BOTTOM_CAPTION, 0, []]])
            ids = np.append(ids, np.array(BOTTOM_ID, "S32"))
        self.ids = np.append(self.ids, ids)
        self.nodes = np.concatenate([self.nodes, *(np.array(row["nodes"], np.int64) for row in results)])

    def _write_edges(self, label: str, statement: str, edges: Diagram, nodes: Array) -> None:
        lower = np.flatnonzero(np.diff(edges.offsets))
        offsets = np.append(edges.offsets[lower], edges.offsets[-1])

        def batches() -> Iterator[tuple[list[Any], int]]:
            # Batches that run side by side come from far apart, so that they seldom want the same nodes.
            every = list(spans(offsets))
            half = (len(every) + 1) // 2
            for start, end in filter(None, chain(*zip_longest(every[:half], every[half:]))):
                ends, upper = take_rows(offsets, edges.covers, np.arange(start, end))
                rows = zip(nodes[lower[start:end]].tolist(), _lists(ends, nodes[upper]), strict=True)
                yield list(map(list, rows)), len(upper)

        if len(lower):
            with self._writer.progress.stage(label, len(edges.covers)) as advance:
                self._writer.write_batches(self._cypher[statement], batches(), advance)


def _lists(offsets: Array, values: Array) -> list[list[int]]:
    flat = values.tolist()
    return [flat[start:end] for start, end in pairwise(offsets.tolist())]
