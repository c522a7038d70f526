"""What Spark's workers run: `scan_tasks` or `scan_text`, then after the shuffle `group`.

Between the two stages, a `Shuffled` pair is a bucket's number and a shuffle block, STATISTICS_BUCKET and a task's
statistics as JSON, or a number below that and a file of kept statements. After the second, an `Output` pair is the name
and the content of a file. It is one of these:

    hash-*.parquet   some subjects, as `hash_prefixes` names their files
    named-*, blank-* kept statements
    sets-*           a shuffle block of `classifying.SETS`
    classes-*        for a profile, rows of counts by class
    records-*        the number of records that a task grouped, in decimal digits, to show that none was lost
    statistics-*     a scanning task's statistics
"""

import json
import uuid
import zlib
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from itertools import groupby, pairwise
from operator import itemgetter
from pathlib import Path
from queue import SimpleQueue

import numpy as np
import pyarrow as pa
from pyspark import SparkFiles

from ....algebra.arrays.ragged import from_binary
from ....base.errors import InputError
from ...kept.writer import KeptWriter
from ...rdf.helpers import Helpers
from ...scan.scanner import Scanner
from ...scan.tasks import Job, Scan, Task
from ...scan_statistics import BadLine, BadLineError, TaskStatistics
from ...sources.blocks import Block
from ...sources.paths import File
from ...storage.hash_prefixes import binary_digits, file_name
from ..grouping import Grouper, fold_of, memory_for_folding
from ..shuffle import Header, ShuffleWriter, pack
from ..tallies import Tally

Shuffled = tuple[int, bytes]
Output = tuple[str, bytes]

SHUFFLED_COLUMNS = "bucket int, data binary"
SHUFFLED_SCHEMA = pa.schema([("bucket", pa.int32()), ("data", pa.binary())])
STATISTICS_BUCKET = -1
_KEPT_BUCKETS = 4096
SETS_KIND = "sets"
CLASS_COUNTS_KIND = "classes"
RECORDS_KIND = "records"
STATISTICS_KIND = "statistics"
_ROWS_PER_FILE = 100_000  # of a tally. The JVM holds a pair whole.
_ERROR_MARK = "kglattice-input-error:"


@contextmanager
def _input_errors_as_text() -> Iterator[None]:
    """Spark passes on only a failure's text, so an input error travels in it, as JSON in hexadecimal."""
    try:
        yield
    except InputError as error:
        detail = [error.bad, error.start, error.task] if isinstance(error, BadLineError) else str(error)
        raise RuntimeError(_ERROR_MARK + json.dumps(detail).encode().hex() + ";") from None


def input_error_in(failure: str) -> InputError | None:
    """The input error that a worker put in the text of this failure, if any."""
    _, mark, rest = failure.rpartition(_ERROR_MARK)
    if not mark:
        return None
    encoded, _, _ = rest.partition(";")
    detail = json.loads(bytes.fromhex(encoded))
    if isinstance(detail, str):
        return InputError(detail)
    bad_line, start, task = detail
    return BadLineError(BadLine(*bad_line), start, task)


def _shuffled(records: Iterable[pa.RecordBatch], statistics: TaskStatistics, job: Job, bits: int) -> Iterator[Shuffled]:
    """A task's records in shuffle blocks, and then its statistics, which are complete once the records are read."""

    def shuffle_blocks() -> Iterator[Shuffled]:
        shuffle = ShuffleWriter(fold_of(job), job.memory, bits)
        for batch in records:
            yield from shuffle.add(batch)
        yield from shuffle.finish()

    for bucket, shuffle_block in shuffle_blocks():
        statistics.records += Header.of(shuffle_block).records
        yield bucket, shuffle_block
    yield STATISTICS_BUCKET, statistics.to_json()


def kept_pair(task: Task, name: str, content: bytes) -> Shuffled:
    """A file of kept statements. Its number follows from the task, so that a second attempt sends it the same way."""
    return STATISTICS_BUCKET - 1 - zlib.crc32(
        str(task.position).encode()
    ) % _KEPT_BUCKETS, name.encode() + b"\n" + content


class _Outbox:
    """Holds the files of kept statements of some tasks, until they join the shuffle with the first task's number."""

    def __init__(self, job: Job) -> None:
        self._first_task: Task | None = None
        self._files: list[tuple[str, bytes]] = []
        self.writer = KeptWriter(lambda name, content: self._files.append((name, content)), job.memory)

    def among(self, task: Task, pairs: Iterable[Shuffled]) -> Iterator[Shuffled]:
        """A task's pairs, and between them the files that become ready."""
        self._first_task = self._first_task or task
        for pair in pairs:
            yield pair
            yield from self._ready()

    def rest(self) -> Iterator[Shuffled]:
        """What is left once all tasks are done."""
        self.writer.finish()
        return self._ready()

    def _ready(self) -> Iterator[Shuffled]:
        while self._files and self._first_task:
            yield kept_pair(self._first_task, *self._files.pop())


def as_rows(pairs: Sequence[Shuffled]) -> pa.RecordBatch:
    """Some pairs as rows of SHUFFLED_SCHEMA, for the ways that go through a DataFrame."""
    return pa.record_batch(list(map(list, zip(*pairs, strict=True))), SHUFFLED_SCHEMA)


def scan_tasks(job: Job, bits: int, threads: int, tasks: Iterable[Task]) -> Iterator[Shuffled]:
    """Scan these tasks. One that is a whole file gets `threads`."""
    idle: SimpleQueue[Scanner] = SimpleQueue()
    outbox = _Outbox(job)
    with _input_errors_as_text(), closing(Helpers(may_start=threads > 1)) as helpers:
        for task in tasks:
            scan = Scan(job, task, idle, threads if task.end is None else 1, helpers=helpers, keep=outbox.writer.add)
            yield from outbox.among(task, _shuffled(scan.records(), scan.statistics, job, bits))
    yield from outbox.rest()


def scan_text(
    job: Job, file_number: int, file: File, bits: int, rows: Iterable[pa.RecordBatch]
) -> Iterator[pa.RecordBatch]:
    """Scan the rows that Spark's own reader gives: a `line` with its break, and the `start` of its split."""
    idle: SimpleQueue[Scanner] = SimpleQueue()
    outbox = _Outbox(job)
    with _input_errors_as_text():
        for start, split in groupby(_blocks_of_splits(rows), key=itemgetter(0)):
            task = Task(file_number, file, start, file.size)
            scan = Scan(job, task, idle, keep=outbox.writer.add)
            scan.statistics.documents = 1 if start == 0 else 0  # only a file's first split counts it
            records = scan.scan_blocks((block for _, block in split), job.context(file.name, file_number))
            for pair in outbox.among(task, _shuffled(records, scan.statistics, job, bits)):
                yield as_rows([pair])
    for pair in outbox.rest():
        yield as_rows([pair])


def _blocks_of_splits(rows: Iterable[pa.RecordBatch]) -> Iterator[tuple[int, Block]]:
    """The lines as blocks that lie within one split, each with the first byte of that split."""
    for batch in rows:
        starts = batch["start"].to_numpy()
        offsets, text = from_binary(batch["line"].cast(pa.large_binary()))
        first_rows = np.flatnonzero(np.diff(starts, prepend=-1))
        for first, end in pairwise([*first_rows, len(starts)]):
            yield int(starts[first]), Block.of(text[offsets[first] : offsets[end]].tobytes())


def reducer_of(bits: int, reducer_bits: int, bucket: int) -> int:
    """The task that groups a bucket, which is the first bits of its number. What is no bucket is spread over all."""
    return bucket >> (bits - reducer_bits) if bucket >= 0 else bucket % (1 << reducer_bits)


def group(
    job: Job, bits: int, reducer_bits: int, with_subjects: bool, reducer: int, pairs: Iterable[Shuffled]
) -> Iterator[Output]:
    """Group the buckets of the task numbered `reducer`. Statistics and kept statements pass through."""
    # Spark clears this folder when the application ends, however the task did.
    scratch = Path(SparkFiles.getRootDirectory())
    tally = Tally()
    records = 0
    with _input_errors_as_text(), Grouper(job.memory, scratch, job, bits) as grouper:
        for bucket, data in pairs:
            if bucket == STATISTICS_BUCKET:
                yield _output(STATISTICS_KIND, data)
            elif bucket < STATISTICS_BUCKET:
                name, _, content = data.partition(b"\n")
                yield name.decode(), content
            else:
                records += Header.of(data).records
                grouper.add([(bucket, data)])
        room = memory_for_folding(job.memory)
        for partition in grouper.partitions(room, binary_digits(reducer, reducer_bits)):
            for prefix, grouped in grouper.group(partition, room):
                tally.add(grouped)
                if with_subjects and len(grouped.subjects):
                    yield file_name(prefix), grouped.subjects_file().to_pybytes()
    yield _output(RECORDS_KIND, str(records).encode())
    sets = tally.sets.total()
    for start in range(0, len(sets), _ROWS_PER_FILE):
        yield _output(SETS_KIND, pack(sets[start : start + _ROWS_PER_FILE]))
    class_counts = tally.classes.total()
    for start in range(0, len(class_counts), _ROWS_PER_FILE):
        yield _output(CLASS_COUNTS_KIND, class_counts[start : start + _ROWS_PER_FILE].tobytes())


def _output(kind: str, content: bytes) -> Output:
    return f"{kind}-{uuid.uuid4().hex}", content


def write_files(folder: Path, pairs: Iterable[Output]) -> Iterator[Path]:
    """Write the pairs under `folder`, and yield their paths. Each attempt at a task has a subfolder of its own."""
    folder.mkdir(parents=True, exist_ok=True)
    attempt = folder / uuid.uuid4().hex
    attempt.mkdir()
    for name, content in pairs:
        (attempt / name).write_bytes(content)
        yield attempt / name
