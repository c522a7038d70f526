"""Finds the labels of a few properties in RDF files.

In: files, and the IRIs of properties. Out: the best label of each property that has one.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

from pyoxigraph import Literal, NamedNode, Quad, RdfFormat, parse

from ...base.errors import InputError
from ...base.wording.short_names import PREFIXES
from ..options import ReadOptions
from ..rdf.parsers import lines_of, texts_of
from ..rdf.readers.parsing import Document
from ..rdf.terms import language_of, string_value
from ..scan_statistics import TaskStatistics
from ..sources.blocks import LineTooLong, blocks
from ..sources.paths import File
from ..sources.streams import Stream
from ..statements import Graph
from ..syntaxes import LINES
from .documents import Opener

LONGEST_LABEL = 60
_BLOCK_BYTES = 4 << 20
_LABEL_PREDICATES = [  # the best first
    PREFIXES["rdfs"] + "label",
    PREFIXES["skos"] + "prefLabel",
    PREFIXES["schema"] + "name",
    PREFIXES["schema-http"] + "name",
]


class _Label(NamedTuple):
    """The fields are in such an order that the best label sorts first."""

    not_plain_english: bool
    not_any_english: bool
    language: str
    predicate_rank: int
    text: str


def read_labels(files: Sequence[File], properties: Sequence[str], options: ReadOptions) -> dict[str, str]:
    """The label of each property that has one, on one line. English labels come first, then those with no language."""
    if not properties:
        return {}
    properties_of = _properties_by_labelled_iri(properties)

    def labels() -> Iterator[tuple[str, _Label]]:
        for file in files:
            with Opener(options).open(file) as documents:
                for document in documents:
                    yield from _labels_in(document, list(properties_of), options)

    return _best(labels(), properties_of)


def labels_in_graph(graph: Graph, properties: Sequence[str]) -> dict[str, str]:
    """`read_labels`, of statements that are in memory."""
    properties_of = _properties_by_labelled_iri(properties)
    labels = (
        (subject, _label_of(predicate, language_of(value) or "", string_value(value)))
        for subject in properties_of.keys() & graph.keys()
        for predicate in _LABEL_PREDICATES
        for value in graph[subject].get(predicate, ())
        if value.startswith('"')
    )
    return _best(labels, properties_of)


def labelled_iris(properties: Sequence[str]) -> list[str]:
    """The subjects whose labels would serve for these properties."""
    return list(_properties_by_labelled_iri(properties))


def _label_of(predicate: str, language: str, text: str) -> _Label:
    return _Label(language != "en", not language.startswith("en"), language, _LABEL_PREDICATES.index(predicate), text)


def _best(labels: Iterable[tuple[str, _Label]], properties_of: Mapping[str, list[str]]) -> dict[str, str]:
    best: dict[str, _Label] = {}
    for subject, label in labels:
        for iri in properties_of.get(subject, ()):
            best[iri] = min(best.get(iri, label), label)
    return {iri: " ".join(label.text.split())[:LONGEST_LABEL] for iri, label in best.items()}


def _properties_by_labelled_iri(properties: Sequence[str]) -> dict[str, list[str]]:
    """For each IRI whose label would serve, the properties that it would name."""
    properties_of = defaultdict(list)
    for iri in properties:
        properties_of[iri].append(iri)
        # Wikibase labels the entity P569, and not the predicates that are made from it.
        if match := re.fullmatch(r"(?P<site>.*/)prop/(?:[\w-]+/)*(?P<id>P[0-9]+)", iri):
            properties_of[f"{match['site']}entity/{match['id']}"].append(iri)
    return properties_of


def _labels_in(document: Document, subjects: list[str], options: ReadOptions) -> Iterator[tuple[str, _Label]]:
    """IRIs with their labels: those of these subjects, and perhaps others."""
    stream = document.stream
    if document.syntax != LINES:
        statistics = TaskStatistics()
        texts = texts_of(document, options, statistics)
        stream = Stream.of_chunks(chunk for text in texts for chunk in lines_of(text, options, statistics, exact=True))
    for quad in _search_lines(document._replace(stream=stream), subjects):
        subject = quad.subject
        literal = quad.object
        if (
            isinstance(subject, NamedNode)
            and isinstance(literal, Literal)
            and quad.predicate.value in _LABEL_PREDICATES
        ):
            yield subject.value, _label_of(quad.predicate.value, literal.language or "", literal.value)


def _search_lines(document: Document, subjects: list[str]) -> Iterator[Quad]:
    """Parse only the lines that may label these subjects."""
    # Opaque IRIs differ in their last digits, so a few stems cover them all and keep the pattern short.
    stems = "|".join(sorted({re.escape(iri.rstrip("0123456789")) for iri in subjects}))
    predicates = "|".join(map(re.escape, _LABEL_PREDICATES))
    label_line = re.compile(rf'<(?:{stems})[0-9]*>[ \t]*<(?:{predicates})>[ \t]*"[^\r\n]*'.encode())
    try:
        for block in blocks(document.stream, _BLOCK_BYTES):
            for match in label_line.finditer(block.text[: block.size].data):
                with suppress(SyntaxError, MemoryError):  # a label that cannot be read is only not shown
                    yield from parse(match[0], RdfFormat.N_QUADS, lenient=True)
    except LineTooLong:
        raise InputError(f"{document.name} has a line past the limit. Give a file of labels without it.") from None
