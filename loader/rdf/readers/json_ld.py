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
from ..nesting import checked_nesting
from .parsing import Document, parse_chunks, parser_errors

_CONTEXT_URL = re.compile(rb'"@(?:context|import)"\s*:[\s\[]*"([^"]*)"')
_OVERLAP_BYTES = 1024  # of the chunk before, so that a URL is seen where a chunk's end cuts it
_UNDEFINED_KEYS_LISTED = 10
_DEFAULT_CONTEXT = ""  # the key in `ReadOptions.contexts` of the context that serves for any URL, and for none


def looks_like_rdf(head: bytes) -> bool:
    """Whether the JSON has any of JSON-LD's main keywords."""
    return bool(re.search(rb'"@(context|id|graph)"', head))


def read_quads(
    document: Document, options: ReadOptions, findings: TaskFindings, *, exact_terms: bool
) -> Iterator[Quad]:
    """The document's statements. No context is fetched: one from the web is refused, unless it was given as a file."""
    context_urls: list[str] = []
    chunks = checked_nesting(document.stream.chunks(), document.name)
    chunks = _noting_first_context_url(chunks, context_urls)
    if options.contexts:
        inliner = _ContextInliner(options.contexts, document.name)
        chunks = iter([inliner.rewrite(b"".join(chunks))])
    # Left to validate JSON-LD itself, the parser drops what is invalid without a word.
    quads = parse_chunks(chunks, RdfFormat.JSON_LD, options.base, findings, lenient=True)
    with parser_errors(document):
        try:
            yield from _without_undefined_keys(quads, document.name, options.strict, findings.warnings)
        except SyntaxError as error:
            if "remote contexts" in error.msg:
                url = context_urls[0] if context_urls else "a URL"
                raise _missing_context(document.name, url) from None
            raise


def _without_undefined_keys(quads: Iterator[Quad], name: str, strict: bool, warnings: list[str]) -> Iterator[Quad]:
    """The quads without those of undefined keys and of the blank nodes under them, which state nothing in JSON-LD.

    The lenient parser gives such a key as a relative IRI. The statements of blank nodes come last, since only then is
    it known which of them are under one.
    """
    undefined_keys: set[str] = set()
    nodes_to_drop: list[BlankNode] = []
    quads_of_blank_node: dict[BlankNode, list[Quad]] = defaultdict(list)
    for quad in quads:
        if not SCHEME.match(quad.predicate.value):
            undefined_keys.add(quad.predicate.value)
            if isinstance(quad.object, BlankNode):
                nodes_to_drop.append(quad.object)
            continue
        if strict:
            _check_iris(quad, name)
        if isinstance(quad.subject, BlankNode):
            quads_of_blank_node[quad.subject].append(quad)
        else:
            yield quad
    while nodes_to_drop:
        dropped_quads = quads_of_blank_node.pop(nodes_to_drop.pop(), [])
        nodes_to_drop += [quad.object for quad in dropped_quads if isinstance(quad.object, BlankNode)]
    for kept_quads in quads_of_blank_node.values():
        yield from kept_quads
    if undefined_keys:
        listed = ", ".join(sorted(undefined_keys)[:_UNDEFINED_KEYS_LISTED])
        warnings.append(
            f"{name}: no context defines these keys, so they are not properties: {listed}. "
            "Nodes under them count only if they have an IRI."
        )


def _check_iris(quad: Quad, name: str) -> None:
    for term in quad:
        if isinstance(term, NamedNode):
            try:
                NamedNode(term.value)  # the constructor validates, which the lenient parser did not
            except ValueError as error:
                raise ParseError(f"{name}: {term} is not a valid IRI ({error}). Mend it, or pass --base.") from None


def _missing_context(name: str, url: str) -> InputError:
    return InputError(
        f"{name} needs the JSON-LD context at {url}, and nothing is fetched because a file says so. "
        "Download the context and pass --context FILE."
    )


def _noting_first_context_url(chunks: Iterator[bytes], urls: list[str]) -> Iterator[bytes]:
    """The same chunks. The first URL of a context that they name is added to `urls`, for an error to quote."""
    previous_chunk = b""
    for chunk in chunks:
        if not urls:
            match = _CONTEXT_URL.search(previous_chunk[-_OVERLAP_BYTES:] + chunk)
            if match:
                urls.append(match[1].decode(errors="replace"))
        previous_chunk = chunk
        yield chunk


class _ContextInliner:
    """Writes the contexts that the user gave in place of their URLs.

    `open_urls` are those of the contexts that are being written out around a value. To meet one again is a cycle.
    """

    def __init__(self, contexts: Mapping[str, Any], name: str) -> None:
        self._contexts = contexts
        self._name = name

    def rewrite(self, text: bytes) -> bytes:
        """The document with its contexts inlined. A top-level node that has none gets the default one, if given."""
        try:
            document = json.loads(text)
        except ValueError as error:
            raise ParseError(f"{self._name}: it is not valid JSON ({error}). Mend it, or fetch it again.") from None
        if _DEFAULT_CONTEXT in self._contexts:
            top_level = document if isinstance(document, list) else [document]
            for node in top_level:
                if isinstance(node, dict):
                    node.setdefault("@context", self._contexts[_DEFAULT_CONTEXT])
        return json.dumps(self._inlined(document, open_urls=())).encode()

    def _inlined(self, value: Any, open_urls: tuple[str, ...]) -> Any:
        """A copy of any JSON value, with each "@context" in it written out."""
        if isinstance(value, list):
            return [self._inlined(item, open_urls) for item in value]
        if not isinstance(value, dict):
            return value
        copy = {}
        for key, item in value.items():
            if key == "@context":
                copy[key] = self._written_out(item, open_urls)
            else:
                copy[key] = self._inlined(item, open_urls)
        return copy

    def _written_out(self, context: Any, open_urls: tuple[str, ...]) -> list[Any]:
        """The value of a "@context" key, as a flat list of contexts with no URL among them."""
        if isinstance(context, list):
            return [part for item in context for part in self._written_out(item, open_urls)]
        if isinstance(context, dict) and isinstance(context.get("@import"), str):
            definitions = {key: item for key, item in context.items() if key != "@import"}
            return self._written_out([context["@import"], definitions], open_urls)
        if not isinstance(context, str):
            return [self._inlined(context, open_urls)]
        url = context
        given_context = self._contexts.get(url, self._contexts.get(_DEFAULT_CONTEXT))
        if given_context is None or url in open_urls:
            raise _missing_context(self._name, url)
        return self._written_out(given_context, (*open_urls, url))
