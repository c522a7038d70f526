"""Plans the first stage of a job on Spark: who reads each file, and how.

    a local file                          the workers, by `scan.tasks`
    a private local file, on a cluster    the driver
    lines on a Hadoop file system         the workers, by Spark's text reader
    anything else on such a system        the driver, from a copy

Each way gives an RDD of `workers.Shuffled` pairs. The first needs no Spark SQL, which takes seconds to start.
"""

import io
import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import pyarrow.parquet as pq
from pyspark import RDD, SparkContext
from pyspark.sql import DataFrame, SparkSession
from pyspark.sql import functions as sql

from ....base.machine import cores
from ....base.progress import Progress
from ...rdf.detection import chosen_syntax, marked_encoding
from ...scan.tasks import Job, Task, plan
from ...sources.compression import BZIP2_TAIL_BYTES, check_bzip2_end, codec_of, decompressed
from ...sources.paths import File, is_hadoop_path
from ...sources.streams import Stream
from ...syntaxes import FORMATS, LINES, extension
from ..grouping import fold_of
from ..local import LocalEngine, scan_here
from ..shuffle import Header, ShuffleBlocks, ShuffleWriter
from . import workers
from .hadoop import HadoopFiles, literal

_HADOOP_CODECS = {"gz": "gzip", "bz2": "bzip2"}
_PACKED_HEAD_BYTES = 1 << 20  # enough to unpack the first block of bzip2
_TEXT_HEAD_BYTES = 1 << 16
_PARTITIONS_PER_SLOT = 4
_TASKS_PER_PARTITION = 8  # where that makes more partitions


@dataclass(frozen=True)
class ScanStage:
    """The scanning of one job's files."""

    context: SparkContext
    session: Callable[[], SparkSession]
    hadoop: HadoopFiles
    job: Job
    bits: int  # of a bucket's number
    range_bytes: int
    private: Path  # a folder on the driver
    shared: str  # a location that all workers share
    progress: Progress

    def pairs(self, files: Sequence[File]) -> tuple[RDD[workers.Shuffled], set[tuple[int, int]]]:
        """All the files' records and statistics, and the positions that statistics must come from."""
        scans = []
        on_workers: list[tuple[int, File]] = []
        on_driver: list[tuple[int, File]] = []
        for number, file in enumerate(files):
            if not is_hadoop_path(file.path):
                if file.private and not self._is_one_machine():
                    on_driver.append((number, file))
                else:
                    on_workers.append((number, file))
            elif self._reads_as_text(file):
                scans.append(self._scan_text(number, file))
            else:
                copy = self.private / str(number)
                self.hadoop.fetch(file.path, copy)
                on_driver.append((number, file._replace(path=str(copy))))
        machines = 1 if self._is_one_machine() else self.context.defaultParallelism
        with self.progress.stage("Planning Spark's tasks"):
            tasks = plan(on_workers, self.job, self.range_bytes, machines)
            if tasks:
                scans.append(self._scan_on_workers(tasks))
        if on_driver:
            scans.append(self._scan_on_driver(on_driver))
        task_starts = {task.position for task in tasks}
        file_starts = {(number, 0) for number in range(len(files))}
        # A union would pass the pairs through the JVM and a second Python worker once more.
        pairs = scans[0] if len(scans) == 1 else self.context.union(scans)
        return pairs, task_starts | file_starts

    def _is_one_machine(self) -> bool:
        return str(self.context.master).partition("[")[0] == "local"

    def _scan_on_workers(self, tasks: Sequence[Task]) -> RDD[workers.Shuffled]:
        slots = self.context.defaultParallelism
        if self._is_one_machine():
            self._compile_kernels()
            threads = max(slots // len(tasks), 1)
        else:
            threads = max(int(self.context.getConf().get("spark.task.cpus", "1")), 2)
        partitions = max(_PARTITIONS_PER_SLOT * slots, len(tasks) // _TASKS_PER_PARTITION)
        scan = partial(workers.scan_tasks, self.job, self.bits, min(threads, cores()))
        return self.context.parallelize(tasks, min(len(tasks), partitions)).mapPartitions(scan)

    def _compile_kernels(self) -> None:
        """Scan and group one line here. Otherwise each worker would compile the same kernels, and none could say so."""
        path = self.private / "line.nt"
        size = path.write_bytes(b"<a:s> <a:p> <a:o> .\n")
        job = replace(self.job, options=replace(self.job.options, format="nt", encoding=None), syntaxes={})
        LocalEngine(self.private, size, Progress()).run(job, [File(str(path), path.name, size)], "", None)

    def _reads_as_text(self, file: File) -> bool:
        """Whether Spark's text reader, which goes by the extension, will see the lines that are really there."""
        job = self.job
        name = file.path.rpartition("/")[2]
        suffix = name.rpartition(".")[2]
        head = self.hadoop.read(file.path, 0, _PACKED_HEAD_BYTES)
        codec = codec_of(head)
        if name.startswith(("_", ".")):  # Spark takes these for hidden
            return False
        if codec != _HADOOP_CODECS.get(suffix) or extension(name) not in FORMATS:
            return False
        if (codec is None and suffix not in FORMATS) or job.options.encoding or file.name in job.syntaxes:
            return False
        if codec == "bzip2":  # its reader takes a file that is cut short for a whole one
            tail = self.hadoop.read(file.path, max(file.size - BZIP2_TAIL_BYTES, 0), BZIP2_TAIL_BYTES)
            check_bzip2_end(tail, file.name)
        if codec is not None:
            head = decompressed(Stream.peeking(io.BytesIO(head)), codec, file.name).head
        is_text = bool(head) and not marked_encoding(head) and not codec_of(head)
        return is_text and chosen_syntax(head[:_TEXT_HEAD_BYTES], file.name, job.options) == LINES

    def _scan_text(self, file_number: int, file: File) -> RDD[workers.Shuffled]:
        reader = self.session().read.options(ignoreCorruptFiles=False, ignoreMissingFiles=False)
        lines = reader.text(literal(file.path)).select(
            sql.col("_metadata.file_block_start").alias("start"),
            sql.concat("value", sql.lit("\n")).cast("binary").alias("line"),
        )
        scan = partial(workers.scan_text, self.job, file_number, file, self.bits)
        return _pairs_of(lines.mapInArrow(scan, workers.SHUFFLED_COLUMNS))

    def _scan_on_driver(self, files: Sequence[tuple[int, File]]) -> RDD[workers.Shuffled]:
        """For files that the workers cannot read. Only their records and their kept statements are uploaded."""
        written = self.private / "records"
        uploaded = f"{self.shared}/records.parquet"
        shuffle = ShuffleWriter(fold_of(self.job), self.job.memory, self.bits)
        record_counts: list[int] = []
        lock = threading.Lock()
        with pq.ParquetWriter(written, workers.SHUFFLED_SCHEMA, write_statistics=False) as writer:

            def write(shuffle_blocks: ShuffleBlocks) -> None:
                if shuffle_blocks:
                    with lock:
                        writer.write_batch(workers.as_rows(shuffle_blocks))
                        record_counts.extend(Header.of(block).records for _, block in shuffle_blocks)

            def deliver(name: str, content: bytes) -> None:
                with lock:
                    writer.write_batch(workers.as_rows([workers.kept_pair(tasks[0], name, content)]))

            with self.progress.stage("Reading on the driver", sum(file.size for _, file in files)) as advance:
                tasks = plan(files, self.job, self.range_bytes)
                statistics = scan_here(self.job, tasks, lambda records: write(shuffle.add(records)), advance, deliver)
            write(shuffle.finish())
            statistics[0].records = sum(record_counts)
            writer.write_batch(workers.as_rows([(workers.STATISTICS_BUCKET, task.to_json()) for task in statistics]))
        self.hadoop.put(written, uploaded)
        return _pairs_of(self.session().read.schema(workers.SHUFFLED_COLUMNS).parquet(literal(uploaded)))


def _pairs_of(rows: DataFrame) -> RDD[workers.Shuffled]:
    return rows.rdd.map(lambda row: (row.bucket, bytes(row.data)))
