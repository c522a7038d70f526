"""What the values of one property look like among the members of one class."""

from typing import Any, Generic, NamedTuple, TypeVar

from ...base.display.shown import shown

T = TypeVar("T", float, str)

SPREADS = ("numbers", "dates", "lengths")


@shown
class Spread(NamedTuple, Generic[T]):
    """The range and the quartiles of some values. Each is one of the values."""

    least: T
    lower: T
    median: T
    upper: T
    greatest: T


@shown
class ValueProfile(NamedTuple):
    """What the values of one property look like among the members of one class. Blank nodes are left out.

    Attributes:
        of_class: The class's IRI, or None for the untyped.
        property: The property's IRI.
        share: That of the members whose values were read: 1, or a sample's. The counts are of those.
        statements: The number of values, each counted once for each member that has it.
        distinct: The number of different values.
        commonest: Up to five values that recur, in N-Triples, each with the number of members that have it.
        numbers: The spread of the values with a numeric datatype, or None if there are none.
        dates: That of the dates, times and years, as they are written.
        lengths: That of the lengths of the strings, in characters.
        links: The number of values that are IRIs.
        resolved: The share of those that are subjects of the version, or None if there are no links.
    """

    of_class: str | None
    property: str
    share: float
    statements: int
    distinct: int
    commonest: dict[str, int]
    numbers: Spread[float] | None
    dates: Spread[str] | None
    lengths: Spread[float] | None
    links: int
    resolved: float | None

    def _json_value(self) -> dict[str, Any]:
        fields = self._asdict()
        spreads = {name: fields[name] and fields[name]._asdict() for name in SPREADS}
        return {"class": fields.pop("of_class")} | fields | spreads

    def _table_row(self) -> dict[str, Any]:
        """A spread becomes five columns, such as numbers_median, and the commonest values two lists."""
        row = self._json_value()
        row |= {"commonest": list(self.commonest), "commonest_members": list(self.commonest.values())}
        for name in SPREADS:
            spread = row.pop(name) or {}
            row |= {f"{name}_{part}": spread.get(part) for part in Spread._fields}
        return row
