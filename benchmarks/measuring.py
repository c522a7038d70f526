"""Runs a command or a function in a process of its own, and reports its time and peak memory."""

import json
import os
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import psutil

KGLATTICE = (sys.executable, "-m", "kglattice.client")
GIB = 2**30

_SECONDS_BETWEEN_SAMPLES = 0.2
_ERROR_CHARACTERS_SHOWN = 3000


class Run(NamedTuple):
    """A measurement: the wall-clock time, the peak memory in bytes, and what the work gave."""

    seconds: float
    peak: int
    output: Any = None
    log: str = ""  # what a command wrote to standard error

    def __str__(self) -> str:
        return f"{self.seconds:.2f} s, {self.peak / GIB:.2f} GiB"


class _MemoryWatch(threading.Thread):
    """Samples the resident memory of a process, its descendants and some `others` until `done` is set."""

    def __init__(self, process: psutil.Process, others: Sequence[int]) -> None:
        super().__init__(daemon=True)
        self._process = process
        self._others = list(map(psutil.Process, others))
        self.peak = 0
        self.done = threading.Event()

    def run(self) -> None:
        while not self.done.is_set():
            with suppress(psutil.Error):
                processes = [self._process, *self._process.children(recursive=True), *self._others]
                self.peak = max(self.peak, sum(process.memory_info().rss for process in processes))
            self.done.wait(_SECONDS_BETWEEN_SAMPLES)


def measure(
    command: Sequence[object],
    environment: Mapping[str, object] | None = None,
    *,
    discard: bool = False,
    servers: Sequence[int] = (),
) -> Run:
    """Run a command, and exit if it fails. The output is its last line, read as JSON, unless that is discarded.

    The memory of the processes with the ids `servers` counts too.
    """
    words = list(map(str, command))
    variables = _child_environment(environment or {})
    with tempfile.TemporaryFile() as out, tempfile.TemporaryFile() as errors:
        start = time.perf_counter()
        process = psutil.Popen(
            words,
            stdout=subprocess.DEVNULL if discard else out,
            stderr=errors,
            env=variables,
            cwd=Path(__file__).parent.parent,
        )
        watch = _MemoryWatch(process, servers)
        watch.start()
        status = process.wait()
        seconds = time.perf_counter() - start
        watch.done.set()
        errors.seek(0)
        log = errors.read().decode()
        if status:
            sys.exit(f"{' '.join(words)} failed:\n{log[-_ERROR_CHARACTERS_SHOWN:]}")
        out.seek(0)
        return Run(seconds, watch.peak, None if discard else json.loads(out.read().splitlines()[-1]), log)


def _child_environment(additions: Mapping[str, object]) -> dict[str, str]:
    """This process's variables, without those that point to the user's own Neo4j."""
    variables = {name: value for name, value in os.environ.items() if not name.startswith("NEO4J_")}
    variables.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed package does not compile itself on every run
    return variables | {name: str(value) for name, value in additions.items()}


def measure_kglattice(home: Path, *arguments: object, discard: bool = False) -> Run:
    """Run a kglattice command with `--json`."""
    return measure([*KGLATTICE, *arguments, "--json"], {"KGLATTICE_HOME": home}, discard=discard)


def measure_function(function: Callable[..., object], *arguments: object, **environment: object) -> Run:
    """Call a module's function in a new process. Its arguments arrive as strings, and it returns what JSON can hold."""
    call = f"import json, sys, {function.__module__} as m; print(json.dumps(m.{function.__name__}(*sys.argv[1:])))"
    return measure([sys.executable, "-c", call, *arguments], environment)


def measure_self_timed(function: Callable[..., tuple[float, object]], *arguments: object) -> Run:
    """Like `measure_function`, for a function that times only its own core and returns (seconds, output)."""
    run = measure_function(function, *arguments)
    seconds, output = run.output
    return Run(seconds, run.peak, output)


def timed(work: Callable[[], Any]) -> tuple[float, Any]:
    """The seconds that a call takes in this process, and its result."""
    start = time.perf_counter()
    result = work()
    return time.perf_counter() - start, result


def warm(path: Path) -> Path:
    """Bring a file into the page cache, so that whichever side reads it first is not charged for the disk."""
    with path.open("rb", buffering=0) as file:
        buffer = bytearray(16 * 2**20)
        while file.readinto(buffer):
            pass
    return path


def require(condition: object, checked: str) -> None:
    """Exit unless a check of the results holds, since the time of a wrong answer means nothing."""
    if not condition:
        sys.exit(f"The results differ: {checked}.")


def print_row(*cells: object) -> None:
    """Print a row of a Markdown table."""
    print(f"| {' | '.join(map(str, cells))} |", flush=True)


def report(work: str, ours: Run, baseline: str, theirs: Run) -> None:
    """Print a row with both measurements and the ratio of their times."""
    ratio = theirs.seconds / ours.seconds
    verdict = f"{ratio:.1f}x faster" if ratio >= 1 else f"{1 / ratio:.1f}x as long"
    print_row(work, ours, baseline, theirs, verdict)
