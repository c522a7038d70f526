"""Learns from the earlier steps how many subjects usually change in one way."""

import math
import statistics
from collections.abc import Sequence
from typing import NamedTuple

from ...base.findings import Amounts, Aspect
from .amounts import CREATED, GAINED, MOST_AMOUNTS

MIN_STEPS = 5
MOST_STEPS = 30
MOST_PARTS = 50  # subjects that belong to one record, as its files do to a book
_WRECK_AND_REPAIR = 2  # steps, which teach nothing


class Usual(NamedTuple):
    """What so many `steps` say of one aspect, in subjects of the step that is judged."""

    steps: int
    typical: float  # the median
    high: float  # the third largest
    is_known: bool  # whether any of them had it
    out_of: int

    @property
    def most(self) -> int:
        """The most subjects that are usual. The root allows for chance, as in a Poisson distribution."""
        return math.floor(max(1.5 * self.high, self.typical + 3 * math.sqrt(self.typical + 1)))

    @property
    def far(self) -> int:
        """More subjects than this are far from usual. In a large class, one edit to a record touches all its parts."""
        by_chance = self.typical + 4 * math.sqrt(self.typical + 1) + 3
        return math.floor(max(2 * self.high, by_chance, min(self.out_of / 1000, MOST_PARTS)))


def usual_of(aspect: Aspect, out_of: int, earlier: Sequence[Amounts]) -> Usual | None:
    """What is usual where so many subjects could change. None if too few of the `earlier` steps say."""
    steps = earlier[-MOST_STEPS:]
    if len(steps) < MIN_STEPS:
        return None
    counts = sorted(_count_in(step, aspect, out_of) for step in steps)
    return Usual(len(steps), statistics.median(counts), counts[-1 - _WRECK_AND_REPAIR], counts[-1] > 0, out_of)


def since_arrival(earlier: Sequence[Amounts], classes: Sequence[str], iri: str) -> Sequence[Amounts]:
    """The steps after the last in which one of these classes, or the property, grew tenfold. Those before lacked it."""
    aspects = [aspect for name in classes for aspect in (Aspect(CREATED, name, ""), Aspect(GAINED, name, iri))]
    for place in reversed(range(len(earlier))):
        amounts = filter(None, map(earlier[place].get, aspects))
        if any(amount.subjects > 9 * amount.out_of for amount in amounts):
            return earlier[place + 1 :]
    return earlier


def _count_in(step: Amounts, aspect: Aspect, out_of: int) -> float:
    """A step that has too many amounts to keep may have had as much of this one as of the last that it kept."""
    if aspect in step:
        subjects, its_out_of = step[aspect]
        return subjects * out_of / its_out_of if its_out_of and out_of else subjects
    return next(reversed(step.values())).subjects if len(step) >= MOST_AMOUNTS else 0
