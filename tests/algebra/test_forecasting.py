import random
from datetime import date, timedelta
from itertools import accumulate

import numpy as np
import pytest
from kglattice.algebra import Lattice, UsageError, backtest, forecast
from kglattice.algebra.forecasting.auto_model import likely_change, votes
from kglattice.algebra.forecasting.intervals import interval_scores
from kglattice.algebra.forecasting.models import MODELS
from kglattice.algebra.forecasting.prediction import predictor_of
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


def test_flow_from_before_a_rename_goes_on_under_the_new_name():
    # In each version five subjects gain b. The last also renames a to z, but for one subject that it overlooks.
    versions = [{i: "ab" if i < 20 + 5 * number else "a" for i in range(200)} for number in range(6)]
    versions.append({i: own.replace("a", "z") for i, own in versions[-1].items()} | {199: "a"})
    predicted = forecast(lattices(versions))
    assert (predicted.at_least("a"), predicted.exact("b", "z")) == (1, 49)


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


def test_a_range_leans_the_way_that_its_count_has_jumped():
    rising = forecast(growing([1000, 1002, 1004, 1100, 1102, 1104])).estimate("a")
    assert rising.subjects == 1106
    assert rising.high - 1106 > 2 * (1106 - rising.low) > 0
    assert forecast(growing([10])).estimate("a") == (10, None, None)


def test_a_bulk_edit_that_cannot_happen_again_widens_no_range():
    history = lattices(dict.fromkeys(range(3000 + 2 * i), "a" if i < 3 else "ab") for i in range(8))
    _, low, high = forecast(history).estimate("b")
    assert 3005 < low <= 3016 <= high < 3025


def test_every_model_lies_within_its_own_ranges():
    history = lattices(flowing_history(random.Random(2), 6, bursts=0.5))
    for model in MODELS:
        for predicted in forecast(history, model=model).estimates():
            assert 0 <= predicted.exact.low <= predicted.exact.subjects <= predicted.exact.high
            assert predicted.at_least.low <= predicted.at_least.subjects <= predicted.at_least.high
            assert predicted.exact.subjects <= predicted.at_least.subjects


def test_flow_that_is_spread_over_many_sets_shows_in_their_sum():
    sets = ["ab", "ac", "ad", "ae", "af", "ag"]
    history = lattices({i: sets[i % 6] for i in range(6 + version)} for version in range(7))
    predicted = forecast(history)
    assert by_letters(predicted) == dict.fromkeys(sets, 2)
    assert (predicted.at_least("a"), predicted.subjects, predicted.property_counts()["a"]) == (13, 13, 13)


def test_all_ways_to_a_transitive_count_agree():
    predicted = forecast(lattices(flowing_history(random.Random(3), 8)))
    by_set = {predicted[row]: count for row, count in enumerate(predicted.transitive_counts.tolist())}
    for one in predicted.estimates():
        assert one.at_least == predicted.estimate(*one.properties)
        assert one.at_least.subjects == predicted.at_least(*one.properties) == by_set[frozenset(one.properties)]
    assert all(
        predicted.transitive_counts[lower] >= predicted.transitive_counts[upper] for lower, upper in predicted.edges
    )


@pytest.mark.parametrize("caution", [100, 300])
def test_the_vote_is_a_weighted_median(caution):
    changes = np.random.default_rng(caution).integers(-3, 9, (7, 500)).astype(float)
    ballots = np.sort(np.vstack([np.repeat(changes, votes(7), axis=0), np.zeros((caution, 500))]), axis=0)
    middle = ballots[[(len(ballots) - 1) // 2, len(ballots) // 2]]
    assert likely_change(changes, caution).tolist() == [min(pair, key=abs) for pair in middle.T.tolist()]


def test_auto_grows_careful_where_its_record_is_poor():
    steady = growing([100, 110, 120, 130, 140, 150, 160])
    fitful = growing([100, 110, 120, 110, 100, 110, 120])
    assert [predictor_of(forecast(history)).settings.caution for history in (steady, fitful)] == [100, 300]


def test_a_backtest_scores_what_a_forecast_would_have_said():
    history = lattices(flowing_history(random.Random(4), 9, bursts=0.2))
    sets = {properties for lattice in history for properties in lattice.to_dict()}
    predicted = forecast(history[:-1])
    misses = [abs(predicted.at_least(*one) - history[-1].at_least(*one)) for one in sets]
    ranges = [(predicted.estimate(*one), history[-1].at_least(*one)) for one in sets]
    (score,) = backtest(history, models=["auto"], last=1)
    assert score.transitive_mae == pytest.approx(np.mean(misses))
    assert score.coverage["transitive"] == np.mean([low <= actual <= high for (_, low, high), actual in ranges])
    assert score.width["transitive"] == np.mean([high - low for (_, low, high), _ in ranges])


def test_windows_are_scored_on_the_same_versions_and_sets():
    history = lattices(flowing_history(random.Random(5), 9))
    together = backtest(history, window=[4, 2], models=["unchanged", "delta"], last=3)
    assert [(score.window, score.model, score.folds) for score in together] == [
        (2, "unchanged", 3),
        (2, "delta", 3),
        (4, "unchanged", 3),
        (4, "delta", 3),
    ]
    assert together[0].mae == together[2].mae
    assert together[1] == backtest(history, window=2, models=["delta"], last=3)[0]
    assert {score.folds for score in backtest(history, window=[2, 4])} == {5}
    with pytest.raises(UsageError, match="the window is 9 and there are 9 versions"):
        backtest(history, window=[2, 9])


def test_each_model_has_its_own_window_by_default():
    scored = backtest(growing(range(10, 25)))
    assert {score.model: score.window for score in scored} == {"unchanged": 6, "linear": 6, "delta": 6, "auto": 12}
    assert {score.folds for score in scored} == {9}


@pytest.mark.parametrize("seed", range(4))
def test_tiny_and_empty_versions_get_sound_forecasts(seed):
    rng = random.Random(seed)
    for _ in range(10):
        sizes = [rng.choice([0, 0, 1, 2, 9]) for _ in range(rng.randint(1, 6))]
        history = lattices({i: rng.choice(["a", "ab", "b"]) for i in range(size)} for size in sizes)
        for model in MODELS:
            predicted = forecast(history, model=model, steps=rng.randint(1, 3))
            total, low, high = predicted.estimate()
            assert total == predicted.subjects and (low is None or 0 <= low <= total <= high)
            assert [one.exact.subjects for one in predicted.estimates()] == [one.subjects for one in predicted.sets()]
            assert len(predicted.transitive_counts) == len(predicted)
        if len(history) > 1:
            assert len(backtest(history)) == len(MODELS)


def test_few_and_many_estimates_agree():
    predicted = forecast(lattices(flowing_history(random.Random(1), 4)))
    assert len(predicted) > 50 and predicted.estimates()[:5] == predicted.estimates(5)


@pytest.mark.parametrize("seed", [21, 22])
def test_ranges_cover_about_80_percent_of_steady_flow(seed):
    (score,) = backtest(lattices(flowing_history(random.Random(seed), 20)), models=["auto"])
    assert 0.75 <= score.coverage["transitive_changed"] <= 0.87
    assert 0.75 <= score.coverage["exact_changed"] <= 0.87


def test_the_interval_score_by_hand():
    assert interval_scores(np.array(10), np.array(14), np.array([8, 10, 14, 17])).tolist() == [24, 4, 4, 34]


def test_only_counts_that_changed_lately_are_scored_as_such():
    versions = [{**dict.fromkeys(range(size), "a"), "x": "b"} for size in (110, 120, 130, 140, 150, 160, 200)]
    (score,) = backtest(lattices(versions), window=5, models=["auto"])
    # The ranges hold the version with 160, and miss that with 200. The set b never changes.
    assert (score.coverage["exact"], score.coverage["exact_changed"]) == (0.75, 0.5)
    assert score.interval_score["exact_changed"] == 2 * score.interval_score["exact"] > score.width["exact_changed"]


@pytest.mark.parametrize(("share", "expected"), [(0.01, 1), (0.05, 2), (0.1, 2), (0.12, 3), (0.13, 4), (0.24, 6)])
def test_time_until_stale(share, expected):
    steps = [Turnover(100, 0, 0), Turnover(100, 1, 0), Turnover(100, 0, 1), Turnover(100, 5, 5)]
    assert time_until_stale(steps, share, np.ones(3)) == expected
    assert time_until_stale(steps[:1], share, np.ones(0)) is None


def test_a_forecast_is_a_lattice():
    assert by_letters(forecast(growing([1, 2, 3]))) == {"a": 4}
