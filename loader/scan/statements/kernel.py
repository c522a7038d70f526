"""The fast path from N-Triples and N-Quads to whole terms, spelled as `rdf.terms` spells them.

In: a block of lines.
Out: a `TermBuffer` with the four terms of each plain line, and the fallback lines.

A step named `_copy_...` reads from `position` in the text, and appends to `out[:written]`. It returns both as they are
afterwards, with NOT_PLAIN for the position if it gives up. `kernel_steps` has the other conventions.
"""

from typing import NamedTuple

import numpy as np

from ....algebra.arrays.ragged import Array
from ....base.jit import kernel, step
from ...sources.byte_ops import AT, BACKSLASH, CARET, COLON, HYPHEN, LESS, MORE, QUOTE, UNDERSCORE, byte_at
from ..kernel_steps import (
    LOWER_U,
    NOT_PLAIN,
    character_end,
    copy,
    copy_blank_node,
    full_stop_end,
    has_scheme,
    is_blank_or_comment,
    line_end,
    list_fallback_line,
    most_statements,
    name_end,
    next_line_start,
    read_unicode_escape,
    room_for_fallback_lines,
    skip_spaces,
    write_utf8,
)

# A statement's terms, in order. The graph's is empty for the default graph.
TERMS_PER_STATEMENT = 4
_SUBJECT, _PREDICATE, _OBJECT, _GRAPH = range(TERMS_PER_STATEMENT)
_MOST_BLANK_NODES = 3  # in a statement: any term but the predicate


def _byte_set(members: bytes) -> Array:
    """For each of the 256 bytes, whether it is one of these."""
    return np.isin(np.arange(256), list(members))


_PRINTABLE = bytes(range(0x20, 0x7F))
_PLAIN_IN_IRI = _byte_set(_PRINTABLE.translate(None, b' <>"{}|^`\\'))
_PLAIN_IN_STRING = _byte_set(_PRINTABLE.translate(None, b'"\\'))
_SHORT_ESCAPES = _byte_set(b'tbnrf"\\')
_FIRST_BEYOND_ASCII = 0x80


class TermBuffer(NamedTuple):
    """Room for one block's results. The next block overwrites them."""

    offsets: Array  # term i is `text[offsets[i]:offsets[i + 1]]`, and each statement has TERMS_PER_STATEMENT
    text: Array  # the terms end to end, with their brackets and quotes
    fallback_lines: Array  # a row of start, end and number for each line that needs the slow path

    @classmethod
    def with_room(cls, block_bytes: int, scope_bytes: int) -> "TermBuffer":
        """Large enough for any block and scope of up to these sizes, since the kernel checks no bounds."""
        statements = most_statements(block_bytes)
        return cls(
            offsets=np.zeros(TERMS_PER_STATEMENT * statements + 1, np.int64),
            text=np.empty(block_bytes + _MOST_BLANK_NODES * statements * scope_bytes, np.uint8),
            fallback_lines=room_for_fallback_lines(block_bytes),
        )


@kernel
def scan_terms(text: Array, size: int, scope: Array, absolute: bool, out: TermBuffer) -> tuple[int, int, int]:
    """Read the block `text[:size]` into `out`.

    `scope` takes the place of "_:" in a blank node. `absolute` sends relative IRIs to the slow path.

    Returns the numbers of statements, fallback lines and lines.
    """
    statements = fallback_lines = lines = 0
    line_start = 0
    while line_start < size:
        start = skip_spaces(text, line_start)
        if is_blank_or_comment(text, start):
            end = line_end(text, start)
        else:
            end = _read_statement(text, start, scope, absolute, out, TERMS_PER_STATEMENT * statements)
            if end < 0:
                end = line_end(text, start)
                list_fallback_line(out.fallback_lines, fallback_lines, line_start, end, lines)
                fallback_lines += 1
            else:
                statements += 1
        line_start = next_line_start(text, end, size)
        lines += 1
    return statements, fallback_lines, lines


@step
def _read_statement(text: Array, position: int, scope: Array, absolute: bool, out: TermBuffer, first_term: int) -> int:
    """Write a statement's terms from `first_term` on. Returns the line's end, or NOT_PLAIN to have them overwritten."""
    written = out.offsets[first_term]
    for role in range(TERMS_PER_STATEMENT):
        first_byte = byte_at(text, position)
        if first_byte == UNDERSCORE and role != _PREDICATE:
            position, written = _copy_scoped_label(text, position, scope, out.text, written)
        elif first_byte == QUOTE and role == _OBJECT:
            position, written = _copy_literal(text, position, absolute, out.text, written)
        elif first_byte == LESS or role != _GRAPH:  # only the graph may be left out
            position, written = _copy_iri(text, position, absolute, out.text, written)
        if position < 0:
            return NOT_PLAIN
        out.offsets[first_term + role + 1] = written
        position = skip_spaces(text, position)
    return full_stop_end(text, position)


@step
def _copy_plain(text: Array, position: int, allowed: Array, out: Array, written: int) -> tuple[int, int]:
    """Copy the allowed ASCII and all well-formed UTF-8, up to the first other byte."""
    while True:
        while allowed[byte_at(text, position)]:
            out[np.uint64(written)] = byte_at(text, position)
            position += 1
            written += 1
        if byte_at(text, position) < _FIRST_BEYOND_ASCII:
            return position, written
        end = character_end(text, position)
        if end < 0:
            return position, written
        written = copy(text, position, end, out, written)
        position = end


@step
def _copy_iri(text: Array, position: int, absolute: bool, out: Array, written: int) -> tuple[int, int]:
    """Copy an IRI with its brackets. One that starts with an underscore is stored with an escape, so is not plain."""
    if byte_at(text, position) != LESS or byte_at(text, position + 1) == UNDERSCORE:
        return NOT_PLAIN, written
    if absolute and not has_scheme(text, position + 1):
        return NOT_PLAIN, written
    out[written] = LESS
    position, written = _copy_plain(text, position + 1, _PLAIN_IN_IRI, out, written + 1)
    if byte_at(text, position) != MORE:
        return NOT_PLAIN, written
    out[written] = MORE
    return position + 1, written + 1


@step
def _copy_scoped_label(text: Array, position: int, scope: Array, out: Array, written: int) -> tuple[int, int]:
    """Copy a blank node. Labels that start with a hyphen are kept for the slow path's own use."""
    if byte_at(text, position + 1) != COLON or byte_at(text, position + 2) == HYPHEN:
        return NOT_PLAIN, written
    end = name_end(text, position + 2)
    if end < 0:
        return NOT_PLAIN, written
    return end, copy_blank_node(text, position, end, scope, out, written)


@step
def _copy_literal(text: Array, position: int, absolute: bool, out: Array, written: int) -> tuple[int, int]:
    """Copy a literal with its quotes, and its language tag or datatype."""
    out[written] = QUOTE
    position, written = _copy_plain(text, position + 1, _PLAIN_IN_STRING, out, written + 1)
    while byte_at(text, position) == BACKSLASH:
        position, written = _copy_escape(text, position, out, written)
        if position < 0:
            return NOT_PLAIN, written
        position, written = _copy_plain(text, position, _PLAIN_IN_STRING, out, written)
    if byte_at(text, position) != QUOTE:
        return NOT_PLAIN, written
    suffix = position + 1
    if byte_at(text, suffix) == CARET and byte_at(text, suffix + 1) == CARET:
        written = copy(text, position, suffix + 2, out, written)
        return _copy_iri(text, suffix + 2, absolute, out, written)
    end = name_end(text, suffix + 1) if byte_at(text, suffix) == AT else suffix
    if end < 0:
        return NOT_PLAIN, written
    return end, copy(text, position, end, out, written)


@step
def _copy_escape(text: Array, position: int, out: Array, written: int) -> tuple[int, int]:
    """Keep a short escape, and write out a \\uXXXX that is beyond ASCII and no surrogate."""
    letter = byte_at(text, position + 1)
    if _SHORT_ESCAPES[letter]:
        return position + 2, copy(text, position, position + 2, out, written)
    end, code_point = read_unicode_escape(text, position)
    if end < 0 or letter != LOWER_U or code_point < _FIRST_BEYOND_ASCII or 0xD800 <= code_point <= 0xDFFF:
        return NOT_PLAIN, written
    return end, write_utf8(code_point, out, written)
