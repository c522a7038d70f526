"""What Spark's workers run: `scan_tasks` or `scan_text`, then after the shuffle `group`.

Rows between the two stages are SHUFFLED: a bucket's number with some of its runs packed as `data`, or FINDINGS_BUCKET
with a task's findings as JSON. Rows after the second stage are OUTPUT, of four kinds:

    subjects   a `subject`, and the key of its `set`; for a profile, the codes of its `classes` too
    sets       a batch of `grouping.SETS` packed as `data`; `set` holds the number of runs that it accounts for
    classes    for a profile, rows of counts by class as `data`
    findings   a task's findings as JSON in `data`
"""

import json
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from itertools import groupby, pairwise
from operator import itemgetter
from pathlib import Path
from queue import SimpleQueue

import numpy as np
import pyarrow as pa
from pyspark import SparkFiles

from ....algebra.base.arrays import from_binary
from ....algebra.base.errors import InputError
from ...findings import BadLine, BadLineError, TaskFindings
from ...rdf.helpers import Helpers
from ...scan.predicate_scanner import Scanner
from ...scan.runs import pack, partition, unpack
from ...scan.tasks import Job, Scan, Task
from ...sources.blocks import Block
from ...sources.paths import File
from ..grouping import Grouper, memory_for_buckets, memory_for_folding

SHUFFLED = "bucket int, data binary"
OUTPUT = "kind string, subject string, set long, data binary, classes array<long>"
SHUFFLED_SCHEMA = pa.schema([("bucket", pa.int32()), ("data", pa.binary())])
_OUTPUT_SCHEMA = pa.schema(
    [
        ("kind", pa.string()),
        ("subject", pa.string()),
        ("set", pa.int64()),
        ("data", pa.binary()),
        ("classes", pa.list_(pa.int64())),
    ]
)
FINDINGS_BUCKET = -1
SUBJECTS_KIND = "subjects"
SETS_KIND = "sets"
CLASS_COUNTS_KIND = "classes"
FINDINGS_KIND = "findings"
_SHUFFLE_SEED = 0
_MOST_WAITING_BYTES = 32 << 20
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


def _shuffled(runs: Iterable[pa.RecordBatch], buckets: int, job: Job) -> Iterator[pa.RecordBatch]:
    """The runs as SHUFFLED rows. Spark moves a few large values much faster than a row for each run."""
    waiting = []
    waiting_bytes = 0
    for batch in runs:
        waiting.append(batch)
        waiting_bytes += batch.nbytes
        if waiting_bytes > min(job.memory // 16, _MOST_WAITING_BYTES):
            yield bucket_rows(waiting, buckets)
            waiting = []
            waiting_bytes = 0
    if waiting:
        yield bucket_rows(waiting, buckets)


def bucket_rows(batches: Sequence[pa.RecordBatch], buckets: int) -> pa.RecordBatch:
    """One SHUFFLED row for each bucket that gets any of these runs."""
    numbers = []
    packed = []
    for bucket, runs in partition(batches, buckets, _SHUFFLE_SEED):
        numbers.append(bucket)
        packed.append(pack(runs))
    return pa.record_batch([numbers, packed], SHUFFLED_SCHEMA)


def findings_row(findings: TaskFindings) -> pa.RecordBatch:
    """The SHUFFLED row that carries a task's findings."""
    return pa.record_batch([[FINDINGS_BUCKET], [findings.to_json()]], SHUFFLED_SCHEMA)


def scan_tasks(
    job: Job, tasks: Sequence[Task], buckets: int, threads: int, task_numbers: Iterable[pa.RecordBatch]
) -> Iterator[pa.RecordBatch]:
    """Scan the tasks whose numbers Spark gives, in the column `id`. One that is a whole file gets `threads`."""
    idle: SimpleQueue[Scanner] = SimpleQueue()
    with _input_errors_as_text(), closing(Helpers(may_start=threads > 1)) as helpers:
        for batch in task_numbers:
            for number in batch["id"].to_pylist():
                task = tasks[number]
                scan = Scan(job, task, idle, threads if task.end is None else 1, helpers=helpers)
                yield from _shuffled(scan.runs(), buckets, job)
                yield findings_row(scan.findings)


def scan_text(
    job: Job, file_number: int, file: File, buckets: int, rows: Iterable[pa.RecordBatch]
) -> Iterator[pa.RecordBatch]:
    """Scan the rows that Spark's own reader gives: a `line` with its break, and the `start` of its split."""
    idle: SimpleQueue[Scanner] = SimpleQueue()
    with _input_errors_as_text():
        for start, split in groupby(_blocks_of_splits(rows), key=itemgetter(0)):
            scan = Scan(job, Task(file_number, file, start, file.size), idle)
            scan.findings.documents = 1 if start == 0 else 0  # only a file's first split counts it
            runs = scan.scan_blocks((block for _, block in split), job.origin(file.name, file_number))
            yield from _shuffled(runs, buckets, job)
            yield findings_row(scan.findings)


def _blocks_of_splits(rows: Iterable[pa.RecordBatch]) -> Iterator[tuple[int, Block]]:
    """The lines as blocks that lie within one split, each with the first byte of that split."""
    for batch in rows:
        starts = batch["start"].to_numpy()
        offsets, text = from_binary(batch["line"].cast(pa.large_binary()))
        first_rows = np.flatnonzero(np.diff(starts, prepend=-1))
        for first, end in pairwise([*first_rows, len(starts)]):
            yield int(starts[first]), Block.of(text[offsets[first] : offsets[end]].tobytes())


def group(job: Job, with_subjects: bool, rows: Iterable[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
    """From the SHUFFLED rows of some buckets to their OUTPUT rows. Findings pass through."""
    # Spark clears this folder when the application ends, however the task did.
    scratch = SparkFiles.getRootDirectory()
    with (
        _input_errors_as_text(),
        tempfile.TemporaryDirectory(dir=scratch) as folder,
        Grouper(memory_for_buckets(job.memory), Path(folder), job) as grouper,
    ):
        for batch in rows:
            for number, data in zip(batch["bucket"].to_pylist(), batch["data"], strict=True):
                if number == FINDINGS_BUCKET:
                    yield _data_row(FINDINGS_KIND, data.as_py())
                else:
                    grouper.add(unpack(pa.py_buffer(data.as_py())))
        for bucket in grouper.buckets():
            for grouped in grouper.group(bucket, memory_for_folding(job.memory)):
                yield _data_row(SETS_KIND, pack(grouped.sets), runs=grouped.runs)
                if grouped.class_counts is not None:
                    yield _data_row(CLASS_COUNTS_KIND, grouped.class_counts.tobytes())
                if with_subjects and len(grouped.subjects):
                    yield _subject_rows(grouped.subjects)


def _data_row(kind: str, data: bytes, runs: int | None = None) -> pa.RecordBatch:
    return pa.record_batch([[kind], [None], [runs], [data], [None]], _OUTPUT_SCHEMA)


def _subject_rows(subjects: pa.RecordBatch) -> pa.RecordBatch:
    kinds = pa.repeat(SUBJECTS_KIND, len(subjects))
    no_data = pa.nulls(len(subjects), pa.binary())
    if "classes" in subjects.column_names:
        classes = subjects["classes"]
    else:
        classes = pa.nulls(len(subjects), pa.list_(pa.int64()))
    columns = [kinds, subjects["subject"].cast(pa.string()), subjects["set"], no_data, classes]
    return pa.record_batch(columns, _OUTPUT_SCHEMA)
