"""JSON with a document to a line, which JSON-LD and Wikibase are both published as."""

import io
from collections.abc import Callable, Iterator

from ....base.errors import InputError
from ...options import MAX_LINE_BYTES, ReadOptions
from ...scan_statistics import BAD_LINES_LISTED, BadLine, ParseError, TaskStatistics
from ...sources.streams import Stream, count_lines, read_up_to
from .parsing import FRAGMENT_BYTES, Document, Fragment, Text


def first_lines(stream: Stream, count: int) -> tuple[bytes, list[bytes]]:
    """Read so far that the first `count` lines that are not empty are whole. Returns what was read, and those lines."""
    text = b""
    while True:
        more = read_up_to(stream, max(len(text), len(stream.head) + 1))
        text += more
        lines = [stripped for line in text.split(b"\n") if (stripped := line.strip())]
        if len(lines) > count or not more:
            return text, lines[:count]


def line_fragments(document: Document, start: bytes) -> Iterator[Fragment]:
    """Runs of whole lines: of `start`, and then of what is still to be read of the document."""
    reader = io.BufferedReader(Stream(document.stream.readinto, head=start))
    lines_before = 0
    while chunk := reader.read(FRAGMENT_BYTES):
        end_of_line = reader.readline(MAX_LINE_BYTES)
        if len(end_of_line) == MAX_LINE_BYTES:
            raise InputError(f"{document.name} has a line past the limit of {MAX_LINE_BYTES >> 20} MiB. Remove it.")
        yield document.fragment(chunk + end_of_line, lines_before, by_line=True)
        lines_before += count_lines(chunk) + 1


def each_line(
    text: Text, options: ReadOptions, statistics: TaskStatistics, read: Callable[[Fragment], bytes]
) -> Iterator[bytes]:
    """What `read` gives for each line that is not empty. --skip-bad-lines passes over one that it cannot parse."""
    for number, line in enumerate(io.BytesIO(b"".join(text.chunks())), text.lines_before):
        if line.isspace():
            continue
        try:
            yield read(Fragment(text.name, text.syntax, line.rstrip(), text.place, number, by_line=True))
        except ParseError:
            if not options.skip_bad_lines:
                raise
            skip(statistics, BadLine(text.name, number + 1, f"it is not valid {text.syntax.title}", window=""))


def skip(statistics: TaskStatistics, bad: BadLine) -> None:
    """Record a line that is passed over."""
    statistics.skipped += 1
    if len(statistics.bad_lines) < BAD_LINES_LISTED:
        statistics.bad_lines.append(bad)
