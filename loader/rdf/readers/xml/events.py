"""Reads XML with expat, within the limits on entities and depth, and tells a `Grammar` what it meets."""

import re
from collections.abc import Iterator
from xml.parsers import expat

from .....base.errors import InputError
from ....options import MAX_ENTITY_BYTES, ReadOptions
from ....scan_statistics import TaskStatistics
from ...diagnosis import code_point, is_invisible
from ..parsing import Text
from .grammar import Grammar
from .names import SEPARATOR

XML_DECLARATION = re.compile(rb"\A\s*(<\?xml\s.*?\?>)?", re.DOTALL)
# The text is UTF-8 by now, whatever it declared. Unless it stands alone, expat drops an unknown entity without a word.
_OWN_DECLARATION = b'<?xml version="1.0" standalone="yes"?>'
_FED_BYTES = 1 << 16
_LONGEST_CHARACTER = 4


class XmlReader:
    """Reads one text of RDF/XML."""

    def __init__(self, text: Text, options: ReadOptions, statistics: TaskStatistics) -> None:
        self._text = text
        self._entity_sizes: dict[str, int] = {}  # once expanded
        self._total_entity_size = 0
        self._parser = parser = expat.ParserCreate("UTF-8", SEPARATOR)
        self._grammar = grammar = Grammar(
            text, options, statistics, lambda: text.lines_before + parser.CurrentLineNumber
        )
        parser.namespace_prefixes = True
        parser.buffer_text = True
        parser.EntityDeclHandler = self._on_entity
        parser.StartNamespaceDeclHandler = grammar.on_namespace
        parser.StartElementHandler = grammar.on_start
        parser.EndElementHandler = grammar.on_end
        parser.CharacterDataHandler = grammar.on_text
        parser.CommentHandler = grammar.on_comment
        parser.ProcessingInstructionHandler = grammar.on_instruction

    def lines(self) -> Iterator[bytes]:
        """The statements, as chunks of N-Triples."""
        fed = 0
        piece = b""
        try:
            for piece in self._pieces():
                fed += len(piece)
                self._parser.Parse(piece, False)
                yield self._grammar.take_lines()
            self._parser.Parse(b"", True)
        except expat.ExpatError as error:
            position = self._parser.ErrorByteIndex - (fed - len(piece))
            raise self._malformed(error, piece[position:] if position >= 0 else b"") from None
        yield self._grammar.take_lines()

    def _pieces(self) -> Iterator[bytes]:
        """The text under our own declaration. Lines keep their numbers."""
        for number, chunk in enumerate(filter(None, self._text.chunks())):
            if number == 0:
                chunk = XML_DECLARATION.sub(lambda old: _OWN_DECLARATION + b"\n" * old[0].count(b"\n"), chunk, count=1)
            for start in range(0, len(chunk), _FED_BYTES):
                yield chunk[start : start + _FED_BYTES]

    def _malformed(self, error: expat.ExpatError, from_fault_on: bytes) -> InputError:
        cause = expat.ErrorString(error.code)
        if "amplification" in cause:
            return self._grammar.refusal("its entities expand to over 100 times its size", "Write them out")
        where = f"{self._text.name}, line {self._text.lines_before + error.lineno}"
        character = from_fault_on[:_LONGEST_CHARACTER].decode(errors="replace")[:1]
        if character and is_invisible(character):
            return InputError(f"{where}: XML does not allow the invisible {code_point(character)} here. Delete it.")
        return InputError(
            f"{where}: the XML is truncated or malformed ({cause}). "
            "Mend it, or fetch the file again; if it is in another encoding, pass --encoding."
        )

    def _on_entity(self, entity: str, _is_parameter: bool, value: str | None, *_: str | None) -> None:
        refusal = self._grammar.refusal
        if value is None:
            raise refusal(f"the entity {entity} is external, and nothing is fetched", "Write its text in place")
        references = re.findall(r"&([^;&]+);", value)
        size = len(value) + sum(self._entity_sizes.get(reference, 0) for reference in references)
        self._entity_sizes[entity] = size
        self._total_entity_size += size
        if self._total_entity_size > MAX_ENTITY_BYTES:
            raise refusal(f"its entities expand past the limit of {MAX_ENTITY_BYTES >> 20} MiB", "Write them out")
