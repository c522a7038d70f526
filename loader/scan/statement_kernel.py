"""The fast path for whole terms: it copies out the four terms of each plain line, spelled as spelling.py does.

A function here that copies a term returns where it ends in the text and in the output, or -1 for the first if the
term is not of the plain kind.
"""

from typing import NamedTuple

import numpy as np

from ...algebra.base.arrays import Array
from ...algebra.base.jit import kernel, step
from ..sources.byte_ops import AT, BACKSLASH, CARET, COLON, CR, HASH, HYPHEN, LESS, LF, MORE, QUOTE, UNDERSCORE, byte_at
from .predicate_kernel import (
    after_line,
    character_end,
    copy,
    full_stop_end,
    has_scheme,
    line_end,
    name_end,
    skip_spaces,
)


def _table(allowed: bytes) -> Array:
    return np.isin(np.arange(256), list(allowed))


_PRINTABLE = bytes(range(0x20, 0x7F))
_IN_IRI = _table(_PRINTABLE.translate(None, b' <>"{}|^`\\'))
_IN_STRING = _table(_PRINTABLE.translate(None, b'"\\'))
_SHORT_ESCAPE = _table(b'tbnrf"\\')
_HEX = np.array([int(chr(byte), 16) if byte in b"0123456789abcdefABCDEF" else -(1 << 20) for byte in range(256)])


class TermBuffer(NamedTuple):
    """Room for one block's results. Term i is `text[ends[i]:ends[i + 1]]`, and a statement has four."""

    ends: Array
    text: Array
    odd: Array  # as in `Folded`

    @classmethod
    def with_room(cls, size: int, scope: int) -> "TermBuffer":
        statements = size // 7 + 2
        ends, text = np.zeros(4 * statements + 1, np.int64), np.empty(size + 3 * statements * scope, np.uint8)
        return cls(ends, text, np.empty((size // 2 + 1, 3), np.int32))


@step
def _plain_run(text: Array, at: int, allowed: Array, out: Array, to: int) -> tuple[int, int]:
    """Copy the allowed ASCII and all well-formed UTF-8, up to the first other byte."""
    while True:
        while allowed[byte_at(text, at)]:
            out[np.uint64(to)] = byte_at(text, at)
            at, to = at + 1, to + 1
        end = character_end(text, at) if byte_at(text, at) >= 0x80 else -1
        if end < 0:
            return at, to
        at, to = end, copy(text, at, end, out, to)


@step
def _iri(text: Array, at: int, absolute: bool, out: Array, to: int) -> tuple[int, int]:
    if byte_at(text, at) != LESS or byte_at(text, at + 1) == UNDERSCORE or (absolute and not has_scheme(text, at + 1)):
        return -1, to
    out[to] = LESS
    at, to = _plain_run(text, at + 1, _IN_IRI, out, to + 1)
    out[to] = MORE
    return (at + 1 if byte_at(text, at) == MORE else -1), to + 1


@step
def _blank_node(text: Array, at: int, scope: Array, out: Array, to: int) -> tuple[int, int]:
    end = name_end(text, at + 2) if byte_at(text, at + 1) == COLON and byte_at(text, at + 2) != HYPHEN else -1
    return end, (to if end < 0 else copy(text, at + 2, end, out, copy(scope, 0, len(scope), out, to)))


@step
def _escape(text: Array, at: int, out: Array, to: int) -> tuple[int, int]:
    """Keep a short escape, and write out a \\uXXXX that is beyond ASCII and no surrogate."""
    if _SHORT_ESCAPE[byte_at(text, at + 1)]:
        return at + 2, copy(text, at, at + 2, out, to)
    code = 0
    for i in range(2, 6):
        code = 16 * code + _HEX[byte_at(text, at + i)]
    if byte_at(text, at + 1) != ord("u") or code < 0x80 or 0xD800 <= code <= 0xDFFF:
        return -1, to
    if code < 0x800:
        out[to], out[to + 1] = 0xC0 | code >> 6, 0x80 | code & 63
        return at + 6, to + 2
    out[to], out[to + 1], out[to + 2] = 0xE0 | code >> 12, 0x80 | code >> 6 & 63, 0x80 | code & 63
    return at + 6, to + 3


@step
def _literal(text: Array, at: int, absolute: bool, out: Array, to: int) -> tuple[int, int]:
    out[to] = QUOTE
    at, to = _plain_run(text, at + 1, _IN_STRING, out, to + 1)
    while byte_at(text, at) == BACKSLASH:
        at, to = _escape(text, at, out, to)
        if at < 0:
            return -1, to
        at, to = _plain_run(text, at, _IN_STRING, out, to)
    if byte_at(text, at) != QUOTE:
        return -1, to
    if byte_at(text, at + 1) == CARET and byte_at(text, at + 2) == CARET:
        return _iri(text, at + 3, absolute, out, copy(text, at, at + 3, out, to))
    end = name_end(text, at + 2) if byte_at(text, at + 1) == AT else at + 1
    return end, (to if end < 0 else copy(text, at, end, out, to))


@step
def _statement(text: Array, at: int, scope: Array, absolute: bool, out: TermBuffer, term: int) -> int:
    to = out.ends[term]
    for place in range(4):
        first = byte_at(text, at)
        if first == UNDERSCORE and place != 1:
            at, to = _blank_node(text, at, scope, out.text, to)
        elif first == QUOTE and place == 2:
            at, to = _literal(text, at, absolute, out.text, to)
        elif first == LESS or place < 3:
            at, to = _iri(text, at, absolute, out.text, to)
        if at < 0:
            return -1
        at, out.ends[term + place + 1] = skip_spaces(text, at), to
    return full_stop_end(text, at)


@kernel
def scan_terms(text: Array, size: int, scope: Array, absolute: bool, out: TermBuffer) -> tuple[int, int, int]:
    """Returns the numbers of statements, odd lines and lines. The arguments are those of `scan_kernel.scan`."""
    at = statements = odd = lines = 0
    while at < size:
        start = skip_spaces(text, at)
        if byte_at(text, start) == LF or byte_at(text, start) == CR or byte_at(text, start) == HASH:
            end = line_end(text, start)
        else:
            end = _statement(text, start, scope, absolute, out, 4 * statements)
            statements += end >= 0
        if end < 0:
            end = line_end(text, start)
            out.odd[odd, 0], out.odd[odd, 1], out.odd[odd, 2] = at, end, lines
            odd += 1
        at, lines = after_line(text, end, size), lines + 1
    return statements, odd, lines
