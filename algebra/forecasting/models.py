"""Models that predict the next version's counts. `delta` is the lattice + diff of Gonzalez and Hogan (WWW 2018)."""

from collections.abc import Callable

import numpy as np

from ..base.arrays import Array, round_half_up
from ..base.errors import UsageError
from ..diff import Diff
from ..lattice import Lattice
from .auto_model import auto
from .history import History


def unchanged(past: History, steps: int) -> Array:
    return np.asarray(past.counts[-1])


def linear(past: History, steps: int) -> Array:
    """Each set's least-squares line, in whole numbers so that halves are exact."""
    n = len(past)
    if n == 1:
        return unchanged(past, steps)
    # With positions doubled and centred, the line's value is mean + target * sum(x * y) / sum(x * x).
    positions = 2 * np.arange(n) - (n - 1)
    spread, target = int(positions @ positions), n - 1 + 2 * steps
    weights = spread + n * target * positions
    fits = float(np.abs(weights).sum()) * float(past.counts.max(initial=0)) < 2**61
    numerator = weights @ past.counts if fits else weights.astype(object) @ past.counts.astype(object)
    return np.asarray(np.maximum((2 * numerator + n * spread) // (2 * n * spread), 0), np.int64)


def delta(past: History, steps: int) -> Array:
    """The last counts plus the mean diff."""
    if not past.flows:
        return unchanged(past, steps)
    # Treating the bottom as a set that always holds one subject makes creations one more kind of move.
    counts, outflow = np.append(past.counts[-1], 1.0), np.zeros(len(past.family) + 1)
    for source, _, subjects in past.flows:
        np.add.at(outflow, source, subjects.astype(np.float64))
    outflow[-1] = len(past.flows)
    for _ in range(steps):
        for_each = np.divide(counts, outflow, out=np.zeros_like(counts), where=outflow > 0)
        counts[outflow > 0] = 0
        for source, target, subjects in past.flows:
            np.add.at(counts, target, for_each[source] * subjects)
        counts[-1] = 1
    return round_half_up(counts[:-1])


MODELS: dict[str, Callable[[History, int], Array]] = {
    "unchanged": unchanged,
    "linear": linear,
    "delta": delta,
    "auto": auto,
}


def advance(lattice: Lattice, change: Diff, steps: int) -> Lattice:
    past = History.of([lattice], [change])
    return Lattice(past.family, delta(past, steps))


def check_request(model: str, steps: int) -> None:
    if model not in MODELS:
        raise UsageError(f"There is no model {model!r}. Choose one of: {', '.join(MODELS)}.")
    if steps < 1:
        raise UsageError(f"Cannot forecast {steps} steps ahead. Give 1 or more.")
