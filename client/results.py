"""What the Python API returns, beside the algebra's own types."""

from dataclasses import dataclass
from typing import NamedTuple

from ..algebra.diff import Move
from ..algebra.lattice import Lattice
from ..cypher.records import Renaming, Version


class Loaded(NamedTuple):
    """`status` is added, replaced, moved, restored (its extents were lost) or unchanged."""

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
    moves: list[Move]
    properties: list[PropertyChange]
    renamed: list[Renaming]


class Forecast(Lattice):
    """A predicted lattice, and what it was made from."""

    def __init__(self, predicted: Lattice, model: str, versions: tuple[str, ...], steps: int) -> None:
        super().__init__(predicted._family, predicted.counts)
        self.model, self.versions, self.steps = model, versions, steps

    def __repr__(self) -> str:
        return f"<Forecast by {self.model} of {len(self):,} sets, {self.subjects:,} subjects>"


class Problem(NamedTuple):
    """Something that `check` found wrong."""

    cause: str
    remedy: str
