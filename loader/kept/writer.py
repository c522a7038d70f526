"""Packs the statements that a scan keeps into Parquet files."""

import threading
import uuid
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from ...algebra.arrays.ragged import from_binary, to_arrow
from ..extents.digest import is_blank_node
from ..sources.byte_ops import hash_rows
from ..storage.manifest import open_parquet
from .files import BLANK, NAMED, QUAD, SCHEMA, make_digest

_MOST_WAITING_BYTES = 32 << 20
_HASHES = b"hashes"  # in a file's metadata: the sum of a hash of each statement
_SEED = 0x4B455054
_MULTIPLIER = 0x2545F4914F6CDD1D


class KeptWriter:
    """Takes batches from any thread, and gives `deliver` the name and the content of a file once enough are waiting."""

    def __init__(self, deliver: Callable[[str, bytes], object], memory: int) -> None:
        self._deliver = deliver
        self._most_waiting_bytes = min(memory // 16, _MOST_WAITING_BYTES)
        self._waiting: list[pa.RecordBatch] = []
        self._waiting_bytes = 0
        self._lock = threading.Lock()

    def add(self, batch: pa.RecordBatch) -> None:
        """Take some statements in SCHEMA."""
        with self._lock:
            self._waiting.append(batch)
            self._waiting_bytes += batch.get_total_buffer_size()
            batches = self._take_waiting() if self._waiting_bytes >= self._most_waiting_bytes else []
        self._write(batches)

    def finish(self) -> None:
        """Write the statements that still wait. Call it once all are added."""
        self._write(self._take_waiting())

    def _take_waiting(self) -> list[pa.RecordBatch]:
        batches = self._waiting
        self._waiting = []
        self._waiting_bytes = 0
        return batches

    def _write(self, batches: Sequence[pa.RecordBatch]) -> None:
        parts: dict[str, list[pa.RecordBatch]] = {NAMED: [], BLANK: []}
        for batch in batches:
            is_blank = is_blank_node(batch["subject"])
            for start, is_wanted in ((NAMED, ~is_blank), (BLANK, is_blank)):
                if is_wanted.any():
                    parts[start].append(batch if is_wanted.all() else batch.take(to_arrow(np.flatnonzero(is_wanted))))
        for start, its_batches in parts.items():
            if its_batches:
                self._deliver(f"{start}{uuid.uuid4().hex}.parquet", _file_of(its_batches))


def _file_of(batches: Sequence[pa.RecordBatch]) -> bytes:
    schema = SCHEMA.with_metadata({_HASHES: str(sum(map(_sum_of_hashes, batches)))})
    file = pa.BufferOutputStream()
    table = pa.Table.from_batches(batches, schema)
    pq.write_table(table, file, compression="zstd", use_dictionary=["predicate", "graph"], write_statistics=False)
    return bytes(file.getvalue())


def _sum_of_hashes(batch: pa.RecordBatch) -> int:
    state = np.zeros(len(batch), np.uint64)
    for name in QUAD:
        term_hashes = np.where(is_blank_node(batch[name]), 0, hash_rows(*from_binary(batch[name]), _SEED))
        state = (state ^ term_hashes.view(np.uint64)) * np.uint64(_MULTIPLIER)
        state ^= state >> np.uint64(32)
    return int(state.sum())


def digest_of(files: Iterable[Path], bits: int) -> str:
    """The digest of the statements in a writer's files, as a sample of so many `bits`.

    Their order and the labels of blank nodes do not count, but repeats and spellings do.
    """
    total = sum(int(open_parquet(path).metadata.metadata[_HASHES]) for path in files)
    return make_digest(total, bits)
