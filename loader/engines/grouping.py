"""Merges each subject's scattered runs in bounded memory, and turns subjects into characteristic sets.

In: batches of runs, in any order. A `Grouper` deals them into buckets by subject, and groups one bucket at a time.
Out: `Grouped` subjects, each with the key of its set. A `SetTally` adds up the sets of all the buckets.
"""

import shutil
import tempfile
import threading
from collections.abc import Iterable, Iterator
from itertools import chain
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from ...algebra.base.arrays import Array, distinct_rows, from_arrow, from_binary, take_rows, to_arrow, to_binary
from ..scan.runs import SCHEMA, fold, hashes, partition, settle_counts
from ..storage.groups import SUBJECTS

FAN_OUT = 64  # the most buckets of one grouper
DEEPEST_LEVEL = 3  # how many times over a bucket that is too large may be dealt out again
_MOST_WAITING_BYTES = 8 << 20
_UNMERGED_SETS = 500_000  # how many rows a tally may gain, beyond doubling, before it merges them
_SPILL_OPTIONS = pa.ipc.IpcWriteOptions(compression="lz4", use_threads=False)
_KEY_SEED = 0x4B4559
_DIGEST_SEEDS = (0x44494731, 0x7A1E5F3C9B2D4E87)  # stored digests depend on these

# A row for each set. `set` is its key, a hash of its `codes` that stands for it within one extraction.
# `blanks` are those of its `subjects` that are blank nodes, and `digest*` are sums of hashes of the others.
TALLIES = ("subjects", "blanks", "digest0", "digest1")
SETS = pa.schema([("codes", pa.large_binary()), ("set", pa.int64()), *((name, pa.int64()) for name in TALLIES)])


def memory_for_buckets(memory: int) -> int:
    """How much of a process's memory its `Grouper` may fill with runs."""
    return memory // 4


def memory_for_folding(memory: int, threads: int = 1) -> int:
    """The bytes of runs that each thread may fold at a time. Folding needs several times as much for its copies."""
    return memory // (16 * threads)


class Grouped(NamedTuple):
    """Some subjects, each whole, and the sets that they have."""

    subjects: pa.RecordBatch  # in the schema SUBJECTS
    sets: pa.RecordBatch  # in the schema SETS
    runs: int  # a bucket's first `Grouped` counts all the runs that it was given, to show that none was lost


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

    The rest is spilled to a folder in `scratch`, which is removed on exit. `counted` is as in `Job.counted`.
    `level` is how many times the runs have been dealt out before, and `fan_out` is the number of buckets.
    """

    def __init__(self, memory: int, scratch: Path, counted: bool, level: int = 0, fan_out: int = FAN_OUT) -> None:
        self._memory = memory
        self._counted = counted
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
        parts = list(partition(batches, len(self._buckets), seed, self._counted))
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
                batches = [fold(batches, self._counted)]
                # At the deepest level, what is folded stays in memory however large it is.
                size = batches[0].nbytes if self._level < DEEPEST_LEVEL else 0
                if size > room // 2:
                    yield from self._group_finer(bucket, chain([batches.pop()], unread), room)
                    return
        folded = fold(batches, self._counted)
        if self._counted:
            folded = settle_counts(folded)
        yield _classify(folded, bucket.runs)

    def _group_finer(self, bucket: Bucket, batches: Iterator[pa.RecordBatch], room: int) -> Iterator[Grouped]:
        """Deal the bucket's `batches` into buckets of about half the room, and group those."""
        fan_out = min(2 * bucket.bytes // max(room, 1) + 1, FAN_OUT)
        with Grouper(room, self._folder, self._counted, self._level + 1, fan_out) as finer:
            for batch in batches:
                finer.add(batch)
            uncounted_runs = bucket.runs
            for finer_bucket in finer.buckets():
                for grouped in finer.group(finer_bucket, room):
                    yield grouped._replace(runs=uncounted_runs)
                    uncounted_runs = 0


def _classify(folded: pa.RecordBatch, runs_consumed: int) -> Grouped:
    """From one run for each subject to the distinct sets, and each subject's."""
    subjects = folded["subject"]
    codes = from_binary(folded["codes"], np.int64)
    set_of_subject, first_subjects = distinct_rows(*codes)
    set_codes = to_binary(*take_rows(*codes, first_subjects))
    set_keys = hashes(set_codes, _KEY_SEED)

    is_blank = _is_blank_node(subjects)
    digests = [np.where(is_blank, 0, hashes(subjects, seed)) for seed in _DIGEST_SEEDS]
    tallies = [np.ones(len(subjects), np.int64), is_blank.astype(np.int64), *digests]
    sets = _summed_sets(set_codes, set_keys, set_of_subject, tallies)
    columns = [subjects.view(pa.large_string()), to_arrow(set_keys[set_of_subject])]
    return Grouped(pa.RecordBatch.from_arrays(columns, schema=SUBJECTS), sets, runs_consumed)


def _is_blank_node(subjects: pa.Array) -> Array:
    """Whether each starts with an underscore, as no stored IRI does. An IRI may be empty."""
    offsets, text = from_binary(subjects)
    has_bytes = np.diff(offsets) > 0
    is_blank = np.zeros(len(subjects), bool)
    is_blank[has_bytes] = text[offsets[:-1][has_bytes]] == ord("_")
    return is_blank


def _summed_sets(codes: pa.Array, keys: Array, set_of_row: Array, tallies: Iterable[Array]) -> pa.RecordBatch:
    """The SETS with these codes and keys. `tallies` has a column for each of TALLIES, whose rows are summed by set."""
    columns = [codes, to_arrow(keys)]
    for values in tallies:
        sums = np.zeros(len(keys), np.int64)
        np.add.at(sums, set_of_row, values)
        columns.append(to_arrow(sums))
    return pa.RecordBatch.from_arrays(columns, schema=SETS)


class SetTally:
    """Adds up the sets of all buckets. Its memory grows with the number of sets, never of subjects."""

    def __init__(self) -> None:
        self._batches: list[pa.RecordBatch] = []
        self._rows = 0
        self._rows_after_merge = 0
        self._lock = threading.Lock()

    def add(self, sets: pa.RecordBatch) -> None:
        """Take a batch of SETS, from any thread."""
        with self._lock:
            self._batches.append(sets)
            self._rows += len(sets)
            if self._rows > 2 * self._rows_after_merge + _UNMERGED_SETS:
                self.total()

    def total(self) -> pa.RecordBatch:
        """Merge what was added into one row of SETS for each distinct set, and return those."""
        if not self._batches:
            return pa.RecordBatch.from_pylist([], schema=SETS)
        rows = pa.concat_batches(self._batches)
        codes = from_binary(rows["codes"], np.int64)
        set_of_row, first_rows = distinct_rows(*codes)
        set_codes = to_binary(*take_rows(*codes, first_rows))
        set_keys = from_arrow(rows["set"])[first_rows]
        merged = _summed_sets(set_codes, set_keys, set_of_row, (from_arrow(rows[name]) for name in TALLIES))
        self._batches = [merged]
        self._rows = len(merged)
        self._rows_after_merge = len(merged)
        return merged
