"""Finds the members of a gzip file, each of which can be unpacked by itself.

Large dumps are mostly packed in batches and joined, and bgzip writes members too. What `gzip` itself writes is one.
"""

import io
from collections.abc import Iterator

from isal import isal_zlib

from ..compression import FAULTS, decompressed
from ..streams import Stream, limited

_MAGIC = b"\x1f\x8b\x08"
_GZIP_WINDOW = 31  # tells zlib to expect a gzip header
_SEARCH_BYTES = 1 << 20
_TRIAL_BYTES = 1 << 18  # other data that starts like a member fails long before it has unpacked to so many


def starts(file: io.FileIO, start: int, end: int) -> Iterator[tuple[int, bytes]]:
    """The positions from `start` up to `end` where a member starts, each with the first bytes that it unpacks to."""
    for piece_start in range(start, end, _SEARCH_BYTES):
        file.seek(piece_start)
        piece = file.read(min(_SEARCH_BYTES, end - piece_start) + len(_MAGIC) - 1)
        match = piece.find(_MAGIC)
        while match >= 0:
            if text := _trial(file, piece_start + match):
                yield piece_start + match, text
            match = piece.find(_MAGIC, match + 1)


def _trial(file: io.FileIO, position: int) -> bytes:
    """The first bytes of the member at this position, or none if there is no member."""
    file.seek(position)
    decompressor = isal_zlib.decompressobj(_GZIP_WINDOW)
    try:
        text = decompressor.decompress(file.read(2 * _TRIAL_BYTES), _TRIAL_BYTES)
    except FAULTS:
        return b""
    return text if decompressor.eof or len(text) == _TRIAL_BYTES else b""


def unpacked(file: io.FileIO, start: int, end: int, name: str) -> Stream:
    """The bytes of the members from `start` up to `end`. Unless the last ends just there, reading them is an error."""
    file.seek(start)
    return decompressed(limited(file, end - start), "gzip", name)
