"""Progress for scripts, through `logging`, and for people, on standard error."""

import logging
import re
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from ..algebra.base.progress import Progress

_log = logging.getLogger("kglattice")

# Control characters other than the line feed, overrides of the text's direction, and lone surrogates.
_UNPRINTABLE = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\ud800-\udfff]")


def printable(text: str) -> str:
    """Escape the characters that a terminal would act on, in text that comes from a dump or a name."""
    return _UNPRINTABLE.sub(lambda match: ascii(match[0]).strip("'"), text)


class LoggedProgress(Progress):
    """Reports to the logger "kglattice"."""

    def note(self, message: str) -> None:
        """Log the message at the level INFO."""
        _log.info("%s", message)

    def warn(self, message: str) -> None:
        """Log the message at the level WARNING."""
        _log.warning("%s", printable(message))

    @contextmanager
    def stage(self, label: str, total: int | None = None) -> Iterator[Callable[[int], None]]:
        """Log the start of a stage and its duration, at the level DEBUG."""
        start = time.monotonic()
        _log.debug("%s...", label)
        yield lambda done: None
        _log.debug("%s took %.1f s", label, time.monotonic() - start)


class TerminalProgress(LoggedProgress):
    """Prints notes and warnings to standard error, and draws bars there if it is a terminal."""

    def __init__(self) -> None:
        # rich is slow to import, so here and for the bars it waits until there is something to show.
        from rich.console import Console

        self._console = Console(stderr=True, markup=False, highlight=False, emoji=False, soft_wrap=True)
        self._bar_lock = threading.Lock()

    def note(self, message: str) -> None:
        """Print the message, dimmed."""
        self._console.print(printable(message), style="dim")

    def warn(self, message: str) -> None:
        """Print the message in yellow, after "Warning:"."""
        self._console.print(f"Warning: {printable(message)}", style="yellow")

    @contextmanager
    def stage(self, label: str, total: int | None = None) -> Iterator[Callable[[int], None]]:
        """Log the stage, and draw a bar for it unless another stage already has one."""
        with super().stage(label, total) as advance_unseen:
            if not self._console.is_terminal or not self._bar_lock.acquire(blocking=False):
                yield advance_unseen
                return
            try:
                with self._bar(label, total) as advance:
                    yield advance
            finally:
                self._bar_lock.release()

    @contextmanager
    def _bar(self, label: str, total: int | None) -> Iterator[Callable[[int], None]]:
        from rich import progress

        columns = [
            progress.SpinnerColumn(),
            progress.TextColumn("{task.description}", markup=False),
            progress.BarColumn(),
            progress.TaskProgressColumn(),
            progress.TimeElapsedColumn(),
        ]
        with progress.Progress(*columns, console=self._console, transient=True, redirect_stdout=False) as display:
            task = display.add_task(printable(label), total=total)
            yield lambda done: display.advance(task, done)


def progress_for(shown: bool) -> Progress:
    """The reporter that the API's argument `progress` asks for.

    Args:
        shown: Whether to print to standard error, instead of logging.
    """
    return TerminalProgress() if shown else LoggedProgress()
