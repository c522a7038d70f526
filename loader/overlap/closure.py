"""The closure of sameAs links, computed in arrays.

Its result is the catalog: each linked IRI, with one IRI of its equivalence class that stands for them all.
"""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from ...algebra.arrays.ragged import Array, from_binary, to_arrow, to_binary
from ...algebra.arrays.union_find import components
from ...base.errors import UsageError
from ...base.jit import kernel, prefetch, step
from ...base.machine import cores
from ...base.threads import in_threads
from ..sources.byte_ops import PADDING, equal, hash_rows
from ..storage.manifest import open_for_arrow

CATALOG = pa.schema([("iri", pa.large_string()), ("class", pa.large_string())])

_BYTES_PER_END = 36  # for one end of a link: its offset, hash, number and share of the hash table
_MAX_ROWS = 1 << 31  # rows are numbered in int32
_MAX_PARTITIONS = 16  # each partition has a thread and a hash table of its own
_ROWS_PER_HASH_TASK = 1 << 18
_ROWS_PER_BATCH = 1 << 17
_BLOCK = 32  # rows whose memory is prefetched together
_CACHE_LINE = 64
_LOW_HALF = 0xFFFFFFFF


def memory_for(links: int, link_bytes: int) -> int:
    """The bytes of memory that the closure takes, for so many links with so many bytes of text."""
    return link_bytes + 2 * links * _BYTES_PER_END


def write_catalog(files: Sequence[Path], links: int, link_bytes: int, path: Path) -> None:
    """Close the links in these Parquet files, and write the catalog to `path`, with the columns of `CATALOG`.

    `links` is their number, and `link_bytes` is at least the size of their text.
    """
    offsets, text = read_links(files, links, link_bytes)
    iri_rows, class_rows = close(offsets, text)
    iris = to_binary(offsets, text).view(pa.large_string())
    with path.open("wb") as file, pq.ParquetWriter(file, CATALOG, compression="lz4", use_dictionary=False) as writer:
        for start in range(0, len(iri_rows), _ROWS_PER_BATCH):
            batch = slice(start, start + _ROWS_PER_BATCH)
            columns = [iris.take(to_arrow(iri_rows[batch])), iris.take(to_arrow(class_rows[batch]))]
            writer.write_batch(pa.record_batch(columns, schema=CATALOG))


def read_links(files: Sequence[Path], links: int, link_bytes: int) -> tuple[Array, Array]:
    """The offsets and the text that `close` takes: the first ends of all links, and then their second ends.

    The text is read straight into one array, since a second copy would double the memory.
    """
    offsets = np.zeros(2 * links + 1, np.int64)
    text = np.empty(link_bytes + PADDING, np.uint8)
    row = 0
    for column in ("first", "second"):
        for path in files:
            with open_for_arrow(path) as file:
                for batch in pq.ParquetFile(file).iter_batches(1 << 16, columns=[column]):
                    batch_offsets, batch_text = from_binary(batch[column].cast(pa.large_string()))
                    start = offsets[row]
                    text[start : start + len(batch_text)] = batch_text
                    offsets[row : row + len(batch_offsets)] = start + batch_offsets
                    row += len(batch)
    return offsets, text


def close(offsets: Array, text: Array) -> tuple[Array, Array]:
    """Find the equivalence classes of 2n rows of IRIs, of which row i is linked to row n + i.

    Returns the first row of each distinct IRI, and beside it the first row of any IRI of its class.
    `text` ends with `PADDING` spare bytes.
    """
    count = len(offsets) - 1
    if count >= _MAX_ROWS:
        raise UsageError("There are over a billion links, which is more than arrays hold. Pass --engine spark.")
    first_rows = _first_rows(offsets, text)
    distinct = np.flatnonzero(first_rows == np.arange(count, dtype=np.int32))
    links = count // 2
    classes = components(count, first_rows[:links], first_rows[links:])
    return distinct, classes[distinct]


def _first_rows(offsets: Array, text: Array) -> Array:
    """For each row, the first row that has the same IRI."""
    count = len(offsets) - 1
    hashes = np.empty(count, np.int64)
    first_rows = np.empty(count, np.int32)
    partitions = min(cores(), _MAX_PARTITIONS)

    def hash_from(start: int) -> None:
        end = start + _ROWS_PER_HASH_TASK
        hashes[start:end] = hash_rows(offsets[start : end + 1], text, 1)

    in_threads(hash_from, range(0, count, _ROWS_PER_HASH_TASK))
    in_threads(
        lambda partition: _fill_first_rows(offsets, text, hashes, partition, partitions, first_rows), range(partitions)
    )
    return first_rows


# The hash table uses open addressing. An empty slot is 0. Any other has the high half of an IRI's hash, which is its
# tag, and in its low half the IRI's first row plus one.


@kernel
def _fill_first_rows(
    offsets: Array, text: Array, hashes: Array, partition: int, partitions: int, first_rows: Array
) -> None:
    """Set `first_rows` for the rows whose hash falls to this partition. Equal hashes are confirmed byte by byte."""
    # Here and below, a comparison is added and not branched on, since no processor can predict a hash's partition.
    rows_in_partition = 0
    for hashed in hashes:
        rows_in_partition += _partition_of(hashed, partitions) == partition
    slot_count = min(rows_in_partition + rows_in_partition // 3 + 1, _MAX_ROWS)
    table = np.zeros(slot_count, np.int64)  # at most three quarters full
    block = np.empty(_BLOCK + 1, np.int64)
    next_row = 0
    while next_row < len(hashes):
        size = 0
        while size < _BLOCK and next_row < len(hashes):
            block[size] = next_row  # overwritten, unless the row is in this partition
            size += _partition_of(hashes[next_row], partitions) == partition
            next_row += 1
        # Each IRI costs three cache misses in a row: its slot, and the offset and the text of its likely match.
        # A block's IRIs have theirs together. Until the last loop, `first_rows` holds those likely matches.
        for row in block[:size]:
            prefetch(table, _home_slot(hashes[row], table))
        for row in block[:size]:
            slot = _next_candidate(table, _home_slot(hashes[row], table), hashes[row])
            first_rows[row] = max(_row_in(table[slot]), 0)
            prefetch(offsets, first_rows[row])
        for row in block[:size]:
            start = offsets[first_rows[row]]
            prefetch(text, start)
            prefetch(text, start + _CACHE_LINE - 1)
        for row in block[:size]:
            first_rows[row] = _find_or_add(offsets, text, table, hashes[row], row)


@step
def _find_or_add(offsets: Array, text: Array, table: Array, hashed: int, row: int) -> int:
    """The first row with this row's IRI. If the table has none, this row goes into it."""
    slot = _next_candidate(table, _home_slot(hashed, table), hashed)
    size = offsets[row + 1] - offsets[row]
    while table[slot]:
        other = _row_in(table[slot])
        if offsets[other + 1] - offsets[other] == size and equal(text, offsets[row], text, offsets[other], size):
            return other
        slot = _next_candidate(table, slot + 1, hashed)
    table[slot] = _tag(hashed) | (row + 1)
    return row


@step
def _next_candidate(table: Array, slot: int, hashed: int) -> int:
    """From `slot` on, and round the end, the first slot that is empty or has this hash's tag."""
    while True:
        slot = slot if slot < len(table) else 0
        if not table[slot] or _tag(table[slot]) == _tag(hashed):
            return slot
        slot += 1


@step
def _partition_of(hashed: int, partitions: int) -> int:
    """The top 16 bits of a hash, scaled to the number of partitions."""
    return (((hashed >> 48) & 0xFFFF) * partitions) >> 16


@step
def _home_slot(hashed: int, table: Array) -> int:
    """The low half of a hash, scaled to the size of the table."""
    return ((hashed & _LOW_HALF) * len(table)) >> 32


@step
def _tag(hashed: int) -> int:
    return (hashed >> 32) << 32


@step
def _row_in(entry: int) -> int:
    """The row that a slot holds, or -1 if it is empty."""
    return (entry & _LOW_HALF) - 1
