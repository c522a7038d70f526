"""Reads one graph's published versions, forecasts and diffs, mostly through the library's queries."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from ...algebra.base.arrays import Array
from ...algebra.base.errors import StoreError
from ...algebra.diff import BOTTOM, Diff
from ...algebra.lattice import Lattice
from ...algebra.order.family import Family, union
from ..database.connection import Database, Row
from ..diagram.nodes import BOTTOM_ID, ID_DTYPE, positions
from ..diagram.set_diagram import sum_by_row
from ..queries import library, statements
from .records import SavedForecast, Version

_MOVE_DTYPE = np.dtype([("from_id", ID_DTYPE), ("to_id", ID_DTYPE), ("subjects", np.int64)])


class GraphReader:
    """Runs queries on one graph, without its lock."""

    def __init__(self, database: Database, graph: str) -> None:
        self.database = database
        self.graph = graph

    def stream(self, name: str, /, **parameters: Any) -> Iterator[Any]:
        """The records of a library query, as they arrive. Parameters that are left out have their defaults."""
        query = library()[name]
        values = query.defaults | parameters | {"graph": self.graph}
        return self.database.stream(query.unguarded, **values)

    def run(self, name: str, /, **parameters: Any) -> list[Row]:
        """All the rows of a library query."""
        return list(map(dict, self.stream(name, **parameters)))

    def versions(self) -> list[Version]:
        """The published versions, oldest first."""
        return [Version(**row) for row in self.run("versions")]

    def vocabulary(self) -> list[str]:
        """The IRIs of the properties that any version uses."""
        rows = self.database.read(statements("reading")["vocabulary"], graph=self.graph)
        return list(rows[0]["iris"])

    def sets_to_visit(self, properties: Sequence[str]) -> int:
        """The most sets that a count of these properties may have to visit: those of the rarest property."""
        rows = self.database.read(statements("reading")["breadth"], graph=self.graph, properties=properties)
        return int(rows[0]["sets"])

    def lattice(self, version: Version) -> Lattice:
        """All the sets of a version, with their counts."""
        return _lattice_of(self.stream("sets", version=version.name, limit=0))

    def forecasts(self) -> list[SavedForecast]:
        """The forecasts that were saved with the graph."""
        return [SavedForecast(**row) for row in self.run("saved_forecasts")]

    def predicted(self, forecast: SavedForecast) -> Lattice:
        """All the sets of a saved forecast, with their predicted counts."""
        records = self.database.stream(statements("reading")["predictions"], graph=self.graph, forecast=forecast.name)
        return _lattice_of(records)

    def diff(self, old: Version, new: Version, before: Lattice, after: Lattice) -> Diff:
        """The stored diff of two consecutive versions, whose lattices are `before` and `after`.

        Only the moves are fetched, since the subjects that stayed in a set are all those that did not leave it.
        """
        records = self.stream("diff", old=old.name, new=new.name, limit=0, brief=True)
        moves = np.fromiter(((move["from_id"], move["to_id"], move["subjects"]) for move in records), _MOVE_DTYPE)
        family, (old_rows, new_rows) = union([before.family, after.family])
        unbalanced = f"The stored diff from {old.name} to {new.name} does not balance. Run `kglattice check`."

        def rows_of(ids: Array, lattice: Lattice, lattice_rows: Array) -> Array:
            """The rows in `family` of some of a lattice's sets, with BOTTOM for the empty set."""
            in_lattice = positions(ids, lattice.family.ids)
            if np.any((in_lattice < 0) & (ids != BOTTOM_ID.encode())):
                raise StoreError(unbalanced)
            return np.asarray(np.append(lattice_rows, BOTTOM)[in_lattice])

        from_rows = rows_of(moves["from_id"], before, old_rows)
        to_rows = rows_of(moves["to_id"], after, new_rows)
        left = sum_by_row(from_rows, moves["subjects"], len(family))
        stayed = before.counts - left[old_rows]
        source = np.append(from_rows, old_rows)
        target = np.append(to_rows, old_rows)
        subjects = np.append(moves["subjects"], stayed)

        expected = np.zeros(len(family), np.int64)
        expected[new_rows] = after.counts
        if np.any(stayed < 0) or np.any(sum_by_row(target, subjects, len(family)) != expected):
            raise StoreError(unbalanced)
        return Diff(family, source, target, subjects)


def _lattice_of(records: Iterator[Any]) -> Lattice:
    """The lattice of records that each have `properties` and `subjects`. They are gone through once."""
    counts = []

    def sets() -> Iterator[list[str]]:
        for record in records:
            counts.append(record["subjects"])
            yield record["properties"]

    family, rows = Family.of(sets())
    return Lattice(family, np.bincount(rows, counts, len(family)) if counts else np.zeros(0, np.int64))
