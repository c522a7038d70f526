"""Answers about one stored graph, from the library's queries."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from ...algebra.base.errors import StoreError
from ...algebra.diff import BOTTOM, Diff
from ...algebra.lattice import Lattice
from ...algebra.order.family import Family, union
from ..database.connection import Database, Row
from ..diagram.nodes import BOTTOM_ID, positions
from ..queries import library, statements
from .records import SavedForecast, Version


class GraphReader:
    def __init__(self, database: Database, graph: str) -> None:
        self.database, self.graph = database, graph

    def stream(self, name: str, /, **parameters: Any) -> Iterator[Any]:
        query = library()[name]
        return self.database.stream(query.text, **query.defaults | parameters | {"graph": self.graph})

    def run(self, name: str, /, **parameters: Any) -> list[Row]:
        return list(map(dict, self.stream(name, **parameters)))

    def versions(self) -> list[Version]:
        return [Version(**row) for row in self.run("versions")]

    def vocabulary(self) -> list[str]:
        return list(self.database.read(statements("reading")["vocabulary"], graph=self.graph)[0]["iris"])

    def breadth(self, properties: Sequence[str]) -> int:
        return int(
            self.database.read(statements("reading")["breadth"], graph=self.graph, properties=properties)[0]["sets"]
        )

    def lattice(self, version: Version) -> Lattice:
        return _lattice_of(self.stream("sets", version=version.name, limit=0))

    def forecasts(self) -> list[SavedForecast]:
        return [SavedForecast(**row) for row in self.run("saved_forecasts")]

    def predicted(self, forecast: SavedForecast) -> Lattice:
        return _lattice_of(
            self.database.stream(statements("reading")["predictions"], graph=self.graph, forecast=forecast.name)
        )

    def diff(self, old: Version, new: Version, before: Lattice, after: Lattice) -> Diff:
        """The stored diff of consecutive versions. Those that stayed are the rest, so they need not be fetched."""
        moves = self.stream("diff", old=old.name, new=new.name, limit=0, brief=True)
        table = np.fromiter(((m["from_id"], m["to_id"], m["subjects"]) for m in moves), "S32, S32, i8")
        family, (old_rows, new_rows) = union([before.family, after.family])
        ends = []
        for ids, lattice, rows in ((table["f0"], before, old_rows), (table["f1"], after, new_rows)):
            found = positions(ids, lattice.family.ids)
            if np.any((found < 0) & (ids != BOTTOM_ID.encode())):
                raise self._unbalanced(old, new)
            ends.append(np.append(rows, BOTTOM)[found])
        stayed = before.counts - np.bincount(ends[0] + 1, table["f2"], len(family) + 1)[1:][old_rows].astype(np.int64)
        source, target = np.append(ends[0], old_rows), np.append(ends[1], old_rows)
        subjects = np.append(table["f2"], stayed)
        expected = np.zeros(len(family), np.int64)
        expected[new_rows] = after.counts
        if np.any(stayed < 0) or np.any(np.bincount(target + 1, subjects, len(family) + 1)[1:] != expected):
            raise self._unbalanced(old, new)
        return Diff(family, source, target, subjects)

    def _unbalanced(self, old: Version, new: Version) -> StoreError:
        return StoreError(f"The stored diff from {old.name} to {new.name} does not balance. Run `kglattice check`.")


def _lattice_of(records: Iterator[Any]) -> Lattice:
    counts = []

    def sets() -> Iterator[list[str]]:
        for record in records:
            counts.append(record["subjects"])
            yield record["properties"]

    family, rows = Family.of(sets())
    return Lattice(family, np.bincount(rows, counts, len(family)) if counts else np.zeros(0, np.int64))
