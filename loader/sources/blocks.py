"""Cuts a stream into blocks of whole lines."""

import re
from collections.abc import Iterator
from typing import NamedTuple, Protocol

import numpy as np
import pyarrow as pa

from ...algebra.arrays.ragged import Array
from ..options import MAX_LINE_BYTES

PADDING = 64  # compiled code loads so many bytes at once, so as many must follow the last one that matters
LF = ord("\n")
LINE_BREAK = re.compile(rb"\r\n?|\n")
# The last line break of a block is sought backwards, in a small window first, since most lines are short.
_FIRST_WINDOW_BYTES = 1024
_WINDOW_BYTES = 65536


class Readable(Protocol):
    """A binary stream, of which only `readinto` is needed."""

    def readinto(self, buffer: memoryview, /) -> int | None:
        """Read some bytes into the buffer, and return how many. At the end that is 0."""


class LineTooLong(Exception):
    """A line has more than MAX_LINE_BYTES bytes."""


class Block(NamedTuple):
    """Whole lines as an array of bytes: `text[:size]` ends with a line break, and at least PADDING bytes follow."""

    text: Array
    size: int

    @classmethod
    def of(cls, lines: bytes) -> "Block":
        """A padded copy of these lines, the last of which must have its line break."""
        text = np.empty(len(lines) + PADDING, np.uint8)
        text[: len(lines)] = np.frombuffer(lines, np.uint8)
        return cls(text, len(lines))


def fill(stream: Readable, buffer: memoryview) -> int:
    """Read until the buffer is full or the stream ends, and return the number of bytes read."""
    filled = 0
    while filled < len(buffer):
        count = stream.readinto(buffer[filled:])
        if not count:
            break
        filled += count
    return filled


def blocks(stream: Readable, size: int) -> Iterator[Block]:
    """The stream in blocks of about `size` bytes, or more where a line is longer. May raise LineTooLong."""
    unfinished_line = np.empty(0, np.uint8)
    while True:
        carried = len(unfinished_line)
        if carried > MAX_LINE_BYTES + 1:  # it may end with the CR of a CR LF
            raise LineTooLong
        # The buffer doubles while a line does not fit, up to the longest line and its CR LF.
        room = min(max(size, carried), MAX_LINE_BYTES + 2 - carried)
        # Arrow's pool hands the same memory out again. numpy would take fresh pages, which costs as much as unpacking.
        buffer = pa.allocate_buffer(carried + room + 1 + PADDING)  # 1 for the line feed that the last line may lack
        text = np.frombuffer(buffer, np.uint8)
        text[:carried] = unfinished_line
        count = fill(stream, text[carried : carried + room].data)
        end = carried + count
        if count < room:
            if end:
                yield _last_block(text, end)
            return
        cut = _last_line_start(text, end)
        unfinished_line = text[cut:end]
        if cut:
            yield Block(text, cut)


def _last_block(text: Array, end: int) -> Block:
    """The block of `text[:end]`, with a line feed added if it does not end with one."""
    text[end] = LF
    return Block(text, end if text[end - 1] == LF else end + 1)


def _last_line_start(text: Array, end: int) -> int:
    """The position after the last line break in `text[:end]`, or 0 if there is none.

    A CR at the very end does not count, since its LF may be still to come.
    """
    window_end = end if text[end - 1] == LF else end - 1
    window_bytes = _FIRST_WINDOW_BYTES
    while window_end > 0:
        window_start = max(window_end - window_bytes, 0)
        window = text[window_start:window_end].tobytes()
        last_break = max(window.rfind(b"\n"), window.rfind(b"\r"))
        if last_break >= 0:
            return window_start + last_break + 1
        window_end = window_start
        window_bytes = _WINDOW_BYTES
    return 0
