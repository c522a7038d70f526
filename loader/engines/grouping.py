"""Merges each subject's scattered runs in bounded memory, and turns subjects into characteristic sets."""

import shutil
import tempfile
import threading
from collections.abc import Iterator
from itertools import chain
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from ...algebra.base.arrays import distinct_rows, from_arrow, from_binary, take_rows, to_arrow, to_binary
from ..scan.runs import SCHEMA, fold, hashes, partition, settle_counts
from ..storage.groups import SUBJECTS

FAN_OUT = 64
DEEPEST_LEVEL = 3
_KEY_SEED, _DIGEST_SEEDS = 0x4B4559, (0x44494731, 0x7A1E5F3C9B2D4E87)

# A set's key stands for it within one extraction. `digest*` are sums of hashes of its IRI subjects.
TALLIES = ("subjects", "blanks", "digest0", "digest1")
SETS = pa.schema([("codes", pa.large_binary()), ("set", pa.int64()), *((name, pa.int64()) for name in TALLIES)])


class Grouped(NamedTuple):
    """Some subjects, each whole, and the sets that they have."""

    subjects: pa.RecordBatch
    sets: pa.RecordBatch
    runs: int


class Bucket:
    """Runs in memory, after those that were moved to a file."""

    def __init__(self, path: Path) -> None:
        self.path, self.bytes, self.runs = path, 0, 0
        self.held: list[pa.RecordBatch] = []

    def add(self, batch: pa.RecordBatch) -> None:
        self.held.append(batch)
        self.bytes += batch.nbytes
        self.runs += len(batch)

    def spill(self) -> None:
        if self.held:
            with self.path.open("ab") as file, pa.ipc.new_stream(file, SCHEMA, options=_SPILL_OPTIONS) as writer:
                for batch in self.held:
                    writer.write_batch(batch)
            self.held.clear()

    def drain(self) -> Iterator[pa.RecordBatch]:
        if self.path.exists():
            with pa.OSFile(str(self.path)) as file:
                while file.tell() < file.size():
                    yield from pa.ipc.open_stream(file)
            self.path.unlink()
        while self.held:
            yield self.held.pop()


_SPILL_OPTIONS = pa.ipc.IpcWriteOptions(compression="lz4", use_threads=False)


class Grouper:
    """Takes runs from any thread, and deals them into buckets by subject. It holds at most about `memory` bytes."""

    def __init__(self, memory: int, scratch: Path, counted: bool, level: int = 0, fan_out: int = FAN_OUT) -> None:
        self._memory, self._counted, self._level = memory, counted, level
        self._folder = Path(tempfile.mkdtemp(prefix="spill-", dir=scratch))
        self._buckets = [Bucket(self._folder / str(number)) for number in range(fan_out)]
        self._waiting: list[pa.RecordBatch] = []
        self._waiting_bytes = self._held_bytes = 0
        self._lock = threading.Lock()

    def __enter__(self) -> "Grouper":
        return self

    def __exit__(self, *_: object) -> None:
        shutil.rmtree(self._folder, ignore_errors=True)

    def add(self, batch: pa.RecordBatch) -> None:
        with self._lock:
            self._waiting.append(batch)
            self._waiting_bytes += batch.nbytes
            if self._waiting_bytes < min(self._memory // 8, 8 << 20):
                return
            batches, self._waiting, self._waiting_bytes = self._waiting, [], 0
        self._deal(batches)

    def _deal(self, batches: list[pa.RecordBatch]) -> None:
        parts = list(partition(batches, len(self._buckets), self._level + 1, self._counted))
        with self._lock:
            for number, batch in parts:
                self._buckets[number].add(batch)
                self._held_bytes += batch.nbytes
            if self._held_bytes > self._memory:
                for bucket in self._buckets:
                    bucket.spill()
                self._held_bytes = 0

    def buckets(self) -> list[Bucket]:
        """Call once all runs are added. No subject is in two buckets."""
        if not self._waiting:
            return [bucket for bucket in self._buckets if bucket.runs]
        if any(bucket.runs for bucket in self._buckets):
            self._deal(self._waiting)
        else:
            for batch in self._waiting:
                self._buckets[0].add(batch)
        self._waiting = []
        return self.buckets()

    def group(self, bucket: Bucket, room: int) -> Iterator[Grouped]:
        """Group a bucket, folding no more than `room` bytes at a time. One that stays too large is dealt out again."""
        batches, size, rest = [], 0, bucket.drain()
        for batch in rest:
            batches.append(batch)
            size += batch.nbytes
            if size > room:
                batches = [fold(batches, self._counted)]
                size = batches[0].nbytes if self._level < DEEPEST_LEVEL else 0
                if size > room // 2:
                    yield from self._group_finer(bucket, chain([batches.pop()], rest), room)
                    return
        folded = fold(batches, self._counted)
        yield _classify(settle_counts(folded) if self._counted else folded, bucket.runs)

    def _group_finer(self, bucket: Bucket, batches: Iterator[pa.RecordBatch], room: int) -> Iterator[Grouped]:
        with Grouper(
            room, self._folder, self._counted, self._level + 1, min(2 * bucket.bytes // max(room, 1) + 1, FAN_OUT)
        ) as finer:
            for batch in batches:
                finer.add(batch)
            for number, part in enumerate(finer.buckets()):
                for i, grouped in enumerate(finer.group(part, room)):
                    yield grouped._replace(runs=bucket.runs if number == i == 0 else 0)


def _classify(runs: pa.RecordBatch, consumed: int) -> Grouped:
    codes = from_binary(runs["codes"], np.int64)
    labels, first = distinct_rows(*codes)
    distinct = to_binary(*take_rows(*codes, first))
    keys = hashes(distinct, _KEY_SEED)
    offsets, text = from_binary(runs["subject"])
    is_blank = np.diff(offsets) > 0
    is_blank[is_blank] = text[offsets[:-1][is_blank]] == ord("_")
    each = [np.ones(len(runs), np.int64), is_blank, *(hashes(runs["subject"], s) * ~is_blank for s in _DIGEST_SEEDS)]
    tallies = np.zeros((len(TALLIES), len(first)), np.int64)
    for tally, values in zip(tallies, each, strict=True):
        np.add.at(tally, labels, values.astype(np.int64))
    subjects = [runs["subject"].view(pa.large_string()), to_arrow(keys[labels])]
    sets = [distinct, to_arrow(keys), *map(to_arrow, tallies)]
    return Grouped(
        pa.RecordBatch.from_arrays(subjects, schema=SUBJECTS), pa.RecordBatch.from_arrays(sets, schema=SETS), consumed
    )


class SetTally:
    """Adds up the sets of all buckets. Its memory grows with the number of sets, never of subjects."""

    def __init__(self) -> None:
        self._batches: list[pa.RecordBatch] = []
        self._merged_rows = self._rows = 0
        self._lock = threading.Lock()

    def add(self, sets: pa.RecordBatch) -> None:
        with self._lock:
            self._batches.append(sets)
            self._rows += len(sets)
            if self._rows > 2 * self._merged_rows + 500_000:
                self.total()

    def total(self) -> pa.RecordBatch:
        if not self._batches:
            return pa.RecordBatch.from_pylist([], schema=SETS)
        sets = pa.concat_batches(self._batches)
        codes = from_binary(sets["codes"], np.int64)
        labels, first = distinct_rows(*codes)
        tallies = np.zeros((len(TALLIES), len(first)), np.int64)
        for tally, name in zip(tallies, TALLIES, strict=True):
            np.add.at(tally, labels, from_arrow(sets[name]))
        columns = [
            to_binary(*take_rows(*codes, first)),
            to_arrow(from_arrow(sets["set"])[first]),
            *map(to_arrow, tallies),
        ]
        self._batches = [pa.RecordBatch.from_arrays(columns, schema=SETS)]
        self._merged_rows = self._rows = len(first)
        return self._batches[0]
