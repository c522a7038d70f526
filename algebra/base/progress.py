"""How long jobs tell their caller what they are doing. This base class tells nobody."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager


class Progress:
    def note(self, message: str) -> None:
        """Something that the user may like to know."""

    def warn(self, message: str) -> None:
        """Something that may make a result differ from what the user expects."""

    @contextmanager
    def stage(self, label: str, total: int | None = None) -> Iterator[Callable[[int], None]]:
        """A stretch of work. Yields a function that takes the amount just done."""
        yield lambda done: None
