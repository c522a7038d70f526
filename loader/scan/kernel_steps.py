"""The compiled steps that the kernels read lines with.

A step takes `text`, the bytes of a block, and a position in it. The block ends with a line break, so no step needs its
size. PADDING bytes follow it, which may be loaded but mean nothing. A step named `..._end` returns the position just
past what it reads, or NOT_PLAIN.
"""

import numpy as np

from ...algebra.arrays.ragged import Array
from ...base.jit import step
from ..sources.byte_ops import (
    BACKSLASH,
    COLON,
    CR,
    DOT,
    HASH,
    HYPHEN,
    LF,
    NO_LOWER_LIMIT,
    QUOTE,
    SPACE,
    TAB,
    UNDERSCORE,
    byte_at,
    find,
)

# In place of a position: the fast path does not take this text, so the slow path must read or refuse its line.
NOT_PLAIN = -1

# The columns of a kernel's list of fallback lines.
_LINE_START = 0  # the position of the line's first byte
_LINE_END = 1  # the position of its line break
_LINE_NUMBER = 2  # from 0, within the block

_SHORTEST_STATEMENT = len(b"<><><>.")
_SHORTEST_FALLBACK_LINE = len(b"x\n")
_LOWER_A, _LOWER_Z, _ZERO, _NINE = b"az09"
_LOWER_CASE_BIT = 0x20
LOWER_U, _UPPER_U = b"uU"
_HEX_VALUE = np.array([int(chr(byte), 16) if byte in b"0123456789abcdefABCDEF" else -1 for byte in range(256)])


def most_statements(block_bytes: int) -> int:
    """A bound on the statements in a block, with room for one that is begun and then found not to be plain."""
    return block_bytes // _SHORTEST_STATEMENT + 2


def room_for_fallback_lines(block_bytes: int) -> Array:
    """An array that `list_fallback_line` cannot overrun in a block of this size."""
    return np.empty((block_bytes // _SHORTEST_FALLBACK_LINE + 1, 3), np.int32)


@step
def list_fallback_line(fallback_lines: Array, row: int, start: int, end: int, number: int) -> None:
    """Leave the line `text[start:end]` to the slow path."""
    fallback_lines[row, _LINE_START] = start
    fallback_lines[row, _LINE_END] = end
    fallback_lines[row, _LINE_NUMBER] = number


@step
def is_letter(byte: int) -> bool:
    """Whether the byte is an ASCII letter, in either case."""
    return _LOWER_A <= (byte | _LOWER_CASE_BIT) <= _LOWER_Z


@step
def skip_spaces(text: Array, position: int) -> int:
    """The first position, from this one on, that has neither a space nor a tab."""
    while byte_at(text, position) == SPACE or byte_at(text, position) == TAB:
        position += 1
    return position


@step
def is_blank_or_comment(text: Array, position: int) -> bool:
    """Whether a line break or a comment starts here."""
    byte = byte_at(text, position)
    return bool(byte == LF or byte == CR or byte == HASH)  # noqa: SIM109 (numba compiles this form better)


@step
def line_end(text: Array, position: int) -> int:
    """The position of the next line break."""
    return find(text, position, LF, CR, LF, CR, NO_LOWER_LIMIT)


@step
def next_line_start(text: Array, line_break: int, size: int) -> int:
    """The position past a line break. CR LF is one break, if both are within the block's `size`."""
    if byte_at(text, line_break) == CR and line_break + 1 < size and byte_at(text, line_break + 1) == LF:
        return line_break + 2
    return line_break + 1


@step
def name_end(text: Array, start: int) -> int:
    """The end of a blank node's label or of a language tag: one or more ASCII letters, digits, - and _."""
    position = start
    while True:
        byte = byte_at(text, position)
        if not (is_letter(byte) or _ZERO <= byte <= _NINE or byte in (HYPHEN, UNDERSCORE)):
            return position if position > start else NOT_PLAIN
        position += 1


@step
def character_end(text: Array, start: int) -> int:
    """The end of a well-formed UTF-8 sequence of two to four bytes."""
    lead = byte_at(text, start)
    # Any byte after the lead is 80 to BF, but four leads narrow that range for the second byte.
    lowest = 0x80
    highest = 0xBF
    if lead == 0xE0:
        lowest = 0xA0  # anything lower has a shorter spelling
    elif lead == 0xF0:
        lowest = 0x90  # likewise
    elif lead == 0xED:
        highest = 0x9F  # anything higher is a surrogate
    elif lead == 0xF4:
        highest = 0x8F  # anything higher is past U+10FFFF
    if not (0xC2 <= lead <= 0xF4 and lowest <= byte_at(text, start + 1) <= highest):
        return NOT_PLAIN
    if lead < 0xE0:
        return start + 2
    if not _is_continuation(byte_at(text, start + 2)):
        return NOT_PLAIN
    if lead < 0xF0:
        return start + 3
    return start + 4 if _is_continuation(byte_at(text, start + 3)) else NOT_PLAIN


@step
def _is_continuation(byte: int) -> bool:
    return byte & 0xC0 == 0x80


@step
def has_scheme(text: Array, position: int) -> bool:
    """Whether only letters stand between this position and a colon."""
    while is_letter(byte_at(text, position)):
        position += 1
    return bool(byte_at(text, position) == COLON)


@step
def full_stop_end(text: Array, position: int) -> int:
    """Past a statement's full stop and any comment: the position of the line break."""
    if byte_at(text, position) != DOT:
        return NOT_PLAIN
    position = skip_spaces(text, position + 1)
    if byte_at(text, position) == HASH:
        return line_end(text, position)
    return position if byte_at(text, position) == LF or byte_at(text, position) == CR else NOT_PLAIN


@step
def copy(text: Array, start: int, end: int, target: Array, written: int) -> int:
    """Append `text[start:end]` to `target[:written]`. Returns how much of `target` is then written."""
    for i in range(end - start):
        target[np.uint64(written + i)] = byte_at(text, start + i)
    return written + end - start


@step
def copy_blank_node(text: Array, start: int, end: int, scope: Array, target: Array, written: int) -> int:
    """As `copy`, for a blank node, whose "_:" is replaced by `scope`."""
    written = copy(scope, 0, len(scope), target, written)
    return copy(text, start + 2, end, target, written)


@step
def next_quote_or_escape(text: Array, position: int) -> int:
    """The position of the next quote, backslash or line break."""
    return find(text, position, QUOTE, BACKSLASH, LF, CR, NO_LOWER_LIMIT)


@step
def read_unicode_escape(text: Array, position: int) -> tuple[int, int]:
    r"""From its backslash, the end and the number of a \uXXXX or a \UXXXXXXXX."""
    letter = byte_at(text, position + 1)
    if letter != LOWER_U and letter != _UPPER_U:
        return NOT_PLAIN, 0
    end = position + 2 + (4 if letter == LOWER_U else 8)
    number = 0
    for digit in range(position + 2, end):
        value = _HEX_VALUE[byte_at(text, digit)]
        if value < 0:
            return NOT_PLAIN, 0
        number = 16 * number + value
    return end, number


@step
def write_utf8(code_point: int, out: Array, written: int) -> int:
    """Append a character: a lead byte, then up to three bytes of six bits each."""
    if code_point < 0x80:
        out[written] = code_point
        return written + 1
    following = 1 if code_point < 0x800 else 2 if code_point < 0x10000 else 3
    lead_bits = (0xFF80 >> following) & 0xFF
    out[written] = lead_bits | (code_point >> (6 * following))
    for byte in range(1, following + 1):
        out[written + byte] = 0x80 | ((code_point >> (6 * (following - byte))) & 0x3F)
    return written + following + 1
