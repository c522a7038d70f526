"""Reads Turtle and TriG."""

import re
from collections import deque
from collections.abc import Iterator
from itertools import islice

from pyoxigraph import RdfFormat, parse, serialize

from ...options import ReadOptions
from ...scan_statistics import TaskStatistics
from ...sources.streams import Stream, count_lines, read_up_to
from ...syntaxes import FORMATS, TURTLE, extension
from ..diagnosis import Diagnosis, Lookback, diagnose_turtle
from ..language_case import LanguageCase
from ..nesting import NestingCheck
from ..relative import base_of
from .parsing import FRAGMENT_BYTES, LARGEST_FRAGMENT_BYTES, Document, Fragment, Text, note_prefixes, parser_errors
from .spelling import escaped_lines, iri_term

_QUADS_PER_CHUNK = 2000
# In lower-case text, these match every directive, and little else. Each starts with a word, which makes it quick.
_DIRECTIVES = (re.compile(rb"prefix\s*(#|[^\s:<]*:\s*[<#])"), re.compile(rb"base\s*[<#]"))


def looks_like_rdf(head: bytes) -> bool:
    """Whether the text is not a SPARQL query, which starts with prefixes too."""
    return not re.search(rb"(?im)^\s*(select|construct|ask|describe|insert|delete)\s", head)


def split(document: Document, options: ReadOptions) -> Iterator[Text]:
    """Runs of whole statements. Each is led, on its first line, by the directives that are in force."""
    if document.is_small or options.in_memory:
        yield document.fragment(document.stream.readall())
        return
    nesting = NestingCheck(document.name)
    directives = b""
    pending = b""
    lines_before = 0
    while chunk := read_up_to(document.stream, FRAGMENT_BYTES):
        nesting.check(chunk)
        if not nesting.statements_end:
            pending += chunk
            if len(pending) > LARGEST_FRAGMENT_BYTES:  # as within one graph of TriG
                yield document.rest(directives + pending, lines_before)
                return
            continue
        statements = pending + chunk[: nesting.statements_end]
        pending = chunk[nesting.statements_end :]
        yield document.fragment(directives + statements, lines_before)
        lines_before += count_lines(statements)
        lowered = statements.lower()
        if any(directive.search(lowered) for directive in _DIRECTIVES):
            try:
                directives = _directives_after(directives + statements, base_of(document.place, options.base))
            except (SyntaxError, MemoryError):  # reading the fragment will say what is wrong
                continue
    yield document.fragment(directives + pending, lines_before)


def _directives_after(text: bytes, base: str) -> bytes:
    """One line that sets the base and the prefixes as they are at the end of this text."""
    parser = parse(text, RdfFormat.TRIG, base_iri=base, lenient=True)
    deque(parser, maxlen=0)
    prefixes = "".join(f"@prefix {prefix}: {iri_term(iri)} . " for prefix, iri in parser.prefixes.items())
    return f"@base {iri_term(parser.base_iri or base)} . {prefixes}".encode()


def read_lines(text: Text, options: ReadOptions, statistics: TaskStatistics, exact: bool) -> Iterator[bytes]:
    """The statements. Named graphs are accepted, unless --strict holds it to plain Turtle."""
    stated_format = options.format or extension(text.name)
    only_turtle = options.strict and FORMATS.get(stated_format) == TURTLE and stated_format != "trig"
    nesting = NestingCheck(text.name, text.lines_before, whole=options.in_memory)
    lookback = Lookback()
    language_case = LanguageCase(options.strict)
    chunks = lookback.passing(map(nesting.check, text.chunks()))

    def diagnose(line: int) -> Diagnosis | None:
        return diagnose_turtle(lookback.line(line), may_have_graphs=stated_format not in ("n3", "ttl"))

    if exact:
        chunks = language_case.marked(chunks)
    with parser_errors(text, diagnose):
        parser = parse(
            b"".join(chunks) if isinstance(text, Fragment) else Stream.of_chunks(chunks),  # type: ignore[arg-type]
            RdfFormat.TURTLE if only_turtle else RdfFormat.TRIG,
            base_iri=base_of(text.place, options.base),
            rename_blank_nodes=text.fresh_labels,
            lenient=not options.strict,
        )
        # A fragment is checked whole by now. Of a stream, only what has been parsed is.
        batches = [parser] if isinstance(text, Fragment) else iter(lambda: list(islice(parser, _QUADS_PER_CHUNK)), [])
        for quads in batches:
            if nesting.has_escaped_iri:
                lines = escaped_lines(quads, text.name, statistics.warnings)
            else:
                lines = serialize(quads, format=RdfFormat.N_QUADS) or b""
            yield language_case.restored(lines) if exact else lines
    restored = {prefix: language_case.restored(iri.encode()).decode() for prefix, iri in parser.prefixes.items()}
    note_prefixes(statistics, restored)
