"""Checks Turtle or JSON before the parser sees it.

Deep nesting would overflow the parser's stack. And when lenient, it lets a string or an IRI run on past a line
break, so that a line that is cut short would swallow the next. The check also finds where Turtle can be cut up.
"""

import re
from itertools import accumulate
from typing import TYPE_CHECKING

from ...base.errors import InputError
from ..options import MAX_NESTING
from ..scan_statistics import ParseError

if TYPE_CHECKING:
    from .nesting_kernel import Machine

# A string that is closed, an IRI without escapes, a comment, or an escape in a name.
_PLAIN_TOKEN = re.compile(
    rb"""<[^<>\\\r\n]*+>|#[^\r\n]*+|\\."""
    rb'''|"""(?:[^"\\]++|\\.|"(?!""))*+"""|"(?!"")(?:[^"\\\r\n]++|\\[^\r\n])*+"'''
    rb"""|'''(?:[^'\\]++|\\.|'(?!''))*+'''|'(?!'')(?:[^'\\\r\n]++|\\[^\r\n])*+'|(["'<>]).*""",
    re.DOTALL,
)
_STEP_OF_BRACKET = dict.fromkeys(b"[({", 1) | dict.fromkeys(b"])}", -1)
_NO_BRACKETS = bytes(set(range(256)) - _STEP_OF_BRACKET.keys())


class NestingCheck:
    """The check of one text. Messages call that by its `name`, and count `lines_before` it.

    A text that is `whole`, and so comes as one chunk, is spared the compiled machine if it is plainly sound.
    """

    def __init__(self, name: str, lines_before: int = 0, *, whole: bool = False) -> None:
        self.statements_end = 0  # in the last chunk, the position after the last line that ends a statement of Turtle
        self.has_escaped_iri = False  # whether an IRI has had a backslash so far
        self._name = name
        self._lines_before = lines_before
        self._is_whole = whole
        self._machine: Machine | None = None

    def check(self, chunk: bytes) -> bytes:
        """Return the next chunk, or raise at too deep a nesting, or at an unclosed string or IRI."""
        if self._is_whole and _is_plainly_sound(chunk):
            return chunk
        from .nesting_kernel import Machine  # numba is slow to import

        machine = self._machine = self._machine or Machine(self._lines_before)
        if not machine.run(chunk):
            if machine.depth > MAX_NESTING:
                raise too_deep(self._name, machine.line)
            unclosed = "an IRI" if machine.is_in_iri else "a string"
            where = f"{self._name}, line {machine.line}"
            raise ParseError(f"{where}: {unclosed} is not closed. Mend it, or fetch the file again.")
        self.statements_end = machine.statements_end
        self.has_escaped_iri = machine.has_escaped_iri
        return chunk


def _is_plainly_sound(text: bytes) -> bool:
    """Whether every quote and angle bracket belongs to a plain token, and the other brackets are not too deep."""
    pieces = _PLAIN_TOKEN.split(text)
    if any(pieces[1::2]):  # the pattern's group has a character that starts no plain token
        return False
    brackets = b"".join(pieces[::2]).translate(None, _NO_BRACKETS)
    return max(accumulate(map(_STEP_OF_BRACKET.__getitem__, brackets)), default=0) <= MAX_NESTING


def too_deep(name: str, line: int) -> InputError:
    """The error for a document whose brackets or elements are nested past the limit."""
    return InputError(
        f"{name}, line {line}: it is nested more than {MAX_NESTING} deep, which is the limit. Flatten it to N-Triples."
    )
