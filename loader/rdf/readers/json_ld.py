"""Reads JSON-LD, also with a document to a line. Contexts come from local files, and undefined keys get a warning."""

import json
import re
from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any

from pyoxigraph import NamedNode, Quad, RdfFormat, parse

from ....base.errors import InputError
from ...options import SCHEME, ReadOptions
from ...scan_statistics import ParseError, TaskStatistics
from ..nesting import NestingCheck
from ..relative import base_of, relative_again
from .json_lines import each_line, first_lines, line_fragments
from .parsing import Document, Fragment, Text, note_prefixes, parser_errors
from .spelling import escaped_lines

_CONTEXT_URL = re.compile(rb'"@(?:context|import)"\s*:[\s\[]*"([^"]*)"')
_UNDEFINED_KEYS_LISTED = 10
_DEFAULT_CONTEXT = ""  # the key in `ReadOptions.contexts` of the context that serves for any URL, and for none


def looks_like_rdf(head: bytes) -> bool:
    """Whether the JSON has any of JSON-LD's main keywords."""
    return bool(re.search(rb'"@(context|id|graph)"', head))


def split(document: Document, options: ReadOptions) -> Iterator[Text]:
    """Runs of lines if each is a document, and otherwise all of it, since a context may come last."""
    start, lines = first_lines(document.stream, 2)
    # Within one document, a comma would stand between such lines.
    if len(lines) == 2 and lines[0].endswith((b"}", b"]")) and lines[1].startswith((b"{", b"[")):
        yield from line_fragments(document, start)
    else:
        yield document.fragment(start + document.stream.readall())


def read_lines(text: Text, options: ReadOptions, statistics: TaskStatistics, exact: bool) -> Iterator[bytes]:
    """The statements. No context is fetched: one from the web is refused, unless it was given as a file."""
    assert isinstance(text, Fragment)
    undefined_keys: set[str] = set()
    fresh_labels = text.fresh_labels or (text.by_line and not options.shared_blank_nodes)
    read = partial(_read_document, options, statistics, undefined_keys, fresh_labels)
    yield from each_line(text, options, statistics, read) if text.by_line else [read(text)]
    if undefined_keys:
        listed = ", ".join(sorted(undefined_keys)[:_UNDEFINED_KEYS_LISTED])
        statistics.warnings.append(
            f"{text.name}: no context defines these keys, so they are left out with all under them: {listed}."
        )


def _read_document(
    options: ReadOptions, statistics: TaskStatistics, undefined_keys: set[str], fresh_labels: bool, fragment: Fragment
) -> bytes:
    """One document's lines. Its undefined keys are added to `undefined_keys`.

    Left to validate, the parser drops what is invalid without a word. When lenient, it gives an undefined key as a
    relative IRI, with all that stands under it. So a document with such keys is read again, with them defined as null.
    """
    source = NestingCheck(fragment.name, fragment.lines_before, whole=options.in_memory).check(fragment.text)
    if options.contexts:
        source = _ContextInliner(options.contexts, fragment.name).rewrite(_loaded(source, fragment))

    def lines_and_undefined_keys(json_text: bytes, *, lenient: bool = True) -> tuple[bytes, set[str]]:
        keys: set[str] = set()

        def defined(quad: Quad) -> bool:
            if not SCHEME.match(quad.predicate.value):
                keys.add(quad.predicate.value)
            return not keys

        base = base_of(fragment.place, options.base)
        parser = parse(json_text, RdfFormat.JSON_LD, base_iri=base, rename_blank_nodes=fresh_labels, lenient=lenient)
        quads = filter(defined, parser)
        checked = _with_valid_iris(quads, fragment) if options.strict else quads
        lines = escaped_lines(checked, fragment.name, statistics.warnings)
        note_prefixes(statistics, parser.prefixes)
        return lines, keys

    with parser_errors(fragment, lambda line: None):
        try:
            lines, keys = lines_and_undefined_keys(source)
        except SyntaxError as error:
            if "remote contexts" not in error.msg:
                raise
            url = _CONTEXT_URL.search(source)
            raise _missing_context(fragment.name, url[1].decode(errors="replace") if url else "a URL") from None
        undefined_keys |= keys
        # A null would also hide the key where a @vocab defines it, and cannot be given to a key with a slash.
        if keys and b'"@vocab"' not in source and all(re.fullmatch(r"[^/:@]+", key) for key in keys):
            lines, keys = lines_and_undefined_keys(_with_null_keys(_loaded(source, fragment), keys))
        if keys:
            lines, _ = lines_and_undefined_keys(source, lenient=False)
            statistics.warnings.append(
                f"{fragment.name} has undefined keys, so any invalid IRIs in it are left out too."
            )
    return lines


def _loaded(source: bytes, fragment: Fragment) -> Any:
    try:
        return json.loads(source)
    except ValueError as error:
        line = fragment.lines_before + getattr(error, "lineno", 1)
        cause = getattr(error, "msg", error)
        raise ParseError(f"{fragment.name}, line {line}: it is not valid JSON ({cause}). Mend it.") from None


def _top_level_nodes(document: Any) -> list[dict[str, Any]]:
    return [node for node in (document if isinstance(document, list) else [document]) if isinstance(node, dict)]


def _with_null_keys(document: Any, keys: set[str]) -> bytes:
    """The document with a first context that maps these keys to nothing. Its own contexts may still define them."""
    for node in _top_level_nodes(document):
        own = node.get("@context", [])
        node["@context"] = [dict.fromkeys(keys), *(own if isinstance(own, list) else [own])]
    return json.dumps(document).encode()


def _with_valid_iris(quads: Iterator[Quad], fragment: Fragment) -> Iterator[Quad]:
    """The same quads. It raises at the first IRI that is not valid."""
    for quad in quads:
        for term in quad:
            if isinstance(term, NamedNode):
                try:
                    NamedNode(term.value)  # the constructor validates, which the lenient parser did not
                except ValueError as error:
                    iri = relative_again(str(term).encode()).decode()
                    raise ParseError(f"{fragment.name}: {iri} is not a valid IRI ({error}). Mend it.") from None
        yield quad


def _missing_context(name: str, url: str) -> InputError:
    return InputError(
        f"{name} needs the JSON-LD context at {url}, and nothing is fetched because a file says so. "
        "Download the context and pass --context FILE."
    )


class _ContextInliner:
    """Writes the contexts that the user gave in place of their URLs.

    `open_urls` are those of the contexts that are being written out around a value. To meet one again is a cycle.
    """

    def __init__(self, contexts: Mapping[str, Any], name: str) -> None:
        self._contexts = contexts
        self._name = name

    def rewrite(self, document: Any) -> bytes:
        """The document with its contexts inlined. A top-level node that has none gets the default one, if given."""
        if _DEFAULT_CONTEXT in self._contexts:
            for node in _top_level_nodes(document):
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
