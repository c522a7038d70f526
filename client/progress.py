"""Progress for scripts, through `logging`, and for people, on standard error."""

import logging
import re
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from ..algebra.base.progress import Progress

_log = logging.getLogger("kglattice")


def printable(text: str) -> str:
    """Text from a dump or a name, with whatever a terminal would act on spelled out."""
    return re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\ud800-\udfff]", lambda m: ascii(m[0])[1:-1], text)


class LoggedProgress(Progress):
    def note(self, message: str) -> None:
        _log.info("%s", message)

    def warn(self, message: str) -> None:
        _log.warning("%s", printable(message))

    @contextmanager
    def stage(self, label: str, total: int | None = None) -> Iterator[Callable[[int], None]]:
        start = time.monotonic()
        _log.debug("%s...", label)
        yield lambda done: None
        _log.debug("%s took %.1f s", label, time.monotonic() - start)


class TerminalProgress(LoggedProgress):
    """Bars on a terminal; elsewhere only notes and warnings."""

    def __init__(self) -> None:
        from rich.console import Console

        self._console = Console(stderr=True, markup=False, highlight=False, emoji=False, soft_wrap=True)
        self._one_bar = threading.Lock()

    def note(self, message: str) -> None:
        self._console.print(printable(message), style="dim")

    def warn(self, message: str) -> None:
        self._console.print(f"Warning: {printable(message)}", style="yellow")

    @contextmanager
    def stage(self, label: str, total: int | None = None) -> Iterator[Callable[[int], None]]:
        with super().stage(label, total) as nothing:
            if not self._console.is_terminal or not self._one_bar.acquire(blocking=False):
                yield nothing
                return
            from rich import progress as bars

            columns = [bars.SpinnerColumn(), bars.TextColumn("{task.description}", markup=False), bars.BarColumn()]
            columns += [bars.TaskProgressColumn(), bars.TimeElapsedColumn()]
            try:
                with bars.Progress(*columns, console=self._console, transient=True, redirect_stdout=False) as shown:
                    task = shown.add_task(printable(label), total=total)
                    yield lambda done: shown.advance(task, done)
            finally:
                self._one_bar.release()


def progress_for(shown: bool) -> Progress:
    return TerminalProgress() if shown else LoggedProgress()
