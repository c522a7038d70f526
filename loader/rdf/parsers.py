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

_Term = NamedNode | BlankNode | Literal | Triple
_LINES_PER_CHUNK = 10_000


def statements(
    document: Document, options: ReadOptions, findings: TaskFindings, *, exact_terms: bool
) -> Iterator[bytes]:
    """The document's statements as chunks of lines for the scanner.

    With `exact_terms`, a line has every term, with language tags as the document spells them. Otherwise it has only
    the terms that the kind of set and the profile depend on.
    """
    if not exact_terms or not document.syntax.lowers_tags:
        yield from _chunks_of_lines(document, options, findings, exact_terms)
        return
    language_case = LanguageCase(options.strict)
    marked_stream = Stream.of_chunks(language_case.marked(document.stream.chunks()))
    marked_document = document._replace(stream=marked_stream)
    yield from map(language_case.restored, _chunks_of_lines(marked_document, options, findings, exact_terms))
    findings.prefixes = {
        prefix: language_case.restored(iri.encode()).decode() for prefix, iri in findings.prefixes.items()
    }


def _chunks_of_lines(
    document: Document, options: ReadOptions, findings: TaskFindings, exact_terms: bool
) -> Iterator[bytes]:
    needs_objects = options.needs_objects
    exact_literals = exact_terms or options.profile  # the profile tells values apart by their text
    lines: list[bytes] = []
    # Predicates are few, and a subject's statements tend to come together, so neither is spelled anew for each line.
    spelled_predicates: dict[NamedNode, bytes] = {}
    subject = None
    spelled_subject = b""
    for quad in reader_of(document.syntax).read_quads(document, options, findings, exact_terms=exact_literals):
        predicate = quad.predicate
        if predicate not in spelled_predicates:
            spelled_predicates[predicate] = _spelled(predicate)
        if quad.subject != subject:
            subject = quad.subject
            spelled_subject = _spelled(subject)
        if exact_terms:
            rest = _object_and_graph(quad)
        elif exact_literals and isinstance(quad.object, Literal):
            rest = _spelled_object(quad.object)
        elif needs_objects:
            rest = _spelled(quad.object)
        else:
            rest = b"<>"
        lines.append(b"%s%s%s .\n" % (spelled_subject, spelled_predicates[predicate], rest))
        if len(lines) == _LINES_PER_CHUNK:
            yield b"".join(lines)
            lines.clear()
    yield b"".join(lines)


def _spelled(term: _Term) -> bytes:
    """A node as it is stored, or a literal or a triple term as pyoxigraph writes it."""
    if isinstance(term, NamedNode):
        return b"<%s>" % escaped(term.value).encode()
    if isinstance(term, BlankNode):
        return b"_:" + plain_label(term.value.encode())
    if isinstance(term, Triple):
        return f"<<( {term} )>>".encode()
    return str(term).encode()


def _object_and_graph(quad: Quad) -> bytes:
    graph = quad.graph_name
    if isinstance(graph, DefaultGraph):
        return _spelled_object(quad.object)
    return b"%s %s" % (_spelled_object(quad.object), _spelled(graph))


def _spelled_object(term: _Term) -> bytes:
    """Like `_spelled`, but datatypes and the nodes inside a triple term are spelled as they are stored too."""
    if isinstance(term, Triple):
        return b"<<( %s )>>" % b" ".join(map(_spelled_object, term))
    if not isinstance(term, Literal):
        return _spelled(term)
    if term.language == "":  # from xml:lang="", which says that there is none
        return string_term(term.value).encode()
    text = str(term)
    if term.language is not None or text.endswith('"'):  # so it has no datatype written out
        return text.encode()
    return b"%s^^%s" % (string_term(term.value).encode(), _spelled(term.datatype))
