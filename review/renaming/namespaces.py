"""Finds the namespaces that moved, among the subjects that only one version has."""

import re
from collections import defaultdict
from collections.abc import Collection
from functools import partial

from ...base.versions import Renaming
from ..evidence.namespaces import PREFIXES_ON_A_SIDE, PrefixPair, renamed_prefixes
from ..thresholds import MIN_MOVED

_WORD = re.compile("[A-Za-z]{3}")


def moved_namespaces(deleted: Collection[str], created: Collection[str]) -> list[Renaming]:
    """The pairs of prefixes under which the same names vanish and appear, the largest first."""
    if min(len(deleted), len(created)) < MIN_MOVED:
        return []
    return renamed_prefixes(partial(_pairs, deleted, created))


def _pairs(deleted: Collection[str], created: Collection[str], pattern: str) -> list[PrefixPair]:
    new_names = _names_by_prefix(created, pattern)
    pairs = []
    for old, vanished in _names_by_prefix(deleted, pattern).items():
        for new, appeared in new_names.items():
            matched = vanished & appeared
            if len(matched) >= max(MIN_MOVED, len(vanished) / 2):
                pairs.append(PrefixPair(old, new, len(matched), sum(bool(_WORD.search(name)) for name in matched)))
    return sorted(pairs, key=lambda pair: (-pair.matched, pair.old, pair.new))


def _names_by_prefix(iris: Collection[str], pattern: str) -> dict[str, set[str]]:
    """What follows each of the commonest prefixes."""
    names = defaultdict(set)
    for prefix in filter(None, map(re.compile(pattern).match, iris)):
        names[prefix[0]].add(prefix.string[prefix.end() :])
    commonest = sorted(names, key=lambda prefix: (-len(names[prefix]), prefix))[:PREFIXES_ON_A_SIDE]
    return {prefix: names[prefix] for prefix in commonest}


def moved(iri: str, moves: list[Renaming]) -> tuple[Renaming, str] | None:
    """The first of these moves that applies to an IRI, and what it makes of it."""
    return next(((move, move.new + iri.removeprefix(move.old)) for move in moves if iri.startswith(move.old)), None)
