"""The compiled check of `nesting`.

The check is a state machine over bytes. A byte that this table does not list leaves the mode as it is.

    mode            byte                  next mode
    --------------  --------------------  ------------------------------------
    CODE            [ ( {                 CODE, one level deeper
                    ] ) }                 CODE, one level up
                    " or '                OPENING_QUOTES
                    <                     AFTER_LESS
                    >                     AFTER_MORE
                    #                     COMMENT
    OPENING_QUOTES  the third quote       LONG_STRING
                    other, after one      STRING *
                    other, after two      CODE *, as the string was empty
    AFTER_LESS      <                     CODE, one level deeper
                    other                 IRI *
    AFTER_MORE      >                     CODE, one level up
                    other                 CODE *
    COMMENT         line break            CODE
    IRI             >                     CODE
                    < or line break       fault
    STRING          its quote             CODE
                    line break            fault
    LONG_STRING     three of its quotes   CODE

At a *, the byte is read again in the next mode. Outside comments, the byte after a backslash changes no mode, though
it can still be a fault.
"""

import numpy as np

from ...algebra.arrays.ragged import Array
from ...base.jit import kernel
from ..options import MAX_NESTING
from ..sources.byte_ops import BACKSLASH, CR, DOT, HASH, LESS, LF, MORE, QUOTE, SPACE, TAB

_APOSTROPHE = ord("'")
_OPENING_BRACKETS = tuple(b"[({")
_CLOSING_BRACKETS = tuple(b"])}")

# The modes.
_CODE, _COMMENT, _AFTER_LESS, _AFTER_MORE, _IRI, _OPENING_QUOTES, _STRING, _LONG_STRING = range(8)

# The positions in the array that carries the machine's state from one chunk to the next.
_MODE = 0
_DEPTH = 1
_LINE = 2
_STRING_QUOTE = 3  # the kind of quote that opened the string
_QUOTES_IN_A_ROW = 4
_AFTER_BACKSLASH = 5  # 1 or 0
_AFTER_FULL_STOP = 6  # 1 if only spaces have followed a full stop that is outside all brackets
_STATEMENTS_END = 7
_HAS_ESCAPED_IRI = 8
_STATE_SIZE = 9


class Machine:
    """The machine's state, for one text that has `lines_before` it."""

    def __init__(self, lines_before: int) -> None:
        self._state = np.zeros(_STATE_SIZE, np.int64)
        self._state[_MODE] = _CODE
        self._state[_LINE] = lines_before + 1

    def run(self, chunk: bytes) -> bool:
        """Read the next chunk. It stops and returns False at the first fault."""
        is_sound = _track_depth(np.frombuffer(chunk, np.uint8), self._state)
        self.line = int(self._state[_LINE])
        self.depth = int(self._state[_DEPTH])
        self.is_in_iri = bool(self._state[_MODE] == _IRI)
        self.statements_end = int(self._state[_STATEMENTS_END])
        self.has_escaped_iri = bool(self._state[_HAS_ESCAPED_IRI])
        return is_sound


@kernel
def _track_depth(text: Array, state: Array) -> bool:
    """Run the machine over one chunk, and update `state`. It stops and returns False at the first fault."""
    mode, depth, line, string_quote, quotes_in_a_row, after_backslash, after_full_stop = state[:_STATEMENTS_END]
    state[_STATEMENTS_END] = 0
    unclosed = False
    for position, byte in enumerate(text):
        # Three modes wait for this byte to tell which token began. Unless it is part of that token, it is read below.
        if mode == _OPENING_QUOTES:
            if byte == string_quote:
                quotes_in_a_row += 1
                if quotes_in_a_row == 3:
                    mode = _LONG_STRING
                    quotes_in_a_row = 0
                continue
            mode = _STRING if quotes_in_a_row == 1 else _CODE
            quotes_in_a_row = 0
        elif mode == _AFTER_LESS:
            if byte == LESS:
                mode = _CODE
                depth += 1
                continue
            mode = _IRI
        elif mode == _AFTER_MORE:
            mode = _CODE
            if byte == MORE:
                depth -= 1
                continue

        if (mode == _IRI and byte in (LF, CR, LESS)) or (mode == _STRING and byte in (LF, CR)):
            unclosed = True
            break
        if byte == LF:
            line += 1
        if mode == _CODE and depth == 0 and not after_backslash:
            if byte == LF and after_full_stop:
                state[_STATEMENTS_END] = position + 1
            after_full_stop = int(byte == DOT or (after_full_stop == 1 and byte in (SPACE, TAB, CR)))

        if after_backslash:
            after_backslash = 0
        elif byte == BACKSLASH and mode != _COMMENT:
            after_backslash = 1
            if mode == _IRI:
                state[_HAS_ESCAPED_IRI] = 1
            quotes_in_a_row = 0
        elif mode == _COMMENT:
            if byte in (LF, CR):
                mode = _CODE
        elif mode == _IRI:
            if byte == MORE:
                mode = _CODE
        elif mode == _STRING:
            if byte == string_quote:
                mode = _CODE
        elif mode == _LONG_STRING:
            quotes_in_a_row = quotes_in_a_row + 1 if byte == string_quote else 0
            if quotes_in_a_row == 3:
                mode = _CODE
        # From here on the mode is _CODE.
        elif byte in (QUOTE, _APOSTROPHE):
            mode = _OPENING_QUOTES
            string_quote = byte
            quotes_in_a_row = 1
        elif byte == LESS:
            mode = _AFTER_LESS
        elif byte == MORE:
            mode = _AFTER_MORE
        elif byte == HASH:
            mode = _COMMENT
        elif byte in _OPENING_BRACKETS:
            depth += 1
        elif byte in _CLOSING_BRACKETS:
            depth -= 1

        if depth > MAX_NESTING:
            break

    state[_MODE] = mode
    state[_DEPTH] = depth
    state[_LINE] = line
    state[_STRING_QUOTE] = string_quote
    state[_QUOTES_IN_A_ROW] = quotes_in_a_row
    state[_AFTER_BACKSLASH] = after_backslash
    state[_AFTER_FULL_STOP] = after_full_stop
    return bool(not unclosed and depth <= MAX_NESTING)
