"""Reads JSON-LD, with contexts from local files, and warns of keys that no context defines."""

import json
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any

from pyoxigraph import BlankNode, NamedNode, Quad, RdfFormat

from ....algebra.base.errors import InputError
from ...findings import ParseError, TaskFindings
from ...options import SCHEME, ReadOptions
from ..nesting import well_bracketed
from .parsing import Document, parse_chunks, parser_errors


def looks_like_rdf(head: bytes) -> bool:
    """False for JSON with none of JSON-LD's keywords."""
    return bool(re.search(rb'"@(context|id|graph)"', head))


def read_quads(
    document: Document, options: ReadOptions, findings: TaskFindings, *, exact_terms: bool
) -> Iterator[Quad]:
    """No context is fetched. A document that needs one from the web is refused, unless it was given as a file."""
    context_urls: list[str] = []
    chunks = noting_contexts(well_bracketed(document.stream.chunks(), document.name), context_urls)
    if options.contexts:
        chunks = iter([with_contexts(b"".join(chunks), options.contexts, document.name)])
    # Left to validate JSON-LD itself, the parser drops what is invalid without a word.
    quads = parse_chunks(chunks, RdfFormat.JSON_LD, options.base, findings, lenient=True)
    with parser_errors(document):
        try:
            yield from as_specified(quads, document.name, options.strict, findings.warnings)
        except SyntaxError as error:
            if "remote contexts" in error.msg:
                raise remote_context(document.name, context_urls[0] if context_urls else "a URL") from None
            raise


def as_specified(quads: Iterator[Quad], name: str, strict: bool, warnings: list[str]) -> Iterator[Quad]:
    """The lenient parser gives an undefined key as a relative IRI. It and the blank nodes under it state nothing."""
    undefined, dropped, of_blanks = set[str](), list[BlankNode](), defaultdict[BlankNode, list[Quad]](list)
    for quad in quads:
        if not SCHEME.match(quad.predicate.value):
            undefined.add(quad.predicate.value)
            dropped += [quad.object] if isinstance(quad.object, BlankNode) else []
            continue
        for term in quad if strict else ():
            try:
                NamedNode(term.value) if isinstance(term, NamedNode) else None
            except ValueError as error:
                raise ParseError(f"{name}: {term} is not a valid IRI ({error}). Mend it, or pass --base.") from None
        if isinstance(quad.subject, BlankNode):
            of_blanks[quad.subject].append(quad)
        else:
            yield quad
    while dropped:
        beneath = of_blanks.pop(dropped.pop(), [])
        dropped += [quad.object for quad in beneath if isinstance(quad.object, BlankNode)]
    yield from (quad for own in of_blanks.values() for quad in own)
    if undefined:
        warnings.append(
            f"{name}: no context defines these keys, so they are not properties: {', '.join(sorted(undefined)[:10])}. "
            "Nodes under them count only if they have an IRI."
        )


def remote_context(name: str, url: str) -> InputError:
    return InputError(
        f"{name} needs the JSON-LD context at {url}, and nothing is fetched because a file says so. "
        "Download the context and pass --context FILE."
    )


def noting_contexts(chunks: Iterator[bytes], found: list[str]) -> Iterator[bytes]:
    last = b""
    for chunk in chunks:
        if not found and (match := re.search(rb'"@(?:context|import)"\s*:[\s\[]*"([^"]*)"', last[-1024:] + chunk)):
            found.append(match[1].decode(errors="replace"))
        yield (last := chunk)


def with_contexts(text: bytes, contexts: Mapping[str, Any], name: str) -> bytes:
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
            raise remote_context(name, value)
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
