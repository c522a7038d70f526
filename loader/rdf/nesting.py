"""Checks Turtle or JSON before the parser sees it.

Deep nesting would overflow the parser's stack. And when lenient, it lets a string or an IRI run on past a line
break, so that a line that is cut short would swallow the next.
"""

from collections.abc import Iterator

import numpy as np

from ...algebra.base.arrays import Array
from ...algebra.base.errors import InputError
from ...algebra.base.jit import kernel
from ..findings import ParseError
from ..options import MAX_NESTING
from ..sources.byte_ops import BACKSLASH, CR, HASH, LESS, LF, MORE, QUOTE

_APOSTROPHE = ord("'")
_OPENERS, _CLOSERS = tuple(b"[({"), tuple(b"])}")
_CODE, _COMMENT, _AFTER_LESS, _AFTER_MORE, _IRI, _OPENING, _STRING, _LONG_STRING = range(8)


def too_deep(name: str, line: int) -> InputError:
    return InputError(
        f"{name}, line {line}: it is nested more than {MAX_NESTING} deep, which is the limit. Flatten it to N-Triples."
    )


@kernel
def _track_depth(text: Array, state: Array) -> bool:
    """Follow the brackets of Turtle or JSON, outside strings, IRIs and comments. False at the first fault."""
    mode, depth, line, quote, quotes, escaping = state
    sound = True
    for byte in text:
        if mode == _OPENING:
            if byte == quote:
                quotes += 1
                mode, quotes = (_LONG_STRING, 0) if quotes == 3 else (mode, quotes)
                continue
            mode, quotes = _STRING if quotes == 1 else _CODE, 0
        elif mode == _AFTER_LESS:
            mode = _CODE if byte == LESS else _IRI
            depth += byte == LESS
            if byte == LESS:
                continue
        elif mode == _AFTER_MORE:
            mode = _CODE
            if byte == MORE:
                depth -= 1
                continue
        if (mode in (_IRI, _STRING) and byte in (LF, CR)) or (mode == _IRI and byte == LESS):
            sound = False
            break
        line += byte == LF
        if escaping or (byte == BACKSLASH and mode != _COMMENT):
            escaping, quotes = 1 - escaping, 0
        elif mode == _COMMENT:
            mode = _CODE if byte in (LF, CR) else mode
        elif mode == _IRI:
            mode = _CODE if byte == MORE else mode
        elif mode != _CODE:
            quotes = quotes + 1 if byte == quote else 0
            mode = _CODE if quotes == (1 if mode == _STRING else 3) else mode
        elif byte in (QUOTE, _APOSTROPHE):
            mode, quote, quotes = _OPENING, byte, 1
        else:
            mode = _COMMENT if byte == HASH else _AFTER_LESS if byte == LESS else _AFTER_MORE if byte == MORE else mode
            depth += (byte in _OPENERS) - (byte in _CLOSERS)
        if depth > MAX_NESTING:
            break
    state[0], state[1], state[2], state[3], state[4], state[5] = mode, depth, line, quote, quotes, escaping
    return bool(sound and depth <= MAX_NESTING)


def well_bracketed(chunks: Iterator[bytes], name: str) -> Iterator[bytes]:
    state = np.array([_CODE, 0, 1, 0, 0, 0])
    for chunk in chunks:
        if not _track_depth(np.frombuffer(chunk, np.uint8), state):
            if state[1] > MAX_NESTING:
                raise too_deep(name, state[2])
            raise ParseError(
                f"{name}, line {state[2]}: {'an IRI' if state[0] == _IRI else 'a string'} is not closed. "
                "Mend it, or fetch the file again."
            )
        yield chunk
