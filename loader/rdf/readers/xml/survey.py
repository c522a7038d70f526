"""Goes quickly over the elements within rdf:RDF, to find where they can be cut apart, and whether they are plain.

Plain RDF/XML is what pyoxigraph's parser reads just as `grammar` does, or else refuses. The test errs towards "odd".
It takes the text to be well-formed, which is checked elsewhere, and is only safe from overruns where it is not.
"""

from typing import NamedTuple

import numpy as np

from .....algebra.arrays.ragged import Array
from .....base.jit import kernel, step
from ....options import MAX_NESTING
from ....sources.byte_ops import COLON, HASH, HYPHEN, LESS, MORE, QUOTE, SPACE

_SLASH, _EQUALS, _APOSTROPHE, _AMPERSAND, _EXCLAMATION, _QUESTION = b"/='&!?"
_LOWER_A, _LOWER_Z, _ZERO, _NINE = b"az09"
# Each word is a tuple of bytes, which numba takes as a constant.
_COMMENT = tuple(b"<!--")
_COMMENT_END = tuple(b"-->")
_CDATA_END = tuple(b"]]>")
_INSTRUCTION_END = tuple(b"?>")
_RDF = tuple(b"rdf:")
_XML = tuple(b"xml")
_ABOUT = tuple(b"rdf:about=")
_NODE_ID = tuple(b"rdf:nodeID=")
_RESOURCE = tuple(b"rdf:resource=")
_DATATYPE = tuple(b"rdf:datatype=")
_AS_RESOURCE = tuple(b'rdf:parseType="Resource"')
_AS_COLLECTION = tuple(b'rdf:parseType="Collection"')
_LANGUAGE = tuple(b"xml:lang=")

# What an element may hold. _ODD is no such thing, but the verdict on a start tag.
_NODES, _PROPERTIES, _NODE_OR_TEXT, _TEXT, _NOTHING, _ODD = range(6)


class Survey(NamedTuple):
    """`end` is the position after the last whole element at the top level. `is_plain` is said of all that was seen."""

    end: int
    is_plain: bool


def survey(text: bytes, start: int) -> Survey:
    """Go from `start`, which is between two elements at the top level, to the end of the text or of the root."""
    end, is_plain = _survey(np.frombuffer(text, np.uint8), start, np.zeros(MAX_NESTING, np.int64))
    return Survey(end, is_plain)


@kernel
def _survey(text: Array, position: int, holds: Array) -> tuple[int, bool]:
    """`holds` is room for what each open element may hold."""
    end = position
    is_plain = True
    depth = 0
    holds[0] = _NODES
    after_start_tag = False
    while True:
        content_start = position
        word_start = _after_spaces(text, position)
        position = _next_byte(text, word_start, LESS)
        if position + 1 >= len(text):
            return end, is_plain
        context = holds[min(depth, len(holds) - 1)]
        is_end_tag = text[position + 1] == _SLASH
        is_literal = after_start_tag and is_end_tag and context in (_NODE_OR_TEXT, _TEXT)
        if position == word_start:
            is_plain &= not (is_literal and position > content_start)  # pyoxigraph drops a literal of only spaces
        else:
            is_plain &= is_literal and not (text[word_start] == _AMPERSAND and text[word_start + 1] == HASH)
        after_start_tag = False

        if _has(text, position, _COMMENT):
            is_plain &= context in (_NODES, _PROPERTIES)
            position = _after_word(text, position + len(_COMMENT), _COMMENT_END)
        elif text[position + 1] == _EXCLAMATION:
            is_plain = False
            position = _after_word(text, position, _CDATA_END)
        elif text[position + 1] == _QUESTION:
            is_plain = False
            position = _after_word(text, position, _INSTRUCTION_END)
        elif is_end_tag:
            if depth == 0:
                return end, is_plain
            depth -= 1
            position = _next_byte(text, position, MORE) + 1
        else:
            position, content = _read_start_tag(text, position, context == _PROPERTIES)
            is_plain &= content != _ODD and context != _TEXT and context != _NOTHING and depth + 2 < len(holds)
            if context == _NODE_OR_TEXT:
                holds[min(depth, len(holds) - 1)] = _NOTHING
            if position <= len(text) and text[position - 2] != _SLASH:
                depth += 1
                holds[min(depth, len(holds) - 1)] = content
                after_start_tag = True
        if depth == 0 and position <= len(text):
            end = position


@step
def _read_start_tag(text: Array, position: int, is_property: bool) -> tuple[int, int]:
    """The position after the tag, and what the element may hold. The position is past the text if the tag is cut."""
    content = _NODE_OR_TEXT if is_property else _PROPERTIES
    is_plain = True
    keywords = 0
    while position < len(text) and text[position] > SPACE and text[position] != MORE:
        position += 1
    while True:
        name = _after_spaces(text, position)
        if name < len(text) and text[name] == _SLASH:
            name += 1
        if name >= len(text) or text[name] == MORE:
            return name + 1, content if is_plain and keywords <= 1 else _ODD
        equals = _next_byte(text, name, _EQUALS)
        value = _after_spaces(text, equals + 1)
        if value >= len(text):
            return len(text) + 1, _ODD
        position = _next_byte(text, value + 1, QUOTE if text[value] == QUOTE else _APOSTROPHE) + 1
        value_end = min(position - 1, len(text))
        is_plain &= _is_on_one_line(text, value + 1, value_end)

        if _has(text, name, _LANGUAGE):
            is_plain &= _is_lower_case_tag(text, value + 1, value_end)
        elif not _has(text, name, _RDF):  # a property, unless it lacks a prefix or is one of XML's own
            is_plain &= not is_property and not _has(text, name, _XML) and _next_byte(text, name, COLON) < equals
        else:
            keywords += 1
            if not is_property:
                is_plain &= _has(text, name, _ABOUT) or _has(text, name, _NODE_ID)
            elif _has(text, name, _RESOURCE) or _has(text, name, _NODE_ID):
                content = _NOTHING
            elif _has(text, name, _DATATYPE):
                content = _TEXT
            elif _has(text, name, _AS_RESOURCE):
                content = _PROPERTIES
            elif _has(text, name, _AS_COLLECTION):
                content = _NODES
            else:
                is_plain = False


@step
def _has(text: Array, position: int, word: tuple[int, ...]) -> bool:
    if position + len(word) > len(text):
        return False
    for offset in range(len(word)):  # noqa: SIM110 (numba has no generator expressions)
        if text[position + offset] != word[offset]:
            return False
    return True


@step
def _after_word(text: Array, position: int, word: tuple[int, ...]) -> int:
    """The position after the word's next occurrence, which is past the text if there is none."""
    while position < len(text) and not _has(text, position, word):
        position += 1
    return position + len(word)


@step
def _next_byte(text: Array, position: int, byte: int) -> int:
    while position < len(text) and text[position] != byte:
        position += 1
    return position


@step
def _after_spaces(text: Array, position: int) -> int:
    while position < len(text) and text[position] <= SPACE:
        position += 1
    return position


@step
def _is_on_one_line(text: Array, start: int, end: int) -> bool:
    """Whether a value has no line break or tab, which XML reads as a space and pyoxigraph keeps."""
    lowest = SPACE
    for position in range(start, end):
        lowest = min(lowest, text[position])
    return bool(lowest >= SPACE)


@step
def _is_lower_case_tag(text: Array, start: int, end: int) -> bool:
    for position in range(start, end):
        byte = text[position]
        if not (_LOWER_A <= byte <= _LOWER_Z or _ZERO <= byte <= _NINE or byte == HYPHEN):
            return False
    return end > start
