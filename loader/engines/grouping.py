"""Merges each subject's scattered runs in bounded memory.

In: batches of runs, in any order. A `Grouper` deals them into buckets by subject, and groups one bucket at a time.
Out: `Grouped` subjects, each with the key of its set.
"""

import shutil
import tempfile
import threading
from collections.abc import Iterator
from itertools import chain
from pathlib import Path

import pyarrow as pa

from ..scan.runs import SCHEMA, fold, partition
from ..scan.tasks import Job
from ..scan.values.facts import fold_facts
from .classifying import Grouped, classify, classify_facts

FAN_OUT = 64  # the most buckets of one grouper
DEEPEST_LEVEL = 3  # how many times over a bucket that is too large may be dealt out again
_MOST_WAITING_BYTES = 8 << 20
_SPILL_OPTIONS = pa.ipc.IpcWriteOptions(compression="lz4", use_threads=False)


def memory_for_buckets(memory: int) -> int:
    """How much of a process's memory its `Grouper` may fill with runs. Folding takes up to a third more."""
    return memory // 2


def memory_for_folding(memory: int, threads: int = 1) -> int:
    """The bytes of runs that each thread may fold at a time. Folding needs several times as much for its copies."""
    return memory // (16 * threads)


class Bucket:
    """The runs of some subjects: in memory, and in the file at `path` once they are spilled."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.bytes = 0  # of all that was added
        self.runs = 0
        self._in_memory: list[pa.RecordBatch] = []

    def add(self, batch: pa.RecordBatch) -> None:
        """Keep these runs in memory."""
        self._in_memory.append(batch)
        self.bytes += batch.nbytes
        self.runs += len(batch)

    def spill(self) -> None:
        """Move the runs in memory to the end of the file."""
        if self._in_memory:
            with self.path.open("ab") as file, pa.ipc.new_stream(file, SCHEMA, options=_SPILL_OPTIONS) as writer:
                for batch in self._in_memory:
                    writer.write_batch(batch)
            self._in_memory.clear()

    def drain(self) -> Iterator[pa.RecordBatch]:
        """Yield all the runs, and free their file and memory."""
        if self.path.exists():
            with pa.OSFile(str(self.path)) as file:
                while file.tell() < file.size():
                    yield from pa.ipc.open_stream(file)
            self.path.unlink()
        while self._in_memory:
            yield self._in_memory.pop()


class Grouper:
    """Takes runs from any thread, and deals them into buckets by subject. It holds at most about `memory` bytes.

    The rest is spilled to a folder in `scratch`, which is removed on exit. Without a `job`, the runs hold plain codes.
    `level` is how many times the runs have been dealt out before, and `fan_out` is the number of buckets.
    """

    def __init__(self, memory: int, scratch: Path, job: Job | None, level: int = 0, fan_out: int = FAN_OUT) -> None:
        self._memory = memory
        self._job = job
        self._fold = fold_facts if job and job.has_facts else fold
        self._level = level
        self._folder = Path(tempfile.mkdtemp(prefix="spill-", dir=scratch))
        self._buckets = [Bucket(self._folder / str(number)) for number in range(fan_out)]
        self._waiting: list[pa.RecordBatch] = []  # not yet dealt out
        self._waiting_bytes = 0
        self._unspilled_bytes = 0
        self._lock = threading.Lock()

    def __enter__(self) -> "Grouper":
        return self

    def __exit__(self, *_: object) -> None:
        shutil.rmtree(self._folder, ignore_errors=True)

    def add(self, batch: pa.RecordBatch) -> None:
        """Take some runs. Small batches wait to be dealt out together, so that the buckets get no tiny ones."""
        with self._lock:
            self._waiting.append(batch)
            self._waiting_bytes += batch.nbytes
            if self._waiting_bytes < min(self._memory // 8, _MOST_WAITING_BYTES):
                return
            batches = self._waiting
            self._waiting = []
            self._waiting_bytes = 0
        self._deal(batches)

    def _deal(self, batches: list[pa.RecordBatch]) -> None:
        seed = self._level + 1  # each level must part the subjects anew, and Spark's shuffle has used 0
        parts = list(partition(batches, len(self._buckets), seed))
        with self._lock:
            for number, batch in parts:
                self._buckets[number].add(batch)
                self._unspilled_bytes += batch.nbytes
            if self._unspilled_bytes > self._memory:
                for bucket in self._buckets:
                    bucket.spill()
                self._unspilled_bytes = 0

    def buckets(self) -> list[Bucket]:
        """The buckets that have runs. Call once all runs are added. No subject is in two buckets."""
        if self._waiting and any(bucket.runs for bucket in self._buckets):
            self._deal(self._waiting)
        else:  # an input so small that nothing was dealt out needs only one bucket
            for batch in self._waiting:
                self._buckets[0].add(batch)
        self._waiting = []
        return [bucket for bucket in self._buckets if bucket.runs]

    def group(self, bucket: Bucket, room: int) -> Iterator[Grouped]:
        """Group a bucket, folding no more than `room` bytes at a time. One that stays too large is dealt out again."""
        batches = []
        size = 0
        unread = bucket.drain()
        for batch in unread:
            batches.append(batch)
            size += batch.nbytes
            if size > room:
                batches = [self._fold(batches)]
                # At the deepest level, what is folded stays in memory however large it is.
                size = batches[0].nbytes if self._level < DEEPEST_LEVEL else 0
                if size > room // 2:
                    yield from self._group_finer(bucket, chain([batches.pop()], unread), room)
                    return
        folded = self._fold(batches)
        if self._job and self._job.has_facts:
            yield classify_facts(folded, bucket.runs, with_profile=self._job.options.profile)
        else:
            yield classify(folded, bucket.runs)

    def _group_finer(self, bucket: Bucket, batches: Iterator[pa.RecordBatch], room: int) -> Iterator[Grouped]:
        """Deal the bucket's `batches` into buckets of about half the room, and group those."""
        fan_out = min(2 * bucket.bytes // max(room, 1) + 1, FAN_OUT)
        with Grouper(room, self._folder, self._job, self._level + 1, fan_out) as finer:
            for batch in batches:
                finer.add(batch)
            uncounted_runs = bucket.runs
            for finer_bucket in finer.buckets():
                for grouped in finer.group(finer_bucket, room):
                    yield grouped._replace(runs=uncounted_runs)
                    uncounted_runs = 0
