"""A repr that stays short, since a notebook stores it beside the table that it shows."""

from itertools import islice
from typing import Any

from .naming import fields_of, is_record

LONGEST_REPR = 1200
# The numbers of items to try for each collection, until the text would be too long.
_ITEM_COUNTS = (1, 2, 3, 5, 10, 20, 50, 150, LONGEST_REPR)
_CHARACTERS_PER_ITEM = 120


def short_repr(result: Any) -> str:
    """The usual repr if that is short, and otherwise with the first items of each collection and how many are left."""
    fitting = _abridged(result, 0)
    for most in _ITEM_COUNTS:
        text = _abridged(result, most)
        if len(text) > LONGEST_REPR or text == fitting:
            break
        fitting = text
    return fitting


def cut(text: str, length: int) -> str:
    """A text, or if it is longer than `length`, its start and how much is left."""
    return text if len(text) <= length else f"{text[:length]}... {len(text) - length:,} more characters"


def _abridged(value: Any, most: int) -> str:
    """A repr with at most so many items of each collection. A class that has a repr of its own keeps that."""
    repr_method: object = type(value).__repr__
    if type(value) not in (list, tuple, dict) and repr_method is not short_repr:
        return cut(repr(value), _CHARACTERS_PER_ITEM * (most + 1))
    if is_record(value):
        fields = (f"{name}={_abridged(field, most)}" for name, field in fields_of(value).items())
        return f"{type(value).__name__}({', '.join(fields)})"
    if isinstance(value, dict):
        items = [f"{_abridged(key, most)}: {_abridged(item, most)}" for key, item in islice(value.items(), most)]
    else:
        items = [_abridged(item, most) for item in islice(value, most)]
    if len(value) > most:
        items.append(f"... {len(value) - most:,} more")
    text = ", ".join(items)
    if isinstance(value, tuple):
        return f"({text},)" if len(value) == 1 and most else f"({text})"
    return f"{{{text}}}" if isinstance(value, dict) else f"[{text}]"
