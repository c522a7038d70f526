"""Deals runs out by the hash of their subjects, and packs them into parcels.

A parcel is some runs of one bucket, compressed. Runs wait in memory, are spilled and are shuffled only in this form,
since Spark moves a few large values much faster than a row for each run.
"""

import struct
import threading
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from ...algebra.arrays.ragged import offsets_of, to_arrow
from ..scan.runs import SCHEMA, hashes_of_runs, repeated_values

Fold = Callable[[Sequence[pa.RecordBatch]], pa.RecordBatch]
Dealt = list[tuple[int, bytes]]  # parcels, each after the number of its bucket

_HEADER = struct.Struct("<qqq")
HEADER_BYTES = _HEADER.size
_CODEC = "lz4_raw"
_MOST_WAITING_BYTES = 16 << 20
_FOLDING_PAYS_FROM = 0.3  # the share of runs whose subject has come before
_HASH_BITS = 64


class Header(NamedTuple):
    """What the first bytes of a parcel say of it."""

    runs: int
    unpacked_bytes: int
    packed_bytes: int  # that follow the header

    @classmethod
    def of(cls, parcel: bytes) -> "Header":
        """Read the header from a parcel, or from its first HEADER_BYTES."""
        return cls(*_HEADER.unpack_from(parcel))


def pack(batch: pa.RecordBatch) -> bytes:
    """A batch as a parcel, without its schema."""
    unpacked = batch.serialize()
    packed = pa.compress(unpacked, _CODEC)
    return b"".join([_HEADER.pack(len(batch), len(unpacked), len(packed)), packed])


def unpack(parcel: bytes, schema: pa.Schema = SCHEMA) -> pa.RecordBatch:
    """The batch that `pack` was given."""
    unpacked = pa.decompress(memoryview(parcel)[HEADER_BYTES:], Header.of(parcel).unpacked_bytes, _CODEC)
    return pa.ipc.read_record_batch(unpacked, schema)


class Dealer:
    """Takes runs from any thread, and gives them back as parcels once enough are waiting to fill some.

    Args:
        fold: Merges a subject's runs. It is used where that makes them much fewer.
        memory: The bytes that the process may use for grouping.
        bits: How many bits of a subject's hash are its bucket's number. At most 16.
        used_bits: How many leading bits all these subjects share, which are passed over.
    """

    def __init__(self, fold: Fold, memory: int, bits: int, used_bits: int = 0) -> None:
        self._fold = fold
        self._most_waiting_bytes = min(memory // 16, _MOST_WAITING_BYTES)
        self._bits = bits
        self._used_bits = used_bits
        self._waiting: list[pa.RecordBatch] = []
        self._waiting_bytes = 0
        self._lock = threading.Lock()

    def add(self, batch: pa.RecordBatch) -> Dealt:
        """Take some runs. Mostly they only wait, and no parcel is returned."""
        with self._lock:
            self._waiting.append(batch)
            self._waiting_bytes += batch.get_total_buffer_size()
            is_enough = self._waiting_bytes >= self._most_waiting_bytes
            batches = self._take_waiting() if is_enough else []
        return self._deal(batches)

    def finish(self) -> Dealt:
        """The parcels of the runs that still wait. Call it once all are added."""
        return self._deal(self._take_waiting())

    def _take_waiting(self) -> list[pa.RecordBatch]:
        batches = self._waiting
        self._waiting = []
        self._waiting_bytes = 0
        return batches

    def _deal(self, batches: list[pa.RecordBatch]) -> Dealt:
        if not batches:
            return []
        runs = pa.concat_batches(batches)
        hashes = hashes_of_runs(runs)
        if len(repeated_values(hashes)) > _FOLDING_PAYS_FROM * len(runs):
            runs = self._fold([runs])
            hashes = hashes_of_runs(runs)
        unused = hashes << np.uint64(self._used_bits)
        buckets = (unused >> np.uint64(_HASH_BITS - self._bits)).astype(np.uint16)  # numpy sorts 16 bits by radix
        in_order = runs.take(to_arrow(np.argsort(buckets, kind="stable")))
        bounds = enumerate(pairwise(offsets_of(np.bincount(buckets)).tolist()))
        return [(bucket, pack(in_order[start:end])) for bucket, (start, end) in bounds if end > start]
