"""Says why a line was refused, where a parser's own words would not help: it is in a kindred syntax, or looks right."""

import re
import unicodedata
from collections import deque
from collections.abc import Iterator
from typing import NamedTuple

# What is left of a line without these is its punctuation and its bare names.
_STRING_IRI_OR_COMMENT = re.compile(r""""(?:[^"\\]|\\.)*+"|'(?:[^'\\]|\\.)*+'|<(?![<=])[^<>]*+>|#.*""")
_NOTATION3 = re.compile(r"@(keywords|forAll|forSome)\b|=>|<=|(^|\s)(=\s|\?\w|has\s|is\s+\S*\s*of\b)")
_FORMULA = re.compile(r"\{(?!\|)|(?<!\|)\}")
_OLDER_RDF_STAR = re.compile(r"<<(?!\()")
_PREFIXED_NAME = re.compile(r"(?:^|[\s^])((?:[A-Za-z][\w.-]*)?:)[\w%-]")
_INVISIBLE_CATEGORIES = ("Cc", "Cf", "Zs", "Zl", "Zp")
_CHUNKS_KEPT = 3


class Diagnosis(NamedTuple):
    """A clause on what is wrong, and one on what to do."""

    cause: str
    remedy: str


def code_point(character: str) -> str:
    """Such as "U+200B (zero width space)". A control character has no name."""
    name = unicodedata.name(character, "").lower()
    return f"U+{ord(character):04X}" + (f" ({name})" if name else "")


def is_invisible(character: str) -> bool:
    """Whether a reader would miss the character, or take it for a plain space."""
    return character not in " \t\r\n" and unicodedata.category(character) in _INVISIBLE_CATEGORIES


def with_code_points(message: str) -> str:
    """A parser's message, with each invisible character that it quotes named."""
    return "".join(code_point(character) if is_invisible(character) else character for character in message)


def diagnose_turtle(line: str, *, may_have_graphs: bool) -> Diagnosis | None:
    """What is wrong with a line at which the Turtle or the JSON parser stopped, if it is one of the known faults."""
    code = _STRING_IRI_OR_COMMENT.sub(" ", line)
    if '"' in code:  # a string goes on from another line, so the code cannot be told from it
        return None
    invisible = next(filter(is_invisible, code), None)
    if invisible is not None:
        return Diagnosis(f"it has the invisible character {code_point(invisible)}", "delete that")
    if _NOTATION3.search(code) or (_FORMULA.search(code) and not may_have_graphs):
        remedy = "convert the file to Turtle with an N3 reasoner, such as cwm or EYE"
        return Diagnosis("it is Notation3, whose formulae, variables and keywords are not read", remedy)
    return None


def diagnose_line(line: str) -> Diagnosis | None:
    """The same for a line that is no statement of N-Triples or N-Quads."""
    code = _STRING_IRI_OR_COMMENT.sub(" ", line)
    if '"' in code:
        return None
    if _OLDER_RDF_STAR.search(code):
        remedy = "write each << s p o >> as a blank node that has rdf:reifies <<( s p o )>>"
        return Diagnosis("it is in the older RDF-star syntax, which is not read", remedy)
    if "<" in code:  # an IRI is not closed
        return None
    diagnosis = diagnose_turtle(line, may_have_graphs=True)
    prefixed = _PREFIXED_NAME.search(code)
    if diagnosis is None and prefixed:
        return Diagnosis(f"the prefix {prefixed[1]} is not declared", "add its @prefix line, or write the IRI in full")
    return diagnosis


class Lookback:
    """Remembers the last few chunks that a parser was given, to quote the line at which it stops."""

    def __init__(self) -> None:
        self._chunks: deque[bytes] = deque()
        self._lines_forgotten = 0

    def passing(self, chunks: Iterator[bytes]) -> Iterator[bytes]:
        """The same chunks."""
        for chunk in chunks:
            self._chunks.append(chunk)
            if len(self._chunks) > _CHUNKS_KEPT:
                self._lines_forgotten += self._chunks.popleft().count(b"\n")
            yield chunk

    def line(self, number: int) -> str:
        """The line with this number from 1, or the empty text if it is forgotten."""
        lines = b"".join(self._chunks).split(b"\n")
        position = number - 1 - self._lines_forgotten
        return lines[position].decode(errors="replace") if 0 <= position < len(lines) else ""
