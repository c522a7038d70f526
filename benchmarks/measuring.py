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


class Run(NamedTuple):
    seconds: float
    peak: int
    output: Any = None

    def __str__(self) -> str:
        return f"{self.seconds:.2f} s, {self.peak / 2**30:.2f} GiB"


def measure(
    command: Sequence[object], environment: Mapping[str, object] | None = None, *, discard: bool = False
) -> Run:
    """The output is the last line printed, as JSON."""
    env = {key: value for key, value in os.environ.items() if not key.startswith("NEO4J_")}
    env.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed package does not compile itself on every run
    env |= {key: str(value) for key, value in (environment or {}).items()}
    peak, done = 0, threading.Event()

    def watch(process: psutil.Process) -> None:
        nonlocal peak
        while not done.is_set():
            with suppress(psutil.Error):
                peak = max(peak, sum(one.memory_info().rss for one in [process, *process.children(recursive=True)]))
            done.wait(0.1)

    with tempfile.TemporaryFile() as out, tempfile.TemporaryFile() as errors:
        start = time.perf_counter()
        process = psutil.Popen(
            list(map(str, command)),
            stdout=subprocess.DEVNULL if discard else out,
            stderr=None if os.environ.get("KGLATTICE_DEBUG") else errors,
            env=env,
            cwd=Path(__file__).parent.parent,
        )
        threading.Thread(target=watch, args=(process,), daemon=True).start()
        status = process.wait()
        seconds = time.perf_counter() - start
        done.set()
        out.seek(0), errors.seek(0)
        if status:
            sys.exit(f"{' '.join(map(str, command))} failed:\n{errors.read().decode()[-3000:]}")
        return Run(seconds, peak, None if discard else json.loads(out.read().splitlines()[-1]))


def measure_function(function: Callable[..., object], *arguments: object, **environment: object) -> Run:
    """Its arguments arrive as strings, and it returns what JSON can hold."""
    call = f"import json, sys, {function.__module__} as m; print(json.dumps(m.{function.__name__}(*sys.argv[1:])))"
    return measure([sys.executable, "-c", call, *arguments], environment)


def timed(work: Callable[[], Any]) -> tuple[float, Any]:
    start = time.perf_counter()
    result = work()
    return time.perf_counter() - start, result


def warm(path: Path) -> Path:
    """Bring a file into the page cache, so that whichever side reads it first is not charged for the disk."""
    with path.open("rb", buffering=0) as file:
        buffer = bytearray(1 << 24)
        while file.readinto(buffer):
            pass
    return path


def require_equal(ours: object, theirs: object, what: str) -> None:
    if ours != theirs:
        sys.exit(f"The results differ: {what}.")


def report(work: str, ours: Run, baseline: str, theirs: Run) -> None:
    ratio = theirs.seconds / ours.seconds
    verdict = f"{ratio:.1f}x faster" if ratio >= 1 else f"{1 / ratio:.1f}x as long"
    print(f"| {work} | {ours} | {baseline} | {theirs} | {verdict} |", flush=True)
