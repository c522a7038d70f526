import random
from datetime import date, timedelta
from itertools import accumulate

import numpy as np
import pytest
from kglattice.algebra import Lattice, UsageError, backtest, forecast
from kglattice.algebra.forecasting.intervals import half_widths
from kglattice.algebra.forecasting.scoring import ERRORS
from kglattice.algebra.forecasting.turnover import Turnover, time_until_stale
from support import by_letters, flowing_history


def lattices(history):
    return [Lattice.from_subjects(version) for version in history]


def scores(history, **options):
    return {score.model: score for score in backtest(lattices(history), window=6, **options)}


def growing(sizes):
    return lattices(dict.fromkeys(range(size), "a") for size in sizes)


@pytest.mark.parametrize("seed", [11, 12])
def test_on_steady_flow_auto_keeps_up_with_delta(seed):
    found = scores(flowing_history(random.Random(seed), 12))
    assert all(getattr(found["auto"], error) <= 1.1 * getattr(found["delta"], error) for error in ERRORS)
    assert found["auto"].relative["transitive_mae"] < 0.7
    assert found["auto"].coverage["transitive_changed"] >= 0.8


def test_among_bursts_auto_does_no_harm_where_delta_does():
    found = scores(flowing_history(random.Random(13), 14, rate=0.004, arrivals=10, bursts=0.5))
    assert max(found["auto"].relative.values()) <= 1.02 < min(found["delta"].relative.values())


def test_a_burst_is_not_replayed_but_the_flow_beside_it_is():
    history = growing([100, 110, 120, 630, 640, 650])
    assert [forecast(history, model=model).subjects for model in ("auto", "delta")] == [660, 760]
    assert forecast(history, steps=3).subjects == 680
    assert forecast(history[:2]) == history[1]


def test_after_a_migration_new_subjects_join_the_new_set():
    history = lattices(dict.fromkeys(range(100 + 10 * i), "a" if i < 3 else "b") for i in range(6))
    assert by_letters(forecast(history)) == {"b": 160}


def test_rates_go_by_days_where_versions_have_dates():
    gaps = [10, 40, 5, 30, 15]
    days = list(accumulate([0, *gaps]))
    dates = [date(2024, 1, 1) + timedelta(day) for day in days]
    history = growing(100 + 2 * day for day in days)
    assert forecast(history, dates=dates).subjects == 300 + 2 * 15
    assert forecast(history, dates=dates, until=dates[-1] + timedelta(100)).subjects == 500
    assert backtest(history, window=4, dates=dates, models=["auto"])[0].mae == 0
    with pytest.raises(UsageError, match="--date"):
        forecast(history, until=dates[-1] + timedelta(1))


def test_intervals_come_from_the_errors_on_that_count():
    versions = [
        {**dict.fromkeys(range(a), "a"), **{-i - 1: "ab" for i in range(ab)}}
        for a, ab in [(9, 1), (8, 2), (6, 4), (3, 7), (7, 3)]
    ]
    predicted = forecast(lattices(versions), model="unchanged")
    assert predicted.estimate("a", exact=True) == (7, 3, 11)  # its errors were 1, 2, 3 and 4
    assert predicted.estimate("b") == (3, 0, 7)
    assert predicted.estimate("a") == (10, 10, 10)
    assert predicted.estimates()[0][3:] == ((7, 3, 11), (10, 10, 10))
    assert forecast(lattices(versions[:1])).estimate("a") == (10, None, None)


def test_few_and_many_estimates_agree():
    predicted = forecast(lattices(flowing_history(random.Random(1), 4)))
    assert len(predicted) > 50 and predicted.estimates()[:5] == predicted.estimates(5)


@pytest.mark.parametrize("known", [1, 2, 3, 4, 5, 9])
def test_intervals_cover_80_percent_of_normal_errors(known):
    errors = np.random.default_rng(known).normal(0, 1000, (known + 1, 40_000))
    assert np.mean(np.abs(errors[0]) <= half_widths(errors[1:])) == pytest.approx(0.8, abs=0.02)


def test_coverage_and_width_by_hand():
    # Errors of 10 each give ranges of plus or minus 10. They hold the version with 160, and miss that with 200.
    versions = [{**dict.fromkeys(range(size), "a"), "x": "b"} for size in (110, 120, 130, 140, 150, 160, 200)]
    (score,) = backtest(lattices(versions), window=5, models=["unchanged"])
    assert (score.coverage["exact"], score.coverage["exact_changed"]) == (0.75, 0.5)
    assert (score.width["exact"], score.width["exact_changed"]) == (10, 20)


@pytest.mark.parametrize(("share", "expected"), [(0.01, 1), (0.05, 2), (0.1, 2), (0.12, 3), (0.13, 4), (0.24, 6)])
def test_time_until_stale(share, expected):
    steps = [Turnover(100, 0, 0), Turnover(100, 1, 0), Turnover(100, 0, 1), Turnover(100, 5, 5)]
    assert time_until_stale(steps, share, np.ones(3)) == expected
    assert time_until_stale(steps[:1], share, np.ones(0)) is None


def test_a_forecast_is_a_lattice():
    assert by_letters(forecast(growing([1, 2, 3]))) == {"a": 4}
