"""JSON with a document to a line, which JSON-LD and Wikibase are both published as."""

import io
from collections.abc import Callable, Iterator

from ....base.errors import InputError
from ...options import MAX_LINE_BYTES, ReadOptions
from ...scan_statistics import BAD_LINES_LISTED, BadLine, ParseError, TaskFindings
from ...sources.streams import Stream, count_lines, read_up_to
from .parsing import PART_BYTES, Document, Part, Text


def first_lines(stream: Stream, count: int) -> tuple[bytes, list[bytes]]:
    """Read so far that the first `count` lines that are not empty are whole. Returns what was read, and those lines."""
    text = b""
    while True:
        more = read_up_to(stream, max(len(text), len(stream.head) + 1))
        text += more
        lines = [stripped for line in text.split(b"\n") if (stripped := line.strip())]
        if len(lines) > count or not more:
            return text, lines[:count]


def line_parts(document: Document, start: bytes) -> Iterator[Part]:
    """Runs of whole lines: of `start`, and then of what is still to be read of the document."""
    reader = io.BufferedReader(Stream(document.stream.readinto, head=start))
    lines_before = 0
    while chunk := reader.read(PART_BYTES):
        end_of_line = reader.readline(MAX_LINE_BYTES)
        if len(end_of_line) == MAX_LINE_BYTES:
            raise InputError(f"{document.name} has a line past the limit of {MAX_LINE_BYTES >> 20} MiB. Remove it.")
        yield document.part(chunk + end_of_line, lines_before, by_line=True)
        lines_before += count_lines(chunk) + 1


def each_line(
    text: Text, options: ReadOptions, findings: TaskFindings, read: Callable[[Part], bytes]
) -> Iterator[bytes]:
    """What `read` gives for each line that is not empty. --skip-bad-lines passes over one that it cannot parse."""
    for number, line in enumerate(io.BytesIO(b"".join(text.chunks())), text.lines_before):
        if line.isspace():
            continue
        try:
            yield read(Part(text.name, text.syntax, line.rstrip(), text.place, number, by_line=True))
        except ParseError:
            if not options.skip_bad_lines:
                raise
            skip(findings, BadLine(text.name, number + 1, f"it is not valid {text.syntax.title}", window=""))


def skip(findings: TaskFindings, bad: BadLine) -> None:
    """Record a line that is passed over."""
    findings.skipped += 1
    if len(findings.bad_lines) < BAD_LINES_LISTED:
        findings.bad_lines.append(bad)
