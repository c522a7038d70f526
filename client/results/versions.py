"""What the Python API returns, beside the algebra's own types."""

from dataclasses import dataclass
from typing import NamedTuple

from ...algebra.diff import Move
from ...algebra.forecasting.prediction import Estimate
from ...algebra.forecasting.turnover import Lacking, NextSet, Turnover
from ...cypher.versions.records import Renaming, Version
from .rows import Rows


class Loaded(NamedTuple):
    """`status` is added, replaced, moved, dated, restored (its extents were lost) or unchanged."""

    version: Version
    status: str


class Count(NamedTuple):
    exact: int
    at_least: int


class PropertyChange(NamedTuple):
    """`gained` and `lost` count subjects that are in both versions; `before` and `after` count all."""

    property: str
    before: int
    after: int
    gained: int
    lost: int


@dataclass(frozen=True)
class Changes:
    """A diff as people read it. `pairs` is the number of distinct moves, of which `moves` may hold only the largest."""

    old: str
    new: str
    stayed: int
    moved: int
    created: int
    deleted: int
    pairs: int
    moves: Rows[Move]
    properties: Rows[PropertyChange]
    renamed: list[Renaming]

    def _repr_html_(self) -> str:
        totals = Rows([{name: getattr(self, name) for name in ("old", "new", "stayed", "moved", "created", "deleted")}])
        return totals._repr_html_() + self.properties._repr_html_() + self.moves._repr_html_()


class Miss(NamedTuple):
    properties: tuple[str, ...]
    predicted: int
    actual: int


@dataclass(frozen=True)
class ForecastComparison:
    """A saved forecast against a real version. The errors are over the sets that either has."""

    forecast: str
    version: str
    predicted: int
    actual: int
    rmse: float
    mae: float
    wrong_sets: int
    misses: Rows[Miss]


@dataclass(frozen=True)
class Star:
    """The answers to a star query: one subject with all these properties.

    An answer is stale once the subjects that entered or left it add up to `tolerance` of its size. The waits are
    medians, and None if no subject ever did; the one in days also if the versions have no dates.
    """

    properties: tuple[str, ...]
    history: dict[str, Turnover]
    forecast: Estimate
    tolerance: float
    stale_after_versions: float | None
    stale_after_days: float | None


@dataclass(frozen=True)
class Subject:
    """One subject. `sets` is empty for a version that lacks it.

    `chance_of_change` and `next_sets` are shares of the `seen` times that the window followed a subject of its
    latest set into a next version. `lacking` goes by its `peers`, the other subjects that have all its properties.
    """

    iri: str
    sets: dict[str, tuple[str, ...]]
    chance_of_change: float | None
    seen: int
    next_sets: Rows[NextSet]
    peers: int
    lacking: Rows[Lacking]


class Problem(NamedTuple):
    """Something that `check` found wrong."""

    cause: str
    remedy: str
