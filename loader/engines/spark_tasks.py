"""What Spark's workers run. Rows between the two stages are (bucket, data): packed runs, or a task's findings."""

import json
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import groupby
from pathlib import Path
from queue import SimpleQueue

import numpy as np
import pyarrow as pa

from ...algebra.base.arrays import from_binary
from ...algebra.base.errors import InputError
from ..findings import BadLine, BadLineError, TaskFindings
from ..scan.predicate_scanner import Scanner
from ..scan.runs import pack, partition, unpack
from ..scan.tasks import Job, Scan, Task
from ..sources.blocks import Block
from ..sources.paths import File
from .grouping import Grouper

SHUFFLED = "bucket int, data binary"
OUTPUT = "kind string, subject string, set long, data binary"
SHUFFLED_SCHEMA = pa.schema([("bucket", pa.int32()), ("data", pa.binary())])
_OUTPUT_SCHEMA = pa.schema(
    [("kind", pa.string()), ("subject", pa.string()), ("set", pa.int64()), ("data", pa.binary())]
)
FINDINGS_BUCKET = -1
_MARK = "kglattice-input-error:"


@contextmanager
def _reported() -> Iterator[None]:
    """Spark passes on only a failure's text, so an input error travels in it."""
    try:
        yield
    except InputError as error:
        detail = error.__reduce__()[1] if isinstance(error, BadLineError) else str(error)
        raise RuntimeError(_MARK + json.dumps(detail).encode().hex() + ";") from None


def input_error_in(failure: str) -> InputError | None:
    _, found, rest = failure.rpartition(_MARK)
    if not found:
        return None
    detail = json.loads(bytes.fromhex(rest.partition(";")[0]))
    return InputError(detail) if isinstance(detail, str) else BadLineError(BadLine(*detail[0]), *detail[1:])


def shuffled(runs: Iterable[pa.RecordBatch], buckets: int, job: Job) -> Iterator[pa.RecordBatch]:
    """Spark moves a few large values much faster than a row for each run."""
    waiting, size = [], 0
    for batch in runs:
        waiting.append(batch)
        size += batch.nbytes
        if size > min(job.memory // 16, 32 << 20):
            yield shuffled_rows(waiting, buckets, job)
            waiting, size = [], 0
    if waiting:
        yield shuffled_rows(waiting, buckets, job)


def shuffled_rows(batches: Sequence[pa.RecordBatch], buckets: int, job: Job) -> pa.RecordBatch:
    parts = [(bucket, pack(batch)) for bucket, batch in partition(batches, buckets, 0, job.counted)]
    return pa.record_batch(list(map(list, zip(*parts, strict=True))), SHUFFLED_SCHEMA)


def findings_row(findings: TaskFindings) -> pa.RecordBatch:
    return pa.record_batch([[FINDINGS_BUCKET], [findings.to_json()]], SHUFFLED_SCHEMA)


def scan_tasks(
    job: Job, tasks: Sequence[Task], buckets: int, threads: int, numbers: Iterable[pa.RecordBatch]
) -> Iterator[pa.RecordBatch]:
    idle: SimpleQueue[Scanner] = SimpleQueue()
    with _reported():
        for number in (number for batch in numbers for number in batch["id"].to_pylist()):
            scan = Scan(job, tasks[number], idle, threads if tasks[number].end is None else 1)
            yield from shuffled(scan.runs(), buckets, job)
            yield findings_row(scan.findings)


def scan_text(
    job: Job, number: int, file: File, buckets: int, rows: Iterable[pa.RecordBatch]
) -> Iterator[pa.RecordBatch]:
    """Scan the lines that Spark's own reader gives: (the first byte of their split, a line with its break)."""

    def pieces() -> Iterator[tuple[int, Block]]:
        for batch in rows:
            starts = batch["start"].to_numpy()
            offsets, text = from_binary(batch["line"].cast(pa.large_binary()))
            cuts = [*np.flatnonzero(np.diff(starts, prepend=-1)), len(starts)]
            for first, last in zip(cuts, cuts[1:], strict=False):  # noqa: RUF007
                yield int(starts[first]), Block.of(text[offsets[first] : offsets[last]].tobytes())

    idle: SimpleQueue[Scanner] = SimpleQueue()
    with _reported():
        for start, split in groupby(pieces(), lambda piece: piece[0]):
            scan = Scan(job, Task(number, file, start, file.size), idle)
            scan.findings.documents = int(start == 0)
            runs = scan.scan((block for _, block in split), job.origin(file.name, number))
            yield from shuffled(runs, buckets, job)
            yield findings_row(scan.findings)


def group(job: Job, with_subjects: bool, rows: Iterable[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
    from pyspark import SparkFiles

    # Spark clears this folder when the application ends, however the task did.
    scratch = SparkFiles.getRootDirectory()
    with (
        _reported(),
        tempfile.TemporaryDirectory(dir=scratch) as folder,
        Grouper(job.memory // 4, Path(folder), job.counted) as grouper,
    ):
        for batch in rows:
            for bucket, data in zip(batch["bucket"].to_pylist(), batch["data"], strict=True):
                if bucket == FINDINGS_BUCKET:
                    yield _output("findings", data=data.as_py())
                else:
                    grouper.add(unpack(pa.py_buffer(data.as_py())))
        for part in grouper.buckets():
            for grouped in grouper.group(part, job.memory // 16):
                yield _output("sets", number=grouped.runs, data=pack(grouped.sets))
                if with_subjects:
                    count, (subjects, keys) = len(grouped.subjects), grouped.subjects.columns
                    columns = [
                        pa.repeat("subjects", count),
                        subjects.cast(pa.string()),
                        keys,
                        pa.nulls(count, pa.binary()),
                    ]
                    yield pa.record_batch(columns, _OUTPUT_SCHEMA)


def _output(kind: str, *, data: bytes, number: int | None = None) -> pa.RecordBatch:
    return pa.record_batch([[kind], [None], [number], [data]], _OUTPUT_SCHEMA)
