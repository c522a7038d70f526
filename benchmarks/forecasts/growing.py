"""Reads a history of records from ../shared/data/growing, whose README has the format."""

import json
import lzma
from collections import Counter
from datetime import date
from pathlib import Path

from kglattice.algebra import Diff, Lattice

NAMES = ("betamasaheft", "mdn-compat", "openstates", "osm-names", "runways")
_ABSENT = -1  # in place of a set's number


def read_history(path: Path) -> tuple[list[Lattice], list[Diff], list[date]]:
    """Each version's lattice, the diffs between them, and their dates."""
    with lzma.open(path) as file:
        history = json.load(file)
    sets = [frozenset(history["properties"][number] for number in numbers) for numbers in history["sets"]]
    sets.append(frozenset())
    set_of: dict[int, int] = {}
    lattices = []
    diffs = []
    for version in history["versions"]:
        changes = dict(version["changed"]) | dict.fromkeys(version["deleted"], _ABSENT)
        moves = Counter((set_of.get(subject, _ABSENT), new) for subject, new in changes.items())
        moves.update((old, old) for subject, old in set_of.items() if subject not in changes)
        diffs.append(Diff.from_moves((sets[old], sets[new], subjects) for (old, new), subjects in moves.items()))
        set_of = {subject: new for subject, new in (set_of | changes).items() if new != _ABSENT}
        lattices.append(Lattice.from_counts({sets[number]: size for number, size in Counter(set_of.values()).items()}))
    return lattices, diffs[1:], [date.fromisoformat(version["name"]) for version in history["versions"]]
