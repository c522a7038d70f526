"""Reads RDF/XML. `xml.grammar` defines what a text means, for every command.

Most files use little of the syntax. A text that is plain in that way goes to pyoxigraph's parser, which gives the same
several times as fast. If that finds any fault, the text is read again by the grammar, which mends it or names it.
"""

import re
from collections.abc import Iterator
from xml.parsers import expat

from pyoxigraph import RdfFormat, parse, serialize

from ...options import SCHEME, ReadOptions
from ...scan_statistics import TaskStatistics
from ...sources.streams import read_up_to
from ..relative import base_of
from .parsing import FRAGMENT_BYTES, LARGEST_FRAGMENT_BYTES, Document, Fragment, Text, note_prefixes
from .xml.events import XmlReader
from .xml.names import RDF

_ATTRIBUTE = re.compile(rb"""\s+([\w.:-]+)\s*=\s*(?:"([^"<&\s]*)"|'([^'<&\s]*)')""")
# The start of a document that has no DOCTYPE, up to the end of the tag rdf:RDF.
_OPENING = re.compile(
    rb"(?:\s|<\?.*?\?>|<!--.*?-->)*+(?P<root><rdf:RDF(?P<attributes>(?:%s)*+)\s*>)" % _ATTRIBUTE.pattern, re.DOTALL
)
_ROOT_END = b"</rdf:RDF>"


def looks_like_rdf(head: bytes) -> bool:
    """Whether the root element is RDF's. Other XML, such as SVG, often declares the namespace too."""
    without_comments = re.sub(rb"<!--.*?-->", b"", head, flags=re.DOTALL) if b"<!--" in head else head
    root = re.search(rb"<[\w.-][^>]*>", without_comments)
    if root is None or RDF.encode() not in head:
        return False
    return bool(re.search(rb"^<([\w.-]+:)?RDF\b|[:\s]about\s*=", root[0]))


def split(document: Document, options: ReadOptions) -> Iterator[Text]:
    """Runs of the root's elements, each within a copy of the root. --strict needs all rdf:IDs together."""
    if document.is_small:
        yield document.fragment(document.stream.head)
        return
    opening = _OPENING.match(document.stream.head)
    if opening is None or options.strict or options.in_memory:
        yield document.rest()
        return
    from .xml.survey import survey  # numba is slow to import

    lead = read_up_to(document.stream, opening.end())
    pending = b""
    lines_before = 0
    while chunk := read_up_to(document.stream, FRAGMENT_BYTES):
        pending += chunk
        end = survey(pending, 0).end if len(chunk) == FRAGMENT_BYTES else 0
        if end:
            yield document.fragment(lead + pending[:end] + _ROOT_END, lines_before)
            lines_before += lead.count(b"\n") + pending.count(b"\n", 0, end) - opening["root"].count(b"\n")
            lead = opening["root"]
            pending = pending[end:]
        elif len(pending) > LARGEST_FRAGMENT_BYTES:
            yield document.rest(lead + pending, lines_before)
            return
    yield document.fragment(lead + pending, lines_before)


def read_lines(text: Text, options: ReadOptions, statistics: TaskStatistics, exact: bool) -> Iterator[bytes]:
    """The statements."""
    may_be_plain = not (options.strict or options.in_memory)
    lines = plain_lines(text, options, statistics) if isinstance(text, Fragment) and may_be_plain else None
    if lines is None:
        yield from XmlReader(text, options, statistics).lines()
    else:
        yield lines


def plain_lines(fragment: Fragment, options: ReadOptions, statistics: TaskStatistics) -> bytes | None:
    """The statements by pyoxigraph's parser, or None unless the text is plain and valid."""
    from .xml.survey import survey  # numba is slow to import

    opening = _OPENING.match(fragment.text)
    prefixes = None if opening is None else _plain_prefixes(opening["attributes"])
    if opening is None or prefixes is None or not survey(fragment.text, opening.end()).is_plain:
        return None
    xml = fragment.text[opening.start("root") :]
    if b"\r" in xml:  # XML reads every line break as a line feed, and pyoxigraph does not
        xml = xml.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    try:
        expat.ParserCreate("UTF-8").Parse(xml, True)  # pyoxigraph takes a file that is cut short for a whole one
        base = base_of(fragment.place, options.base)
        quads = parse(xml, RdfFormat.RDF_XML, base_iri=base, rename_blank_nodes=fragment.fresh_labels)
        lines = serialize(quads, format=RdfFormat.N_QUADS)
    except (expat.ExpatError, SyntaxError, MemoryError):
        return None
    note_prefixes(statistics, prefixes)
    return lines


def _plain_prefixes(root_attributes: bytes) -> dict[str, str] | None:
    """The root's namespaces by prefix, or None unless `survey` can tell RDF's own names by the prefix rdf."""
    prefixes = {}
    for written_name, double_quoted, single_quoted in _ATTRIBUTE.findall(root_attributes):
        name = written_name.decode()
        value = (double_quoted or single_quoted).decode(errors="replace")
        if name == "xmlns" or name.startswith("xmlns:"):
            prefixes[name.partition(":")[2]] = value
        elif name == "xml:lang" and re.fullmatch(r"[a-z0-9-]+", value):
            continue
        elif name != "xml:base":
            return None
        if not SCHEME.match(value) or (value == RDF) != (name == "xmlns:rdf") or value.endswith("/its"):
            return None
    return prefixes if "rdf" in prefixes else None
