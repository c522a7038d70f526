"""JSON objects that hold their own checksum, so that a changed digit or letter cannot pass for another fact.

The last member is `"seal": "seal:<CRC-32 of all the text before it>"`. The word is there twice, so that damage to
either leaves the other to show that the text was sealed. Readers that know of no seals see one more member.
"""

import json
import zlib
from typing import Any, NamedTuple

_KEY = "seal"
_MARK = "seal:"
_SEAL_BYTES = len(f', "{_KEY}": "{_MARK}00000000"}}')


class Unsealed(NamedTuple):
    """The members of an object, and whether a seal vouched for them."""

    facts: dict[str, Any]
    was_sealed: bool


def seal(facts: dict[str, Any]) -> bytes:
    """The JSON of an object that has at least one member, with its seal."""
    start = json.dumps(facts).encode().removesuffix(b"}")
    return start + _seal_of(start)


def unseal(text: bytes) -> Unsealed:
    """Read an object that is sealed, or that was written without a seal. Raises ValueError if it is damaged."""
    facts = json.loads(text)
    if not isinstance(facts, dict):
        raise ValueError("it is no object")
    has_mark = any(isinstance(value, str) and value.startswith(_MARK) for value in facts.values())
    if _KEY not in facts and not has_mark:
        return Unsealed(facts, False)
    if text[-_SEAL_BYTES:] != _seal_of(text[:-_SEAL_BYTES]):
        raise ValueError("the checksum differs")
    del facts[_KEY]
    return Unsealed(facts, True)


def _seal_of(start: bytes) -> bytes:
    return f', "{_KEY}": "{_MARK}{zlib.crc32(start):08x}"}}'.encode()
