"""Reads a history of records from ../shared/data/growing, whose README has the format."""

import json
import lzma
from datetime import date
from pathlib import Path

import numpy as np
from kglattice.algebra import Diff, Lattice
from kglattice.algebra.diff import BOTTOM
from kglattice.algebra.order.family import Family

NAMES = ("betamasaheft", "mdn-compat", "openstates", "osm-names", "runways")


def read_history(path: Path) -> tuple[list[Lattice], list[Diff], list[date]]:
    """Each version's lattice, the diffs between them, and their dates."""
    with lzma.open(path) as file:
        history = json.load(file)
    family, rows = Family.of([history["properties"][number] for number in numbers] for numbers in history["sets"])
    subject_count = 1 + max(subject for version in history["versions"] for subject, _ in version["changed"])
    before = np.full(subject_count, BOTTOM)  # each subject's row in the family
    lattices = []
    diffs = []
    for version in history["versions"]:
        subjects, sets = np.array(version["changed"], np.int64).reshape(-1, 2).T
        after = before.copy()
        after[subjects] = rows[sets]
        after[version["deleted"]] = BOTTOM
        in_either = (before != BOTTOM) | (after != BOTTOM)
        diffs.append(Diff(family, before[in_either], after[in_either], np.ones(in_either.sum(), np.int64)))
        lattices.append(Lattice(family, np.bincount(after[after != BOTTOM], minlength=len(family))))
        before = after
    return lattices, diffs[1:], [date.fromisoformat(version["name"]) for version in history["versions"]]
