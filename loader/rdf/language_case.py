"""Carries the case of language tags through the Turtle parser, which lowers it.

Whatever looks like a tag with a capital gains a private subtag that numbers its spelling. Where it was no tag, as
inside a string, the same text comes out of the parser, so taking the marks off again restores both.

    "colour"@en-GB  is parsed as  "colour"@en-GB-x-RANDOM-RANDOM-00000000
"""

import re
import secrets
from collections.abc import Iterator

from pyoxigraph import Literal

# Every repetition is bounded, so that no match is longer than _LONGEST_MATCH.
_BEFORE_TAG = rb"""["'](?:\s{0,40}#[^\r\n"']{0,200}+)?\s{0,40}@"""
_TAG = rb"""xml:lang\s{0,40}=\s{0,40}["']"""
_TAG = rb"[A-Za-z]{1,40}+(?:-[A-Za-z0-9]{1,40}+){0,20}+"
_TAG_IN_CONTEXT = re.compile(b"(%s)(%s)" % (_BEFORE_TAG, _TAG))
_LONGEST_MATCH = 1300
_NUMBER_DIGITS = 8


class LanguageCase:
    """Marks the language tags of one document before it is parsed, and restores them in what the parser gives."""

    def __init__(self, strict: bool) -> None:
        self._strict = strict
        self._mark = f"-x-{secrets.token_hex(4)}-{secrets.token_hex(4)}-".encode()
        self._tags: list[bytes] = []  # as the document spells them, by number
        self._marked_tags: dict[bytes, bytes] = {}

    def marked(self, chunks: Iterator[bytes]) -> Iterator[bytes]:
        """The document's text, with a mark after each tag that has a capital."""
        pending = b""
        for chunk in chunks:
            pending += chunk
            cut = _safe_cut(pending)
            yield _TAG_IN_CONTEXT.sub(self._with_mark, pending[:cut])
            pending = pending[cut:]
        yield _TAG_IN_CONTEXT.sub(self._with_mark, pending)

    def restored(self, lines: bytes) -> bytes:
        """The parser's output without the marks, and with each marked tag as the document spelled it."""
        first_piece, *pieces_after_marks = lines.split(self._mark)
        pieces = [first_piece]
        for piece in pieces_after_marks:
            tag = self._tags[int(piece[:_NUMBER_DIGITS])]
            pieces[-1] = pieces[-1][: -len(tag)] + tag
            pieces.append(piece[_NUMBER_DIGITS:])
        return b"".join(pieces)

    def _with_mark(self, match: re.Match[bytes]) -> bytes:
        before, tag = match.groups()
        if tag.islower():
            return match[0]
        if tag not in self._marked_tags:
            self._marked_tags[tag] = self._new_marked_tag(tag)
        return before + self._marked_tags[tag]

    def _new_marked_tag(self, tag: bytes) -> bytes:
        marked_tag = b"%s%s%0*d" % (tag, self._mark, _NUMBER_DIGITS, len(self._tags))
        self._tags.append(tag)
        # The tag may be invalid already, or one of a few old ones that take no subtags.
        if self._strict and not _is_valid_tag(marked_tag):
            return tag
        return marked_tag


def _safe_cut(text: bytes) -> int:
    """A position at which no match is under way, and early enough that none before it can grow with more text."""
    cut = max(len(text) - _LONGEST_MATCH, 0)
    for match in _TAG_IN_CONTEXT.finditer(text, max(cut - _LONGEST_MATCH, 0)):
        if match.start() < cut <= match.end():
            return match.start()
    return cut


def _is_valid_tag(tag: bytes) -> bool:
    try:
        Literal("", language=tag.decode())
    except ValueError:
        return False
    return True
