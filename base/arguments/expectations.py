"""What an annotation lets an argument be, in words and as a check.

The check goes by what a value can do, not by its class. So a numpy integer is an int, and a generator a sequence.
"""

import datetime
import io
import os
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from functools import partial
from numbers import Integral, Number
from types import NoneType, UnionType
from typing import Annotated, Any, BinaryIO, Literal, NamedTuple, Union, get_args, get_origin

import numpy as np


class Misfit(Exception):
    """Raised by a check, with the value that does not fit, which may be an item of the one that it was given."""

    def __init__(self, value: object) -> None:
        self.value = value


class Expectation(NamedTuple):
    """What an argument must be. `fit` returns it in the form that the code takes, or raises `Misfit`.

    One can be put into `Annotated`, for an argument that takes more than its type says.
    """

    words: str
    fit: Callable[[Any], Any]


def passing(words: str, test: Callable[[Any], bool]) -> Expectation:
    """The expectation of a value that passes a test, and is left as it is."""

    def fit(value: object) -> object:
        if not test(value):
            raise Misfit(value)
        return value

    return Expectation(words, fit)


def expectation(annotation: Any) -> Expectation:
    """What an annotation asks for."""
    origin = get_origin(annotation) or annotation
    parts = get_args(annotation)
    if origin is Annotated:
        given: Expectation = parts[1]
        return given
    if origin in _SIMPLE:
        return _SIMPLE[origin]
    if origin is Literal:
        return passing(" or ".join(map(repr, parts)), lambda value: isinstance(value, str) and value in parts)
    if origin in (Union, UnionType):
        choices = list(map(expectation, parts))
        return Expectation(" or ".join(choice.words for choice in choices), partial(_first_fit, choices))
    if origin in (Mapping, dict):
        key, value = map(expectation, parts)
        return Expectation(f"a dict (from {key.words} to {value.words})", partial(_as_dict, key, value))
    if origin in (Sequence, Collection, Iterable, list):
        item = expectation(parts[0])
        return Expectation(f"a list (each item {item.words})", partial(_as_list, item))
    if origin is tuple:
        items = list(map(expectation, parts))
        return Expectation(
            f"a tuple of {len(items)}: {'; '.join(item.words for item in items)}", partial(_as_tuple, items)
        )
    if getattr(origin, "_is_protocol", False):
        methods = [name for name in vars(origin) if not name.startswith("_")]
        return passing(with_article(origin.__name__), lambda value: all(hasattr(value, name) for name in methods))
    return passing(with_article(origin.__name__), lambda value: isinstance(value, origin))


def with_article(noun: str) -> str:
    """A noun after "a" or "an"."""
    return f"{'an' if noun[0] in 'aeiouAEIOU' else 'a'} {noun}"


def is_number(value: object) -> bool:
    """Whether a value is a real number of any class. True is none, but False has always stood for 0."""
    return value is not True and isinstance(value, Number) and not isinstance(value, complex)


def _as_int(value: Any) -> int:
    """An integer of any class, or a whole float such as 1e6."""
    if type(value) is int:  # the tests below are slow, and a lattice may be given a million counts
        return value
    with suppress(ValueError, OverflowError):  # NaN and infinity
        if is_number(value) and int(value) == value:
            return int(value)
    raise Misfit(value)


def _as_date(value: object) -> datetime.date:
    """A date, or what prints as one, such as numpy's. Text is left to the functions that take it."""
    if isinstance(value, datetime.date):
        return value
    with suppress(ValueError):
        if not isinstance(value, str):
            return datetime.date.fromisoformat(str(value)[: len("YYYY-MM-DD")])
    raise Misfit(value)


def _first_fit(choices: Sequence[Expectation], value: object) -> object:
    culprit = value
    for choice in choices:
        try:
            return choice.fit(value)
        except Misfit as misfit:
            if misfit.value is not value:
                culprit = misfit.value
    raise Misfit(culprit)


def _as_list(item: Expectation, values: Any) -> object:
    """The items of any iterable. A lone name or path is left as it is, for the function to read in its own way."""
    if isinstance(values, str | os.PathLike):
        return item.fit(values)
    if isinstance(values, bytes) or not isinstance(values, Iterable):
        raise Misfit(values)
    if item is _TEXT and isinstance(values, list | tuple | set | frozenset) and set(map(type, values)) <= {str}:
        return values  # a shortcut, since there may be millions of sets of properties
    return list(map(item.fit, values))


def _as_tuple(items: Sequence[Expectation], values: Any) -> tuple[object, ...]:
    given = tuple(values) if isinstance(values, Iterable) else ()
    if len(given) != len(items):
        raise Misfit(values)
    return tuple(item.fit(value) for item, value in zip(items, given, strict=True))


def _as_dict(key: Expectation, item: Expectation, values: Any) -> dict[object, object]:
    """A mapping, or pairs as `dict` takes them."""
    try:
        mapping = values if hasattr(values, "items") else dict(values)
    except (TypeError, ValueError):
        raise Misfit(values) from None
    return {key.fit(name): item.fit(value) for name, value in mapping.items()}


def _is_flag(value: object) -> bool:
    """Text is refused, since "no" would count as true."""
    return value is None or isinstance(value, Integral | np.bool_)


def _is_path(value: object) -> bool:
    return isinstance(value, os.PathLike) and isinstance(os.fspath(value), str)


def _is_binary_file(value: object) -> bool:
    return hasattr(value, "writelines") and not isinstance(value, io.TextIOBase)


_TEXT = passing("a str", lambda value: isinstance(value, str))
_SIMPLE: dict[Any, Expectation] = {
    Any: passing("anything", lambda value: True),
    NoneType: passing("None", lambda value: value is None),
    str: _TEXT,
    bool: passing("True or False", _is_flag),
    int: Expectation("an int", _as_int),
    float: passing("a number", is_number),
    datetime.date: Expectation("a date", _as_date),
    os.PathLike: passing("a path", _is_path),
    BinaryIO: passing("a file that is open for writing bytes", _is_binary_file),
}
