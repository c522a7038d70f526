"""Runs the scanning tasks on Spark, which shuffles their runs by subject and writes the extents."""

import io
import shutil
import tempfile
import threading
import uuid
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager, suppress
from functools import partial, reduce
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq
from py4j.protocol import Py4JError
from pyspark.errors import PySparkException
from pyspark.sql import DataFrame, SparkSession
from pyspark.sql import functions as sql

from ...algebra.base.errors import InputError, SetupError
from ...algebra.base.machine import cores
from ...algebra.base.progress import Progress
from ..findings import TaskFindings
from ..options import EngineOptions
from ..rdf.detection import chosen_syntax, marked_encoding
from ..scan.tasks import Job, plan
from ..sources.compression import check_bzip2_end, codec_of, damaged, decompressed
from ..sources.paths import File, is_hadoop_path, public
from ..sources.streams import Stream
from ..syntaxes import FORMATS, LINES, extension
from . import spark_tasks
from .grouping import SETS, SetTally
from .hadoop import HadoopFiles, literal
from .local import scan_here
from .spark_session import cause_of

BYTES_PER_REDUCER = 2 << 30
_HADOOP_CODECS = {"gz": "gzip", "bz2": "bzip2"}


@contextmanager
def spark_errors(label: str) -> Iterator[None]:
    try:
        yield
    except (PySparkException, Py4JError) as error:
        text = str(error)
        if found := spark_tasks.input_error_in(text):
            raise found from None
        if "No space left" in text:
            raise OSError(28, "No space left on device", "Spark's work folder") from None
        if "FAILED_READ_FILE" in text:
            raise damaged(label, "Spark", cause_of(error)[:200]) from None
        raise SetupError(
            f"Spark failed on {label} ({cause_of(error)[:300]}). Check that every worker has kglattice installed, "
            "and can read the source and write to --work-dir."
        ) from error


class SparkEngine:
    name = "spark"

    def __init__(self, spark: SparkSession, options: EngineOptions, scratch: Path, progress: Progress) -> None:
        self.spark, self._options, self._scratch, self._progress = spark, options, scratch, progress
        self._one_machine = str(spark.sparkContext.master).partition("[")[0] == "local"
        self.hadoop = HadoopFiles(spark)

    def run(
        self, job: Job, files: Sequence[File], label: str, subjects: Path | None
    ) -> tuple[list[TaskFindings], SetTally]:
        """As `LocalEngine.run`."""
        with self.workspace(label) as (private, shared):
            unpacked = sum(
                file.size * (1 if extension(file.name) == file.name.rpartition(".")[2] else 20) for file in files
            )
            # A subject's lines fold into one short run. Whole statements are shuffled as they are.
            per_reducer = BYTES_PER_REDUCER // (1 if job.things is None else 8)
            reducers = min(max(self.spark.sparkContext.defaultParallelism, unpacked // per_reducer), 4000)
            frames, expected = self._scans(job, files, 16 * reducers, private, shared)
            grouped = (
                reduce(DataFrame.union, frames)
                .repartition(reducers, "bucket")
                .mapInArrow(partial(spark_tasks.group, job, subjects is not None), spark_tasks.OUTPUT)
            )
            write = partial(grouped.write.partitionBy("kind").parquet, f"{shared}/out", compression="zstd")
            self.watch(f"Extracting {label} on Spark", write)
            self.fetch(f"{shared}/out", private / "out")
            return _collect(private / "out", expected, subjects)

    @contextmanager
    def reaching(self, source: str) -> Iterator[HadoopFiles]:
        """Spark's file systems, with a failure reported as one to reach `source`."""
        try:
            yield self.hadoop
        except (PySparkException, Py4JError) as error:
            raise InputError(
                f"Spark cannot reach {public(source)} ({cause_of(error)[:200]}). Check the path, and set up its file "
                "system with --conf."
            ) from None

    @contextmanager
    def workspace(self, label: str) -> Iterator[tuple[Path, str]]:
        """A folder on the driver, and a location that all workers share, for one job."""
        root = self._options.work_dir or str(self._scratch)
        shared = (
            f"{root.rstrip('/') if '://' in root else f'file:{Path(root).absolute()}'}/kglattice-{uuid.uuid4().hex}"
        )
        with spark_errors(label), tempfile.TemporaryDirectory(dir=self._scratch) as private:
            try:
                yield Path(private), shared
            finally:
                with suppress(Py4JError, PySparkException):
                    self.hadoop.delete(shared)

    def fetch(self, location: str, target: Path) -> None:
        """Bring a job's output to the driver. It may be gone from the workspace afterwards."""
        if location.startswith("file:/") and not location.startswith("file://"):
            shutil.move(location.removeprefix("file:"), target)
        else:
            self.hadoop.fetch(location, target)

    def _scans(
        self, job: Job, files: Sequence[File], buckets: int, private: Path, shared: str
    ) -> tuple[list[DataFrame], set[tuple[int, int]]]:
        """A frame of shuffled rows for each way of reading, and the positions that findings must come from."""
        frames = []
        on_workers: list[tuple[int, File]] = []
        on_driver: list[tuple[int, File]] = []
        for number, file in enumerate(files):
            if not is_hadoop_path(file.path):
                (on_driver if file.private and not self._one_machine else on_workers).append((number, file))
            elif self._reads_as_text(file, job):
                frames.append(self._scan_text(job, number, file, buckets))
            else:
                self.hadoop.fetch(file.path, private / str(number))
                on_driver.append((number, file._replace(path=str(private / str(number)))))
        tasks = plan(on_workers, job, self._options.range_bytes)
        if tasks:
            slots = self.spark.sparkContext.defaultParallelism
            threads = max(slots // len(tasks), 1) if self._one_machine else max(int(self._task_cpus()), 2)
            numbers = self.spark.range(len(tasks), numPartitions=min(len(tasks), max(4 * slots, len(tasks) // 8)))
            scan = partial(spark_tasks.scan_tasks, job, tasks, buckets, min(threads, cores()))
            frames.append(numbers.mapInArrow(scan, spark_tasks.SHUFFLED))
        if on_driver:
            frames.append(self._scan_on_driver(job, on_driver, buckets, private, shared))
        return frames, {(task.number, task.start) for task in tasks} | {(number, 0) for number in range(len(files))}

    def _task_cpus(self) -> str:
        return self.spark.sparkContext.getConf().get("spark.task.cpus", "1")

    def _reads_as_text(self, file: File, job: Job) -> bool:
        """Whether Spark's text reader, which goes by the extension, will see the lines that are really there."""
        name = file.path.rpartition("/")[2]
        suffix = name.rpartition(".")[2]
        head = self.hadoop.read(file.path, 0, 1 << 20)
        codec = codec_of(head)
        if name.startswith(("_", ".")) or codec != _HADOOP_CODECS.get(suffix) or extension(name) not in FORMATS:
            return False
        if (codec is None and suffix not in FORMATS) or job.options.encoding or file.name in job.syntaxes:
            return False
        if codec == "bzip2":  # its reader takes a file that is cut short for a whole one
            check_bzip2_end(self.hadoop.read(file.path, max(file.size - 4096, 0), 4096), file.name)
        if codec is not None:
            head = decompressed(Stream.peeking(io.BytesIO(head)), codec, file.name).head
        is_text = bool(head) and not marked_encoding(head) and not codec_of(head)
        return is_text and chosen_syntax(head[: 1 << 16], file.name, job.options) == LINES

    def _scan_text(self, job: Job, number: int, file: File, buckets: int) -> DataFrame:
        reader = self.spark.read.options(ignoreCorruptFiles=False, ignoreMissingFiles=False)
        lines = reader.text(literal(file.path)).select(
            sql.col("_metadata.file_block_start").alias("start"),
            sql.concat("value", sql.lit("\n")).cast("binary").alias("line"),
        )
        return lines.mapInArrow(partial(spark_tasks.scan_text, job, number, file, buckets), spark_tasks.SHUFFLED)

    def _scan_on_driver(
        self, job: Job, files: Sequence[tuple[int, File]], buckets: int, private: Path, shared: str
    ) -> DataFrame:
        """For files that the workers cannot read. Only their folded runs are uploaded."""
        lock = threading.Lock()
        with pq.ParquetWriter(private / "runs", spark_tasks.SHUFFLED_SCHEMA, write_statistics=False) as writer:

            def emit(batch: pa.RecordBatch) -> None:
                rows = spark_tasks.shuffled_rows([batch], buckets, job)
                with lock:
                    writer.write_batch(rows)

            with self._progress.stage("Reading on the driver", sum(file.size for _, file in files)) as advance:
                for findings in scan_here(job, plan(files, job, self._options.range_bytes), emit, advance):
                    writer.write_batch(spark_tasks.findings_row(findings))
        self.hadoop.put(private / "runs", f"{shared}/runs.parquet")
        return self.spark.read.schema(spark_tasks.SHUFFLED).parquet(literal(f"{shared}/runs.parquet"))

    def watch(self, label: str, action: Callable[[], None]) -> None:
        """Run a job on another thread, since py4j cannot be interrupted cleanly. Show its progress, and cancel it."""
        context, group, shown = self.spark.sparkContext, f"kglattice-{uuid.uuid4().hex}", 0
        tracker, thread = context.statusTracker(), ThreadPoolExecutor(1)

        def in_group() -> None:
            context.setJobGroup(group, label, interruptOnCancel=True)
            action()

        running = thread.submit(in_group)
        try:
            with self._progress.stage(label, 100) as advance:
                while wait([running], timeout=1).not_done:
                    jobs = filter(None, map(tracker.getJobInfo, tracker.getJobIdsForGroup(group)))
                    stages = list(filter(None, (tracker.getStageInfo(s) for job in jobs for s in job.stageIds)))
                    share = 100 * sum(s.numCompletedTasks for s in stages) // max(sum(s.numTasks for s in stages), 1)
                    advance(max(share - shown, 0))
                    shown = max(share, shown)
            running.result()
        finally:
            while not running.done():
                with suppress(Py4JError, OSError):
                    context.cancelJobGroup(group)
                wait([running], timeout=0.5)
            thread.shutdown()


def _collect(out: Path, expected: set[tuple[int, int]], subjects: Path | None) -> tuple[list[TaskFindings], SetTally]:
    def rows(kind: str) -> Iterator[tuple[int, bytes]]:
        for path in _parts(out, kind):
            for batch in pq.ParquetFile(path).iter_batches(4, columns=["set", "data"]):
                yield from zip(batch["set"].to_pylist(), batch["data"].to_pylist(), strict=True)

    findings = sorted((TaskFindings.from_json(data) for _, data in rows("findings")), key=lambda found: found.position)
    tally, runs = SetTally(), 0
    for consumed, data in rows("sets"):
        tally.add(pa.ipc.read_record_batch(pa.py_buffer(data), SETS))
        runs += consumed
    # Workers that do not share the work folder write to their own disks, and Spark reports success.
    if expected - {found.position for found in findings} or runs != sum(found.runs for found in findings):
        raise SetupError("Part of Spark's output is missing. Pass a --work-dir that the driver and all workers share.")
    for path in _parts(out, "subjects") if subjects is not None else ():
        shutil.move(path, Path(subjects or "", path.name))
    return findings, tally


def _parts(out: Path, kind: str) -> list[Path]:
    return sorted((out / f"kind={kind}").glob("part-*.parquet"))
