"""Checks an XML document before the RDF/XML parser sees it.

That parser takes a file that is cut short for a whole one, and expands entities without bound.
"""

import re
from collections.abc import Iterator
from xml.parsers import expat

from ....algebra.base.errors import InputError
from ...options import MAX_ENTITY_BYTES, MAX_NESTING
from ..nesting import too_deep

RDF_NAMESPACE = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
# expat is told to give a name as its namespace, a space, and its local part.
_RDF_ABOUT = f"{RDF_NAMESPACE} about"
_RDF_PARSE_TYPE = f"{RDF_NAMESPACE} parseType"
_OWL_ONTOLOGY = "http://www.w3.org/2002/07/owl# Ontology"
_PARSE_TYPES = ("Literal", "Resource", "Collection", "Triple")
_XML_DECLARATION = re.compile(rb"\A\s*(<\?xml.*?\?>)?", re.DOTALL)
_QUOTED_OR_COMMENT = re.compile(rb"\"[^\"]*\"|'[^']*'|<!--.*?-->", re.DOTALL)


class XmlGuard:
    """Reads one document with expat, and refuses it if it is malformed, not RDF/XML, or past a limit."""

    def __init__(self, name: str) -> None:
        self._name = name
        self._depth = 0
        self._declares_rdf = False
        self._prolog_bytes: int | None = None  # how many before the root are still to be passed on; None until it comes
        self._entity_sizes: dict[str, int] = {}  # once expanded
        self._total_entity_size = 0
        self._parser = expat.ParserCreate("UTF-8", " ")
        self._parser.EntityDeclHandler = self._on_entity
        self._parser.StartNamespaceDeclHandler = self._on_namespace
        self._parser.StartElementHandler = self._on_element_start
        self._parser.EndElementHandler = self._on_element_end

    def checked(self, chunks: Iterator[bytes]) -> Iterator[bytes]:
        """The document's text, as far as it is checked. The first chunk has all that comes before the root element."""
        pending = []
        try:
            for number, chunk in enumerate(_with_line_feeds(chunks)):
                if number == 0:  # the text is UTF-8 here, whatever it declares
                    chunk = _XML_DECLARATION.sub(_only_line_breaks, chunk, count=1)
                self._parser.Parse(chunk, False)
                pending.append(chunk)
                if self._prolog_bytes is not None:  # the root has begun, so every entity is checked
                    yield _without_prolog_comments(b"".join(pending), self._prolog_bytes)
                    self._prolog_bytes = 0
                    pending.clear()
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

    def _on_entity(self, entity: str, _is_parameter: bool, value: str | None, *_: str | None) -> None:
        if value is None:
            raise self._refusal(f"the entity {entity} is external, and nothing is fetched", "Write its text in place")
        references = re.findall(r"&([^;&]+);", value)
        size = len(value) + sum(self._entity_sizes.get(reference, 0) for reference in references)
        self._entity_sizes[entity] = size
        self._total_entity_size += size
        if self._total_entity_size > MAX_ENTITY_BYTES:
            raise self._refusal(f"its entities expand past the limit of {MAX_ENTITY_BYTES >> 20} MiB", "Write them out")

    def _on_namespace(self, _prefix: str | None, namespace: str | None) -> None:
        if namespace == RDF_NAMESPACE:
            self._declares_rdf = True

    def _on_element_start(self, element: str, attributes: dict[str, str]) -> None:
        if attributes.get(_RDF_PARSE_TYPE, "Literal") not in _PARSE_TYPES:
            raise self._refusal("it has an unknown rdf:parseType", "Write Literal, Resource or Collection")
        if self._depth == 0:
            self._prolog_bytes = self._parser.CurrentByteIndex
            self._check_root(element, attributes)
        self._depth += 1
        if self._depth > MAX_NESTING:
            raise too_deep(self._name, self._parser.CurrentLineNumber)

    def _on_element_end(self, _element: str) -> None:
        self._depth -= 1

    def _check_root(self, element: str, attributes: dict[str, str]) -> None:
        if element == _OWL_ONTOLOGY and _RDF_ABOUT not in attributes:
            raise self._refusal("it is OWL/XML, which is not RDF/XML", "Save the ontology as RDF/XML or Turtle")
        if not self._declares_rdf:
            local_name = element.split()[-1]
            raise self._refusal(f"it is XML (<{local_name}>), but not RDF/XML", "Convert it to RDF first")


def _with_line_feeds(chunks: Iterator[bytes]) -> Iterator[bytes]:
    """The text with every line break as a line feed. XML reads them so, and the RDF/XML parser does not."""
    after_return = False
    for chunk in chunks:
        if not chunk:
            continue
        text = chunk.removeprefix(b"\n") if after_return else chunk
        after_return = chunk.endswith(b"\r")
        if text:
            yield text.replace(b"\r\n", b"\n").replace(b"\r", b"\n")


def _without_prolog_comments(text: bytes, prolog_bytes: int) -> bytes:
    """The text without comments before its root: the RDF/XML parser would take a declaration in one for a real one."""
    prolog = _QUOTED_OR_COMMENT.sub(_blanked_if_comment, text[:prolog_bytes])
    return prolog + text[prolog_bytes:]


def _blanked_if_comment(match: re.Match[bytes]) -> bytes:
    return _only_line_breaks(match) if match[0].startswith(b"<") else match[0]


def _only_line_breaks(match: re.Match[bytes]) -> bytes:
    """What takes the place of text that is removed, so that later lines keep their numbers."""
    return b"\n" * match[0].count(b"\n")
