"""The default forecast on the real growing histories."""

from statistics import geometric_mean

import pytest
from kglattice.algebra import backtest
from support import ROOT, shared

with pytest.MonkeyPatch.context() as patch:  # as in test_synthetic.py
    patch.syspath_prepend(ROOT)
    from benchmarks.forecasts.growing import NAMES, read_history

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def scores():
    found = []
    for name in NAMES:
        lattices, diffs, dates = read_history(shared("data", "growing", f"{name}.json.xz"))
        found += backtest(lattices, diffs, dates=dates, models=["auto"], last=len(lattices) - 12)
    return found


def test_auto_beats_no_change_with_ranges_that_cover_about_80_percent(scores):
    assert geometric_mean(score.relative["transitive_mae"] for score in scores) <= 0.83
    assert max(ratio for score in scores for ratio in score.relative.values()) <= 1.02
    assert all(0.75 <= score.coverage["transitive_changed"] <= 0.87 for score in scores)
