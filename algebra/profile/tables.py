"""A profile as arrays, which is how it is computed and stored."""

import hashlib
import json
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..arrays.ragged import Array

# The names of figures. A kind's is KIND with "iri", "blank", "triple" or a datatype's IRI; a language's has its tag.
SUBJECTS = "subjects"
MANY = "many"
KIND = "="
LANGUAGE = "@"

ALL_CLASSES = -1  # in place of a class's number, for the figures that count each subject once


class Figures(NamedTuple):
    """Row i says that `subjects[i]` members of a class have a figure for a property. Rows are sorted, and none is 0."""

    classes: Array
    properties: Array
    figures: Array
    subjects: Array


class Memberships(NamedTuple):
    """Row i says that `subjects[i]` members of a class have a set, which is a row of the lattice. Sorted by class."""

    classes: Array
    sets: Array
    subjects: Array


@dataclass(frozen=True, kw_only=True)
class ProfileTables:
    """Classes, properties and figures are given by their positions in the three tuples."""

    class_properties: tuple[str, ...]  # whose values are the classes
    classes: tuple[str | None, ...]  # largest first, then by IRI; None stands for the untyped
    properties: tuple[str, ...]  # sorted
    figure_names: tuple[str, ...]  # sorted
    members: Array  # for each class, its number of subjects
    member_hashes: Array  # for each class, the sum of the hashes of its members that have an IRI
    figures: Figures  # of each class, and those of languages for ALL_CLASSES too
    memberships: Memberships
    # Sorted rows of a class and one that it is an rdfs:subClassOf, directly or through nodes that have no members.
    superclasses: Array
    # These two only sharpen a diff's findings, so the digest leaves them out, and a stored profile may lack them.
    totals: Figures | None = None  # every figure for ALL_CLASSES
    witnesses: Array | None = None  # for each row of `figures`, the hash of a subject that it counts, or 0

    def digest(self, set_ids: Array) -> str:
        """A hash of the content, whatever the order or syntax of its source. `set_ids` are those of the lattice."""
        digest = hashlib.sha256()
        digest.update(json.dumps([self.class_properties, self.classes, self.properties, self.figure_names]).encode())
        # A set's row depends on the order of the source, and its rank among the ids does not.
        set_ranks = np.argsort(np.argsort(set_ids))[self.memberships.sets]
        order = np.lexsort([set_ranks, self.memberships.classes])
        memberships = (self.memberships.classes[order], set_ranks[order], self.memberships.subjects[order])
        for numbers in (self.members, self.member_hashes, *self.figures, *memberships, self.superclasses):
            digest.update(len(numbers).to_bytes(8) + numbers.astype("<i8").tobytes())
        return digest.hexdigest()[:16]


def rows_of_class(classes: Array, number: int) -> slice:
    """Where a sorted column of classes has this one."""
    start, end = np.searchsorted(classes, np.array([number, number + 1], classes.dtype))
    return slice(start, end)


def with_mark(mark: str, numbers: dict[str, int]) -> dict[str, int]:
    """The figures whose names start with KIND or LANGUAGE, without that mark, largest first."""
    marked = [(name.removeprefix(mark), number) for name, number in numbers.items() if name.startswith(mark)]
    return dict(sorted(marked, key=lambda figure: -figure[1]))
