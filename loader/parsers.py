"""Reads Turtle, TriG, RDF/XML and JSON-LD with pyoxigraph, and writes their statements as lines for the scanner."""

import json
import re
from collections.abc import Iterator, Mapping
from typing import Any

from pyoxigraph import BlankNode, Literal, NamedNode, Quad, RdfFormat, Triple, parse

from ..algebra.errors import InputError
from .brackets import well_bracketed
from .careful import escaped, plain_label
from .documents import Document
from .findings import Findings, ParseError
from .options import FORMATS, JSON_LD, RDF_XML, SCHEME, TURTLE, ReadOptions
from .streams import Stream
from .syntax import extension
from .xml_guard import XmlGuard


def statements(document: Document, options: ReadOptions, findings: Findings) -> Iterator[bytes]:
    """Chunks of canonical lines. Objects are left out unless the kind of set depends on them."""
    lines: list[bytes] = []
    predicates: dict[NamedNode, bytes] = {}
    subject, spelled = None, b""
    unmapped, objects = set[str](), options.kind.needs_objects
    for quad in quads(document, options, findings.prefixes):
        predicate = quad.predicate
        if predicate not in predicates:
            # Parsed leniently, a JSON key that no context defines comes as a relative IRI. It states nothing.
            if document.syntax == JSON_LD and not SCHEME.match(predicate.value):
                unmapped.add(predicate.value)
                continue
            predicates[predicate] = b"<%s>" % escaped(predicate.value).encode()
        if quad.subject != subject:
            subject = quad.subject
            spelled = _spelled(subject)
        lines.append(b"%s%s%s .\n" % (spelled, predicates[predicate], _spelled(quad.object) if objects else b"<>"))
        if len(lines) == 10_000:
            yield b"".join(lines)
            lines.clear()
    yield b"".join(lines)
    if unmapped:
        keys = ", ".join(sorted(unmapped)[:10])
        findings.warnings.append(f"{document.name}: no context defines these keys, so they are not properties: {keys}.")


def _spelled(term: NamedNode | BlankNode | Literal | Triple) -> bytes:
    if isinstance(term, NamedNode):
        return b"<%s>" % escaped(term.value).encode()
    if isinstance(term, BlankNode):
        return b"_:" + plain_label(term.value.encode())
    return (f"<<( {term} )>>" if isinstance(term, Triple) else str(term)).encode()


def quads(document: Document, options: ReadOptions, prefixes: dict[str, str]) -> Iterator[Quad]:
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
        syntax, chunks = RdfFormat.RDF_XML, counted(XmlGuard(name).checked(chunks))
    elif document.syntax == JSON_LD:
        syntax, chunks = RdfFormat.JSON_LD, _noting_contexts(well_bracketed(chunks, name), contexts)
        if options.contexts:
            chunks = iter([_with_contexts(b"".join(chunks), options.contexts, name)])
    else:
        stated = options.format or extension(name)
        only_turtle = options.strict and FORMATS.get(stated) == TURTLE and stated != "trig"
        syntax, chunks = RdfFormat.TURTLE if only_turtle else RdfFormat.TRIG, well_bracketed(chunks, name)
    try:
        parser = parse(Stream.of_chunks(chunks), syntax, base_iri=options.base, lenient=not options.strict)  # type: ignore[arg-type]
        yield from parser
        prefixes |= parser.prefixes
    except SyntaxError as error:
        if "remote contexts" in error.msg:
            raise _remote_context(name, contexts[0] if contexts else "a URL") from None
        line = error.lineno or line
        cause = re.sub(r"^Parser error .*?: ", "", error.msg).rstrip(".")
        raise ParseError(
            f"{name}{f', line {line}' if line else ''}: it is not valid {document.syntax} ({cause}). "
            "Mend it, or fetch it again if it is cut short; if it is in another syntax, pass --format."
        ) from None
    except MemoryError:
        raise InputError(
            f"{name} has a term over the parser's limit of 16 MiB, or a string that is never closed. "
            "Convert it to N-Triples, or mend the string."
        ) from None


def _remote_context(name: str, url: str) -> InputError:
    return InputError(
        f"{name} needs the JSON-LD context at {url}, and nothing is fetched because a file says so. "
        "Download the context and pass --context FILE."
    )


def _noting_contexts(chunks: Iterator[bytes], found: list[str]) -> Iterator[bytes]:
    last = b""
    for chunk in chunks:
        if not found and (match := re.search(rb'"@(?:context|import)"\s*:[\s\[]*"([^"]*)"', last[-1024:] + chunk)):
            found.append(match[1].decode(errors="replace"))
        yield (last := chunk)


def _with_contexts(text: bytes, contexts: Mapping[str, Any], name: str) -> bytes:
    """The document with the given contexts written in place of their URLs."""

    def context(value: Any, within: tuple[str, ...]) -> list[Any]:
        if isinstance(value, list):
            return [part for item in value for part in context(item, within)]
        if isinstance(value, dict) and isinstance(value.get("@import"), str):
            own = {key: item for key, item in value.items() if key != "@import"}
            return context([value["@import"], own], within)
        if not isinstance(value, str):
            return [inlined(value, within)]
        given = contexts.get(value, contexts.get(""))
        if given is None or value in within:
            raise _remote_context(name, value)
        return context(given, (*within, value))

    def inlined(value: Any, within: tuple[str, ...] = ()) -> Any:
        if isinstance(value, list):
            return [inlined(item, within) for item in value]
        if isinstance(value, dict):
            return {k: context(v, within) if k == "@context" else inlined(v, within) for k, v in value.items()}
        return value

    try:
        document = json.loads(text)
    except ValueError as error:
        raise ParseError(f"{name}: it is not valid JSON ({error}). Mend it, or fetch it again.") from None
    if "" in contexts:
        for node in document if isinstance(document, list) else [document]:
            node.setdefault("@context", contexts[""]) if isinstance(node, dict) else None
    return json.dumps(inlined(document)).encode()
