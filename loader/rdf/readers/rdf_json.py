"""Reads RDF/JSON: an object of subjects, each an object of properties, each a list of values."""

import json
import secrets
from collections.abc import Iterator
from typing import Any

from ...options import SCHEME, ReadOptions, is_iri
from ...scan_statistics import ParseError, TaskStatistics
from ..nesting import NestingCheck
from ..ntriples import resolved
from ..relative import base_of
from .parsing import Document, Text
from .spelling import blank_term, iri_term, literal_term


class _Pairs(list[tuple[str, Any]]):
    """A JSON object. Unlike a dict, it keeps both values of a key that stands twice."""


def looks_like_rdf(head: bytes) -> bool:
    """True, since no other JSON opens as this does."""
    return True


def split(document: Document, options: ReadOptions) -> Iterator[Text]:
    """All of it."""
    yield document.fragment(document.stream.readall())


def read_lines(text: Text, options: ReadOptions, statistics: TaskStatistics, exact: bool) -> Iterator[bytes]:
    """The statements. Anything that has not the form of RDF/JSON is refused."""
    try:
        nesting = NestingCheck(text.name, whole=options.in_memory)
        graph = json.loads(nesting.check(b"".join(text.chunks())), object_pairs_hook=_Pairs)
    except ValueError as error:
        raise ParseError(f"{text.name}: it is not valid JSON ({error}). Mend it, or fetch it again.") from None
    terms = _Terms(text, options, statistics.warnings)
    for subject, properties in terms.pairs(graph, "the document"):
        lines = []
        for predicate, values in terms.pairs(properties, subject):
            if type(values) is not list:
                raise terms.refusal(f"the values of {predicate} are no list")
            start = f"{terms.node(subject)} {terms.iri(predicate)}"
            lines += [f"{start} {terms.value(dict(terms.pairs(value, predicate)), predicate)} .\n" for value in values]
        yield "".join(lines).encode()


class _Terms:
    """Spells the terms of one document."""

    def __init__(self, text: Text, options: ReadOptions, warnings: list[str]) -> None:
        self._name = text.name
        self._base = base_of(text.place, options.base)
        self._strict = options.strict
        self._label_start = secrets.token_hex(8) if text.fresh_labels else ""
        self._warnings = warnings

    def refusal(self, cause: str) -> ParseError:
        return ParseError(f"{self._name}: it is not valid RDF/JSON ({cause}). Mend it, or pass another --format.")

    def pairs(self, value: object, under: str) -> _Pairs:
        if not isinstance(value, _Pairs):
            raise self.refusal(f"an object was expected in {under}")
        return value

    def iri(self, iri: str) -> str:
        return iri_term(self._absolute(iri))

    def node(self, name: str) -> str:
        return blank_term(self._label_start + name[2:]) if name.startswith("_:") else self.iri(name)

    def value(self, fields: dict[str, Any], predicate: str) -> str:
        kind = fields.get("type")
        value = fields.get("value")
        language = fields.get("lang")
        datatype = fields.get("datatype")
        has_texts = isinstance(value, str) and isinstance(language or "", str) and isinstance(datatype or "", str)
        if not has_texts or kind not in ("uri", "bnode", "literal"):
            raise self.refusal(f"a value of {predicate} lacks its text, or its type of uri, bnode or literal")
        assert isinstance(value, str)
        if kind == "literal":
            return literal_term(
                value, language, self._absolute(datatype) if datatype else None, self._name, self._warnings
            )
        return self.iri(value) if kind == "uri" else self.node("_:" + value.removeprefix("_:"))

    def _absolute(self, iri: str) -> str:
        absolute = iri if SCHEME.match(iri) else resolved(iri, self._base)
        if self._strict and not is_iri(absolute):
            raise self.refusal(f"{iri!r} is not a valid IRI")
        return absolute
