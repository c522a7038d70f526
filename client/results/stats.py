"""What `stats` returns."""

from dataclasses import dataclass
from typing import Any

from ...algebra.order.census import Quartiles
from ...base.display.shown import shown
from ...base.results.rows import Rows


@shown
@dataclass(frozen=True)
class LatticeStats:
    """The figures of one version, or of all together. The added top and bottom count in none of them.

    Args:
        name: The version's name, or None for all together.
        triples: As they stood in the source, repeats included. None if the home has no record of the load.
        subjects: The number of subjects.
        properties: The number of distinct properties.
        sets: The number of characteristic sets.
        edges: The edges of the Hasse diagram of just those sets.
        height: The number of sets in its longest chain.
        set_length: The quartiles of a set's number of properties. None if there are no sets.
        subjects_per_set: The quartiles of a set's number of subjects. None if there are no sets.
        seconds: How long each stage of the load took. Stages that served several versions count only in the total.
    """

    name: str | None
    triples: int | None
    subjects: int
    properties: int
    sets: int
    edges: int
    height: int
    set_length: Quartiles | None
    subjects_per_set: Quartiles | None
    seconds: dict[str, float]


@shown
@dataclass(frozen=True)
class Stats:
    """The figures of a graph's versions.

    Args:
        versions: Those of each version, oldest first.
        all_versions: Those of all together. Triples, subjects and seconds are sums over the versions, and so is each
            set's number of subjects. Properties and sets count once.
    """

    versions: Rows[LatticeStats]
    all_versions: LatticeStats

    def table(self) -> Rows[dict[str, Any]]:
        """One flat row for each version, and a last one without a name for all, with a column for each number."""
        stages = list(self.all_versions.seconds)
        return Rows(_flat(figures, stages) for figures in (*self.versions, self.all_versions))


def _flat(figures: LatticeStats, stages: list[str]) -> dict[str, Any]:
    row = dict(vars(figures))
    for field in ("set_length", "subjects_per_set"):
        spread = row.pop(field)
        row |= {f"{field}_{part}": getattr(spread, part, None) for part in Quartiles._fields}
    seconds = row.pop("seconds")
    return row | {f"seconds: {stage}": seconds.get(stage) for stage in stages}
