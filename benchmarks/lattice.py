"""The algebra: Hasse edges, adding to a diagram, and forecasts. Reading the input is not timed."""

import hashlib
from collections import Counter
from pathlib import Path

import numpy as np
from kglattice.algebra import Diff, Lattice, forecast
from kglattice.algebra.arrays.ragged import Array, offsets_of
from kglattice.algebra.order.family import Family
from kglattice.algebra.order.hasse import hasse, hasse_and_transitive
from kglattice.algebra.order.incremental import edges_missing, extend

from .baselines.sets import algorithm_1
from .inputs import Inputs
from .measuring import Run, measure_function, measure_self_timed, print_row, report, require, timed

FULL_SIZE = 2_118_109  # the sets in the last dump that Gonzalez and Hogan measured
VERSIONS = 6
MOVING_SHARE = 0.02  # of the subjects, from one version to the next


def numbered_family(sizes: Array, members: Array) -> Family:
    """The sets of these sizes and property numbers, under property names that sort as the numbers do."""
    names = tuple(f"p{number:05}" for number in range(members.max() + 1))
    return Family(names, offsets_of(sizes), members)


def read_family(path: str) -> Family:
    """Read a file of sets, and run the kernels on a few of them, so that no timing includes compiling."""
    text = Path(path).read_bytes()
    sizes = np.array([line.count(b" ") + 1 for line in text.splitlines()])
    family = numbered_family(sizes, np.fromstring(text, np.int32, sep=" "))
    few = family.take(np.arange(1000))
    extend(hasse(few.take(np.arange(990))), few)
    return family


def _digest(edges: Array) -> str:
    """A hash of the edges that does not depend on their order."""
    lower, upper = edges.T
    keys = lower.astype(np.int64) << 32 | upper
    return hashlib.sha256(np.sort(keys).tobytes()).hexdigest()


def edges_by_the_api(path: str, call: str) -> tuple[float, str]:
    """The seconds from a dict of sets to its edges, in a process's "first" call or a "later" one, and their digest."""
    counts = {frozenset(line.split()): 1 for line in Path(path).read_text().splitlines()}
    if call == "later":
        require(len(Lattice.from_counts({("a",): 1, ("a", "b"): 1}).edges) == 1, "one edge")
    seconds, edges = timed(lambda: Lattice.from_counts(counts).edges)
    return seconds, _digest(edges)


def edges_by_the_paper(path: str) -> tuple[float, str]:
    """The seconds that Algorithm 1 takes on a file of sets, and the digest of its edges."""
    sets = [frozenset(map(int, line.split())) for line in Path(path).read_text().splitlines()]
    seconds, edges = timed(lambda: algorithm_1(sets))
    return seconds, _digest(np.array(edges))


def against_the_paper(inputs: Inputs) -> None:
    """The Hasse edges, against the paper's algorithm."""
    count = inputs.scaled(100_000)
    theirs = measure_self_timed(edges_by_the_paper, inputs.sets(count))
    for call in ("later", "first"):  # in that order, so that the first finds its kernels compiled
        ours = measure_self_timed(edges_by_the_api, inputs.sets(count), call)
        require(ours.output == theirs.output, "Hasse edges")
        report(f"Lattice.from_counts(...).edges of {count:,} sets, {call} call", ours, "Algorithm 1 in Python", theirs)


def random_counts(size: int, rng: np.random.Generator) -> Array:
    """Subjects for each set: mostly one or two, and for a few sets very many."""
    return np.minimum(rng.zipf(2.0, size), 10**7)


def edges_and_counts(path: str) -> tuple[float, int]:
    """The seconds for all edges and transitive counts, and the number of edges. Ten sets are checked by a scan."""
    family = read_family(path)
    rng = np.random.default_rng(0)
    counts = random_counts(len(family), rng)
    seconds, (diagram, sums) = timed(lambda: hasse_and_transitive(family, counts[None]))
    (transitive_counts,) = sums
    for row in rng.choice(len(family), 10):
        is_superset = family.containing(family[row])
        covers = diagram.covers[diagram.offsets[row] : diagram.offsets[row + 1]]
        require(transitive_counts[row] == counts[is_superset].sum(), "a transitive count")
        require(is_superset[covers].all(), "covers")
    return seconds, len(diagram.covers)


def adding_sets(path: str) -> tuple[float, float]:
    """The seconds to add the last 1% of the sets to the diagram of the others, and those to build it all anew."""
    family = read_family(path)
    anew_seconds, rebuilt = timed(lambda: hasse(family))
    old = hasse(family.take(np.arange(len(family) * 100 // 101)))
    adding_seconds, extended = timed(lambda: extend(old, family))
    missing = edges_missing(rebuilt, extended, np.arange(len(family), dtype=np.int32))
    require(len(extended.covers) == len(rebuilt.covers) and len(missing.covers) == 0, "the extended diagram")
    return adding_seconds, anew_seconds


def _random_history(family: Family) -> tuple[list[Lattice], list[Diff]]:
    """Versions, and the diffs between them, in which some subjects move to random sets.

    Each version and diff has a family of its own, in an order of its own, as after separate extractions.
    """
    rng = np.random.default_rng(0)
    counts = random_counts(len(family), rng)
    lattices = []
    diffs = []
    for _ in range(VERSIONS):
        order = rng.permutation(len(family))
        shuffled_rows = np.argsort(order)
        lattices.append(Lattice(family.take(order), counts[order]))
        leaving = rng.binomial(counts, MOVING_SHARE)
        sources = np.flatnonzero(leaving)
        targets = rng.choice(len(family), len(sources))
        # First the subjects that stay in each set, then those that move.
        source_rows = np.append(shuffled_rows, shuffled_rows[sources])
        target_rows = np.append(shuffled_rows, shuffled_rows[targets])
        subjects = np.append(counts - leaving, leaving[sources])
        diffs.append(Diff(family.take(order), source_rows, target_rows, subjects))
        arriving = np.bincount(targets, leaving[sources], len(family)).astype(np.int64)
        counts = counts - leaving + arriving
    return lattices, diffs[:-1]


def forecasting(path: str) -> tuple[float, float]:
    """The seconds for a delta forecast, and for one by auto, from a random history over a file of sets."""
    lattices, diffs = _random_history(read_family(path))
    forecast([Lattice.from_subjects({1: "a"}), Lattice.from_subjects({1: "b"})])  # loads the kernels
    seconds, predicted = timed(lambda: forecast(lattices, diffs, model="delta"))
    largest = lattices[-1].family.largest(lattices[-1].counts, 2)
    for properties in map(lattices[-1].family.__getitem__, largest):
        expected = _delta_by_definition(properties, lattices[-1], diffs)
        require(abs(expected - lattices[-1].exact(*properties)) > 1, "a set that is to change")
        require(abs(expected - predicted.exact(*properties)) <= 0.5 + 1e-6, "a forecast count")
    del predicted
    auto_seconds, _ = timed(lambda: forecast(lattices, diffs))
    return seconds, auto_seconds


def _delta_by_definition(properties: tuple[str, ...], last: Lattice, diffs: list[Diff]) -> float:
    """One set's next count: from each set, the share of its subjects that went to this one in the diffs together."""
    arrived: Counter[tuple[str, ...]] = Counter()
    for diff in diffs:
        (row,) = np.flatnonzero(diff.family.equal_to(properties))
        for pair in np.flatnonzero(diff.target == row):
            arrived[diff.family[diff.source[pair]]] += diff.counts[pair]

    def share(source: tuple[str, ...]) -> float:
        left = sum(diff.counts[diff.family.equal_to(source)[diff.source]].sum() for diff in diffs)
        return float(arrived[source] / left)

    return sum(last.exact(*source) * share(source) for source in arrived)


def at_scale(inputs: Inputs) -> None:
    """Edges, adding sets and a forecast at the full size. Only adding has a baseline that finishes."""
    many = inputs.scaled(FULL_SIZE)
    large = measure_self_timed(edges_and_counts, inputs.sets(many))
    print_row(f"{large.output:,} edges and all transitive counts of {many:,} sets", large)

    both = measure_function(adding_sets, inputs.sets(many))
    adding_seconds, anew_seconds = both.output
    anew = Run(anew_seconds, both.peak)
    report(f"adding the last 1% of {many:,} sets", Run(adding_seconds, both.peak), "building anew", anew)

    run = measure_function(forecasting, inputs.sets(many))
    delta_seconds, auto_seconds = run.output
    work = f"auto forecast over {VERSIONS} versions of {many:,} sets"
    report(work, Run(auto_seconds, run.peak), "delta, without ranges", Run(delta_seconds, run.peak))
