"""Reads gzip, bzip2, xz and Zstandard as streams, and never takes a damaged file for a short one."""

import bz2
import io
import lzma
import re
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from pathlib import Path
from typing import cast

import pyarrow as pa
from isal import igzip, isal_zlib

from ...algebra.base.errors import InputError
from .blocks import Readable
from .streams import Stream

PARALLEL_BZIP2_BYTES = 1 << 18
_MAGIC = {
    "gzip": rb"\x1f\x8b",
    "bzip2": rb"BZh[1-9](1AY&SY|\x17rE8P\x90|.{0,5}\Z)",
    "xz": rb"\xfd7zXZ\x00",
    "Zstandard": rb"\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18",
}
_FAULTS: tuple[type[Exception], ...] = (
    EOFError,
    OSError,
    RuntimeError,
    ValueError,
    lzma.LZMAError,
    zlib.error,
    cast(type[Exception], isal_zlib.error),
)


def codec_of(head: bytes) -> str | None:
    return next((codec for codec, magic in _MAGIC.items() if re.match(magic, head, re.DOTALL)), None)


def damaged(name: str, kind: str, error: object) -> InputError:
    return InputError(f"{name} is truncated or damaged ({kind}: {error}). Download or copy it again.")


def guarded(source: Readable, name: str, kind: str, faults: tuple[type[Exception], ...] = _FAULTS) -> Stream:
    def readinto(buffer: memoryview) -> int | None:
        try:
            return source.readinto(buffer)
        except faults as error:
            raise damaged(name, kind, error) from None

    return Stream.peeking(Stream(readinto))


def decompressed(source: Stream, codec: str, name: str) -> Stream:
    reader: Readable
    if codec == "gzip":
        reader = igzip.IGzipFile(fileobj=io.BufferedReader(source))
    elif codec == "Zstandard":
        reader = pa.CompressedInputStream(io.BufferedReader(source), "zstd")
    else:
        decoder = bz2.BZ2Decompressor if codec == "bzip2" else lambda: lzma.LZMADecompressor(lzma.FORMAT_XZ)
        reader = Stream.of_chunks(_all_streams(source, decoder))
    return guarded(reader, name, codec)


def _all_streams(source: Stream, decoder: Callable[[], bz2.BZ2Decompressor | lzma.LZMADecompressor]) -> Iterator[bytes]:
    # bz2.open and lzma.open would take a damaged second stream for the end of the file.
    current = None
    for data in source.chunks():
        while data := data if current else data.lstrip(b"\0"):
            current = current or decoder()
            yield current.decompress(data, 1 << 20)
            while not current.eof and not current.needs_input:
                yield current.decompress(b"", 1 << 20)
            data, current = (current.unused_data, None) if current.eof else (b"", current)
    if current:
        raise EOFError("the data ends in the middle of a stream")


def parallel_bzip2(path: Path, name: str, threads: int, stack: ExitStack, read_to: Callable[[int], None]) -> Stream:
    """Unpacks a file's blocks on several threads, even those of a single stream."""
    import indexed_bzip2

    size = path.stat().st_size
    with path.open("rb") as file:
        file.seek(max(size - 4096, 0))
        check_bzip2_end(tail := file.read(), name)
    end = size - len(tail) + len(tail.rstrip(b"\0"))
    reader = stack.enter_context(indexed_bzip2.open(str(path), parallelization=threads))

    def readinto(buffer: memoryview) -> int:
        count: int = reader.readinto(buffer)
        read_to(reader.tell_compressed() // 8)
        if buffer and not count and max(reader.block_offsets()) // 8 < end:
            raise EOFError("something else stands between two of its streams")
        return count

    return guarded(Stream(readinto), name, "bzip2")


def check_bzip2_end(tail: bytes, name: str) -> None:
    """A whole file ends with a 48-bit mark, a checksum and up to seven spare bits."""
    ends = range(len(tail.rstrip(b"\0")), min(len(tail.rstrip(b"\0")) + 6, len(tail)) + 1)
    lasts = (int.from_bytes(tail[max(end - 11, 0) : end]) for end in ends)
    if not any(last >> (32 + spare) & (1 << 48) - 1 == 0x177245385090 for last in lasts for spare in range(8)):
        raise damaged(name, "bzip2", "it lacks the mark that ends a stream")
