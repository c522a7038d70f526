"""Small adapters over binary streams."""

import codecs
import io
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING

import numpy as np

from ...base.errors import InputError
from .blocks import Readable, fill

if TYPE_CHECKING:
    from _typeshed import WriteableBuffer

CHUNK_BYTES = 1 << 16


class Stream(io.RawIOBase):
    """A binary stream that gives the bytes of `head`, and then those of a `readinto` function.

    `head` stays open to view, so that a format can be told from its first bytes without using them up.
    """

    def __init__(self, readinto: Callable[[memoryview], int | None], head: bytes = b"") -> None:
        self.head = head
        self._unread_head = memoryview(head)
        self._readinto = readinto

    @classmethod
    def peeking(cls, source: Readable) -> "Stream":
        """The source as a stream whose `head` has its first CHUNK_BYTES, or all if there are fewer."""
        return cls(source.readinto, read_up_to(source, CHUNK_BYTES))

    @classmethod
    def of_chunks(cls, chunks: Iterator[bytes]) -> "Stream":
        """The chunks joined into a stream. Each is taken when it is needed, and an empty one does not end it."""
        filled_chunks = filter(None, chunks)
        unread = memoryview(b"")

        def readinto(buffer: memoryview) -> int:
            nonlocal unread
            if not unread:
                unread = memoryview(next(filled_chunks, b""))
            count = _copy_what_fits(unread, buffer)
            unread = unread[count:]
            return count

        return cls(readinto)

    def readable(self) -> bool:
        """True, as `io.BufferedReader` requires of the stream that it wraps."""
        return True

    def readinto(self, buffer: "WriteableBuffer") -> int:
        """Read some bytes into the buffer, and return how many. At the end that is 0."""
        view = memoryview(buffer)
        if not self._unread_head:
            return self._readinto(view) or 0
        count = _copy_what_fits(self._unread_head, view)
        self._unread_head = self._unread_head[count:]
        return count

    def chunks(self) -> Iterator[bytes]:
        """The rest of the stream, in pieces of at most CHUNK_BYTES."""
        while chunk := self.read(CHUNK_BYTES):
            yield chunk


def _copy_what_fits(source: memoryview, target: memoryview) -> int:
    count = min(len(source), len(target))
    target[:count] = source[:count]
    return count


def limited(source: Readable, size: int) -> Stream:
    """A stream of the source's next `size` bytes."""
    remaining = size

    def readinto(buffer: memoryview) -> int:
        nonlocal remaining
        count = source.readinto(buffer[:remaining]) or 0
        remaining -= count
        return count

    return Stream(readinto)


def as_utf8(source: Stream, encoding: str, name: str) -> Stream:
    """The source recoded from `encoding` to UTF-8, as a stream with a `head`."""

    def chunks() -> Iterator[bytes]:
        try:
            for text in codecs.iterdecode(source.chunks(), encoding):
                yield text.encode()
        except UnicodeError as error:
            raise InputError(
                f"{name} is not valid {encoding}, or is truncated ({error}). Fetch it again, "
                "or pass another --encoding."
            ) from None

    return Stream.peeking(Stream.of_chunks(chunks()))


def read_up_to(source: Readable, size: int) -> bytes:
    """The source's next `size` bytes. They are fewer only at its end."""
    buffer = memoryview(bytearray(size))
    return bytes(buffer[: fill(source, buffer)])


def count_lines(text: bytes) -> int:
    """The number of line feeds. numpy counts them several times as fast as `bytes.count`."""
    return int(np.count_nonzero(np.frombuffer(text, np.uint8) == ord("\n")))
