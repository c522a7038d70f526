"""From a document in any syntax to lines for the scanner, by way of its reader."""

import re
from collections.abc import Iterator, Sequence

from ..options import ReadOptions
from ..scan_statistics import TaskStatistics
from .readers.parsing import Document, Fragment, Text, reader_of
from .relative import relative_again

# A reference to the document itself or to a fragment of it, in Turtle, RDF/XML or JSON-LD.
_OWN_REFERENCE = re.compile(rb"""<(#[^<>\s]*)?>|about=["'][#"']|:ID=|"@id"\s*:\s*"[#"]""")


def texts_of(document: Document, options: ReadOptions, statistics: TaskStatistics) -> Iterator[Text]:
    """The document cut into texts. A small one's blank nodes get fresh labels, so that its lines can join others'."""
    shares_base = document.place and options.base is not None and not options.base.endswith("/")
    if shares_base and _OWN_REFERENCE.search(document.stream.head):
        statistics.warnings.append(
            "--base is the address of every file, so a relative IRI such as <#this> is the same in all of them. "
            "To keep those apart, end it with a slash, or leave it out."
        )
    fresh_labels = document.is_small and not options.shared_blank_nodes
    for text in reader_of(document.syntax).split(document, options):
        yield text._replace(fresh_labels=fresh_labels)


def lines_of(text: Text, options: ReadOptions, statistics: TaskStatistics, *, exact: bool) -> Iterator[bytes]:
    """A text's statements as chunks of N-Quads. `Reader.read_lines` explains `exact`."""
    return map(relative_again, reader_of(text.syntax).read_lines(text, options, statistics, exact))


def read_fragments(fragments: Sequence[Fragment], options: ReadOptions, exact: bool) -> tuple[bytes, TaskStatistics]:
    """All the lines of these fragments, and what else was found in them."""
    statistics = TaskStatistics()
    chunks = [chunk for fragment in fragments for chunk in lines_of(fragment, options, statistics, exact=exact)]
    return b"".join(chunks), statistics
