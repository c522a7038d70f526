"""Reads gzip, bzip2, xz and Zstandard as streams, and never takes a damaged file for a short one."""

import bz2
import io
import lzma
import re
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from importlib.util import find_spec
from pathlib import Path
from typing import cast

import pyarrow as pa
from isal import igzip, isal_zlib

from ...base.errors import InputError
from .blocks import Readable
from .streams import Stream

PARALLEL_BZIP2_BYTES = 1 << 18  # a larger bzip2 file is unpacked on several threads
_MAX_CHUNK_BYTES = 1 << 20  # of unpacked data, however well it was packed
BZIP2_TAIL_BYTES = 4096
BZIP2_END_MARK = 0x177245385090
_BZIP2_END_MARK_MASK = (1 << 48) - 1
BZIP2_CHECKSUM_BITS = 32
_BZIP2_TRAILER_BYTES = 11  # the mark, the checksum and the spare bits
_BZIP2_TRAILER_ZERO_BYTES = 6  # the most zero bytes at the end that are tried as a part of the trailer
_MAGIC = {
    "gzip": rb"\x1f\x8b",
    "bzip2": rb"BZh[1-9](1AY&SY|\x17rE8P\x90|.{0,5}\Z)",
    "xz": rb"\xfd7zXZ\x00",
    "Zstandard": rb"\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18",
}
# What the decompressors raise for damaged data.
FAULTS: tuple[type[Exception], ...] = (
    EOFError,
    OSError,
    RuntimeError,
    ValueError,
    lzma.LZMAError,
    zlib.error,
    cast(type[Exception], isal_zlib.error),
)


def codec_of(head: bytes) -> str | None:
    """The name of the compression that a file's first bytes show, or None."""
    for codec, magic in _MAGIC.items():
        if re.match(magic, head, re.DOTALL):
            return codec
    return None


def damaged(name: str, kind: str, error: object) -> InputError:
    """The error for a file that cannot be unpacked. `kind` names its packing, such as gzip or tar."""
    return InputError(f"{name} is truncated or damaged ({kind}: {error}). Download or copy it again.")


def guarded(source: Readable, name: str, kind: str, faults: tuple[type[Exception], ...] = FAULTS) -> Stream:
    """The source as a stream with a `head`, which raises the error of `damaged` in place of any of the `faults`."""

    def readinto(buffer: memoryview) -> int | None:
        try:
            return source.readinto(buffer)
        except faults as error:
            raise damaged(name, kind, error) from None

    return Stream.peeking(Stream(readinto))


def decompressed(source: Stream, codec: str, name: str) -> Stream:
    """The unpacked bytes of a stream whose compression `codec_of` has named."""
    reader: Readable
    if codec == "gzip":
        reader = igzip.IGzipFile(fileobj=io.BufferedReader(source))
    elif codec == "Zstandard":
        reader = pa.CompressedInputStream(io.BufferedReader(source), "zstd")
    elif codec == "bzip2":
        reader = Stream.of_chunks(_unpack_joined_streams(source, bz2.BZ2Decompressor))
    else:
        reader = Stream.of_chunks(_unpack_joined_streams(source, lambda: lzma.LZMADecompressor(lzma.FORMAT_XZ)))
    return guarded(reader, name, codec)


def _unpack_joined_streams(
    source: Stream, new_decompressor: Callable[[], bz2.BZ2Decompressor | lzma.LZMADecompressor]
) -> Iterator[bytes]:
    """Unpack one compressed stream after another. Zero bytes may stand between them.

    bz2.open and lzma.open would take a damaged second stream for the end of the file.
    """
    decompressor = None  # between two streams there is none
    for packed in source.chunks():
        while packed:
            if decompressor is None:
                packed = packed.lstrip(b"\0")
                if not packed:
                    break
                decompressor = new_decompressor()
            yield decompressor.decompress(packed, _MAX_CHUNK_BYTES)
            while not decompressor.eof and not decompressor.needs_input:
                yield decompressor.decompress(b"", _MAX_CHUNK_BYTES)
            if not decompressor.eof:
                break
            packed = decompressor.unused_data
            decompressor = None
    if decompressor is not None:
        raise EOFError("the data ends in the middle of a stream")


def has_parallel_bzip2() -> bool:
    """Whether indexed_bzip2 is installed. It has no wheel for every Python."""
    return find_spec("indexed_bzip2") is not None


def parallel_bzip2(path: Path, name: str, threads: int, stack: ExitStack, read_to: Callable[[int], None]) -> Stream:
    """The bytes of a bzip2 file, whose blocks are unpacked on several threads, even those of a single stream.

    `stack` closes the file, and `read_to` is told how many of its packed bytes have been read.
    """
    import indexed_bzip2  # not at the top, since only large bzip2 files need it

    size = path.stat().st_size
    with path.open("rb") as file:
        file.seek(max(size - BZIP2_TAIL_BYTES, 0))
        tail = file.read()
    check_bzip2_end(tail, name)
    end_of_data = size - len(tail) + len(tail.rstrip(b"\0"))
    reader = stack.enter_context(indexed_bzip2.open(str(path), parallelization=threads))

    def readinto(buffer: memoryview) -> int:
        count: int = reader.readinto(buffer)
        read_to(reader.tell_compressed() // 8)  # the reader's offsets are in bits
        has_ended = len(buffer) > 0 and count == 0
        if has_ended and max(reader.block_offsets()) // 8 < end_of_data:
            raise EOFError("something else stands between two of its streams")
        return count

    return guarded(Stream(readinto), name, "bzip2")


def check_bzip2_end(tail: bytes, name: str) -> None:
    """Raise unless a bzip2 file's last bytes are a whole file's: a 48-bit mark, a checksum and up to seven spare bits.

    Zero bytes may follow. The checksum can end with some too, so each possible end is tried.
    """
    earliest_end = len(tail.rstrip(b"\0"))
    latest_end = min(earliest_end + _BZIP2_TRAILER_ZERO_BYTES, len(tail))
    for end in range(earliest_end, latest_end + 1):
        trailer = int.from_bytes(tail[max(end - _BZIP2_TRAILER_BYTES, 0) : end])
        for spare_bits in range(8):
            mark = (trailer >> (BZIP2_CHECKSUM_BITS + spare_bits)) & _BZIP2_END_MARK_MASK
            if mark == BZIP2_END_MARK:
                return
    raise damaged(name, "bzip2", "it lacks the mark that ends a stream")
