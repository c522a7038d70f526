"""Writes an XML document out again with its text in one piece, for the readers that keep literals.

The RDF/XML parser drops the spaces around a CDATA section, refuses text that a comment or such a section splits, and
keeps the line breaks in an attribute, which XML reads as spaces.
"""

from collections.abc import Iterator
from xml.parsers import expat
from xml.sax.saxutils import escape, quoteattr


def plain_xml(chunks: Iterator[bytes]) -> Iterator[bytes]:
    """A document that has passed `XmlGuard`, written out with no comments, CDATA sections or entities of its own.

    An element stays on its line, so that errors name the right one.
    """
    rewriter = _Rewriter()
    for chunk in chunks:  # the first has all that comes before the root
        rewritten = rewriter.feed(chunk)
        if rewriter.has_outside_entities:  # expat would leave one that it does not know out, without a word
            yield chunk
            yield from chunks
            return
        yield rewritten
    yield rewriter.feed(b"", is_last=True)


class _Rewriter:
    """Writes out the elements and the text that expat reports."""

    def __init__(self) -> None:
        self.has_outside_entities = False
        self._output: list[str] = []
        self._output_line = 1
        self._parser = expat.ParserCreate("UTF-8")
        self._parser.buffer_text = True
        self._parser.NotStandaloneHandler = self._on_not_standalone
        self._parser.StartElementHandler = self._on_element_start
        self._parser.EndElementHandler = self._on_element_end
        self._parser.CharacterDataHandler = self._on_text

    def feed(self, chunk: bytes, *, is_last: bool = False) -> bytes:
        """Parse the next chunk, and return what was written for it."""
        self._parser.Parse(chunk, is_last)
        rewritten = "".join(self._output).encode()
        self._output.clear()
        return rewritten

    def _on_element_start(self, name: str, attributes: dict[str, str]) -> None:
        written_attributes = "".join(f" {key}={quoteattr(value)}" for key, value in attributes.items())
        lines_behind = max(self._parser.CurrentLineNumber - self._output_line, 0)
        line_breaks = "\n" * lines_behind  # inside the tag, where they add nothing to a literal
        self._output.append(f"<{name}{written_attributes}{line_breaks}>")
        self._output_line += lines_behind

    def _on_element_end(self, name: str) -> None:
        self._output.append(f"</{name}>")

    def _on_text(self, text: str) -> None:
        self._output.append(escape(text, {"\r": "&#13;"}))
        self._output_line += text.count("\n")

    def _on_not_standalone(self) -> int:
        self.has_outside_entities = True
        return 1  # tells expat to go on
