"""Parses on several cores. The parsers hold Python's lock, so threads cannot share that work, and processes do.

A helper is this module run as a program. It answers each pickled request on its input with one on its output.
`multiprocessing` is not used, since it would run the user's script again in each helper, or fork a threaded process.
"""

import os
import pickle
import subprocess
import sys
import threading
import time
from collections.abc import Sequence
from io import BufferedReader
from queue import Empty, SimpleQueue
from typing import cast

from ...base.errors import InputError
from ..options import ReadOptions
from ..scan_statistics import TaskStatistics
from .parsers import read_fragments
from .readers.parsing import FRAGMENT_BYTES, Fragment

# A helper takes about this long to start, so none is started before so much parsing has been done without.
SECONDS_BEFORE_HELPERS = 0.7
_LARGE_BYTES = 64 << 20


class Helpers:
    """Reads fragments for any number of threads, each of which may get a process. Close it, so that those end."""

    def __init__(self, *, may_start: bool) -> None:
        self._may_start = may_start
        self._seconds_parsed = 0.0
        self._parsing = threading.Lock()  # threads that took turns at each statement would be slower than one
        self._idle: SimpleQueue[subprocess.Popen[bytes]] = SimpleQueue()
        self._started: list[subprocess.Popen[bytes]] = []

    def expect(self, size: int) -> None:
        """Say that a file of this size is to be parsed. A large one gets helpers at once."""
        if size >= _LARGE_BYTES:
            self._seconds_parsed = max(self._seconds_parsed, SECONDS_BEFORE_HELPERS)

    def close(self) -> None:
        """End the processes."""
        self._may_start = False
        for process in self._started:
            process.kill()
            process.communicate()

    def read(self, fragments: Sequence[Fragment], options: ReadOptions, exact: bool) -> tuple[bytes, TaskStatistics]:
        """`read_fragments`, here or in a helper. If a helper cannot start or dies, all later work is done here."""
        if self._may_start and self._seconds_parsed >= SECONDS_BEFORE_HELPERS:
            try:
                answer = self._ask((fragments, options, exact))
            except (OSError, EOFError, pickle.UnpicklingError):
                self._may_start = False
            else:
                if isinstance(answer, InputError):
                    raise answer
                return answer
        with self._parsing:
            start = time.thread_time()
            result = read_fragments(fragments, options, exact)
            self._seconds_parsed += time.thread_time() - start
            return result

    def _ask(self, request: object) -> tuple[bytes, TaskStatistics] | InputError:
        try:
            process = self._idle.get_nowait()
        except Empty:
            process = self._start()
        assert process.stdin is not None and process.stdout is not None
        pickle.dump(request, process.stdin)
        process.stdin.flush()
        answer: tuple[bytes, TaskStatistics] | InputError = pickle.load(process.stdout)
        self._idle.put(process)
        return answer

    def _start(self) -> "subprocess.Popen[bytes]":
        """A helper that imports what this process does. In a session of its own, it is spared the user's Ctrl-C."""
        process = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path)), "OMP_NUM_THREADS": "1"},
            start_new_session=True,
            pipesize=FRAGMENT_BYTES if sys.platform == "linux" else -1,
        )
        self._started.append(process)
        return process


def _serve() -> None:
    """Answer until the input ends, as it does when the parent is gone."""
    requests = cast(BufferedReader, sys.stdin.buffer)
    while requests.peek(1):
        answer: object
        try:
            answer = read_fragments(*pickle.load(requests))
        except InputError as error:
            answer = error
        pickle.dump(answer, sys.stdout.buffer)
        sys.stdout.buffer.flush()


if __name__ == "__main__":
    _serve()
