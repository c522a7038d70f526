"""How well groups of sets recover classes that are hidden from them, and how long grouping takes."""

from collections import Counter, defaultdict

import numpy as np
from kglattice.algebra.order.family import Family
from kglattice.algebra.order.hasse import hasse
from kglattice.algebra.schema.groups import group_sets
from kglattice.base.wording.short_names import RDF_TYPE
from pyoxigraph import Store

from ..inputs import SHARED, Inputs
from ..lattice import FULL_SIZE, random_counts, read_family
from ..measuring import Run, measure_function, print_row, report, require, timed
from .real import GRAPHS, in_pyoxigraph

GROUPS = 20
_OTHER_GRAPHS = {
    "gsq": SHARED / "data" / "histories" / "gsq" / "2024-07-01.nt.xz",
    "schema.org": SHARED / "data" / "histories" / "schemaorg" / "30.0.nt.xz",
    "Kerameikos": SHARED / "data" / "linked" / "kerameikos.nt.xz",
    "NWBib": SHARED / "data" / "linked" / "nwbib.nt.xz",
}


def purities(store: Store) -> tuple[float, float]:
    """The share of subjects that have the commonest classes of their group: in ours, and in the baseline's.

    The baseline takes the largest sets, and gives each other set to the nearest of those by Jaccard's index.
    """
    properties = defaultdict(set)
    classes = defaultdict(set)
    for subject, predicate, value, _ in store:
        if predicate.value == RDF_TYPE:
            classes[subject].add(value)
        else:
            properties[subject].add(predicate.value)
    family, rows = Family.of(properties.values())
    counts = np.bincount(rows)
    truths = [frozenset(classes[subject]) for subject in properties]

    def purity(groups: np.ndarray) -> float:
        commonest: Counter[int] = Counter()
        for (group, _), subjects in Counter(zip(groups[rows].tolist(), truths, strict=True)).items():
            commonest[group] = max(commonest[group], subjects)
        return commonest.total() / len(truths)

    largest = family.largest(counts, GROUPS)
    incidence = family.incidence(np.int64)
    shared = (incidence @ incidence[largest].T).toarray()
    nearest = (shared / (family.sizes[:, None] + family.sizes[largest] - shared)).argmax(axis=1)
    return purity(group_sets(family, counts, GROUPS)), purity(nearest)


def grouping_and_diagram(path: str) -> tuple[float, float]:
    """The seconds to group a file of sets, and those to build their diagram."""
    family = read_family(path)
    counts = random_counts(len(family), np.random.default_rng(0))
    grouping_seconds, groups = timed(lambda: group_sets(family, counts, GROUPS))
    require(len(groups) == len(family) and len(np.unique(groups)) == GROUPS, "the groups")
    return grouping_seconds, timed(lambda: hasse(family))[0]


def run(inputs: Inputs) -> None:
    """The purities on real graphs, and the time on synthetic sets."""
    print_row("Graph", f"{GROUPS} groups", f"The {GROUPS} largest sets")
    for name, path in (GRAPHS | _OTHER_GRAPHS).items():
        print_row(name, *(f"{purity:.3%}" for purity in purities(in_pyoxigraph(path))))
    many = inputs.scaled(FULL_SIZE)
    both = measure_function(grouping_and_diagram, inputs.sets(many))
    grouping, diagram = (Run(seconds, both.peak) for seconds in both.output)
    report(f"{GROUPS} groups of {many:,} sets", grouping, "their diagram", diagram)
