"""What the rules ask of a version's profile."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple, Protocol


class Cell(NamedTuple):
    """A figure of one class and one property."""

    subjects: int = 0
    example_hash: int = 0  # the greatest hash among their IRIs, or 0


class Figures(Protocol):
    """The numbers of subjects that have each property, several values for it, and values of each kind and language."""

    @property
    def holders(self) -> Counter[str]:
        """The number of subjects that have each property."""

    @property
    def class_sizes(self) -> Counter[str]:
        """The number of members of each class, and of the untyped."""

    def totals(self, iri: str) -> dict[str, int]:
        """One property's figures by name, over the whole graph."""

    def by_class(self, iri: str, figure: str, among: Iterable[str] | None = None) -> dict[str, Cell]:
        """One figure of one property, for each class that has it, or only for those `among` these."""


class Profiles(NamedTuple):
    """The figures of both versions, and the properties whose values are a subject's classes."""

    old: Figures
    new: Figures
    class_properties: Sequence[str]
    aligned: Figures  # the old figures, where the terms that were wholly renamed have their new names
    old_names: Mapping[str, str]  # of those terms

    def shared_properties(self) -> set[str]:
        """The properties that both versions use, by their new names."""
        return self.aligned.holders.keys() & self.new.holders.keys()
