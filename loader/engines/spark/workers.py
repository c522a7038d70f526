"""What Spark's workers run: `scan_tasks` or `scan_text`, then after the shuffle `group`.

Between the two stages, a `Shuffled` record is a bucket's number and a parcel of its runs, or FINDINGS_BUCKET and a
task's findings as JSON. After the second, an `Output` record is the name and the content of a file. It is one of these:

    hash-*.parquet   some subjects, as `hash_prefixes` names their files
    sets-*           a parcel of `classifying.SETS`
    classes-*        for a profile, rows of counts by class
    runs-*           the number of runs that a task grouped, in decimal digits, to show that none was lost
    findings-*       a scanning task's findings
"""

import json
import uuid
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
from ...rdf.helpers import Helpers
from ...scan.predicate_scanner import Scanner
from ...scan.tasks import Job, Scan, Task
from ...scan_statistics import BadLine, BadLineError, TaskFindings
from ...sources.blocks import Block
from ...sources.paths import File
from ...storage.hash_prefixes import binary_digits, file_name
from ..grouping import Grouper, fold_of, memory_for_folding
from ..parcels import Dealer, Header, pack
from ..tallies import Tally

Shuffled = tuple[int, bytes]
Output = tuple[str, bytes]

SHUFFLED_COLUMNS = "bucket int, data binary"
SHUFFLED_SCHEMA = pa.schema([("bucket", pa.int32()), ("data", pa.binary())])
FINDINGS_BUCKET = -1
SETS_KIND = "sets"
CLASS_COUNTS_KIND = "classes"
RUNS_KIND = "runs"
FINDINGS_KIND = "findings"
_ROWS_PER_FILE = 100_000  # of a tally. The JVM holds a record whole.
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


def _shuffled(runs: Iterable[pa.RecordBatch], findings: TaskFindings, job: Job, bits: int) -> Iterator[Shuffled]:
    """A task's runs in parcels, and then its findings, which are complete once the runs are read."""

    def parcels() -> Iterator[Shuffled]:
        dealer = Dealer(fold_of(job), job.memory, bits)
        for batch in runs:
            yield from dealer.add(batch)
        yield from dealer.finish()

    for bucket, parcel in parcels():
        findings.runs += Header.of(parcel).runs
        yield bucket, parcel
    yield FINDINGS_BUCKET, findings.to_json()


def as_rows(records: Sequence[Shuffled]) -> pa.RecordBatch:
    """Some records as rows of SHUFFLED_SCHEMA, for the ways that go through a DataFrame."""
    return pa.record_batch(list(map(list, zip(*records, strict=True))), SHUFFLED_SCHEMA)


def scan_tasks(job: Job, bits: int, threads: int, tasks: Iterable[Task]) -> Iterator[Shuffled]:
    """Scan these tasks. One that is a whole file gets `threads`."""
    idle: SimpleQueue[Scanner] = SimpleQueue()
    with _input_errors_as_text(), closing(Helpers(may_start=threads > 1)) as helpers:
        for task in tasks:
            scan = Scan(job, task, idle, threads if task.end is None else 1, helpers=helpers)
            yield from _shuffled(scan.runs(), scan.findings, job, bits)


def scan_text(
    job: Job, file_number: int, file: File, bits: int, rows: Iterable[pa.RecordBatch]
) -> Iterator[pa.RecordBatch]:
    """Scan the rows that Spark's own reader gives: a `line` with its break, and the `start` of its split."""
    idle: SimpleQueue[Scanner] = SimpleQueue()
    with _input_errors_as_text():
        for start, split in groupby(_blocks_of_splits(rows), key=itemgetter(0)):
            scan = Scan(job, Task(file_number, file, start, file.size), idle)
            scan.findings.documents = 1 if start == 0 else 0  # only a file's first split counts it
            runs = scan.scan_blocks((block for _, block in split), job.origin(file.name, file_number))
            for record in _shuffled(runs, scan.findings, job, bits):
                yield as_rows([record])


def _blocks_of_splits(rows: Iterable[pa.RecordBatch]) -> Iterator[tuple[int, Block]]:
    """The lines as blocks that lie within one split, each with the first byte of that split."""
    for batch in rows:
        starts = batch["start"].to_numpy()
        offsets, text = from_binary(batch["line"].cast(pa.large_binary()))
        first_rows = np.flatnonzero(np.diff(starts, prepend=-1))
        for first, end in pairwise([*first_rows, len(starts)]):
            yield int(starts[first]), Block.of(text[offsets[first] : offsets[end]].tobytes())


def reducer_of(bits: int, reducer_bits: int, bucket: int) -> int:
    """The task that groups a bucket, which is the first bits of its number. Findings go to the first."""
    return max(bucket, 0) >> (bits - reducer_bits)


def group(
    job: Job, bits: int, reducer_bits: int, with_subjects: bool, reducer: int, records: Iterable[Shuffled]
) -> Iterator[Output]:
    """Group the buckets of the task numbered `reducer`. Findings pass through."""
    # Spark clears this folder when the application ends, however the task did.
    scratch = Path(SparkFiles.getRootDirectory())
    tally = Tally()
    runs = 0
    with _input_errors_as_text(), Grouper(job.memory, scratch, job, bits) as grouper:
        for bucket, data in records:
            if bucket == FINDINGS_BUCKET:
                yield _output(FINDINGS_KIND, data)
            else:
                runs += Header.of(data).runs
                grouper.add([(bucket, data)])
        room = memory_for_folding(job.memory)
        for part in grouper.parts(room, binary_digits(reducer, reducer_bits)):
            for prefix, grouped in grouper.group(part, room):
                tally.add(grouped)
                if with_subjects and len(grouped.subjects):
                    yield file_name(prefix), grouped.subjects_file().to_pybytes()
    yield _output(RUNS_KIND, str(runs).encode())
    sets = tally.sets.total()
    for start in range(0, len(sets), _ROWS_PER_FILE):
        yield _output(SETS_KIND, pack(sets[start : start + _ROWS_PER_FILE]))
    if job.has_facts and job.options.profile:
        class_counts = tally.classes.total()
        for start in range(0, len(class_counts), _ROWS_PER_FILE):
            yield _output(CLASS_COUNTS_KIND, class_counts[start : start + _ROWS_PER_FILE].tobytes())


def _output(kind: str, content: bytes) -> Output:
    return f"{kind}-{uuid.uuid4().hex}", content


def write_files(folder: Path, records: Iterable[Output]) -> Iterator[Path]:
    """Write the records under `folder`, and yield their paths. Each attempt at a task has a subfolder of its own."""
    folder.mkdir(parents=True, exist_ok=True)
    attempt = folder / uuid.uuid4().hex
    attempt.mkdir()
    for name, content in records:
        (attempt / name).write_bytes(content)
        yield attempt / name
