"""The default forecast in Neo4j: that it follows the versions, and what Cypher makes of it."""

import random
from datetime import date, timedelta
from itertools import accumulate

import pytest
from kglattice.algebra import Lattice, UsageError, backtest
from kglattice.client.versions.forecasts import default
from stored_forecast import assert_stored_forecast_is_default
from support import by_letters, flowing_history, load_history, stored

DAYS = [7, 30, 11, 20, 9, 25]
NAMES = [str(date(2024, 1, 1) + timedelta(day)) for day in accumulate(DAYS)]
HISTORY = flowing_history(random.Random(3), len(DAYS), subjects=150, arrivals=12, days=[day / 20 for day in DAYS])


def test_it_follows_loads_and_removals(new_graph, tmp_path):
    kg = new_graph()
    load_history(kg, tmp_path, HISTORY[:5], NAMES[:5])
    before = stored(kg)
    load_history(kg, tmp_path, HISTORY[5:], NAMES[5:])
    assert kg.forecast().change > 0
    assert_stored_forecast_is_default(kg)
    assert len(kg.query("class_forecasts")) == 1
    assert kg.saved_forecasts() == []
    without_traversal = kg.query("auto_forecast", {"transitive": False, "limit": 1})[0]
    assert (without_traversal["subjects"], without_traversal["at_least"]) == (kg.forecast().sets(1)[0].subjects, None)
    kg.remove(NAMES[5])
    assert stored(kg) == before


def test_a_large_graph_has_it_on_request_and_never_out_of_date(kg, cli, tmp_path, monkeypatch):
    monkeypatch.setattr(default, "CHEAP_SETS", 3)
    load_history(kg, tmp_path, HISTORY[:1], NAMES[:1])
    with pytest.raises(UsageError, match="at least two versions"):
        kg.store_default_forecast()
    load_history(kg, tmp_path, HISTORY[1:3], NAMES[1:3])
    with pytest.raises(UsageError, match="kglattice forecast --store"):
        kg.query("auto_forecast")
    assert cli.json("forecast", "--store", "--graph", kg.graph) == {"after": NAMES[2]}
    assert_stored_forecast_is_default(kg, limit=3)
    load_history(kg, tmp_path, HISTORY[3:4], NAMES[3:4])
    with pytest.raises(UsageError, match="no stored forecast"):
        kg.query("auto_forecast_count")
    assert not [node for node in stored(kg)["nodes"] if "Forecast" in node or "Pending" in node]


def test_a_saved_forecast_by_auto_keeps_its_transitive_counts(kg, tmp_path):
    load_history(kg, tmp_path, HISTORY, NAMES)
    predicted = kg.forecast(steps=2)
    assert predicted.subjects != predicted.counts.sum()
    assert kg.save_forecast("soon", predicted) == kg.save_forecast("soon", kg.forecast(steps=2))
    for wanted in ("t", "a", "bc", *list(by_letters(predicted))[:3]):
        assert kg.count(*wanted, forecast="soon") == (predicted.exact(*wanted), predicted.at_least(*wanted))
    for table in ("sets", "properties"):
        exported = [kg.export(format="csv", table=table, forecast=one) for one in ("soon", predicted)]
        assert exported[0] == exported[1]


def test_the_record_and_the_backtest_say_what_they_cover(kg, cli, tmp_path):
    load_history(kg, tmp_path, [{f"s{i}": "a" for i in range(10 + size)} for size in range(9)])
    assert "Only the last 3 of the 9" in cli.run("backtest", "--last", 5, "--graph", kg.graph).stderr
    assert kg.record(window=12) == kg.record() != kg.record(window=3)


def test_check_finds_a_wrong_forecast_and_repairs_it(kg, database, tmp_path):
    load_history(kg, tmp_path, flowing_history(random.Random(0), 2, subjects=30, arrivals=5))
    sound = stored(kg)
    for damage in ("MATCH ()-[r:PREDICTED_IN]->(f) WITH r LIMIT 1 SET r.subjects = 999", "SET f.high = f.high + 1"):
        database.write([(f"MATCH (f:AutoForecast {{graph: $graph}}) {damage}", {"graph": kg.graph})])
        assert [problem.cause for problem in kg.check()] == [
            "The stored forecast is not the one that the versions give."
        ]
        assert kg.check(repair=True) == []
    assert stored(kg) == sound


def test_a_backtest_gives_each_model_the_window_that_it_takes():
    history = [Lattice.from_subjects(dict.fromkeys(range(size), "p")) for size in range(1, 18)]
    scores = backtest(history, window=[14, 15], models=["linear", "auto"], last=1)
    assert [(score.model, score.window) for score in scores] == [("linear", 14), ("auto", 12), ("linear", 15)]
