"""Finds the properties, or the classes, that most subjects swapped for others."""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable
from difflib import SequenceMatcher
from typing import NamedTuple

from ...base.wording.short_names import is_opaque, local_name
from ..thresholds import JUMBLE_OF_GAINS, MIN_PART, MIN_RENAMED, MIN_RENAMED_AWAY, NEARLY_ALL, SIMILAR_NAMES, is_most
from .groups import Edited, Groups
from .uses import Rename, Uses

_MAX_CANDIDATES = 50  # for one term
_MANY_GAINS = 100  # of one group. Beyond that, only those of the same local name or values are tried for each loss.
_EQUAL_NAMES = 10  # a likelihood that no pair with different local names reaches


PairTest = Callable[[str, str], bool]  # of an old term and a new one
ValueKey = Callable[[int, str, bool], Hashable]  # of a group's values for a term: its new ones, or for False its old


def _always(old: str, new: str) -> bool:
    return True


class _Candidate(NamedTuple):
    likelihood: float
    old: str
    new: str


def find_renames(
    terms: Uses,
    groups: Groups,
    could_replace: PairTest = _always,
    keeps_values: PairTest = _always,
    value_key: ValueKey | None = None,
) -> list[Rename]:
    """The renames, with one for each part of a split.

    `could_replace` is asked about an old term that is still used and a new one of quite another name.
    `keeps_values` is asked about any two that have different local names.
    `value_key` is the same for equal values, where those are known.
    """
    return _Matching(terms, groups, could_replace, keeps_values, value_key).renames()


class _Matching:
    """Gives each gain to at most one loss, the likeliest pairs first."""

    def __init__(
        self, terms: Uses, groups: Groups, could_replace: PairTest, keeps_values: PairTest, value_key: ValueKey | None
    ) -> None:
        self._value_key = value_key
        self._gains_by_key: dict[int, dict[Hashable, list[str]]] = {}  # for the groups that have many
        self._terms = terms
        self._groups = groups
        self._could_replace = could_replace
        self._keeps_values = keeps_values
        self._lost = {term: groups.size(losers) for term, losers in terms.lost.items()}
        self._gained = {term: groups.size(gainers) for term, gainers in terms.gained.items()}
        self._claimed: dict[str, set[int]] = defaultdict(set)  # for a gained term, the groups that a rename explains

        all_losers = frozenset().union(*terms.lost.values())
        self._gained_in_exchange: dict[str, int] = {}
        self._gains_of_loser: dict[int, list[str]] = defaultdict(list)
        for term, gainers in terms.gained.items():
            exchanging = gainers & all_losers
            self._gained_in_exchange[term] = groups.size(exchanging)
            for group in exchanging:
                self._gains_of_loser[group].append(term)

    def renames(self) -> list[Rename]:
        candidates = self._candidates()
        parts: dict[str, list[Rename]] = {}
        for _, old, new in candidates:
            if old not in parts:
                rename = self._unclaimed(old, new)
                if rename.edited.subjects > self._lost[old] / 2:
                    parts[old] = self._claim([rename])
        options: dict[str, list[str]] = {}
        for _, old, new in candidates:
            options.setdefault(old, []).append(new)
        for old, new_terms in options.items():
            parts[old] = parts.get(old, []) + self._claim(self._further_parts(old, new_terms, parts.get(old, [])))
        renames = (rename for renames in parts.values() for rename in renames)
        return [rename._replace(edited=self._groups.edited(rename.groups)) for rename in renames]

    def _candidates(self) -> list[_Candidate]:
        """The pairs that may be a rename or a part of one, the likeliest first."""
        candidates = []
        for old, losers in self._terms.lost.items():
            swapped: Counter[str] = Counter()
            for group in losers:
                for new in self._possible_gains(group, old):
                    swapped[new] += self._groups.sizes[group]
            if swapped.total() > self._lost[old] / 2:
                large = ((new, both) for new, both in swapped.items() if both >= MIN_PART * self._lost[old])
                scored = [_Candidate(self._likelihood(old, new, both), old, new) for new, both in large]
                candidates += sorted(scored, reverse=True)[:_MAX_CANDIDATES]
        return sorted((candidate for candidate in candidates if candidate.likelihood > 0), reverse=True)

    def _possible_gains(self, group: int, old: str) -> list[str]:
        """The gains of a group that may replace a term. Trying all of many would take their number squared."""
        gains = self._gains_of_loser.get(group, [])
        if len(gains) <= _MANY_GAINS:
            return gains
        if group not in self._gains_by_key:
            self._gains_by_key[group] = defaultdict(list)
            for new in gains:
                for key in self._keys(group, new, is_new=True):
                    self._gains_by_key[group][key].append(new)
        alike = (self._gains_by_key[group].get(key, []) for key in self._keys(group, old, is_new=False))
        return next((found for found in alike if 0 < len(found) <= _MANY_GAINS), [])

    def _keys(self, group: int, term: str, *, is_new: bool) -> list[Hashable]:
        return [local_name(term), *([self._value_key(group, term, is_new)] if self._value_key else [])]

    def _likelihood(self, old: str, new: str, both: int) -> float:
        """How well `new` explains the loss of `old`, where `both` subjects swapped them. It is 0 if not at all."""
        old_name = local_name(old)
        new_name = local_name(new)
        overlap = both / (self._lost[old] + self._gained[new] - both)
        if old_name == new_name:
            return _EQUAL_NAMES + overlap
        if not self._keeps_values(old, new):
            return 0
        is_gone = not self._terms.after[old]
        is_new = not self._terms.before[new]
        similarity = 0.0
        may_be_similar = is_gone or is_new or both > self._lost[old] / 2  # comparing the names of all pairs is slow
        if may_be_similar and not (is_opaque(old) and is_opaque(new)):  # two codes are alike by chance
            similarity = SequenceMatcher(None, old_name.lower(), new_name.lower()).ratio()
        if similarity < SIMILAR_NAMES or not (is_gone or is_new):
            least = {2: 1, 1: MIN_RENAMED_AWAY, 0: MIN_RENAMED}[is_gone + is_new]
            # A term that was given to all and sundry replaces nothing.
            is_in_exchange = self._gained_in_exchange[new] >= self._gained[new] / 2
            if self._lost[old] < least or not is_in_exchange:
                return 0
            # If the old term stays in use, a sliver of another edit's gains is chance, as are values of another sort.
            is_sliver = both < MIN_PART * self._gained[new]
            if not is_gone and (is_sliver or not self._could_replace(old, new)):
                return 0
            if self._keeps_values is _always and self._is_lost_in_a_jumble(old, new, both):
                return 0
        return overlap + similarity / 2

    def _is_lost_in_a_jumble(self, old: str, new: str, both: int) -> bool:
        """Whether these subjects gained so much that, without their values, any gain could pass for the new name."""
        is_mostly_from_old = both >= max(MIN_RENAMED, self._gained[new] / 2)
        if is_mostly_from_old or (is_most(both, self._lost[old]) and both >= NEARLY_ALL * self._lost[old]):
            return False
        swapping = self._terms.lost[old] & self._terms.gained[new]
        gains = sum(self._groups.sizes[group] * len(self._gains_of_loser[group]) for group in swapping)
        return gains >= JUMBLE_OF_GAINS * both

    def _further_parts(self, old: str, new_terms: list[str], chosen: list[Rename]) -> list[Rename]:
        """The terms that others who lost `old` gained instead. None, unless all parts together are most of them."""
        size = self._groups.size
        covered = set(chosen[0].groups if chosen else ())
        least = max(MIN_PART * self._lost[old], MIN_RENAMED_AWAY)
        parts = []
        for new in new_terms:
            part = self._unclaimed(old, new)
            is_mostly_from_old = part.edited.subjects > self._gained[new] / 2
            if is_mostly_from_old and size(part.groups - covered) >= least:
                parts.append(part)
                covered |= part.groups
        return parts if size(covered) > self._lost[old] / 2 else []

    def _unclaimed(self, old: str, new: str) -> Rename:
        swapping = (self._terms.lost[old] & self._terms.gained[new]) - self._claimed[new]
        return Rename(old, new, swapping, Edited(self._groups.size(swapping), None, {}))

    def _claim(self, renames: list[Rename]) -> list[Rename]:
        for rename in renames:
            self._claimed[rename.new] |= rename.groups
        return renames
