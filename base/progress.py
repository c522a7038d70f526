"""The interface through which long jobs report their progress."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NamedTuple


class TimedStage(NamedTuple):
    """A stage that has ended, and how long it took."""

    label: str
    seconds: float


class Progress:
    """Receives a job's notes, warnings and stages. This base class discards them; subclasses show them."""

    def note(self, message: str) -> None:
        """Report something that the user may like to know."""

    def warn(self, message: str) -> None:
        """Report something that may make a result differ from what the user expects."""

    @contextmanager
    def stage(self, label: str, total: int | None = None) -> Iterator[Callable[[int], None]]:
        """Mark a stage of work, of `total` units if known. Yields a function that takes the amount just done."""
        yield lambda done: None

    @contextmanager
    def timing(self) -> Iterator[list[TimedStage]]:
        """Yield a list, to which each stage that ends within the block is added."""
        yield []


class StagesOnly(Progress):
    """Passes on only the stages, for a second pass over input whose notes and warnings have been given."""

    def __init__(self, progress: Progress) -> None:
        self._progress = progress

    @contextmanager
    def stage(self, label: str, total: int | None = None) -> Iterator[Callable[[int], None]]:
        """Mark a stage of work."""
        with self._progress.stage(label, total) as advance:
            yield advance


_latest = [Progress()]


def send_process_notes_to(progress: Progress) -> None:
    """Have this reporter, in place of any earlier one, get the notes that belong to no job."""
    _latest[0] = progress


def process_note(message: str) -> None:
    """Report something that happens once in a process, whichever job causes it."""
    _latest[0].note(message)
