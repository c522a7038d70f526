"""Finds the labels of a few properties in RDF files."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress

from pyoxigraph import Literal, NamedNode, Quad, RdfFormat, parse

from ...algebra.base.errors import InputError
from ...algebra.base.property_names import PREFIXES
from ..findings import TaskFindings
from ..options import ReadOptions
from ..rdf.readers.parsing import Document, reader_of
from ..sources.blocks import LineTooLong, blocks
from ..sources.paths import File
from ..syntaxes import LINES
from .documents import Opener

LONGEST_LABEL = 60
_LABELLING = [
    PREFIXES["rdfs"] + "label",
    PREFIXES["skos"] + "prefLabel",
    *(PREFIXES[s] + "name" for s in ("schema", "schema-http")),
]


def read_labels(files: Sequence[File], properties: Sequence[str], options: ReadOptions) -> dict[str, str]:
    """English labels come first, then those with no language."""
    described = defaultdict(list)
    for iri in properties:
        described[iri].append(iri)
        # Wikibase labels the entity P569, and not the predicates that are made from it.
        if match := re.fullmatch(r"(.*/)prop/(?:[\w-]+/)*(P[0-9]+)", iri):
            described[f"{match[1]}entity/{match[2]}"].append(iri)
    best: dict[str, tuple[object, ...]] = {}
    for file in files if properties else ():
        with Opener(options).open(file) as documents:
            for quad in (quad for document in documents for quad in _about(document, list(described), options)):
                subject, label = quad.subject, quad.object
                if isinstance(subject, NamedNode) and isinstance(label, Literal) and quad.predicate.value in _LABELLING:
                    language = label.language or ""
                    rank = (
                        language != "en",
                        not language.startswith("en"),
                        language,
                        _LABELLING.index(quad.predicate.value),
                    )
                    for iri in described.get(subject.value, ()):
                        best[iri] = min(best.get(iri, (*rank, label.value)), (*rank, label.value))
    return {iri: " ".join(str(found[-1]).split())[:LONGEST_LABEL] for iri, found in best.items()}


def _about(document: Document, subjects: list[str], options: ReadOptions) -> Iterator[Quad]:
    """At least the statements about these subjects."""
    if document.syntax != LINES:
        yield from reader_of(document.syntax).read_quads(document, options, TaskFindings(), exact_terms=False)
        return
    starts = sorted({re.escape(iri.rstrip("0123456789")) for iri in subjects})
    labelling = "|".join(map(re.escape, _LABELLING))
    line = re.compile(rf'<(?:{"|".join(starts)})[0-9]*>[ \t]*<(?:{labelling})>[ \t]*"[^\r\n]*'.encode())
    try:
        for block in blocks(document.stream, 1 << 22):
            for match in line.finditer(block.text[: block.size].data):
                with suppress(SyntaxError, MemoryError):  # a label that cannot be read is only not shown
                    yield from parse(match[0], RdfFormat.N_QUADS, lenient=True)
    except LineTooLong:
        raise InputError(f"{document.name} has a line past the limit. Give a file of labels without it.") from None
