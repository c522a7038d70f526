"""Reads what a stored graph's steps say of what is usual for it."""

from ...base.versions import Version
from ...cypher.queries import statements
from ...cypher.versions.findings import read_amounts
from ...review.history.judging import Past
from ...review.history.totals import StepCounts, unusual_steps
from ...review.history.usual import MOST_STEPS
from .stored_graph import StoredGraph


class EarlierSteps:
    """Gives the past of the `steps` latest steps up to the version `last`. A step goes by its newer version's name."""

    def __init__(self, graph: StoredGraph, last: Version, steps: int = 1) -> None:
        rows = graph.database.read(statements("reading")["steps"], graph=graph.name)
        self.counts = {row["name"]: StepCounts(*map(row.__getitem__, StepCounts._fields)) for row in rows}
        self._remarks = dict(zip(self.counts, unusual_steps(list(self.counts.values())), strict=True))
        self._amounts = read_amounts(graph.database, graph.name, last, steps + MOST_STEPS)

    def past_of(self, step: str) -> Past:
        """That of a stored step."""
        names = list(self.counts)
        before = names[: names.index(step)]
        return Past([self._amounts[name] for name in before if name in self._amounts], self._remarks[step])

    def past_of_next(self) -> Past:
        """That of a source which would follow the last version."""
        return Past(list(self._amounts.values()))
