"""Carries the case of language tags through the Turtle and RDF/XML parsers, which lower it.

Whatever looks like a tag with a capital gains a private subtag that numbers its spelling. Where it was no tag, as
inside a string, the same text comes out of the parser, so taking the marks off again restores both.
"""

import re
import secrets
from collections.abc import Iterator

from pyoxigraph import Literal

_TAG = re.compile(
    rb"""(["'](?:\s{0,40}#[^\r\n"']{0,200}+)?\s{0,40}@|xml:lang\s{0,40}=\s{0,40}["'])([A-Za-z]{1,40}+(?:-[A-Za-z0-9]{1,40}+){0,20}+)"""
)
_LONGEST_MATCH = 1300


class LanguageCase:
    def __init__(self, strict: bool) -> None:
        self._strict, self._mark = strict, b"-x-" + secrets.token_hex(4).encode() + b"-" + secrets.token_hex(4).encode()
        self._marked: dict[bytes, bytes] = {}
        self._tags: list[bytes] = []

    def marked(self, chunks: Iterator[bytes]) -> Iterator[bytes]:
        held = b""
        for chunk in chunks:
            held += chunk
            # Cut where no match is under way, and early enough that none can grow.
            cut = max(len(held) - _LONGEST_MATCH, 0)
            near = _TAG.finditer(held, max(cut - _LONGEST_MATCH, 0))
            cut = next((match.start() for match in near if match.start() < cut <= match.end()), cut)
            yield _TAG.sub(self._with_mark, held[:cut])
            held = held[cut:]
        yield _TAG.sub(self._with_mark, held)

    def _with_mark(self, match: re.Match[bytes]) -> bytes:
        if (tag := match[2]).islower():
            return match[0]
        if tag not in self._marked:
            self._marked[tag] = b"%s%s-%08d" % (tag, self._mark, len(self._tags))
            self._tags.append(tag)
            try:
                Literal("", language=self._marked[tag].decode())
            except ValueError:  # it is invalid already, or one of a few old tags that take no subtags
                self._marked[tag] = tag if self._strict else self._marked[tag]
        return match[1] + self._marked[tag]

    def restored(self, lines: bytes) -> bytes:
        pieces = lines.split(self._mark)
        for i in range(1, len(pieces)):
            tag = self._tags[int(pieces[i][1:9])]
            pieces[i - 1], pieces[i] = pieces[i - 1][: -len(tag)] + tag, pieces[i][9:]
        return b"".join(pieces)
