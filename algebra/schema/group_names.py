"""Names each group of sets after the few properties that tell it from the others."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

_USUAL = 0.5  # the share of a group's subjects from which a property describes it
_LEADING = 1 / 3  # the share from which it may lead the name
_LEADING_WORDS = 2
_MOST_WORDS = 3


class _Word(NamedTuple):
    iri: str
    is_had: bool

    def describes(self, coverage: Mapping[str, float]) -> bool:
        return (coverage.get(self.iri, 0) >= _USUAL) == self.is_had


def name_groups(coverages: Sequence[Mapping[str, float]], short: Callable[[str], str]) -> list[str]:
    """A distinct name for each group, from the share of its subjects that have each property. The largest comes first.

    >>> name_groups([{"value": 1, "scheme": 1}, {"value": 1}, {"text": 0.9}], str)
    ['scheme, value', 'value, no scheme', 'text']
    """
    totals: Counter[str] = Counter()
    for coverage in coverages:
        totals.update(coverage)
    names = []
    taken: Counter[str] = Counter()
    for place, coverage in enumerate(coverages):
        words = _peculiar_words(coverage, totals, len(coverages))
        for larger in coverages[:place]:
            if len(words) < _MOST_WORDS and all(word.describes(larger) for word in words):
                words += _telling_apart(coverage, larger)
        name = ", ".join(short(word.iri) if word.is_had else f"no {short(word.iri)}" for word in words)
        taken[name] += 1
        names.append(name if taken[name] == 1 else f"{name} ({taken[name]})")
    return names


def _peculiar_words(own: Mapping[str, float], totals: Mapping[str, float], group_count: int) -> list[_Word]:
    """The usual properties of a group that the others have least. `totals` sums the coverages of all groups."""
    usual = [iri for iri in own if own[iri] >= _LEADING] or list(own)
    usual.sort(key=lambda iri: ((totals[iri] - own[iri]) / max(group_count - 1, 1) - own[iri], iri))
    return [_Word(iri, is_had=True) for iri in usual[:_LEADING_WORDS]]


def _telling_apart(own: Mapping[str, float], other: Mapping[str, float]) -> list[_Word]:
    """The clearest word that describes one group and not another, if there is any."""
    words = [_Word(iri, own.get(iri, 0) >= _USUAL) for iri in sorted({*own, *other})]
    telling = [word for word in words if not word.describes(other)]
    telling.sort(key=lambda word: (-abs(own.get(word.iri, 0) - other.get(word.iri, 0)), not word.is_had))
    return telling[:1]
