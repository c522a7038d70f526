"""Ranges of a gzip or bzip2 file. Each starts at a member or a block, which may be in the middle of a line.

So a range leaves all up to its first line feed to the range before, which reads on beyond its end to take that.
"""

import io
from codecs import BOM_UTF8

from ....base.threads import in_threads
from ..compression import codec_of, damaged
from ..paths import File
from ..streams import CHUNK_BYTES, Stream
from . import bzip2_blocks, gzip_members

_SPLITTERS = {"gzip": gzip_members, "bzip2": bzip2_blocks}
_PROBED_RANGES = 8  # a file that cannot be cut in so many is taken to be one member, and is searched no further


def splittable_codec(file: File, document_head: bytes) -> str | None:
    """The file's compression, if that can have ranges, and unpacks to the document that starts so.

    The two differ if the document is packed twice over, or is in another encoding.
    """
    with file.open() as raw:
        codec = codec_of(Stream.peeking(raw).head)
        if codec not in _SPLITTERS:
            return None
        text: Stream = _SPLITTERS[codec].unpacked(raw, 0, file.size, file.name)
    return codec if document_head.startswith(text.head.removeprefix(BOM_UTF8)) else None


def range_starts(file: File, codec: str, range_bytes: int) -> list[int]:
    """Where to cut the file into ranges of about so many packed bytes, from 0 on. Each soon has a line feed."""

    def first_cut(start: int) -> int | None:
        with file.open() as raw:
            starts = _SPLITTERS[codec].starts(raw, start, min(start + range_bytes, file.size))
            return next((position for position, text in starts if b"\n" in text[:CHUNK_BYTES]), None)

    wanted = range(range_bytes, file.size, range_bytes)
    cuts = in_threads(first_cut, wanted[:_PROBED_RANGES])
    if any(cuts) or codec == "bzip2":
        cuts += in_threads(first_cut, wanted[_PROBED_RANGES:])
    return [0, *filter(None, cuts)]


def lines_of(raw: io.FileIO, file: File, codec: str, start: int, end: int) -> Stream:
    """The lines of the range between two cuts. `raw` is the file, opened."""
    unpacked = _SPLITTERS[codec].unpacked
    last_line = b"" if end == file.size else _first_line(unpacked(raw, end, file.size, file.name), file, codec)
    text = unpacked(raw, start, end, file.name)
    if start:
        _first_line(text, file, codec)
    elif text.head.startswith(BOM_UTF8):
        text.read(len(BOM_UTF8))
    rest = io.BytesIO(last_line)
    return Stream(lambda buffer: text.readinto(buffer) or rest.readinto(buffer))


def _first_line(text: Stream, file: File, codec: str) -> bytes:
    """Read up to the first line feed, and no further."""
    line = text.read(text.head.find(b"\n") + 1)
    if not line:
        raise damaged(file.name, codec, "it changed while it was read")
    return line
