"""The compiled steps that read a statement's object, and hash it so that equal RDF terms get equal hashes.

`kernel_steps` has the conventions. `scratch` is room for a text that has to be respelled before it is hashed.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ....algebra.arrays.ragged import Array
from ....base.jit import step
from ....base.wording.short_names import PREFIXES
from ...sources.byte_ops import (
    BACKSLASH,
    PADDING,
    QUOTE,
    UNDERSCORE,
    byte_at,
    equal,
    hash_bytes,
)
from ..kernel_steps import (
    LOWER_U,
    NOT_PLAIN,
    copy,
    copy_blank_node,
    next_quote_or_escape,
    read_unicode_escape,
    write_utf8,
)
from .features import NODE_SEED

XSD_STRING = PREFIXES["xsd"] + "string"
RDF_LANG_STRING = PREFIXES["rdf"] + "langString"

_NOT_AN_ESCAPE = 0
_ESCAPED_BYTE = np.full(256, _NOT_AN_ESCAPE, np.uint8)
_ESCAPED_BYTE[list(b"tbnrf\"'\\")] = list(b"\t\b\n\r\f\"'\\")
_FIRST_HIGH_SURROGATE = 0xD800
_FIRST_LOW_SURROGATE = 0xDC00
_LAST_SURROGATE = 0xDFFF
_LAST_CODE_POINT = 0x10FFFF


class Texts(NamedTuple):
    """Some byte strings for a kernel: number i is `text[offsets[i]:offsets[i + 1]]`."""

    offsets: Array
    text: Array

    @classmethod
    def of(cls, strings: list[str]) -> "Texts":
        """These strings in UTF-8, with the padding that `equal` needs."""
        encoded = [string.encode() for string in strings]
        text = np.frombuffer(b"".join(encoded) + bytes(PADDING), np.uint8).copy()
        return cls(np.cumsum([0, *map(len, encoded)]), text)


def rewrite_texts(rules: Mapping[str, str]) -> Texts:
    """The rules of --rewrite for `node_hash`: each old prefix followed by its new one, the longest first."""
    longest_first = sorted(rules, key=len, reverse=True)
    return Texts.of([prefix for old in longest_first for prefix in (old, rules[old])])


@step
def starts_with(text: Array, start: int, end: int, texts: Texts, number: int) -> bool:
    """Whether `text[start:end]` starts with one of `texts`."""
    size = texts.offsets[number + 1] - texts.offsets[number]
    return bool(size <= end - start and equal(text, start, texts.text, texts.offsets[number], size))


@step
def is_text(text: Array, start: int, end: int, texts: Texts, number: int) -> bool:
    """Whether `text[start:end]` is one of `texts`."""
    size = texts.offsets[number + 1] - texts.offsets[number]
    return bool(size == end - start and equal(text, start, texts.text, texts.offsets[number], size))


@step
def node_hash(text: Array, start: int, end: int, scope: Array, rewrites: Texts, scratch: Array) -> int:
    """The hash of the IRI or blank node `text[start:end]`, as it would be stored as a subject."""
    if byte_at(text, start) == UNDERSCORE:
        return hash_bytes(scratch, 0, copy_blank_node(text, start, end, scope, scratch, 0), NODE_SEED)
    for old in range(0, len(rewrites.offsets) - 1, 2):
        if starts_with(text, start + 1, end - 1, rewrites, old):
            old_size = rewrites.offsets[old + 1] - rewrites.offsets[old]
            written = copy(rewrites.text, rewrites.offsets[old + 1], rewrites.offsets[old + 2], scratch, 0)
            written = copy(text, start + 1 + old_size, end - 1, scratch, written)
            return hash_bytes(scratch, 0, written, NODE_SEED)
    return hash_bytes(text, start + 1, end - 1, NODE_SEED)


@step
def unescape(text: Array, position: int, scratch: Array) -> tuple[int, int]:
    """Write a literal's characters, from the first, to `scratch`. Returns its closing quote's position and their size.

    The position is NOT_PLAIN if it is not closed, or has a backslash that starts no escape of a character.
    """
    written = 0
    while True:
        stop = next_quote_or_escape(text, position)
        written = copy(text, position, stop, scratch, written)
        if byte_at(text, stop) != BACKSLASH:
            return (stop if byte_at(text, stop) == QUOTE else NOT_PLAIN), written
        byte = _ESCAPED_BYTE[byte_at(text, stop + 1)]
        if byte != _NOT_AN_ESCAPE:
            scratch[written] = byte
            written += 1
            position = stop + 2
            continue
        position, code_point = _read_character(text, stop)
        if position < 0:
            return NOT_PLAIN, written
        written = write_utf8(code_point, scratch, written)


@step
def _read_character(text: Array, position: int) -> tuple[int, int]:
    """The end and the code point of a Unicode escape, or of two that are a pair of surrogates."""
    end, code_point = read_unicode_escape(text, position)
    if end < 0 or code_point > _LAST_CODE_POINT:
        return NOT_PLAIN, 0
    if not _FIRST_HIGH_SURROGATE <= code_point <= _LAST_SURROGATE:
        return end, code_point
    if code_point >= _FIRST_LOW_SURROGATE or byte_at(text, position + 1) != LOWER_U:
        return NOT_PLAIN, 0
    if byte_at(text, end) != BACKSLASH or byte_at(text, end + 1) != LOWER_U:
        return NOT_PLAIN, 0
    end, low = read_unicode_escape(text, end)
    if end < 0 or not _FIRST_LOW_SURROGATE <= low <= _LAST_SURROGATE:
        return NOT_PLAIN, 0
    return end, 0x10000 + ((code_point - _FIRST_HIGH_SURROGATE) << 10) + (low - _FIRST_LOW_SURROGATE)
