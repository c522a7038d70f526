"""The model `auto`: it repeats steady flow, and never a burst.

Diffs that are far larger than the window's median are bursts, and are set aside. If each of the calm ones can be
predicted well from the others, the flow is steady, and their mean is repeated. Otherwise only a trickle is: half of
what most diffs had in common. Nothing here looks beyond the window.
"""

from collections.abc import Callable, Sequence

import numpy as np

from ..base.arrays import Array, round_half_up
from ..diff import Flow
from .history import History

BURST = 2.0  # times the median diff's changes
STEADY = 0.85  # the most error, relative to predicting no change, at which flow counts as steady
TRICKLE = 0.5  # midway between no change and the typical change, since the record supports neither
_EPSILON = 1e-9  # keeps divisors above zero
_MAX_MIX_SCALE = 2  # the sets' shares of new subjects are at most doubled to make them sum to 1

ExpectedChange = Callable[[Array, float], Array]  # from counts and a span of time to the change in those counts


def auto(past: History, steps: int) -> Array:
    """The last counts, after the window's steady flow or its trickle has gone on for `steps` steps."""
    predicted: Array = past.counts[-1].copy()
    if len(past.flows) < 2:
        return predicted  # one diff cannot show what is steady
    changes = _Changes(past)
    if not changes.set_count:
        return predicted
    if _is_steady(changes):
        expected_change = _mean_flow(changes, changes.calm_diffs, changes.eras[-1])
    else:
        expected_change = _trickle(changes)
    counts = changes.counts[-1]
    for _ in range(steps):
        counts = counts + expected_change(counts, changes.span_ahead)
    predicted[changes.rows] = round_half_up(counts)
    return predicted


class _Changes:
    """A window's changes, over just the sets that changed in it. Those are numbered from 0, and the bottom comes last.

    Attributes:
        rows: Each changed set's row in the history's family.
        counts: A table of versions by sets.
        created, deleted: Tables of diffs by sets.
        source, target: The distinct pairs of sets that subjects moved between. A target may be the bottom.
        moved: A table of diffs by those pairs.
        spans, span_ahead: The length of each diff, and of the step to predict.
        calm_diffs: The numbers of the diffs that are not bursts.
        eras: Each diff's era. A burst begins a new one.
    """

    def __init__(self, past: History) -> None:
        diff_of_move, (source, target, subjects) = _all_moves(past.flows)
        is_changed = np.zeros(len(past.family) + 1, bool)  # the spare last entry is for the bottom
        is_changed[source] = True
        is_changed[target] = True
        self.rows = np.flatnonzero(is_changed[:-1])
        self.set_count = len(self.rows)
        self.bottom = self.set_count
        self.family = past.family.take(self.rows)
        self.counts = past.counts[:, self.rows].astype(np.float64)
        self.spans, self.span_ahead = past.spans()

        number_of_row = np.append(np.cumsum(is_changed[:-1]) - 1, self.bottom)
        source = number_of_row[source]
        target = number_of_row[target]

        def tabulate(mask: Array, columns: Array, width: int) -> Array:
            """Sum the subjects of the moves in `mask` into a table of diffs by those moves' `columns`."""
            cells = np.bincount(diff_of_move[mask] * width + columns, subjects[mask], len(past.flows) * width)
            return cells.reshape(len(past.flows), width)

        is_creation = source == self.bottom
        is_deletion = target == self.bottom
        self.created = tabulate(is_creation, target[is_creation], self.set_count)
        self.deleted = tabulate(is_deletion, source[is_deletion], self.set_count)
        pair_keys = source[~is_creation] * (self.set_count + 1) + target[~is_creation]
        distinct_keys, pair_of_move = np.unique(pair_keys, return_inverse=True)
        self.source, self.target = np.divmod(distinct_keys, self.set_count + 1)
        self.moved = tabulate(~is_creation, pair_of_move, len(distinct_keys))

        pace = (self.created.sum(axis=1) + self.moved.sum(axis=1)) / self.spans
        is_burst = pace > BURST * np.median(pace)
        self.calm_diffs = np.flatnonzero(~is_burst)
        self.eras = np.cumsum(is_burst)

    def net_gain(self, subjects: Array) -> Array:
        """Each set's gain when these numbers of subjects move along each pair."""
        arriving = np.bincount(self.target, subjects, self.set_count + 1)[: self.bottom]
        leaving = np.bincount(self.source, subjects, self.set_count)
        return np.asarray(arriving - leaving)


def _all_moves(flows: Sequence[Flow]) -> tuple[Array, Flow]:
    """The pairs of all flows that change set, end to end. Returns the number of each one's flow, and the pairs."""
    sources = []
    targets = []
    subjects = []
    for flow in flows:
        changes_set = flow.source != flow.target
        sources.append(flow.source[changes_set])
        targets.append(flow.target[changes_set])
        subjects.append(flow.subjects[changes_set])
    flow_numbers = np.repeat(np.arange(len(flows)), [len(source) for source in sources])
    return flow_numbers, Flow(np.concatenate(sources), np.concatenate(targets), np.concatenate(subjects))


def _is_steady(changes: _Changes) -> bool:
    """Whether there are several calm diffs, and the mean of the others predicts each well."""
    calm = changes.calm_diffs
    if len(calm) < 2:
        return False
    relative_errors = []
    for left_out in calm:
        before = changes.counts[left_out]
        after = changes.counts[left_out + 1]
        expected_change = _mean_flow(changes, calm[calm != left_out], changes.eras[left_out])
        predicted = round_half_up(before + expected_change(before, changes.spans[left_out]))
        error = _property_error(changes, predicted, after)
        error_of_no_change = _property_error(changes, before, after)
        relative_errors.append(error / error_of_no_change)
    return bool(np.mean(relative_errors) < STEADY)


def _property_error(changes: _Changes, predicted: Array, actual: Array) -> float:
    """The summed error in the properties' totals, which stand in for transitive counts at a fraction of their cost."""
    return float(np.abs(changes.family.totals(predicted - actual)).sum() + _EPSILON)


def _mean_flow(changes: _Changes, diffs: Array, era: int) -> ExpectedChange:
    """Change at the mean rates of these diffs."""
    exposure = changes.spans[diffs] @ changes.counts[diffs]  # for each set, its subjects times the time they were in it
    move_rates = changes.moved[diffs].sum(axis=0) / np.maximum(exposure[changes.source], _EPSILON)
    creation_rates = changes.created[diffs].sum(axis=0) / changes.spans[diffs].sum()
    # A bulk edit often changes what new subjects look like, so their mix is taken from the same era.
    diffs_of_era = diffs[changes.eras[diffs] == era]
    created_in_era = changes.created[diffs_of_era].sum(axis=0)
    if created_in_era.any():
        creation_rates = created_in_era * (creation_rates.sum() / created_in_era.sum())
    return _change_at_rates(changes, move_rates, creation_rates)


def _trickle(changes: _Changes) -> ExpectedChange:
    """Change at a fraction of the rates that most diffs reached."""
    spans = changes.spans[:, None]
    # Subjects that were replaced by others of the same set, as when IRIs change, are no growth and no loss.
    replaced = np.minimum(changes.created, changes.deleted)
    moved = changes.moved - np.where(changes.target == changes.bottom, replaced[:, changes.source], 0)
    created = (changes.created - replaced) / spans
    deleted = (changes.deleted - replaced) / spans

    exposure = changes.counts[:-1, changes.source] * spans
    move_rates = _low_median(moved / np.maximum(exposure, _EPSILON))
    # How many subjects are new is steadier than which sets they join, so the two are estimated apart.
    growth = np.maximum(created.sum(axis=1) - deleted.sum(axis=1), 0)
    lasting_growth = min(float(_low_median(growth)), growth[-1])
    mix = np.where(changes.counts[-1] > 0, _creation_mix(created), 0)  # a set that has since emptied is not refilled
    return _change_at_rates(changes, TRICKLE * move_rates, TRICKLE * lasting_growth * mix)


def _creation_mix(created: Array) -> Array:
    """Each set's share of the new subjects, from a table of diffs by sets."""
    shares = created / np.maximum(created.sum(axis=1), _EPSILON)[:, None]
    # A set's largest share is cut to its second largest, so a set that was fed only once gets nothing.
    second_largest = np.sort(shares, axis=0)[-2]
    mix = np.minimum(shares, second_largest).mean(axis=0)
    return np.asarray(mix / max(mix.sum(), 1 / _MAX_MIX_SCALE))


def _low_median(table: Array) -> Array:
    """Each column's median. Of two middle values, it is the lower."""
    return np.asarray(np.sort(table, axis=0)[(len(table) - 1) // 2])


def _change_at_rates(changes: _Changes, move_rates: Array, creation_rates: Array) -> ExpectedChange:
    """Change at these rates per unit of time: a share of its source for each pair, and new subjects for each set."""
    leaving_rates = np.bincount(changes.source, move_rates, changes.set_count)

    def expected_change(counts: Array, span: float) -> Array:
        exposure = counts * span / np.maximum(leaving_rates * span, 1)  # no set can lose more than it has
        return np.asarray(changes.net_gain(move_rates * exposure[changes.source]) + span * creation_rates)

    return expected_change
