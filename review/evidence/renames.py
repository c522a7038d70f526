"""Finds the properties, or the classes, that most subjects swapped for others."""

from collections.abc import Callable
from difflib import SequenceMatcher
from typing import NamedTuple

import numpy as np

from ...algebra.arrays.ragged import Array
from ...base.wording.short_names import local_name
from .terms import TermChanges, is_among, rows_in_column

# A few subjects that lose one term and gain another are usually two edits, unless the names say otherwise.
MIN_RENAMED = 10
MIN_RENAMED_AWAY = 3  # where the old term is no longer used, or the new one was not used before
SIMILAR_NAMES = 0.8
MIN_PART = 0.02  # of the subjects that lost a term, for one part of a split
_MAX_CANDIDATES = 50  # for one term


class Rename(NamedTuple):
    """The `rows` are the groups that lost the term numbered `old`, and gained `new`."""

    old: int
    new: int
    rows: Array


class _Candidate(NamedTuple):
    likelihood: float
    old: int
    new: int


def find_renames(
    terms: TermChanges, subjects: Array, could_replace: Callable[[str, str], bool] = lambda old, new: True
) -> list[Rename]:
    """The renames, with one for each part of a split. `subjects` are the sizes of the groups.

    `could_replace` is asked about an old term that is still used and a new one of quite another name.
    """
    return _Matching(terms, subjects, could_replace).renames()


class _Matching:
    """Gives each gain to at most one loss, the likeliest pairs first."""

    def __init__(self, terms: TermChanges, subjects: Array, could_replace: Callable[[str, str], bool]) -> None:
        self._terms = terms
        self._local_names = list(map(local_name, terms.names))
        self._could_replace = could_replace
        self._subjects = subjects
        self._lost = terms.lost.T @ subjects
        self._gained = terms.gained.T @ subjects
        self._gained_in_exchange = terms.gained.T @ (subjects * (terms.lost.sum(axis=1) > 0))
        self._claimed: dict[int, Array] = {}  # for a gained term, the groups whose gain a rename explains

    def renames(self) -> list[Rename]:
        candidates = self._candidates()
        parts: dict[int, list[Rename]] = {}
        for _, old, new in candidates:
            if old not in parts:
                rename = self._unclaimed(old, new)
                if self._size(rename.rows) > self._lost[old] / 2:
                    parts[old] = self._claim([rename])
        options: dict[int, list[int]] = {}
        for _, old, new in candidates:
            options.setdefault(old, []).append(new)
        for old, new_terms in options.items():
            parts[old] = parts.get(old, []) + self._claim(self._further_parts(old, new_terms, parts.get(old, [])))
        return [rename for renames in parts.values() for rename in renames]

    def _candidates(self) -> list[_Candidate]:
        """The pairs that may be a rename or a part of one, the likeliest first."""
        terms = self._terms
        swapped = (terms.lost.multiply(self._subjects[:, None]).T @ terms.gained).tocsr()
        candidates = []
        for old in np.flatnonzero(swapped.sum(axis=1) > self._lost / 2).tolist():
            entries = slice(swapped.indptr[old], swapped.indptr[old + 1])
            counts = swapped.data[entries]
            new_terms = swapped.indices[entries]
            is_enough = counts >= MIN_PART * self._lost[old]
            pairs = zip(counts[is_enough].tolist(), new_terms[is_enough].tolist(), strict=True)
            scored = [_Candidate(self._likelihood(old, new, both), old, new) for both, new in pairs]
            candidates += sorted(scored, reverse=True)[:_MAX_CANDIDATES]
        return sorted((candidate for candidate in candidates if candidate.likelihood > 0), reverse=True)

    def _likelihood(self, old: int, new: int, both: int) -> float:
        """How well `new` explains the loss of `old`, where `both` subjects swapped them. It is 0 if not at all."""
        terms = self._terms
        old_name = self._local_names[old]
        new_name = self._local_names[new]
        overlap = float(both / (self._lost[old] + self._gained[new] - both))
        if old_name == new_name:
            return 10 + overlap
        is_gone = not terms.after[old]
        is_new = not terms.before[new]
        similarity = 0.0
        if is_gone or is_new or both > self._lost[old] / 2:  # the other pairs are many, and comparing names is slow
            similarity = SequenceMatcher(None, old_name.lower(), new_name.lower()).ratio()
        if similarity < SIMILAR_NAMES or not (is_gone or is_new):
            least = 1 if is_gone and is_new else MIN_RENAMED_AWAY if is_gone or is_new else MIN_RENAMED
            # A term that was given to all and sundry replaces nothing.
            is_in_exchange = self._gained_in_exchange[new] >= self._gained[new] / 2
            if self._lost[old] < least or not is_in_exchange:
                return 0
            # If the old term stays in use, a sliver of another edit's gains is chance, as are values of another sort.
            is_sliver = both < MIN_PART * self._gained[new]
            if not is_gone and (is_sliver or not self._could_replace(terms.names[old], terms.names[new])):
                return 0
        return overlap + similarity / 2

    def _further_parts(self, old: int, new_terms: list[int], chosen: list[Rename]) -> list[Rename]:
        """The terms that others who lost `old` gained instead. None, unless all parts together are most of them."""
        covered = chosen[0].rows if chosen else np.zeros(0, np.int64)
        least = max(MIN_PART * self._lost[old], MIN_RENAMED_AWAY)
        parts = []
        for new in new_terms:
            part = self._unclaimed(old, new)
            is_mostly_from_old = self._size(part.rows) > self._gained[new] / 2
            uncovered = part.rows[~is_among(part.rows, covered)]
            if is_mostly_from_old and self._size(uncovered) >= least:
                parts.append(part)
                covered = np.sort(np.append(covered, uncovered))
        return parts if self._size(covered) > self._lost[old] / 2 else []

    def _unclaimed(self, old: int, new: int) -> Rename:
        fewer, more = sorted([rows_in_column(self._terms.lost, old), rows_in_column(self._terms.gained, new)], key=len)
        rows = fewer[is_among(fewer, more)]
        return Rename(old, new, rows[~is_among(rows, self._claimed.get(new, rows[:0]))])

    def _claim(self, renames: list[Rename]) -> list[Rename]:
        for _, new, rows in renames:
            self._claimed[new] = np.sort(np.append(self._claimed.get(new, rows[:0]), rows))
        return renames

    def _size(self, rows: Array) -> int:
        return int(self._subjects[rows].sum())
