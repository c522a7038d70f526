"""Reads Turtle and TriG."""

import re
from collections.abc import Iterator

from pyoxigraph import Quad, RdfFormat

from ...findings import TaskFindings
from ...options import ReadOptions
from ...syntaxes import FORMATS, TURTLE, extension
from ..nesting import checked_nesting
from .parsing import Document, parse_chunks, parser_errors


def looks_like_rdf(head: bytes) -> bool:
    """Whether the text is not a SPARQL query, which starts with prefixes too."""
    return not re.search(rb"(?im)^\s*(select|construct|ask|describe|insert|delete)\s", head)


def read_quads(
    document: Document, options: ReadOptions, findings: TaskFindings, *, exact_terms: bool
) -> Iterator[Quad]:
    """The document's statements. Named graphs are accepted, unless --strict holds it to plain Turtle."""
    stated_format = options.format or extension(document.name)
    only_turtle = options.strict and FORMATS.get(stated_format) == TURTLE and stated_format != "trig"
    rdf_format = RdfFormat.TURTLE if only_turtle else RdfFormat.TRIG
    chunks = checked_nesting(document.stream.chunks(), document.name)
    with parser_errors(document):
        yield from parse_chunks(chunks, rdf_format, options.base, findings, lenient=not options.strict)
