"""Runs a job on Spark: it scans the files, shuffles their records by subject, and groups them.

`scans` plans the first stage, and `workers` has what the workers run in both.
"""

import errno
import math
import shutil
import tempfile
import time
import uuid
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import TypeVar

import numpy as np
import pyarrow.parquet as pq
from py4j.protocol import Py4JError
from pyspark import RDD, SparkContext, SparkStageInfo, StatusTracker
from pyspark.errors import PySparkException
from pyspark.sql import SparkSession

from ....base.errors import InputError, SetupError
from ....base.progress import Progress
from ...options import EngineOptions
from ...scan.sizes import guessed_bytes
from ...scan.tasks import Job, ScannerKind
from ...scan.values.counting import COLUMNS
from ...scan_statistics import TaskStatistics
from ...sources.compression import damaged
from ...sources.paths import File, without_secrets
from ..classifying import SETS
from ..grouping import BUCKET_BITS
from ..shuffle import unpack
from ..tallies import Tally
from . import workers
from .hadoop import HadoopFiles, refuse_missing_connector
from .scans import ScanStage
from .session import cause_of, running_session, warn_of_waiting

T = TypeVar("T")

# Of unpacked input. A subject's lines fold into one short record, but whole statements are shuffled as they are.
BYTES_PER_REDUCER = 16 << 30
_STATEMENT_BYTES_PER_REDUCER = 1 << 30
_MOST_REDUCERS = 4096
_OUTPUT_ROWS_AT_A_TIME = 4  # each may be large
PATIENCE_SECONDS = 20.0  # for an executor. Spark logs why a job waits after 15.


@contextmanager
def spark_errors(label: str) -> Iterator[None]:
    """Turn a failure of Spark's, while it works on `label`, into the error that names the cause and the remedy."""
    try:
        yield
    except (PySparkException, Py4JError) as error:
        text = str(error)
        if input_error := workers.input_error_in(text):
            raise input_error from None
        refuse_missing_connector(text)
        if "No space left" in text:
            raise OSError(errno.ENOSPC, "No space left on device", "Spark's work folder") from None
        if "FAILED_READ_FILE" in text:
            raise damaged(label, "Spark", cause_of(error)[:200]) from None
        raise SetupError(
            f"Spark failed on {label} ({cause_of(error)[:300]}). Check that every worker has kglattice installed, "
            "and can read the source and write to --work-dir."
        ) from error


class SparkEngine:
    """Runs jobs in a Spark session, and moves their files between the driver and the workers."""

    name = "spark"

    def __init__(self, context: SparkContext, options: EngineOptions, scratch: Path, progress: Progress) -> None:
        self.context = context
        self.hadoop = HadoopFiles(context, running_session(options, context))
        self._options = options
        self._scratch = scratch
        self._progress = progress

    def session(self) -> SparkSession:
        """The session for DataFrames. It takes seconds to start, so it is made only for the jobs that need it."""
        return running_session(self._options, self.context) or SparkSession(self.context)

    def run(
        self, job: Job, files: Sequence[File], label: str, subjects: Path | None
    ) -> tuple[list[TaskStatistics], Tally]:
        """As `LocalEngine.run`."""
        with self.workspace(label) as (private, shared):
            reducer_bits = (self._reducers(job, files) - 1).bit_length()
            bits = max(BUCKET_BITS, reducer_bits)
            stage = ScanStage(
                context=self.context,
                session=self.session,
                hadoop=self.hadoop,
                job=job,
                bits=bits,
                range_bytes=self._options.range_bytes,
                private=private,
                shared=shared,
                progress=self._progress,
            )
            pairs, expected_positions = stage.pairs(files)
            shuffled = pairs.partitionBy(2**reducer_bits, partial(workers.reducer_of, bits, reducer_bits))
            group = partial(workers.group, job, bits, reducer_bits, subjects is not None)
            output = self._output_files(
                f"Extracting {label} on Spark", shuffled.mapPartitionsWithIndex(group), shared, private
            )
            with self._progress.stage(f"Collecting the sets of {label}"):
                return _collect(output, expected_positions, subjects)

    def _reducers(self, job: Job, files: Sequence[File]) -> int:
        """The least number of tasks that group: one for each of Spark's slots, and more for a large input."""
        unpacked_bytes = sum(map(guessed_bytes, files))
        per_reducer = _STATEMENT_BYTES_PER_REDUCER if job.scanner_kind is ScannerKind.STATEMENTS else BYTES_PER_REDUCER
        reducers = max(self.context.defaultParallelism, unpacked_bytes // per_reducer)
        return min(reducers, _MOST_REDUCERS)

    def _output_files(self, label: str, output: RDD[workers.Output], shared: str, private: Path) -> list[Path]:
        """Run a job, and return its output as files that the driver can open."""
        if folder := _local_path(shared):
            return self.watch(label, output.mapPartitions(partial(workers.write_files, folder)).collect)
        # Only the JVM can write to any other file system.
        rows = self.session().createDataFrame(output, "name string, content binary")
        self.watch(label, partial(rows.write.parquet, f"{shared}/out", compression="none"))
        self.fetch(f"{shared}/out", private / "out")
        return list(workers.write_files(private, _pairs_in(private / "out")))

    @contextmanager
    def reaching(self, source: str) -> Iterator[HadoopFiles]:
        """Spark's file systems, with a failure reported as one to reach `source`."""
        try:
            yield self.hadoop
        except (PySparkException, Py4JError) as error:
            refuse_missing_connector(str(error))
            raise InputError(
                f"Spark cannot reach {without_secrets(source)} ({cause_of(error)[:200]}). Check the path, and set up "
                "its file system with --conf."
            ) from None

    @contextmanager
    def workspace(self, label: str) -> Iterator[tuple[Path, str]]:
        """A folder on the driver, and a location that all workers share, for one job."""
        root = self._options.work_dir or str(self._scratch)
        root = root.rstrip("/") if "://" in root else f"file:{Path(root).absolute()}"
        shared = f"{root}/kglattice-{uuid.uuid4().hex}"
        with spark_errors(label), tempfile.TemporaryDirectory(dir=self._scratch) as private:
            try:
                yield Path(private), shared
            finally:
                with suppress(Py4JError, PySparkException):
                    self.hadoop.delete(shared)

    def fetch(self, location: str, target: Path) -> None:
        """Bring a job's output to the driver. It may be gone from the workspace afterwards."""
        if path := _local_path(location):
            shutil.move(path, target)
        else:
            self.hadoop.fetch(location, target)

    def watch(self, label: str, action: Callable[[], T]) -> T:
        """Run a job on another thread, since py4j cannot be interrupted cleanly. Show its progress, and cancel it."""
        context = self.context
        tracker = context.statusTracker()
        group = f"kglattice-{uuid.uuid4().hex}"
        thread = ThreadPoolExecutor(1)

        def in_group() -> T:
            context.setJobGroup(group, label, interruptOnCancel=True)
            return action()

        running = thread.submit(in_group)
        try:
            with self._progress.stage(label, 100) as advance:
                shown = 0
                last_busy = time.monotonic()
                while wait([running], timeout=1).not_done:
                    stages = _stages_of(tracker, group)
                    percent = max(_percent_done(stages), shown)  # it falls when Spark adds a stage
                    advance(percent - shown)
                    shown = percent
                    if not _lacks_executors(stages):
                        last_busy = time.monotonic()
                    elif time.monotonic() - last_busy > PATIENCE_SECONDS:
                        warn_of_waiting("has no executor for the job", self._scratch, self._progress)
                        last_busy = math.inf  # so that it is said once for each wait
            return running.result()
        finally:
            while not running.done():
                with suppress(Py4JError, OSError):
                    context.cancelJobGroup(group)
                wait([running], timeout=0.5)
            thread.shutdown()


def _local_path(location: str) -> Path | None:
    """The path of a location, unless only Hadoop can reach it."""
    is_local = location.startswith("file:/") and not location.startswith("file://")
    return Path(location.removeprefix("file:")) if is_local else None


def _stages_of(tracker: StatusTracker, group: str) -> list[SparkStageInfo]:
    """Those that Spark has so far planned for a group of jobs."""
    jobs = filter(None, map(tracker.getJobInfo, tracker.getJobIdsForGroup(group)))
    stage_ids = [stage_id for job in jobs for stage_id in job.stageIds]
    return list(filter(None, map(tracker.getStageInfo, stage_ids)))


def _lacks_executors(stages: list[SparkStageInfo]) -> bool:
    """Whether tasks are left, and none is running."""
    is_running = any(stage.numActiveTasks for stage in stages)
    return not is_running and any(stage.numCompletedTasks < stage.numTasks for stage in stages)


def _percent_done(stages: list[SparkStageInfo]) -> int:
    completed = sum(stage.numCompletedTasks for stage in stages)
    planned = sum(stage.numTasks for stage in stages)
    return 100 * completed // max(planned, 1)


def _pairs_in(folder: Path) -> Iterator[workers.Output]:
    for path in sorted(folder.glob("part-*.parquet")):
        for batch in pq.ParquetFile(path).iter_batches(_OUTPUT_ROWS_AT_A_TIME):
            yield from zip(batch["name"].to_pylist(), batch["content"].to_pylist(), strict=True)


def _collect(
    output: Sequence[Path], expected_positions: set[tuple[int, int]], subjects: Path | None
) -> tuple[list[TaskStatistics], Tally]:
    """Read a job's statistics and sets from its output, check that none is missing, and move its files of subjects."""

    def contents(kind: str) -> Iterator[bytes]:
        return (path.read_bytes() for path in output if path.name.startswith(kind))

    # Workers that do not share the work folder write to their own disks, and Spark reports success.
    lost = SetupError("Part of Spark's output is missing. Pass a --work-dir that the driver and all workers share.")
    if not all(path.exists() for path in output):
        raise lost
    statistics = [TaskStatistics.from_json(text) for text in contents(workers.STATISTICS_KIND)]
    statistics.sort(key=lambda task: task.position)
    missing_positions = expected_positions - {task.position for task in statistics}
    if missing_positions or sum(map(int, contents(workers.RECORDS_KIND))) != sum(task.records for task in statistics):
        raise lost
    tally = Tally()
    for shuffle_block in contents(workers.SETS_KIND):
        tally.sets.add(unpack(shuffle_block, SETS))
    for rows in contents(workers.CLASS_COUNTS_KIND):
        tally.classes.add(np.frombuffer(bytearray(rows), np.int64).reshape(-1, COLUMNS))
    if subjects is not None:
        for path in output:
            if path.suffix == ".parquet":
                shutil.move(path, subjects / path.name)
    return statistics, tally
