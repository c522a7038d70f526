"""Finds the blocks of a bzip2 file, each of which can be unpacked by itself.

A stream is a header, blocks and an end. A block starts with a 48-bit mark and its checksum, and the end is another mark
and a checksum. Neither keeps to bytes, so positions here are in bits unless they are said to be in bytes.

Each block's checksum is verified, and so is that nothing else stands between blocks. A stream's own checksum is not,
since its blocks are shared among tasks. So only blocks that were cut out to the very bit would go unnoticed.
"""

import bz2
import io
import re
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from ..compression import BZIP2_CHECKSUM_BITS, BZIP2_END_MARK, guarded
from ..streams import Stream

_BLOCK_MARK = 0x314159265359
_MARK_BITS = 48
_MARK_BYTES = 7  # the most that a mark touches
_HEADER = b"BZh9"
_BETWEEN_STREAMS = re.compile(rb"\0*BZh[1-9]")
_SEARCH_BYTES = 1 << 20
_MOST_BLOCK_BYTES = 4 << 20  # more than any block takes, packed
_MOST_FALSE_MARKS = 2  # within a block. About one file of 40 GB in 500 has one anywhere.


class _Mark(NamedTuple):
    position: int
    is_block: bool  # or else it ends a stream


def starts(file: io.FileIO, start: int, end: int) -> Iterator[tuple[int, bytes]]:
    """The bytes from `start` up to `end` in which a block starts, each with what it unpacks to."""
    for mark in _marks(file, start, end):
        if mark.is_block:
            following = _marks(file, mark.position // 8 + 1, mark.position // 8 + _MOST_BLOCK_BYTES)
            block = _unpack_block(file, mark, following)
            if block is not None:
                yield mark.position // 8, block[0]


def unpacked(file: io.FileIO, start: int, end: int, name: str) -> Stream:
    """The bytes of the blocks that start from the byte `start` up to `end`. Any gap among them is an error."""
    return guarded(Stream.of_chunks(_blocks(file, start, end)), name, "bzip2")


def _blocks(file: io.FileIO, start: int, end: int) -> Iterator[bytes]:
    size = file.seek(0, io.SEEK_END)
    marks = _marks(file, start, size)
    mark = next(marks, None)
    if mark is None or mark.position // 8 != max(start, len(_HEADER)):
        raise ValueError("a block has lost its start")
    while mark is not None and mark.position // 8 < end:
        if mark.is_block:
            block = _unpack_block(file, mark, marks)
            if block is None:
                raise ValueError("a block cannot be unpacked")
            text, mark = block
            yield text
        else:
            stream_end = (mark.position + _MARK_BITS + BZIP2_CHECKSUM_BITS + 7) // 8
            mark = next(marks, None)
            _check_gap(file, stream_end, mark, size)


def _check_gap(file: io.FileIO, start: int, mark: _Mark | None, size: int) -> None:
    """From the byte `start`, only zeros and the next stream's header may stand before its mark, or the file's end."""
    gap_bytes = (size if mark is None else mark.position // 8) - start
    if not 0 <= gap_bytes <= _MOST_BLOCK_BYTES:
        raise ValueError("a stream is cut short, or something else follows it")
    file.seek(start)
    gap = file.read(gap_bytes)
    is_sound = not any(gap) if mark is None else _BETWEEN_STREAMS.fullmatch(gap) and mark.position % 8 == 0
    if not is_sound:
        raise ValueError("something else follows a stream")


def _unpack_block(file: io.FileIO, mark: _Mark, following: Iterator[_Mark]) -> tuple[bytes, _Mark] | None:
    """The block's bytes and the mark after it, or None if there is no sound block. Its data may look like a mark."""
    for next_mark in islice(following, _MOST_FALSE_MARKS + 1):
        bit_count = next_mark.position - mark.position
        if _MARK_BITS + BZIP2_CHECKSUM_BITS < bit_count <= 8 * _MOST_BLOCK_BYTES:
            try:
                return bz2.decompress(_as_stream(_read_bits(file, mark.position, bit_count), bit_count)), next_mark
            except (OSError, ValueError):
                continue
    return None


def _as_stream(block: int, bit_count: int) -> bytes:
    """A stream of one block, whose checksum is therefore the block's own."""
    checksum = block >> (bit_count - _MARK_BITS - BZIP2_CHECKSUM_BITS) & ((1 << BZIP2_CHECKSUM_BITS) - 1)
    stream = block << (_MARK_BITS + BZIP2_CHECKSUM_BITS) | BZIP2_END_MARK << BZIP2_CHECKSUM_BITS | checksum
    bit_count += _MARK_BITS + BZIP2_CHECKSUM_BITS
    return _HEADER + (stream << (-bit_count % 8)).to_bytes((bit_count + 7) // 8)


def _read_bits(file: io.FileIO, position: int, count: int) -> int:
    file.seek(position // 8)
    return _bits_of(file.read((position % 8 + count + 7) // 8), position % 8, count)


def _bits_of(data: bytes, position: int, count: int) -> int:
    """So many bits of the data as a number, or -1 if it ends first."""
    spare_bits = 8 * len(data) - position - count
    return int.from_bytes(data) >> spare_bits & ((1 << count) - 1) if spare_bits >= 0 else -1


def _marks(file: io.FileIO, start: int, end: int) -> Iterator[_Mark]:
    """All that looks like a mark and starts from the byte `start` up to `end`, in order."""
    for piece_start in range(start, end, _SEARCH_BYTES):
        own_bytes = min(_SEARCH_BYTES, end - piece_start)
        file.seek(piece_start)
        piece = file.read(own_bytes + _MARK_BYTES - 1)
        found = [
            _Mark(8 * piece_start + position, mark == _BLOCK_MARK)
            for mark in (_BLOCK_MARK, BZIP2_END_MARK)
            for shift in range(8)
            for position in _positions(piece, mark, shift)
            if position < 8 * own_bytes
        ]
        yield from sorted(found)


def _positions(piece: bytes, mark: int, shift: int) -> Iterator[int]:
    """Where the mark starts `shift` bits into a byte. The bytes that it then fills whole are searched for."""
    middle = (mark << (8 - shift)).to_bytes(_MARK_BYTES)[1:-1]
    match = piece.find(middle, 1)
    while match >= 0:
        if _bits_of(piece[match - 1 : match - 1 + _MARK_BYTES], shift, _MARK_BITS) == mark:
            yield 8 * (match - 1) + shift
        match = piece.find(middle, match + 1)
