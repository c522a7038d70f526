"""Reads Turtle, TriG, RDF/XML and JSON-LD with pyoxigraph, and writes their statements as lines for the scanner."""

import re
from collections.abc import Iterator

from pyoxigraph import BlankNode, DefaultGraph, Literal, NamedNode, Quad, RdfFormat, Triple, parse

from ...algebra.base.errors import InputError
from ..findings import ParseError, TaskFindings
from ..options import FORMATS, JSON_LD, RDF_XML, TURTLE, ReadOptions
from ..scan.documents import Document
from ..sources.streams import Stream
from .detection import extension
from .language_case import LanguageCase
from .nesting import well_bracketed
from .ntriples import escaped, plain_label
from .readers.json_ld import as_specified, noting_contexts, remote_context, with_contexts
from .readers.xml_guard import XmlGuard
from .readers.xml_text import plain_xml
from .terms import string_term


def statements(document: Document, options: ReadOptions, findings: TaskFindings, *, whole: bool) -> Iterator[bytes]:
    """Chunks of canonical lines. Unless they are to be `whole`, they have only what the kind of set depends on."""
    if not whole or document.syntax == JSON_LD:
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
    objects, parsed = options.kind.needs_objects, quads(document, options, findings.prefixes, whole=whole)
    if document.syntax == JSON_LD:
        parsed = as_specified(parsed, document.name, options.strict, findings.warnings)
    for quad in parsed:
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


def quads(document: Document, options: ReadOptions, prefixes: dict[str, str], *, whole: bool = False) -> Iterator[Quad]:
    """Once they are all read, `prefixes` has gained those that the document declares."""
    name, chunks = document.name, document.stream.chunks()
    line, contexts = 0, list[str]()

    def counted(chunks: Iterator[bytes]) -> Iterator[bytes]:
        """Hands over a line at a time, since the parser gives no place for a fault in RDF/XML's own rules."""
        nonlocal line
        ends = 0
        for chunk in chunks:
            for piece in chunk.splitlines(keepends=True):
                line, ends = ends + 1, ends + piece.endswith(b"\n")
                yield piece

    if document.syntax == RDF_XML:
        chunks = XmlGuard(name).checked(chunks)
        syntax, chunks = RdfFormat.RDF_XML, counted(plain_xml(chunks) if whole else chunks)
    elif document.syntax == JSON_LD:
        syntax, chunks = RdfFormat.JSON_LD, noting_contexts(well_bracketed(chunks, name), contexts)
        if options.contexts:
            chunks = iter([with_contexts(b"".join(chunks), options.contexts, name)])
    else:
        stated = options.format or extension(name)
        only_turtle = options.strict and FORMATS.get(stated) == TURTLE and stated != "trig"
        syntax, chunks = RdfFormat.TURTLE if only_turtle else RdfFormat.TRIG, well_bracketed(chunks, name)
    # Left to validate JSON-LD itself, the parser drops what is invalid without a word.
    lenient = not options.strict or document.syntax == JSON_LD
    try:
        parser = parse(Stream.of_chunks(chunks), syntax, base_iri=options.base, lenient=lenient)  # type: ignore[arg-type]
        yield from parser
        prefixes |= parser.prefixes
    except SyntaxError as error:
        if "remote contexts" in error.msg:
            raise remote_context(name, contexts[0] if contexts else "a URL") from None
        line = error.lineno or line
        cause = re.sub(r"^Parser error .*?: ", "", error.msg).rstrip(".")
        other = "encoding, pass --encoding" if "UTF-8" in cause else "syntax, pass --format"
        raise ParseError(
            f"{name}{f', line {line}' if line else ''}: it is not valid {document.syntax} ({cause}). "
            f"Mend it, or fetch it again if it is cut short; if it is in another {other}."
        ) from None
    except MemoryError:
        raise InputError(
            f"{name} has a term over the parser's limit of 16 MiB, or a string that is never closed. "
            "Convert it to N-Triples, or mend the string."
        ) from None
