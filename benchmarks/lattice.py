"""The algebra: Hasse edges, adding to a diagram, and forecasts. Reading the input is not timed."""

import hashlib
from pathlib import Path

import numpy as np
from kglattice.algebra import Diff, Lattice, forecast
from kglattice.algebra.base.arrays import Array, offsets_of
from kglattice.algebra.order.family import Family
from kglattice.algebra.order.hasse import hasse, survey
from kglattice.algebra.order.incremental import edges_missing, extend

from .baselines import algorithm_1
from .inputs import Inputs
from .measuring import Run, measure_function, report, require_equal, timed

FULL_SIZE = 2_118_109


def read_family(path: str) -> Family:
    text = Path(path).read_bytes()
    sizes = np.array([line.count(b" ") + 1 for line in text.splitlines()])
    members = np.fromstring(text, np.int32, sep=" ")
    family = Family(tuple(f"p{number:05}" for number in range(members.max() + 1)), offsets_of(sizes), members)
    few = family.take(np.arange(1000))
    extend(hasse(few.take(np.arange(990))), few)  # so that no timing includes compiling
    return family


def _digest(edges: Array) -> str:
    return hashlib.sha256(np.sort(edges[:, 0].astype(np.int64) << 32 | edges[:, 1]).tobytes()).hexdigest()


def edges_by_kernel(path: str) -> tuple[float, str]:
    family = read_family(path)
    seconds, diagram = timed(lambda: hasse(family))
    return seconds, _digest(diagram.edges)


def edges_by_the_paper(path: str) -> tuple[float, str]:
    sets = [frozenset(map(int, line.split())) for line in Path(path).read_text().splitlines()]
    seconds, edges = timed(lambda: algorithm_1(sets))
    return seconds, _digest(np.array(edges))


def against_the_paper(inputs: Inputs) -> None:
    count = inputs.scaled(100_000)
    runs = [measure_function(function, inputs.sets(count)) for function in (edges_by_kernel, edges_by_the_paper)]
    ours, theirs = (Run(run.output[0], run.peak, run.output[1]) for run in runs)
    require_equal(ours.output, theirs.output, "Hasse edges")
    report(f"Hasse edges of {count:,} sets", ours, "Algorithm 1 in Python", theirs)


def _counts(size: int, rng: np.random.Generator) -> Array:
    return np.minimum(rng.zipf(2.0, size), 10**7)


def edges_and_counts(path: str) -> tuple[float, int]:
    family, rng = read_family(path), np.random.default_rng(0)
    counts = _counts(len(family), rng)
    seconds, (diagram, sums) = timed(lambda: survey(family, counts[None]))
    for row in rng.choice(len(family), 10):
        above = family.containing(family[row])
        require_equal(sums[0, row], counts[above].sum(), "a transitive count")
        require_equal(above[diagram.covers[diagram.offsets[row] : diagram.offsets[row + 1]]].all(), True, "covers")
    return seconds, len(diagram.covers)


def adding_sets(path: str) -> tuple[float, float]:
    family = read_family(path)
    anew, whole = timed(lambda: hasse(family))
    old = hasse(family.take(np.arange(len(family) * 100 // 101)))
    seconds, extended = timed(lambda: extend(old, family))
    missing = edges_missing(whole, extended, np.arange(len(family), dtype=np.int32))
    require_equal((len(extended.covers), len(missing.covers)), (len(whole.covers), 0), "the extended diagram")
    return seconds, anew


def forecasting(path: str) -> float:
    """Each version and diff has a family of its own, in an order of its own, as after separate extractions."""
    family, rng = read_family(path), np.random.default_rng(0)
    counts, lattices, diffs = _counts(len(family), rng), [], []
    for _ in range(6):
        order = rng.permutation(len(family))
        lattices.append(Lattice(family.take(order), counts[order]))
        leaving, place = rng.binomial(counts, 0.02), np.argsort(order)
        source = np.flatnonzero(leaving)
        target = rng.choice(len(family), len(source))
        moves = (
            np.append(place, place[source]),
            np.append(place, place[target]),
            np.append(counts - leaving, leaving[source]),
        )
        diffs.append(Diff(family.take(order), *moves))
        counts = counts - leaving + np.bincount(target, leaving[source], len(family)).astype(np.int64)
    forecast([Lattice.from_subjects({1: "a"}), Lattice.from_subjects({1: "b"})])
    seconds, predicted = timed(lambda: forecast(lattices, diffs[:5], model="delta"))
    require_equal(abs(predicted.subjects / lattices[-1].subjects - 1) < 0.05, True, "the forecast's total")
    return seconds


def at_scale(inputs: Inputs) -> None:
    small, large = inputs.scaled(200_000), inputs.scaled(FULL_SIZE)
    runs = [measure_function(edges_and_counts, inputs.sets(count)) for count in (large, small)]
    ours, base = (Run(run.output[0], run.peak) for run in runs)
    report(
        f"{runs[0].output[1]:,} edges and all transitive counts of {large:,} sets", ours, f"ours for {small:,}", base
    )
    run = measure_function(adding_sets, inputs.sets(large))
    anew = Run(run.output[1], run.peak)
    report(f"adding the last 1% of {large:,} sets", Run(run.output[0], run.peak), "building anew", anew)
    run = measure_function(forecasting, inputs.sets(large))
    report(f"delta forecast over 6 versions of {large:,} sets", Run(run.output, run.peak), "their Hasse edges", anew)
