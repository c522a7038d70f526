"""A profile of values as people read it."""

from ...algebra.profile.values import Spread, ValueProfile
from ...base.findings import Change
from ...base.wording.numbers import figure, percentage
from ...base.wording.short_names import Names
from .change_wording import ChangeWording

_LONGEST_VALUE = 40


def spreads_in_words(profile: ValueProfile) -> list[str]:
    """A phrase for each of its numbers, dates, lengths and links, as in "1 to 90; quartiles 4, 10, 31"."""
    phrases = []
    if profile.numbers:
        phrases.append(_in_words(Spread(*map(number_in_words, profile.numbers))))
    if profile.dates:
        phrases.append(_in_words(Spread(*map(day_of, profile.dates))))
    if profile.lengths:
        phrases.append(_in_words(Spread(*map(figure, profile.lengths)), " characters"))
    if profile.resolved is not None:
        phrases.append(f"{percentage(profile.resolved)} of links resolve" if profile.resolved else "no link resolves")
    return phrases


def number_in_words(number: float) -> str:
    """A number of four digits may be a year, and gets no comma."""
    return figure(number).replace(",", "") if abs(number) < 10_000 else figure(number)


def day_of(date: str) -> str:
    """A date as it is written, without any time."""
    return date.partition("T")[0]


def _in_words(spread: Spread[str], unit: str = "") -> str:
    if spread.least == spread.greatest:
        return f"all {spread.least}{unit}"
    return f"{spread.least} to {spread.greatest}{unit}; quartiles {', '.join(spread[1:-1])}"


def commonest_in_words(profile: ValueProfile, names: Names, most: int) -> list[str]:
    """So many of its commonest values, each with its number of members."""
    values = list(profile.commonest)[:most]
    wording = ChangeWording([Change("", None, None, (), None, value) for value in values], names)
    return [f"{_without_middle(wording.value(value))} ({profile.commonest[value]:,})" for value in values]


def _without_middle(text: str) -> str:
    half = _LONGEST_VALUE // 2
    return text if len(text) <= _LONGEST_VALUE else f"{text[:half]}...{text[-half:]}"
