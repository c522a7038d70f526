"""Reads one graph's published versions, forecasts and diffs, mostly through the library's queries."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from ...algebra.arrays.ragged import Array, sum_by_row
from ...algebra.diff import BOTTOM, Diff, Flow, with_stays
from ...algebra.forecasting.replays import Outcomes
from ...algebra.forecasting.voted import Ballot, PredictedLattice
from ...algebra.lattice import Lattice, aligned_counts
from ...algebra.order.family import ID_DTYPE, Family
from ...base.errors import StoreError
from ...base.versions import SavedForecast, Version
from ..database.connection import Database, Row
from ..diagram.nodes import BOTTOM_ID, positions
from ..queries import library, statements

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

    def unfinished_task(self) -> str | None:
        """What a command was doing to the graph when it was interrupted, or None if none was."""
        rows = self.database.read(statements("store")["unfinished"], graph=self.graph)
        return rows[0]["task"] if rows else None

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
        cypher = statements("reading")
        ballots = self.database.read(cypher["ballot"], graph=self.graph, forecast=forecast.name)
        records = self.database.stream(cypher["predictions"], graph=self.graph, forecast=forecast.name)
        return _voted_lattice_of(records, **ballots[0]) if ballots else _lattice_of(records)

    def diff(self, old: Version, new: Version, before: Lattice, after: Lattice) -> Diff:
        """The stored diff of two consecutive versions, whose lattices are `before` and `after`."""
        family, counts = aligned_counts([before, after])
        return Diff(family, *with_stays(self.moves(old, new, family.ids, counts), counts[0]))

    def moves(self, old: Version, new: Version, ids: Array, counts: Array) -> Flow:
        """The stored moves between consecutive versions, as positions in `ids`. `counts` has a line for each version.

        The stays are not fetched, since the subjects that stayed in a set are all those that did not leave it.
        """
        records = self.stream("diff", old=old.name, new=new.name, limit=0, brief=True)
        fetched = np.fromiter(((move["from_id"], move["to_id"], move["subjects"]) for move in records), _MOVE_DTYPE)
        end_ids = np.append(fetched["from_id"], fetched["to_id"])
        ends = positions(end_ids, ids)  # the empty set is not among them, and so is BOTTOM
        moves = Flow(ends[: len(fetched)], ends[len(fetched) :], fetched["subjects"].copy())
        before, after = counts
        stayed = before - sum_by_row(moves.source, moves.subjects, len(ids))
        has_unknown_set = np.any((ends == BOTTOM) & (end_ids != BOTTOM_ID.encode()))
        arrived = sum_by_row(moves.target, moves.subjects, len(ids))
        if has_unknown_set or np.any(moves.subjects < 0) or np.any(stayed < 0) or np.any(stayed + arrived != after):
            raise StoreError(f"The stored diff from {old.name} to {new.name} does not balance. Run `kglattice check`.")
        return moves


def _lattice_of(records: Iterator[Any]) -> Lattice:
    """The lattice of records that each have `properties` and `subjects`. They are gone through once."""
    counts = []

    def sets() -> Iterator[list[str]]:
        for record in records:
            counts.append(record["subjects"])
            yield record["properties"]

    family, rows = Family.of(sets())
    return Lattice(family, np.bincount(rows, counts, len(family)) if counts else np.zeros(0, np.int64))


def _voted_lattice_of(records: Iterator[Any], diffs: int, caution: int) -> Lattice:
    """The lattice of a forecast by auto, from records that each have `properties`, `now` and perhaps `changes`."""
    lines = []

    def sets() -> Iterator[list[str]]:
        for record in records:
            lines.append([record["now"], *(record["changes"] or [0] * diffs)])
            yield record["properties"]

    family, _ = Family.of(sets())  # they are distinct, and so keep their order
    table = np.array(lines, np.float64).reshape(len(family), 1 + diffs).T
    ballot = Ballot(family, Outcomes(table[0].astype(np.int64), table[1:]), caution)
    return PredictedLattice(family, ballot.counts, ballot)
