"""Reads a graph's CharSet nodes and edges, and changes them to another diagram without ever misleading a reader.

A "node" here is Neo4j's internal id of a node, which holds only under the graph's lock. An "id" is a set's own id.
"""

from array import array
from collections.abc import Iterator, Mapping
from functools import cached_property
from itertools import chain, pairwise, zip_longest

import numpy as np

from ...algebra.arrays.ragged import Array, offsets_of, take_rows
from ...algebra.order.diagram import Diagram
from ...algebra.order.family import ID_DTYPE, Family
from ...base.threads import in_threads
from ..database.connection import Row
from ..database.lock import Batch, Writer
from ..queries import statements
from .batches import chunks, spans
from .nodes import BOTTOM_CAPTION, BOTTOM_ID, captions, positions, property_row, signatures
from .set_diagram import Links, SetDiagram

_NODES_PER_READ = 10_000
_NODES_PER_DELETE = 2000
_PROPERTIES_PER_WRITE = 10_000


class StoredDiagram:
    """The diagram that Neo4j holds for one graph.

    `ids` and `nodes` give each stored set's id and node, the bottom included, and `property_nodes` each property's
    node by its IRI. They are read at once, and kept current by `reshape`.
    """

    def __init__(self, writer: Writer, cypher: Mapping[str, str] | None = None) -> None:
        """`cypher` takes the place of the statements in diagram.cypher, for a diagram with other labels."""
        self._writer = writer
        self._cypher = cypher or statements("diagram")
        self.property_nodes: dict[str, int] = {
            row["iri"]: row["node"] for row in writer.read(self._cypher["properties"])
        }
        with writer.progress.stage("Finding the stored sets"):
            self.ids, self.nodes = self._read_nodes()

    def nodes_of(self, ids: Array) -> Array:
        """The node of each of these sets, or -1 if it is not stored."""
        nodes_or_none = np.append(self.nodes, -1)  # the position -1 picks this last entry
        return np.asarray(nodes_or_none[positions(ids, self.ids)])

    @cached_property
    def bottom(self) -> int:
        """The node of the empty set."""
        return int(self.nodes_of(np.array([BOTTOM_ID], ID_DTYPE))[0])

    def unused_ids(self) -> Array:
        """The ids of the sets that no published version or forecast has."""
        records = self._writer.database.stream(self._cypher["unused"], graph=self._writer.graph)
        return np.fromiter((record[0] for record in records), ID_DTYPE)

    def read_family(self) -> Family:
        """Every stored set but the bottom, from its HAS relationships."""
        from ...algebra.arrays.row_kernels import sort_within_rows  # numba is slow to import

        not_bottom = self.ids != BOTTOM_ID.encode()
        properties = tuple(sorted(self.property_nodes))
        property_nodes = np.array([self.property_nodes[iri] for iri in properties], np.int64)
        offsets, members = self._read_neighbours("sets", self.nodes[not_bottom], property_nodes)
        return Family(properties, *sort_within_rows(offsets, members), self.ids[not_bottom])

    def read_links(self) -> Links:
        """Every stored set, with the SUBSET_OF edges as they are, right or wrong."""
        return Links(self.ids, Diagram(*self._read_neighbours("covers", self.nodes, self.nodes)))

    def drop_repeated_edges(self) -> None:
        """Keep at most one SUBSET_OF between any two sets."""
        for chunk in chunks(self.nodes, _NODES_PER_DELETE):
            self._writer.write(self._cypher["drop_repeated_edges"], nodes=chunk)

    def reshape(self, current: Links, diagram: SetDiagram, *, bottom: bool = True, leads: Array | None = None) -> Links:
        """Change Neo4j from the `current` sets and edges to those of `diagram`, and return what it then holds.

        What is missing is added before what is left over is removed, so that inclusion is always reachability.
        `bottom` says whether the empty set is to be stored too. `leads` has, for each set, what its name starts with
        if it is new.
        """
        with self._writer.progress.stage("Finding the edges that change"):
            target = diagram.links(bottom=bottom)
            new_rows = np.flatnonzero(self.nodes_of(diagram.family.ids) < 0)
            new_edges, old_edges = in_threads(
                lambda pair: Links.edges_not_in(*pair), [(target, current), (current, target)]
            )
        new_leads = np.full(len(new_rows), None) if leads is None else leads[new_rows]
        self._add_sets(diagram.family.take(new_rows), new_leads)
        if bottom and BOTTOM_ID.encode() not in self.ids:
            results = self._writer.write(self._cypher["add_sets"], rows=[[BOTTOM_ID, BOTTOM_CAPTION, 0, []]])
            self._note_added(np.array([BOTTOM_ID], ID_DTYPE), results)
        self._write_edges("Writing edges", "add_edges", new_edges, self.nodes_of(target.ids))
        self._write_edges("Removing edges", "drop_edges", old_edges, self.nodes_of(current.ids))
        self._keep_only(target.ids)
        return target

    def drop_unused_properties(self) -> None:
        """Delete the properties that no stored set has."""
        self._writer.write(self._cypher["drop_unused_properties"])

    def _read_nodes(self) -> tuple[Array, Array]:
        """The ids and the nodes of all stored sets, read a page at a time in the order of the ids."""
        ids = [np.zeros(0, ID_DTYPE)]
        nodes = [np.zeros(0, np.int64)]
        last_id = ""
        while True:
            page = self._writer.read(self._cypher["nodes"], after=last_id)[0]
            if not page["ids"]:
                return np.concatenate(ids), np.concatenate(nodes)
            ids.append(np.array(page["ids"], ID_DTYPE))
            nodes.append(np.array(page["nodes"], np.int64))
            last_id = page["ids"][-1]

    def _read_neighbours(self, statement: str, nodes: Array, targets: Array) -> tuple[Array, Array]:
        """For each node, the positions in `targets` of the nodes that it points to, as offsets and values.

        A neighbour that is not in `targets` is a user's own node, and is left out.
        """
        order = np.argsort(targets).astype(np.int32)
        sorted_targets = np.append(targets[order], -1)  # the extra entry answers for a node beyond all targets
        sizes = [np.zeros(0, np.int64)]
        target_positions = [np.zeros(0, np.int32)]
        with self._writer.progress.stage("Reading the stored diagram", len(nodes)) as advance:
            for chunk in chunks(nodes, _NODES_PER_READ):
                offsets = [0]
                neighbours = array("q")
                for record in self._writer.database.stream(self._cypher[statement], nodes=chunk):
                    neighbours.extend(record[0])
                    offsets.append(len(neighbours))
                sorted_positions = np.searchsorted(sorted_targets[:-1], neighbours)
                is_target = sorted_targets[sorted_positions] == neighbours
                kept_offsets = offsets_of(is_target)[offsets]
                sizes.append(np.diff(kept_offsets))
                target_positions.append(order[sorted_positions[is_target]])
                advance(len(chunk))
        return offsets_of(np.concatenate(sizes)), np.concatenate(target_positions)

    def _add_properties(self, sets: Family) -> None:
        """Store those properties of these sets that are not yet stored."""
        iris = (sets.properties[number] for number in np.unique(sets.members))
        rows = [property_row(iri) for iri in iris if iri not in self.property_nodes]
        for start in range(0, len(rows), _PROPERTIES_PER_WRITE):
            added = self._writer.write(self._cypher["add_properties"], rows=rows[start : start + _PROPERTIES_PER_WRITE])
            self.property_nodes |= {row["iri"]: row["node"] for row in added}

    def _add_sets(self, sets: Family, leads: Array) -> None:
        """A set and its HAS relationships are written together, so a stored set is always whole."""
        if not len(sets):
            return
        self._add_properties(sets)
        property_nodes = np.array([self.property_nodes.get(iri, -1) for iri in sets.properties], np.int64)

        def batches() -> Iterator[Batch]:
            for start, end in spans(sets.offsets):
                part = sets.take(np.arange(start, end))
                ids = part.ids.astype(str).tolist()
                members = _as_lists(part.offsets, property_nodes[part.members])
                rows = zip(ids, captions(part, leads[start:end]), signatures(part).tolist(), members, strict=True)
                yield Batch(list(map(list, rows)), len(part))

        with self._writer.progress.stage("Writing sets", len(sets)) as advance:
            results = self._writer.write_batches(self._cypher["add_sets"], batches(), advance)
        self._note_added(sets.ids, results)

    def _note_added(self, ids: Array, results: list[Row]) -> None:
        """Extend `ids` and `nodes` by new sets. `results` has the nodes that each batch created."""
        self.ids = np.append(self.ids, ids)
        self.nodes = np.concatenate([self.nodes, *(np.array(row["nodes"], np.int64) for row in results)])

    def _keep_only(self, ids: Array) -> None:
        """Delete all other sets."""
        is_kept = positions(self.ids, ids) >= 0
        for chunk in chunks(self.nodes[~is_kept], _NODES_PER_DELETE):
            self._writer.write(self._cypher["drop_sets"], nodes=chunk)
        self.ids = self.ids[is_kept]
        self.nodes = self.nodes[is_kept]

    def _write_edges(self, label: str, statement: str, edges: Diagram, nodes: Array) -> None:
        """Run a statement on rows of a set's node and the nodes above it. `nodes` has the node of each of the sets."""
        lower = np.flatnonzero(np.diff(edges.offsets))  # the sets that have any of the edges
        if not len(lower):
            return
        offsets = np.append(edges.offsets[lower], edges.offsets[-1])

        def batches() -> Iterator[Batch]:
            # Batches that run side by side come from far apart, so that they seldom want the same nodes.
            for start, end in _alternate_halves(list(spans(offsets))):
                upper_offsets, upper = take_rows(offsets, edges.covers, np.arange(start, end))
                rows = zip(nodes[lower[start:end]].tolist(), _as_lists(upper_offsets, nodes[upper]), strict=True)
                yield Batch(list(map(list, rows)), len(upper))

        with self._writer.progress.stage(label, len(edges.covers)) as advance:
            self._writer.write_batches(self._cypher[statement], batches(), advance)


def _alternate_halves(ranges: list[tuple[int, int]]) -> Iterator[tuple[int, int]]:
    """The ranges, taken from the first half and the second in turn."""
    half = (len(ranges) + 1) // 2
    return filter(None, chain.from_iterable(zip_longest(ranges[:half], ranges[half:])))


def _as_lists(offsets: Array, values: Array) -> list[list[int]]:
    flat = values.tolist()
    return [flat[start:end] for start, end in pairwise(offsets.tolist())]
