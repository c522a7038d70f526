"""The sameAs catalog in arrays: each linked IRI, with one IRI of its class that stands for them all."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from ...algebra.base.arrays import Array, from_binary, to_arrow, to_binary
from ...algebra.base.errors import UsageError
from ...algebra.base.jit import kernel, prefetch, step
from ...algebra.base.machine import cores
from ...algebra.base.threads import in_threads
from ...algebra.base.union_find import components
from ..sources.byte_ops import PADDING, equal, hash_rows
from ..storage.manifest import opened

CATALOG = pa.schema([("iri", pa.large_string()), ("class", pa.large_string())])
_BLOCK = 32


def memory_for(links: int, link_bytes: int) -> int:
    """The IRIs' text, and for each end of a link its offset, hash, number and share of the table."""
    return link_bytes + 2 * links * 36


def close(offsets: Array, text: Array) -> tuple[Array, Array]:
    """Of 2n IRIs, number i is linked to number n + i. `text` is padded as for the scanner.

    Gives the place where each distinct IRI first stands, and the first place of any IRI of its class.
    """
    count = len(offsets) - 1
    if count >= 1 << 31:
        raise UsageError("There are over a billion links, which is more than arrays hold. Pass --engine spark.")
    hashes, firsts, parts = np.empty(count, np.int64), np.empty(count, np.int32), min(cores(), 16)

    def hash_from(start: int) -> None:
        hashes[start : start + (1 << 18)] = hash_rows(offsets[start : start + (1 << 18) + 1], text, 1, 0)

    in_threads(hash_from, range(0, count, 1 << 18))
    in_threads(lambda part: _first_places(offsets, text, hashes, part, parts, firsts), range(parts))
    hashes = hashes[:0].copy()  # frees them
    distinct = np.flatnonzero(firsts == np.arange(count, dtype=np.int32))
    return distinct, components(count, firsts[: count // 2], firsts[count // 2 :])[distinct]


@step
def _part_of(hashed: int, parts: int) -> int:
    return (hashed >> 48 & 0xFFFF) * parts >> 16


@step
def _tag(hashed: int) -> int:
    return hashed >> 32 << 32


@step
def _home(hashed: int, table: Array) -> int:
    return (hashed & 0xFFFFFFFF) * len(table) >> 32


@step
def _next_like(table: Array, slot: int, hashed: int) -> int:
    """From `slot` on, the first that is empty or has this hash. A slot holds half a hash, and a place plus one."""
    while True:
        slot = slot if slot < len(table) else 0
        if not table[slot] or _tag(table[slot]) == _tag(hashed):
            return slot
        slot += 1


@kernel
def _first_places(offsets: Array, text: Array, hashes: Array, part: int, parts: int, firsts: Array) -> None:
    """For the IRIs whose hash falls to this part, find where each first stands. Hits are confirmed byte by byte."""
    own = 0
    for hashed in hashes:
        own += _part_of(hashed, parts) == part
    table, block, at = np.zeros(min(own + own // 3 + 1, 1 << 31), np.int64), np.empty(_BLOCK + 1, np.int64), 0
    while at < len(hashes):
        size = 0
        while size < _BLOCK and at < len(hashes):
            block[size] = at
            size, at = size + (_part_of(hashes[at], parts) == part), at + 1
        # Each IRI costs three cache misses in a row. A block's IRIs have theirs together.
        for row in block[:size]:
            prefetch(table, _home(hashes[row], table))
        for row in block[:size]:
            firsts[row] = max((table[_next_like(table, _home(hashes[row], table), hashes[row])] & 0xFFFFFFFF) - 1, 0)
            prefetch(offsets, firsts[row])
        for row in block[:size]:
            prefetch(text, offsets[firsts[row]])
            prefetch(text, offsets[firsts[row]] + 63)
        for row in block[:size]:
            firsts[row] = _find_or_add(offsets, text, table, hashes[row], row)


@step
def _find_or_add(offsets: Array, text: Array, table: Array, hashed: int, row: int) -> int:
    slot, size = _next_like(table, _home(hashed, table), hashed), offsets[row + 1] - offsets[row]
    while table[slot]:
        other = (table[slot] & 0xFFFFFFFF) - 1
        if offsets[other + 1] - offsets[other] == size and equal(text, offsets[row], text, offsets[other], size):
            return int(other)
        slot = _next_like(table, slot + 1, hashed)
    table[slot] = _tag(hashed) | (row + 1)
    return row


def read_links(files: Sequence[Path], links: int, link_bytes: int) -> tuple[Array, Array]:
    """As `close` takes them. The text is read straight into place, since a second copy would double the memory."""
    offsets, text, filled = np.zeros(2 * links + 1, np.int64), np.empty(link_bytes + PADDING, np.uint8), 0
    for column in ("first", "second"):
        for path in files:
            with opened(path) as file:
                for batch in pq.ParquetFile(file).iter_batches(1 << 16, columns=[column]):
                    ends, own = from_binary(batch[column].cast(pa.large_string()))
                    text[offsets[filled] :][: len(own)] = own
                    offsets[filled : filled + len(ends)] = offsets[filled] + ends
                    filled += len(batch)
    return offsets, text


def catalog(files: Sequence[Path], links: int, link_bytes: int) -> Iterator[pa.RecordBatch]:
    offsets, text = read_links(files, links, link_bytes)
    places, iris = close(offsets, text), to_binary(offsets, text).view(pa.large_string())
    for start in range(0, len(places[0]), 1 << 17):
        yield pa.record_batch([iris.take(to_arrow(one[start : start + (1 << 17)])) for one in places], schema=CATALOG)


def write_catalog(files: Sequence[Path], links: int, link_bytes: int, path: Path) -> None:
    with path.open("wb") as file, pq.ParquetWriter(file, CATALOG, compression="lz4", use_dictionary=False) as writer:
        for batch in catalog(files, links, link_bytes):
            writer.write_batch(batch)
