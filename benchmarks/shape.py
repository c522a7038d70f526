"""The shape of the synthetic graph, beside the published figures that it imitates."""

from collections.abc import Iterable
from itertools import chain
from typing import NamedTuple

import numpy as np
from kglattice.algebra.order.family import Family
from kglattice.algebra.order.hasse import hasse

from .inputs import Inputs
from .lattice import numbered_family
from .measuring import print_row
from .synthetic.dumps import count_triples
from .synthetic.items import Population
from .synthetic.sets import SeenSets
from .synthetic.vocabulary import METADATA_SET

FULL_ITEMS = 28_600_000


class Census(NamedTuple):
    """The first dump's sets, subjects and triples, and what the week after it adds."""

    family: Family
    subjects: int
    triples: int
    new_sets: int
    more_subjects: int


def census(items: int, seed: int = 0) -> Census:
    """Count two weekly dumps of this many items, without writing them."""
    first_week = SeenSets()
    second_week = SeenSets()
    sizes = [np.array([len(METADATA_SET)])]
    members = [np.array(sorted(METADATA_SET), np.int32)]
    subjects = [0, 0]  # by week
    triples = 0
    for batch in Population(seed).history(items, weeks=2):
        subjects[batch.week] += 2 * len(batch.starts())  # the items and their pages
        if batch.week == 0:
            sets = first_week.add(batch)
            sizes.append(_array(map(len, sets)))
            members.append(_array(chain.from_iterable(sets)))
            triples += count_triples(batch)
        else:
            second_week.add(batch)
    family = numbered_family(np.concatenate(sizes), np.concatenate(members))
    return Census(family, subjects[0], triples, second_week.count_not_in(first_week), subjects[1] - subjects[0])


def _array(numbers: Iterable[int]) -> np.ndarray:
    return np.fromiter(numbers, np.int32)


def run(inputs: Inputs) -> None:
    """Print each figure as published for the full size, and as generated."""
    items = inputs.scaled(FULL_ITEMS)
    counted = census(items)
    family = counted.family
    quartiles = ", ".join(f"{size:.0f}" for size in np.percentile(family.sizes, [25, 50, 75]))
    print_row("Figure", "Published", f"Synthetic, {items:,} items")
    for figure, published, synthetic in (
        ("Subjects", "57,197,406", f"{counted.subjects:,}"),
        ("Triples a subject", "20.3 to 22.6", f"{counted.triples / counted.subjects:.1f}"),
        ("Properties", "3,492", f"{len(np.unique(family.members)):,}"),
        ("Sets", "2,118,109", f"{len(family):,}"),
        ("Quartiles of a set's size", "14, 18, 22", quartiles),
        ("Largest set", "148 to 154", family.sizes.max()),
        ("Hasse edges a set", "39 to 41", f"{len(hasse(family).covers) / len(family):.1f}"),
        ("New sets in a week", "about 55,000", f"{counted.new_sets:,}"),
        ("More subjects in a week", "about 300,000", f"{counted.more_subjects:,}"),
    ):
        print_row(figure, published, synthetic)
