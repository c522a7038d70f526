"""Lets a result remember whose prefixes it is shown with. No name is worked out until it is shown."""

from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import fields, is_dataclass
from functools import partial
from typing import Any, TypeVar

from ..wording.short_names import Names

T = TypeVar("T")

# From some IRIs to their short names. It is kept with the result, so it should pickle, and need no connection.
Namer = Callable[[Collection[str]], Names]


class Nameable:
    """A result that can keep a namer. A record cannot, and goes by that of its fields."""


def by_prefixes(prefixes: Mapping[str, str] | None, labels: Mapping[str, str] | None = None) -> Namer:
    """The namer that knows these prefixes, beside the common ones, and these labels."""
    return partial(Names, prefixes=prefixes, labels=labels)


def named(result: T, namer: Namer) -> T:
    """Have a result, and the results in it, shown with this namer. Returns the same object."""
    for part in _nameable_parts(result):
        vars(part)["_namer"] = namer
    return result


def named_like(result: T, origin: object) -> T:
    """`named`, with the namer of the result that it was computed from."""
    return named(result, namer_of(origin))


def namer_of(result: object) -> Namer:
    """The namer that a result was given, or else the one that knows only the common prefixes."""
    namers = (vars(part).get("_namer") for part in _nameable_parts(result))
    return next(filter(None, namers), Names)


def _nameable_parts(result: object) -> Iterator[Nameable]:
    if isinstance(result, Nameable):
        yield result
    if is_record(result):
        for value in fields_of(result).values():
            yield from _nameable_parts(value)
    # A list's items are alike, so the first tells whether millions of them can be passed over.
    elif isinstance(result, list) and result and next(_nameable_parts(result[0]), None) is not None:
        for item in result:
            yield from _nameable_parts(item)


def is_record(value: object) -> bool:
    """Whether a value is a named tuple, or an instance of a dataclass."""
    return is_dataclass(type(value)) or (isinstance(value, tuple) and hasattr(value, "_fields"))


def fields_of(record: Any) -> dict[str, Any]:
    """A record's fields by name, without those that a dataclass keeps out of its repr."""
    if is_dataclass(record):
        return {field.name: getattr(record, field.name) for field in fields(record) if field.repr}
    return dict(record._asdict())
