"""Writes an XML document out again with its text in one piece, for the readers that keep literals.

The RDF/XML parser drops the spaces around a CDATA section, refuses text that a comment or such a section splits, and
keeps the line breaks in an attribute, which XML reads as spaces.
"""

from collections.abc import Iterator
from xml.parsers import expat
from xml.sax.saxutils import escape, quoteattr


def plain_xml(chunks: Iterator[bytes]) -> Iterator[bytes]:
    """The document has passed `XmlGuard`. An element stays on its line, so that errors name the right one."""
    parser, out, line = expat.ParserCreate("UTF-8"), list[str](), 1
    has_outside_entities = False

    def start(name: str, attributes: dict[str, str]) -> None:
        nonlocal line
        own, breaks = (
            "".join(f" {key}={quoteattr(value)}" for key, value in attributes.items()),
            parser.CurrentLineNumber - line,
        )
        out.append(f"<{name}{own}{chr(10) * breaks}>")
        line += max(breaks, 0)

    def text(data: str) -> None:
        nonlocal line
        out.append(escape(data, {"\r": "&#13;"}))
        line += data.count("\n")

    def not_standalone() -> int:
        nonlocal has_outside_entities
        has_outside_entities = True
        return 1

    parser.buffer_text, parser.NotStandaloneHandler = True, not_standalone
    parser.StartElementHandler, parser.CharacterDataHandler = start, text
    parser.EndElementHandler = lambda name: out.append(f"</{name}>")
    for chunk in chunks:  # the first has all that comes before the root
        parser.Parse(chunk, False)
        if has_outside_entities:  # expat would leave one that it does not know out, without a word
            yield chunk
            yield from chunks
            return
        yield "".join(out).encode()
        out.clear()
    parser.Parse(b"", True)
    yield "".join(out).encode()
