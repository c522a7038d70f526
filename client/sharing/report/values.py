"""The report's small charts of what a property's values look like, in the old version and in the new one."""

import math
import re
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from ....algebra.profile.values import ValueProfile
from ....base.wording.numbers import figure, percentage
from ....base.wording.short_names import Names
from ...results.value_wording import commonest_in_words, day_of, number_in_words

_COMMONEST = 3
_WIDE = 100  # times the median, from which an axis is logarithmic
_DATE = re.compile(r"([+-]?\d+)(?:-(\d\d))?(?:-(\d\d))?")


class Box(NamedTuple):
    """One version's spread, with its five places from 0 to 100 on the chart's axis, and in words."""

    side: str  # "old" or "new"
    places: list[float]
    words: list[str]


class Chart(NamedTuple):
    """The box plots of one kind of value."""

    title: str
    boxes: list[Box]


class Values(NamedTuple):
    """What the report says of one property of one class."""

    charts: list[Chart]
    facts: list[str]
    commonest: list[str]


def values_of(new: ValueProfile, old: ValueProfile | None, names: Names) -> Values:
    """A figure also says what it was, if that differs."""
    facts = [f"{new.distinct:,} distinct" + (f" in a sample of {percentage(new.share)}" if new.share < 1 else "")]
    if old is not None and old.share == new.share and old.distinct != new.distinct:
        facts[0] += f", was {old.distinct:,}"
    if new.resolved is not None and (new.resolved or (old and old.resolved)):
        now, was = percentage(new.resolved), old and old.resolved is not None and percentage(old.resolved)
        facts.append(f"{now} of links resolve" + (f", was {was}" if was and was != now else ""))
    return Values(list(_charts({"old": old, "new": new})), facts, commonest_in_words(new, names, _COMMONEST))


def _charts(sides: dict[str, ValueProfile | None]) -> Iterator[Chart]:
    """An old spread is drawn only if it differs, and a single value not at all."""
    kinds: list[tuple[str, Callable[[Any], float], Callable[[Any], str]]] = [
        ("numbers", float, number_in_words),
        ("dates", _in_years, day_of),
        ("lengths", float, figure),
    ]
    for name, as_number, in_words in kinds:
        spreads = {
            side: getattr(profile, name) for side, profile in sides.items() if profile and getattr(profile, name)
        }
        if len(spreads) == 2 and spreads["old"] == spreads["new"]:
            del spreads["old"]
        if len({each for spread in spreads.values() for each in spread}) > 1:
            place_of, is_logarithmic = _axis([[as_number(each) for each in spread] for spread in spreads.values()])
            boxes = [
                Box(side, [place_of(as_number(each)) for each in spread], list(map(in_words, spread)))
                for side, spread in spreads.items()
            ]
            yield Chart(f"{name}, log scale" if is_logarithmic else name, boxes)


def _in_years(date: str) -> float:
    parts = _DATE.match(date)
    year, month, day = (int(part or 1) for part in parts.groups()) if parts else (0, 1, 1)
    return year + (month - 1) / 12 + (day - 1) / 372


def _axis(spreads: Sequence[Sequence[float]]) -> tuple[Callable[[float], float], bool]:
    """From a number to its place, and whether that goes by its logarithm."""
    numbers = [number for spread in spreads for number in spread]
    smallest = min((abs(number) for number in numbers if number), default=1)
    medians = (abs(spread[2]) or smallest for spread in spreads)
    is_logarithmic = max(map(abs, numbers)) > _WIDE * min(medians)

    def scaled(number: float) -> float:
        if not is_logarithmic or not number:
            return number / 2  # the span of the halves cannot overflow
        return math.copysign(1 + math.log10(abs(number)) - math.log10(smallest), number)

    start, end = scaled(min(numbers)), scaled(max(numbers))
    return (
        lambda number: round((scaled(number) - start) / (end - start) * 100, 1) if end > start else 50,
        is_logarithmic,
    )
