"""Runs the scanning tasks and the grouping on this process's threads."""

import threading
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from queue import SimpleQueue
from typing import TypeVar

import pyarrow as pa

from ...algebra.base.machine import cores
from ...algebra.base.progress import Progress
from ..findings import TaskFindings
from ..scan.predicate_scanner import Scanner
from ..scan.tasks import Job, Scan, Task, plan
from ..sources.paths import File
from ..storage.groups import SUBJECTS
from .grouping import Bucket, Grouper, SetTally

T = TypeVar("T")
R = TypeVar("R")


class _Stopped(Exception):
    pass


def _on_all_cores(work: Callable[[T, Callable[[], None]], R], items: Sequence[T]) -> list[R]:
    """Raises the failure of the earliest item. Work calls its second argument to give up once that is known."""
    stop = threading.Event()

    def check() -> None:
        if stop.is_set():
            raise _Stopped

    pool = ThreadPoolExecutor(cores())
    try:
        return list(pool.map(lambda item: work(item, check), items))
    finally:
        stop.set()
        pool.shutdown(cancel_futures=True)


def scan_here(
    job: Job, tasks: Sequence[Task], emit: Callable[[pa.RecordBatch], None], advance: Callable[[int], None]
) -> list[TaskFindings]:
    total = max(sum(file.size for file in {task.file for task in tasks}), 1)
    idle: SimpleQueue[Scanner] = SimpleQueue()

    def run(task: Task, check: Callable[[], None]) -> TaskFindings:
        # A file that cannot be split gets its share of the cores to unpack and scan with.
        threads = max(1, round(cores() * task.file.size / total + 0.4)) if task.end is None else 1
        scan = Scan(job, task, idle, threads, advance)
        for batch in scan.runs():
            check()
            emit(batch)
        return scan.findings

    return _on_all_cores(run, tasks)


class LocalEngine:
    name = "local"

    def __init__(self, scratch: Path, range_bytes: int, progress: Progress) -> None:
        self._scratch, self._range_bytes, self._progress = scratch, range_bytes, progress

    def run(
        self, job: Job, files: Sequence[File], label: str, subjects: Path | None
    ) -> tuple[list[TaskFindings], SetTally]:
        """Scan and group the files, and write each subject's set into the folder `subjects`."""
        with Grouper(job.memory // 4, self._scratch, job.counted) as grouper:
            with self._progress.stage(f"Reading {label}", sum(file.size for file in files)) as advance:
                findings = scan_here(job, plan(enumerate(files), job, self._range_bytes), grouper.add, advance)
            with self._progress.stage(f"Grouping {label}", len(grouper.buckets())) as advance:
                return findings, _group(grouper, job.memory, subjects, advance)


def group_runs(runs: Iterable[pa.RecordBatch], memory: int, subjects: Path) -> SetTally:
    """Group runs that come from elsewhere than a scan, and write each subject's set into the new folder `subjects`."""
    subjects.mkdir()
    with Grouper(memory // 4, subjects.parent, counted=False) as grouper:
        for batch in filter(len, runs):
            grouper.add(batch)
        return _group(grouper, memory, subjects, lambda done: None)


def _group(grouper: Grouper, memory: int, subjects: Path | None, advance: Callable[[int], None]) -> SetTally:
    tally = SetTally()

    def group(bucket: Bucket, check: Callable[[], None]) -> None:
        for number, grouped in enumerate(grouper.group(bucket, memory // (16 * cores()))):
            check()
            tally.add(grouped.sets)
            if subjects is not None:
                _write(grouped.subjects, subjects / f"part-{bucket.path.name}-{number}.parquet")
        advance(1)

    _on_all_cores(group, grouper.buckets())
    return tally


def _write(subjects: pa.RecordBatch, path: Path) -> None:
    import pyarrow.parquet as pq

    pq.write_table(pa.Table.from_batches([subjects], SUBJECTS), path, compression="zstd", use_dictionary=["set"])
