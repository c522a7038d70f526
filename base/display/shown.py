"""The ways for a result to be short in a notebook: as a `Listing`, as `Keyed`, by `@shown`, or by deriving `Shown`."""

from collections.abc import Iterable, Mapping
from typing import Any, Self, SupportsIndex, TypeVar, overload

from .naming import Nameable, named_like
from .reprs import short_repr
from .tables import as_html

K = TypeVar("K")
T = TypeVar("T")


def shown(record: type[T]) -> type[T]:
    """Give a named tuple or a dataclass a short repr, and tables in a notebook. It goes above `@dataclass`."""
    for name, method in {"__repr__": short_repr, "_repr_html_": as_html}.items():
        setattr(record, name, method)
    return record


class Shown(Nameable):
    """A result that shows as tables. Unless it is a list or a dict, its method `_notebook_fields` says of what."""

    def _repr_html_(self) -> str:
        return as_html(self)


class Listing(list[T], Shown):
    """A list with a short repr, which shows as a table. So does a slice of it."""

    __repr__ = short_repr

    @overload
    def __getitem__(self, index: SupportsIndex) -> T: ...

    @overload
    def __getitem__(self, index: slice) -> Self: ...

    def __getitem__(self, index: Any) -> Any:
        selected = super().__getitem__(index)
        return named_like(type(self)(selected), self) if isinstance(index, slice) else selected


class Keyed(dict[K, T], Shown):
    """A dict with a short repr, which shows as a table. `titles` are those of its keys and of its values."""

    __repr__ = short_repr

    def __init__(
        self, items: Mapping[K, T] | Iterable[tuple[K, T]] = (), titles: tuple[str, str] = ("name", "value")
    ) -> None:
        super().__init__(items)
        self._titles = titles
