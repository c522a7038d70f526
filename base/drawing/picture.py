"""The boxes and edges of a picture of a lattice. `algebra.layout` places them."""

from dataclasses import dataclass
from typing import NamedTuple

Edge = tuple[int, int]


class SetClass(NamedTuple):
    """A set's commonest class. `name` is how it is shown, and `share` the part of the set's subjects that have it."""

    iri: str
    name: str
    share: float

    @property
    def share_text(self) -> str:
        """What follows the name, such as ", 60%". It is empty if all the subjects have the class, and never 100%."""
        if self.share == 1:
            return ""
        return ", <1%" if self.share < 0.01 else f", {min(self.share, 0.99):.0%}"

    @property
    def caption(self) -> str:
        """The line with which the set's caption leads."""
        return self.name + self.share_text


class Node(NamedTuple):
    """A set in a drawing. `layer` is its position from the left, and `row` from the top."""

    id: str
    properties: tuple[str, ...]
    subjects: int
    at_least: int
    caption: list[str]
    leading_class: SetClass | None = None
    layer: int = 0
    row: float = 0

    @property
    def lines(self) -> list[str]:
        """The whole caption: the commonest class, if there is one, and then `caption`."""
        return [self.leading_class.caption, *self.caption] if self.leading_class else self.caption

    @property
    def label(self) -> list[str]:
        """Its count, and then its `lines`."""
        return [f"{self.subjects:,}", *self.lines]


@dataclass(frozen=True)
class Drawing:
    """The layout of some sets, and a sentence that says how much of the lattice they are.

    `edges` are the direct inclusions among the sets shown, whatever lies between them in the whole lattice. Each is
    (smaller, larger), as positions in `nodes`.
    """

    nodes: list[Node]
    edges: list[Edge]
    summary: str

    def heading(self, title: str) -> str:
        """The line above the picture."""
        return f"{title} {self.summary}".strip()
