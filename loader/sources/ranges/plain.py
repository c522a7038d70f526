"""Ranges of a file that is not packed. A range has the lines that start in it."""

import io
from codecs import BOM_UTF8

from ...options import MAX_LINE_BYTES
from ..blocks import LINE_BREAK
from ..streams import Stream, limited

_SEARCH_BYTES = 4096  # read at a time in the search for a line's start


def lines_of(file: io.FileIO, start: int, end: int) -> Stream:
    """The lines that start from the byte `start` up to `end`, without a byte-order mark."""
    lines_start = _line_start(file, start, limit=end)
    lines_end = _line_start(file, end, limit=end + MAX_LINE_BYTES + len(b"\r\n"))
    if lines_start >= end:  # no line starts in this range
        lines_end = lines_start
    file.seek(lines_start)
    if lines_start == 0 and file.read(len(BOM_UTF8)) != BOM_UTF8:
        file.seek(0)
    return limited(file, lines_end - file.tell())


def _line_start(file: io.FileIO, position: int, limit: int) -> int:
    """The first start of a line at or after `position`, or `limit` if there is none before it."""
    if position == 0:
        return 0
    for piece_start in range(position - 1, limit, _SEARCH_BYTES):
        file.seek(piece_start)
        piece = file.read(_SEARCH_BYTES + 1)  # one more, to see the LF after a CR
        line_break = LINE_BREAK.search(piece)
        if line_break and line_break.start() < _SEARCH_BYTES:
            return piece_start + line_break.end()
        if len(piece) <= _SEARCH_BYTES:  # the file ends
            return piece_start + len(piece)
    return limit
