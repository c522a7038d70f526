"""Runs the scanning tasks and the grouping on this process's threads."""

import threading
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path
from queue import SimpleQueue
from typing import TypeVar

import pyarrow as pa

from ...base.machine import cores
from ...base.progress import Progress
from ..kept.writer import KeptWriter
from ..rdf.helpers import Helpers
from ..scan.scanner import Scanner
from ..scan.tasks import Job, Scan, Task, plan
from ..scan_statistics import TaskStatistics
from ..sources.paths import File
from ..storage.hash_prefixes import file_name
from .grouping import Grouper, Partition, memory_for_folding
from .tallies import Tally

T = TypeVar("T")
R = TypeVar("R")


class _Stopped(Exception):
    """Ends work whose result is no longer wanted."""


def _on_all_cores(work: Callable[[T, Callable[[], None]], R], items: Sequence[T]) -> list[R]:
    """As `threads.in_threads`, for items that take too long to wait for after a failure or an interrupt.

    The failure of the earliest item is raised. `work` calls its second argument now and then, which ends it once that
    failure is known.
    """
    stop = threading.Event()

    def stop_if_failed() -> None:
        if stop.is_set():
            raise _Stopped

    pool = ThreadPoolExecutor(cores())
    try:
        return list(pool.map(lambda item: work(item, stop_if_failed), items))
    finally:
        stop.set()
        pool.shutdown(cancel_futures=True)


def scan_here(
    job: Job,
    tasks: Sequence[Task],
    emit: Callable[[pa.RecordBatch], None],
    advance: Callable[[int], None],
    deliver: Callable[[str, bytes], object] = lambda name, content: None,
) -> list[TaskStatistics]:
    """Run the tasks on this process's threads, and return their statistics in order.

    Any thread may call `emit` with records, `advance` with the number of bytes that it has read, and `deliver` with
    the name and the content of a file of kept statements.
    """
    total_bytes = max(sum(file.size for file in {task.file for task in tasks}), 1)
    idle: SimpleQueue[Scanner] = SimpleQueue()
    helpers = Helpers(may_start=cores() > 1)
    kept = KeptWriter(deliver, job.memory)

    def run(task: Task, stop_if_failed: Callable[[], None]) -> TaskStatistics:
        threads = 1
        if task.end is None:
            # A file that cannot be split gets its share of the cores to unpack and scan with, mostly rounded up.
            threads = max(1, round(cores() * task.file.size / total_bytes + 0.4))
        scan = Scan(job, task, idle, threads, advance, helpers, kept.add)
        for batch in scan.records():
            stop_if_failed()
            emit(batch)
        return scan.statistics

    with closing(helpers):
        statistics = _on_all_cores(run, tasks)
    kept.finish()
    return statistics


class LocalEngine:
    """Runs a job in this process, and spills to `scratch` what does not fit in its memory."""

    name = "local"

    def __init__(self, scratch: Path, range_bytes: int, progress: Progress) -> None:
        self._scratch = scratch
        self._range_bytes = range_bytes
        self._progress = progress

    def run(
        self, job: Job, files: Sequence[File], label: str, subjects: Path | None
    ) -> tuple[list[TaskStatistics], Tally]:
        """Scan and group the files, and write each subject's set into the folder `subjects`, if there is one.

        That folder also gets the statements that the job keeps. Returns the tasks' statistics in the input's order, and
        the tally. Progress calls the files by their `label`.
        """

        def deliver(name: str, content: bytes) -> None:
            if subjects is not None:
                (subjects / name).write_bytes(content)

        with Grouper(job.memory, self._scratch, job) as grouper:
            with self._progress.stage(f"Reading {label}", sum(file.size for file in files)) as advance:
                tasks = plan(enumerate(files), job, self._range_bytes)
                statistics = scan_here(job, tasks, grouper.add_records, advance, deliver)
                grouper.flush()
            return statistics, _group(grouper, job.memory, subjects, self._progress, label)


def group_records(records: Iterable[pa.RecordBatch], memory: int, subjects: Path) -> Tally:
    """Group records that no scan made, and write each subject's set into the new folder `subjects`."""
    subjects.mkdir()
    with Grouper(memory, subjects.parent, job=None) as grouper:
        for batch in filter(len, records):
            grouper.add_records(batch)
        grouper.flush()
        return _group(grouper, memory, subjects, Progress(), label="")


def _group(grouper: Grouper, memory: int, subjects: Path | None, progress: Progress, label: str) -> Tally:
    """Group the partitions on all cores."""
    tally = Tally()
    room = memory_for_folding(memory, threads=cores())
    partitions = grouper.partitions(room)

    def group(partition: Partition, stop_if_failed: Callable[[], None]) -> None:
        for prefix, grouped in grouper.group(partition, room):
            stop_if_failed()
            tally.add(grouped)
            if subjects is not None and len(grouped.subjects):
                (subjects / file_name(prefix)).write_bytes(grouped.subjects_file())
        advance(1)

    with progress.stage(f"Grouping {label}", len(partitions)) as advance:
        _on_all_cores(group, partitions)
    return tally
