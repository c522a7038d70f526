"""Writes the statements that a syntax's reader gives as plain lines for the scanner."""

from collections.abc import Iterator

from pyoxigraph import BlankNode, DefaultGraph, Literal, NamedNode, Quad, Triple

from ..findings import TaskFindings
from ..options import ReadOptions
from ..sources.streams import Stream
from .language_case import LanguageCase
from .ntriples import escaped, plain_label
from .readers.parsing import Document, reader_of
from .terms import string_term


def statements(document: Document, options: ReadOptions, findings: TaskFindings, *, whole: bool) -> Iterator[bytes]:
    """Chunks of canonical lines. Unless they are to be `whole`, they have only what the kind of set depends on."""
    if not whole or not document.syntax.lowers_tags:
        yield from _lines(document, options, findings, whole)
        return
    case = LanguageCase(options.strict)
    marked = document._replace(stream=Stream.of_chunks(case.marked(document.stream.chunks())))
    yield from map(case.restored, _lines(marked, options, findings, whole))
    findings.prefixes = {prefix: case.restored(iri.encode()).decode() for prefix, iri in findings.prefixes.items()}


def _lines(document: Document, options: ReadOptions, findings: TaskFindings, whole: bool) -> Iterator[bytes]:
    lines: list[bytes] = []
    predicates: dict[NamedNode, bytes] = {}
    subject, spelled = None, b""
    objects = options.kind.needs_objects
    for quad in reader_of(document.syntax).read_quads(document, options, findings, exact_terms=whole):
        predicate = quad.predicate
        if predicate not in predicates:
            predicates[predicate] = b"<%s>" % escaped(predicate.value).encode()
        if quad.subject != subject:
            subject = quad.subject
            spelled = _spelled(subject)
        rest = _whole(quad) if whole else _spelled(quad.object) if objects else b"<>"
        lines.append(b"%s%s%s .\n" % (spelled, predicates[predicate], rest))
        if len(lines) == 10_000:
            yield b"".join(lines)
            lines.clear()
    yield b"".join(lines)


def _spelled(term: NamedNode | BlankNode | Literal | Triple) -> bytes:
    if isinstance(term, NamedNode):
        return b"<%s>" % escaped(term.value).encode()
    if isinstance(term, BlankNode):
        return b"_:" + plain_label(term.value.encode())
    return (f"<<( {term} )>>" if isinstance(term, Triple) else str(term)).encode()


def _whole(quad: Quad) -> bytes:
    """The object and the graph."""

    def term(one: NamedNode | BlankNode | Literal | Triple) -> bytes:
        if isinstance(one, Triple):
            return b"<<( %s )>>" % b" ".join(map(term, one))
        if not isinstance(one, Literal):
            return _spelled(one)
        if one.language == "":  # from xml:lang="", which says that there is none
            return string_term(one.value).encode()
        text = str(one)
        if one.language is not None or text.endswith('"'):
            return text.encode()
        return b"%s^^%s" % (string_term(one.value).encode(), _spelled(one.datatype))

    graph = quad.graph_name
    return term(quad.object) if isinstance(graph, DefaultGraph) else b"%s %s" % (term(quad.object), _spelled(graph))
