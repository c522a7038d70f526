"""Decides which IRI prefixes were renamed, from how many names vanished under one and appeared under another."""

from collections.abc import Callable, Iterable
from difflib import SequenceMatcher
from typing import NamedTuple

from ...base.versions import Renaming
from ..thresholds import MIN_MOVED, SIMILAR_PREFIXES

# The host, then the host with one to four steps of the path, and last all but the local name.
_PREFIX_PATTERNS = [f"^[^/]*//[^/]*/([^/#]*[/#]){{{depth}}}" for depth in range(5)] + ["^.*[/#:]"]
_COMPARED_CHARACTERS = 300
PREFIXES_ON_A_SIDE = 24


class PrefixPair(NamedTuple):
    """So many names went from one prefix to another, and so many of them have a word of three letters."""

    old: str
    new: str
    matched: int
    worded: int


def renamed_prefixes(pairs_for: Callable[[str], Iterable[PrefixPair]]) -> list[Renaming]:
    """The renamed prefixes, the largest first. Shorter prefixes are tried first.

    `pairs_for` is given the pattern of a prefix. It gives the pairs that account for at least MIN_MOVED subjects and
    for half of those that vanished under the old prefix, the largest first. Serial numbers recur by chance, so where
    the names are not words, the prefixes must also be similar.
    """
    renames: list[Renaming] = []
    for pattern in _PREFIX_PATTERNS:
        for old, new, matched, worded in pairs_for(pattern):
            is_explained = any(old.startswith(earlier.old) for earlier in renames)
            if not is_explained and (worded > matched / 2 or _are_similar(old, new)):
                renames.append(Renaming(old, new, matched))
    return sorted(renames, key=lambda rename: (-rename.subjects, rename.old, rename.new))


def _are_similar(old: str, new: str) -> bool:
    return SequenceMatcher(None, old[:_COMPARED_CHARACTERS], new[:_COMPARED_CHARACTERS]).ratio() >= SIMILAR_PREFIXES


def min_renamed(subjects: int) -> int:
    """The fewest moved subjects for which a diff advises --rewrite, in a version with so many.

    It is enough to be a tenth of all subjects, or both a hundred and a thousandth of them. It is never below 3.
    """
    tenth = subjects // 10
    thousandth = subjects // 1000
    return max(min(tenth, max(thousandth, 100)), MIN_MOVED)
