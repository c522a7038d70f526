"""The model `auto`: it repeats steady flow, and never a burst.

Diffs that are far larger than the window's median are bursts, and are set aside. If each of the calm ones can be
predicted well from the others, the flow is steady, and their mean is repeated. Otherwise only a trickle is: half of
what most diffs had in common. Nothing here looks beyond the window.
"""

from collections.abc import Callable

import numpy as np

from ..base.arrays import Array, round_half_up
from .history import History

BURST = 2.0  # times the median diff's changes
STEADY = 0.85  # the most error, relative to predicting no change, at which flow counts as steady
TRICKLE = 0.5  # midway between no change and the typical change, since the record supports neither


class Rates:
    """A window's changes, over just the sets that changed in it. Each table has a line for each diff."""

    def __init__(self, past: History) -> None:
        changes = [tuple(column[flow.source != flow.target] for column in flow) for flow in past.flows]
        source, target, subjects = (np.concatenate(column) for column in zip(*changes, strict=True))
        step = np.repeat(np.arange(len(changes)), [len(one[0]) for one in changes])
        touched = np.zeros(len(past.family) + 1, bool)
        touched[source] = touched[target] = True
        self.rows = np.flatnonzero(touched[:-1])
        self.size = size = len(self.rows)
        local = np.append(np.cumsum(touched[:-1]) - 1, size)  # the bottom comes last
        source, target = local[source], local[target]
        self.counts = past.counts[:, self.rows].astype(np.float64)
        self.spans, self.ahead = past.spans()
        self.family = past.family.take(self.rows)

        def table(columns: Array, width: int, mask: Array) -> Array:
            cells = np.bincount(step[mask] * width + columns, subjects[mask], len(changes) * width)
            return cells.reshape(len(changes), width)

        born = source == size
        self.created = table(target[born], size, born)
        pairs, pair_of = np.unique(source[~born] * (size + 1) + target[~born], return_inverse=True)
        self.source, self.target = np.divmod(pairs, size + 1)
        self.moved = table(pair_of, len(pairs), ~born)
        self.deleted = table(source[target == size], size, target == size)
        pace = (self.created.sum(axis=1) + self.moved.sum(axis=1)) / self.spans
        is_burst = pace > BURST * np.median(pace)
        self.calm, self.eras = np.flatnonzero(~is_burst), np.cumsum(is_burst)  # a burst begins an era

    def net(self, flows: Array) -> Array:
        """Each set's gain from these numbers of subjects moving along each pair."""
        gain = np.bincount(self.target, flows, self.size + 1)[:-1]
        return np.asarray(gain - np.bincount(self.source, flows, self.size))


ExpectedChange = Callable[[Array, float], Array]  # the change of these counts over this span


def mean(rates: Rates, diffs: Array, era: int) -> ExpectedChange:
    exposure = rates.spans[diffs] @ rates.counts[diffs]
    shares = rates.moved[diffs].sum(axis=0) / np.maximum(exposure[rates.source], 1e-9)
    created = rates.created[diffs].sum(axis=0) / rates.spans[diffs].sum()
    # A bulk edit often changes what new subjects look like, so their mix is taken from the same era.
    if (alike := rates.created[diffs[rates.eras[diffs] == era]].sum(axis=0)).any():
        created = alike * (created.sum() / alike.sum())
    return _estimate(rates, shares, created)


def trickle(rates: Rates) -> ExpectedChange:
    spans = rates.spans[:, None]
    # Subjects that were replaced by others of the same set, as when IRIs change, are no growth and no loss.
    replaced = np.minimum(rates.created, rates.deleted)
    moved = rates.moved - np.where(rates.target == rates.size, replaced[:, rates.source], 0)
    shares = _low_median(moved / np.maximum(rates.counts[:-1, rates.source] * spans, 1e-9))
    # How many subjects are new is steadier than which sets they join, so the two are estimated apart.
    created = (rates.created - replaced) / spans
    totals = created.sum(axis=1)
    growth = np.maximum(totals - ((rates.deleted - replaced) / spans).sum(axis=1), 0)
    still_going = min(float(_low_median(growth)), growth[-1])
    # A set's largest share is cut to its second largest, so a set that was fed only once gets nothing.
    mixes = created / np.maximum(totals, 1e-9)[:, None]
    mix = np.minimum(mixes, np.sort(mixes, axis=0)[-2]).mean(axis=0)
    # The shares are made whole again, but at most doubled; and a set that has since emptied is not refilled.
    mix = mix / max(mix.sum(), 0.5) * (rates.counts[-1] > 0)
    return _estimate(rates, TRICKLE * shares, TRICKLE * still_going * mix)


def _low_median(table: Array) -> Array:
    return np.asarray(np.sort(table, axis=0)[(len(table) - 1) // 2])


def _estimate(rates: Rates, shares: Array, created: Array) -> ExpectedChange:
    leaving = np.bincount(rates.source, shares, rates.size)

    def change(counts: Array, span: float) -> Array:
        movable = counts * span / np.maximum(leaving * span, 1)  # no set can lose more than it has
        return np.asarray(rates.net(shares * movable[rates.source]) + span * created)

    return change


def is_steady(rates: Rates) -> bool:
    """Judged on each property's total, which stands in for the transitive counts at a fraction of their cost."""
    ratios, calm = [], rates.calm
    for held_out in calm:
        before, after = rates.counts[held_out], rates.counts[held_out + 1]
        change = mean(rates, calm[calm != held_out], rates.eras[held_out])
        predicted = round_half_up(before + change(before, rates.spans[held_out]))
        ours, idle = (np.abs(rates.family.totals(guess - after)).sum() + 1e-9 for guess in (predicted, before))
        ratios.append(ours / idle)
    return bool(np.mean(ratios) < STEADY)


def auto(past: History, steps: int) -> Array:
    predicted: Array = past.counts[-1].copy()
    if len(past.flows) < 2 or not (rates := Rates(past)).size:
        return predicted  # one diff cannot show what is steady
    change = mean(rates, rates.calm, rates.eras[-1]) if len(rates.calm) > 1 and is_steady(rates) else trickle(rates)
    counts = rates.counts[-1]
    for _ in range(steps):
        counts = counts + change(counts, rates.ahead)
    predicted[rates.rows] = round_half_up(counts)
    return predicted
