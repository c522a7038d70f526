"""Cuts a stream into blocks of whole lines."""

import re
from collections.abc import Iterator
from typing import NamedTuple, Protocol

import numpy as np

from ...algebra.base.arrays import Array
from ..options import MAX_LINE_BYTES
from .byte_ops import LF, PADDING

LINE_BREAK = re.compile(rb"\r\n?|\n")


class Readable(Protocol):
    def readinto(self, buffer: memoryview, /) -> int | None: ...


class LineTooLong(Exception):
    pass


class Block(NamedTuple):
    """`text[:size]` ends with a line break, and is padded as the scanner needs."""

    text: Array
    size: int

    @classmethod
    def of(cls, lines: bytes) -> "Block":
        text = np.empty(len(lines) + PADDING, np.uint8)
        text[: len(lines)] = np.frombuffer(lines, np.uint8)
        return cls(text, len(lines))


def fill(stream: Readable, buffer: memoryview) -> int:
    """Read until the buffer is full or the stream ends."""
    filled = 0
    while filled < len(buffer) and (count := stream.readinto(buffer[filled:])):
        filled += count
    return filled


def blocks(stream: Readable, size: int) -> Iterator[Block]:
    rest = np.empty(0, np.uint8)
    while True:
        if len(rest) > MAX_LINE_BYTES + 1:
            raise LineTooLong
        room = min(max(size, len(rest)), MAX_LINE_BYTES + 2 - len(rest))
        text = np.empty(len(rest) + room + 1 + PADDING, np.uint8)
        text[: len(rest)] = rest
        count = fill(stream, text[len(rest) : len(rest) + room].data)
        end = len(rest) + count
        if count < room:
            if end:
                text[end] = LF
                yield Block(text, end + int(text[end - 1] != LF))
            return
        cut = _last_line_start(text, end)
        rest = text[cut:end]
        if cut:
            yield Block(text, cut)


def _last_line_start(text: Array, end: int) -> int:
    """Never just after a CR at the very end, since its LF may be still to come."""
    high = end - int(text[end - 1] != LF)
    while high > 0:
        low = max(high - 65536, 0) if high < end - 1 else max(high - 1024, 0)
        piece = text[low:high].tobytes()
        if (found := max(piece.rfind(b"\n"), piece.rfind(b"\r"))) >= 0:
            return low + found + 1
        high = low
    return 0
