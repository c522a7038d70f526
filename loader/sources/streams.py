"""Small adapters over binary streams."""

import codecs
import io
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING

from ...algebra.base.errors import InputError
from .blocks import Readable, fill

if TYPE_CHECKING:
    from _typeshed import WriteableBuffer

CHUNK_BYTES = 1 << 16


class Stream(io.RawIOBase):
    """A stream given by its `readinto`, with its first bytes open to view in `head`."""

    def __init__(self, readinto: Callable[[memoryview], int | None], head: bytes = b"") -> None:
        self._readinto, self.head, self._unread = readinto, head, memoryview(head)

    @classmethod
    def peeking(cls, source: Readable, size: int = CHUNK_BYTES) -> "Stream":
        head = bytearray(size)
        count = fill(source, memoryview(head))
        return cls(source.readinto, bytes(head[:count]))

    @classmethod
    def of_chunks(cls, chunks: Iterator[bytes]) -> "Stream":
        current = memoryview(b"")

        def readinto(buffer: memoryview) -> int:
            nonlocal current
            current = current or memoryview(next(filter(None, chunks), b""))
            count = min(len(buffer), len(current))
            buffer[:count], current = current[:count], current[count:]
            return count

        return cls(readinto)

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: "WriteableBuffer") -> int:
        view = memoryview(buffer)
        if not self._unread:
            return self._readinto(view) or 0
        count = min(len(view), len(self._unread))
        view[:count], self._unread = self._unread[:count], self._unread[count:]
        return count

    def chunks(self) -> Iterator[bytes]:
        while chunk := self.read(CHUNK_BYTES):
            yield chunk


def limited(source: Readable, size: int) -> Stream:
    def readinto(buffer: memoryview) -> int:
        nonlocal size
        count = source.readinto(buffer[:size]) or 0
        size -= count
        return count

    return Stream(readinto)


def as_utf8(source: Stream, encoding: str, name: str) -> Stream:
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
