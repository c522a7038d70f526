"""Checks the arguments of public functions and methods against their annotations."""

import difflib
import inspect
import math
import reprlib
import sys
from collections.abc import Callable, Collection, Iterable, Mapping
from functools import cached_property, wraps
from inspect import Parameter
from types import SimpleNamespace
from typing import Any, TypeVar, cast, get_args, get_type_hints

from ..errors import UsageError
from .expectations import Expectation, Misfit, expectation, is_number, with_article

Target = TypeVar("Target", bound=Callable[..., Any])

_CHECKED_SPECIAL_METHODS = ("__init__", "__getitem__")
_NEVER_NEGATIVE = ("limit", "offset", "last")
_FOR_INFINITY = {"limit": 0, "window": sys.maxsize}
_MAY_HOLD_SECRETS = ("password", "uri", "url", "conf")


class ArgumentError(UsageError, TypeError):
    """An argument is of the wrong type, or a keyword is unknown. Python's own error for those is a TypeError."""


def checked(target: Target) -> Target:
    """Have a function, or every public method of a class, refuse the arguments that its annotations do not allow.

    It also refuses a negative `limit`, `offset` or `last`. Keywords must be annotated as `Unpack` of a TypedDict.

    >>> @checked
    ... def largest(*names: str, limit: int = 3): ...
    >>> largest(limit="5")
    Traceback (most recent call last):
    kglattice.base.arguments.checks.ArgumentError: largest() got the str '5' for `limit`. Give an int.
    """
    if not isinstance(target, type):
        return cast(Target, _checking(target))
    for name, member in list(vars(target).items()):
        if name.startswith("_") and name not in _CHECKED_SPECIAL_METHODS:
            continue
        if isinstance(member, classmethod | staticmethod):
            setattr(target, name, type(member)(_checking(member.__func__)))
        elif inspect.isfunction(member):
            setattr(target, name, _checking(member))
    return target


def checked_as(public_name: str) -> Callable[[Target], Target]:
    """`checked`, for a class that only lends its methods to a public one. Errors then name the public class."""

    def check(section: Target) -> Target:
        for name, method in vars(section).items():
            if inspect.isfunction(method):
                inspect.unwrap(method).__qualname__ = method.__qualname__ = f"{public_name}.{name}"
        return checked(section)

    return check


def fitted_values(title: str, values: Mapping[str, Any], annotations: Mapping[str, Any]) -> dict[str, Any]:
    """Check those of some named values that have an annotation, as `checked` does. `title` says what they are for."""
    return {
        name: _fitted(title, name, value, expectation(annotations[name])) if name in annotations else value
        for name, value in values.items()
    }


def _checking(function: Callable[..., Any]) -> Callable[..., Any]:
    parameters = _Parameters(function)

    @wraps(function)
    def call(*args: Any, **kwargs: Any) -> Any:
        return function(*parameters.positional(args), **parameters.keywords(kwargs))

    return call


class _Parameters:
    """The parameters of one function. Its annotations are read at its first call, so that importing it stays quick."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = inspect.unwrap(function)
        self._title = function.__qualname__.removesuffix(".__init__") + "()"

    def positional(self, values: tuple[Any, ...]) -> list[Any]:
        """The positional arguments, each as the function takes it. If they are too many, Python will say so."""
        names = self._names_of(Parameter.POSITIONAL_ONLY, Parameter.POSITIONAL_OR_KEYWORD)
        fitted = list(map(self._fit, names, values))
        rest = values[len(names) :]
        for name in self._names_of(Parameter.VAR_POSITIONAL):
            return fitted + [self._fit(name, value) for value in rest]
        return [*fitted, *rest]

    def keywords(self, values: dict[str, Any]) -> dict[str, Any]:
        """The keyword arguments, each as the function takes it."""
        fitted = {}
        for name, value in values.items():
            if name in self._keywords:
                fitted[name] = self._fit(name, value)
            elif name in self._options:
                # An option that is None takes its default.
                fitted[name] = None if value is None else self._fit(name, value)
            else:
                known = [*self._keywords, *self._options]
                raise ArgumentError(f"{self._title} has no keyword `{name}`. {_advice_on_keyword(name, known)}")
        return fitted

    @cached_property
    def _parameters(self) -> dict[str, Parameter]:
        return dict(inspect.signature(self._function).parameters)

    @cached_property
    def _annotations(self) -> dict[str, Any]:
        # That of the result is left out, since it may name a class that is imported only for the type checker.
        written = {name: hint for name, hint in self._function.__annotations__.items() if name != "return"}
        return get_type_hints(SimpleNamespace(__annotations__=written), self._function.__globals__, include_extras=True)

    @cached_property
    def _keywords(self) -> list[str]:
        names = self._names_of(Parameter.POSITIONAL_OR_KEYWORD, Parameter.KEYWORD_ONLY)
        return [name for name in names if name in self._annotations]

    @cached_property
    def _options(self) -> dict[str, Any]:
        """The annotations of the keywords that a parameter such as `**options` takes."""
        for name in self._names_of(Parameter.VAR_KEYWORD):
            (typed_dict,) = get_args(self._annotations[name])
            return get_type_hints(typed_dict, include_extras=True)
        return {}

    @cached_property
    def _expectations(self) -> dict[str, Expectation]:
        gathering = self._names_of(Parameter.VAR_KEYWORD)
        annotations = self._options | self._annotations
        return {name: expectation(annotation) for name, annotation in annotations.items() if name not in gathering}

    def _names_of(self, *kinds: object) -> list[str]:
        return [name for name, parameter in self._parameters.items() if parameter.kind in kinds]

    def _fit(self, name: str, value: Any) -> Any:
        if name not in self._expectations:  # self or cls
            return value
        return _fitted(self._title, name, value, self._expectations[name], self._parameters.get(name))


def _fitted(title: str, name: str, value: Any, expected: Expectation, parameter: Parameter | None = None) -> Any:
    """A value as the code takes it, or a refusal that starts with `title`."""
    try:
        fitted = expected.fit(value)
    except Misfit as misfit:
        if value is None and parameter is not None and parameter.default == ():
            return ()
        fitted = _whole_bound(name, value)
        if fitted is None:
            given = _what_was_given(value, misfit.value, with_value=name not in _MAY_HOLD_SECRETS)
            raise ArgumentError(f"{title} got {given} for `{name}`. {_remedy(value, expected, parameter)}.") from None
    if name in _NEVER_NEGATIVE and fitted is not None and fitted < 0:
        raise UsageError(f"{title} got {fitted} for `{name}`, which cannot be negative. Give 0 or more.")
    return fitted


def _whole_bound(name: str, value: Any) -> float | None:
    """What a bound that is no whole number comes to, as in `min_support=total / 3`. None if that is not plain."""
    if not (is_number(value) and value > 1):  # one below 1 was more likely meant as a share
        return None
    if not name.startswith(("min_", "max_")):
        return _FOR_INFINITY.get(name) if value == math.inf else None
    if value == math.inf:
        return math.inf
    whole: int = math.ceil(value) if name.startswith("min_") else math.floor(value)
    return whole


def _remedy(value: object, expected: Expectation, parameter: Parameter | None) -> str:
    if parameter is None or parameter.kind is not Parameter.VAR_POSITIONAL:
        return f"Give {expected.words}"
    if isinstance(value, Iterable) and not isinstance(value, str | bytes):
        return f"Give {expected.words} for each, and unpack a collection with *"
    return f"Give {expected.words} for each"


def _what_was_given(value: object, culprit: object, *, with_value: bool) -> str:
    described = _described(culprit, with_value=with_value)
    return described if culprit is value else f"{with_article(type(value).__name__)} that holds {described}"


def _described(value: object, *, with_value: bool) -> str:
    """A value for a message of one line, such as "the int 5"."""
    if value is None:
        return "None"
    kind = type(value).__name__
    if with_value and isinstance(value, str | bytes | int | float | list | tuple):
        return f"the {kind} {' '.join(reprlib.repr(value).splitlines())}"
    return with_article(kind)


def _advice_on_keyword(name: str, known: Collection[str]) -> str:
    similar = difflib.get_close_matches(name, known, n=1)
    if similar:
        return f"Did you mean `{similar[0]}`?"
    return f"It takes: {', '.join(known)}." if known else "It takes none."
