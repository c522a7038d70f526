"""Reads RDF/XML."""

import re
from collections.abc import Iterator

from pyoxigraph import Quad, RdfFormat

from ...findings import TaskFindings
from ...options import ReadOptions
from .parsing import Document, parse_chunks, parser_errors
from .xml_guard import RDF_NAMESPACE, XmlGuard
from .xml_text import plain_xml


def looks_like_rdf(head: bytes) -> bool:
    """Whether the root element is RDF's. Other XML, such as SVG, often declares the namespace too."""
    without_comments = re.sub(rb"<!--.*?-->", b"", head, flags=re.DOTALL)
    root = re.search(rb"<[\w.-][^>]*>", without_comments)
    if root is None or RDF_NAMESPACE.encode() not in head:
        return False
    return bool(re.search(rb"^<([\w.-]+:)?RDF\b|:about\s*=", root[0]))


def read_quads(
    document: Document, options: ReadOptions, findings: TaskFindings, *, exact_terms: bool
) -> Iterator[Quad]:
    """The document's statements. The XML is checked on its way to the parser."""
    chunks = XmlGuard(document.name).checked(document.stream.chunks())
    if exact_terms:
        chunks = plain_xml(chunks)
    feeder = _LineFeeder()
    with parser_errors(document, lambda: feeder.line):
        lines = feeder.lines(chunks)
        yield from parse_chunks(lines, RdfFormat.RDF_XML, options.base, findings, lenient=not options.strict)


class _LineFeeder:
    """Gives the parser one line at a time and counts them, since it names no line for a breach of RDF/XML's rules."""

    def __init__(self) -> None:
        self.line = 0  # the number of the line that the parser was given last

    def lines(self, chunks: Iterator[bytes]) -> Iterator[bytes]:
        """The text in pieces, none of which goes past the end of a line."""
        line_ends = 0
        for chunk in chunks:
            for piece in chunk.splitlines(keepends=True):
                self.line = line_ends + 1
                if piece.endswith(b"\n"):
                    line_ends += 1
                yield piece
