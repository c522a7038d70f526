"""Checks an XML document before the RDF/XML parser sees it."""

import re
from collections.abc import Iterator
from xml.parsers import expat

from ....algebra.base.errors import InputError
from ...options import MAX_ENTITY_BYTES, MAX_NESTING
from ..nesting import too_deep

RDF_NAMESPACE = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
_QUOTED_OR_COMMENT = re.compile(rb"\"[^\"]*\"|'[^']*'|<!--.*?-->", re.DOTALL)
_OWL_ONTOLOGY = "http://www.w3.org/2002/07/owl# Ontology"


class XmlGuard:
    """The RDF/XML parser takes a file that is cut short for a whole one, and expands entities without bound."""

    def __init__(self, name: str) -> None:
        self._name, self._depth, self._declares_rdf = name, 0, False
        self._root_at: int | None = None
        self._entity_sizes: dict[str, int] = {}
        self._parser = expat.ParserCreate("UTF-8", " ")
        self._parser.EntityDeclHandler = self._entity
        self._parser.StartNamespaceDeclHandler = self._namespace
        self._parser.StartElementHandler = self._start
        self._parser.EndElementHandler = self._end

    def checked(self, chunks: Iterator[bytes]) -> Iterator[bytes]:
        held = []
        try:
            for number, chunk in enumerate(_with_line_feeds(chunks)):
                if number == 0:  # the text is UTF-8 by now, whatever it declares
                    chunk = re.sub(rb"\A\s*(<\?xml.*?\?>)?", _line_breaks, chunk, count=1, flags=re.DOTALL)
                self._parser.Parse(chunk, False)
                held.append(chunk)
                if self._root_at is not None:  # so every entity is checked
                    text = b"".join(held)
                    # The RDF/XML parser would take a declaration inside a comment for a real one.
                    yield _QUOTED_OR_COMMENT.sub(_uncommented, text[: self._root_at]) + text[self._root_at :]
                    self._root_at = 0
                    held.clear()
            self._parser.Parse(b"", True)
        except expat.ExpatError as error:
            cause = expat.ErrorString(error.code)
            if "amplification" in cause:
                raise self._refusal("its entities expand to over 100 times its size", "Write them out") from None
            raise InputError(
                f"{self._name}, line {error.lineno}: the XML is truncated or malformed ({cause}). "
                "Mend it, or fetch the file again; if it is in another encoding, pass --encoding."
            ) from None

    def _refusal(self, cause: str, remedy: str) -> InputError:
        return InputError(f"{self._name}, line {self._parser.CurrentLineNumber}: {cause}. {remedy}.")

    def _entity(self, entity: str, _is_parameter: bool, value: str | None, *_: str | None) -> None:
        if value is None:
            raise self._refusal(f"the entity {entity} is external, and nothing is fetched", "Write its text in place")
        used = re.findall(r"&([^;&]+);", value)
        self._entity_sizes[entity] = len(value) + sum(self._entity_sizes.get(other, 0) for other in used)
        self._entity_sizes[""] = self._entity_sizes.get("", 0) + self._entity_sizes[entity]
        if self._entity_sizes[""] > MAX_ENTITY_BYTES:
            raise self._refusal(f"its entities expand past the limit of {MAX_ENTITY_BYTES >> 20} MiB", "Write them out")

    def _namespace(self, _prefix: str | None, namespace: str | None) -> None:
        self._declares_rdf |= namespace == RDF_NAMESPACE

    def _start(self, element: str, attributes: dict[str, str]) -> None:
        if attributes.get(f"{RDF_NAMESPACE} parseType", "Literal") not in (
            "Literal",
            "Resource",
            "Collection",
            "Triple",
        ):
            raise self._refusal("it has an unknown rdf:parseType", "Write Literal, Resource or Collection")
        if self._depth == 0:
            self._root_at = self._parser.CurrentByteIndex
            if element == _OWL_ONTOLOGY and f"{RDF_NAMESPACE} about" not in attributes:
                raise self._refusal("it is OWL/XML, which is not RDF/XML", "Save the ontology as RDF/XML or Turtle")
            if not self._declares_rdf:
                raise self._refusal(f"it is XML (<{element.split()[-1]}>), but not RDF/XML", "Convert it to RDF first")
        self._depth += 1
        if self._depth > MAX_NESTING:
            raise too_deep(self._name, self._parser.CurrentLineNumber)

    def _end(self, _element: str) -> None:
        self._depth -= 1


def _with_line_feeds(chunks: Iterator[bytes]) -> Iterator[bytes]:
    """XML reads every line break as a line feed, and the RDF/XML parser does not."""
    after_return = False
    for chunk in chunks:
        text = chunk.removeprefix(b"\n") if after_return else chunk
        after_return = chunk.endswith(b"\r") if chunk else after_return
        if text:
            yield text.replace(b"\r\n", b"\n").replace(b"\r", b"\n")


def _uncommented(match: re.Match[bytes]) -> bytes:
    return _line_breaks(match) if match[0].startswith(b"<") else match[0]


def _line_breaks(match: re.Match[bytes]) -> bytes:
    return b"\n" * match[0].count(b"\n")
