"""What the rules ask of a version's profile."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple, Protocol


class Cell(NamedTuple):
    """A figure of one class and one property."""

    subjects: int = 0
    example_hash: int = 0  # the greatest hash among their IRIs, or 0


class Figures(Protocol):
    """The numbers of subjects that have each property, several values for it, and values of each kind and language."""

    @property
    def totals(self) -> Mapping[str, dict[str, int]]:
        """For each property, its figures by name, over the whole graph."""

    def by_class(self, iri: str, figure: str, among: Iterable[str] | None = None) -> dict[str, Cell]:
        """One figure of one property, for each class that has it, or only for those `among` these."""

    def renamed(self, new_names: Mapping[str, str]) -> "Figures":
        """The same figures, with other names for some classes and properties."""
