"""Sorts records into buckets by the hash of their keys, and packs them into shuffle blocks.

A shuffle block is some records of one bucket, compressed. Records wait in memory, are spilled and are shuffled only in
this form, since Spark moves a few large values much faster than a row for each record.
"""

import struct
import threading
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from ...algebra.arrays.ragged import offsets_of, to_arrow
from ..scan.records import SCHEMA, hashes_of_records, repeated_values

Fold = Callable[[Sequence[pa.RecordBatch]], pa.RecordBatch]
ShuffleBlocks = list[tuple[int, bytes]]  # shuffle blocks, each after the number of its bucket

_HEADER = struct.Struct("<qqq")
HEADER_BYTES = _HEADER.size
_CODEC = "lz4_raw"
_MOST_WAITING_BYTES = 16 << 20
_FOLDING_PAYS_FROM = 0.3  # the share of records whose subject has come before
_HASH_BITS = 64


class Header(NamedTuple):
    """What the first bytes of a shuffle block say of it."""

    records: int
    unpacked_bytes: int
    packed_bytes: int  # that follow the header

    @classmethod
    def of(cls, shuffle_block: bytes) -> "Header":
        """Read the header from a shuffle block, or from its first HEADER_BYTES."""
        return cls(*_HEADER.unpack_from(shuffle_block))


def pack(batch: pa.RecordBatch) -> bytes:
    """A batch as a shuffle block, without its schema."""
    unpacked = batch.serialize()
    packed = pa.compress(unpacked, _CODEC)
    return b"".join([_HEADER.pack(len(batch), len(unpacked), len(packed)), packed])


def unpack(shuffle_block: bytes, schema: pa.Schema = SCHEMA) -> pa.RecordBatch:
    """The batch that `pack` was given."""
    unpacked = pa.decompress(memoryview(shuffle_block)[HEADER_BYTES:], Header.of(shuffle_block).unpacked_bytes, _CODEC)
    return pa.ipc.read_record_batch(unpacked, schema)


class ShuffleWriter:
    """Takes records from any thread, and gives them back as shuffle blocks once enough are waiting to fill some.

    Args:
        fold: Merges a subject's records. It is used where that makes them much fewer.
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

    def add(self, batch: pa.RecordBatch) -> ShuffleBlocks:
        """Take some records. Mostly they only wait, and no shuffle block is returned."""
        with self._lock:
            self._waiting.append(batch)
            self._waiting_bytes += batch.get_total_buffer_size()
            is_enough = self._waiting_bytes >= self._most_waiting_bytes
            batches = self._take_waiting() if is_enough else []
        return self._write(batches)

    def finish(self) -> ShuffleBlocks:
        """The shuffle blocks of the records that still wait. Call it once all are added."""
        return self._write(self._take_waiting())

    def _take_waiting(self) -> list[pa.RecordBatch]:
        batches = self._waiting
        self._waiting = []
        self._waiting_bytes = 0
        return batches

    def _write(self, batches: list[pa.RecordBatch]) -> ShuffleBlocks:
        if not batches:
            return []
        records = pa.concat_batches(batches)
        hashes = hashes_of_records(records)
        if len(repeated_values(hashes)) > _FOLDING_PAYS_FROM * len(records):
            records = self._fold([records])
            hashes = hashes_of_records(records)
        unused = hashes << np.uint64(self._used_bits)
        buckets = (unused >> np.uint64(_HASH_BITS - self._bits)).astype(np.uint16)  # numpy sorts 16 bits by radix
        in_order = records.take(to_arrow(np.argsort(buckets, kind="stable")))
        bounds = enumerate(pairwise(offsets_of(np.bincount(buckets)).tolist()))
        return [(bucket, pack(in_order[start:end])) for bucket, (start, end) in bounds if end > start]
