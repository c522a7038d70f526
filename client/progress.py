"""Progress for scripts, through `logging`, and for people, on standard error."""

import logging
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from ..base.progress import Progress, TimedStage, send_process_notes_to
from ..base.wording.printable import printable

_log = logging.getLogger("kglattice")
# Where standard error is no terminal, a stage gets its first line after so long, and then one at each interval.
FIRST_LINE_SECONDS = 5.0
LINE_INTERVAL_SECONDS = 30.0


class LoggedProgress(Progress):
    """Reports to the logger "kglattice"."""

    def __init__(self) -> None:
        send_process_notes_to(self)
        self._timed: list[TimedStage] | None = None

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
        seconds = time.monotonic() - start
        _log.debug("%s took %.1f s", label, seconds)
        if self._timed is not None:
            self._timed.append(TimedStage(label, seconds))

    @contextmanager
    def timing(self) -> Iterator[list[TimedStage]]:
        """Yield a list, to which each stage that ends within the block is added."""
        self._timed = []
        try:
            yield self._timed
        finally:
            self._timed = None


class TerminalProgress(LoggedProgress):
    """Prints notes and warnings to standard error, with bars if it is a terminal, and otherwise a line now and then."""

    def __init__(self) -> None:
        # rich is slow to import, so here and for the bars it waits until there is something to show.
        from rich.console import Console

        super().__init__()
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
        """Log the stage, and show it. It gets no bar while another stage has one."""
        with super().stage(label, total) as advance_unseen:
            if not self._console.is_terminal:
                with self._lines(label, total) as advance:
                    yield advance
            elif self._bar_lock.acquire(blocking=False):
                try:
                    with self._bar(label, total) as advance:
                        yield advance
                finally:
                    self._bar_lock.release()
            else:
                yield advance_unseen

    @contextmanager
    def _lines(self, label: str, total: int | None) -> Iterator[Callable[[int], None]]:
        """Print how far a long stage has come, and at its end how long it took. A short one prints nothing."""
        start = time.monotonic()
        done = 0
        lock = threading.Lock()
        ended = threading.Event()

        def advance(amount: int) -> None:
            nonlocal done
            with lock:
                done += amount

        def report() -> None:
            pause = FIRST_LINE_SECONDS
            while not ended.wait(pause):
                state = f"{min(done / total, 1):.0%} done" if total else "running"
                self.note(f"{label}: {state} after {time.monotonic() - start:,.0f} s")
                pause = LINE_INTERVAL_SECONDS

        reporter = threading.Thread(target=report, daemon=True)
        reporter.start()
        try:
            yield advance
        finally:
            ended.set()
            reporter.join()
        seconds = time.monotonic() - start
        if seconds > FIRST_LINE_SECONDS:
            self.note(f"{label}: finished in {seconds:,.0f} s")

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
