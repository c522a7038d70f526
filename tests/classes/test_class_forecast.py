"""Forecasts of a class's size and coverage."""

from datetime import date

import pytest
from kglattice.algebra import UsageError
from kglattice.algebra.forecasting.classes import ClassCounts, forecast_class
from support import EX, write_typed


def predict(*counts, dates=(), **options):
    history = {f"v{number}": ClassCounts(*one) for number, one in enumerate(counts)}
    return forecast_class("C", history, dates or [None] * len(counts), **options)


def test_a_class_that_only_grows_keeps_its_coverage():
    predicted = predict(*((size, {"a": size, "b": size // 4}) for size in range(100, 220, 20)))
    assert (predicted.now, predicted.members.subjects) == (200, 220)
    assert predicted.properties == [("a", 1, 1, 1, 1), ("b", 0.25, 0.25, 0.25, 0.25)]


def test_coverage_follows_its_trend_and_stops_at_all():
    versions = [(100, {"a": 70 + 5 * number, "b": 30 - 2 * number}) for number in range(6)]
    assert [used.share for used in predict(*versions).properties] == [1, 0.18]
    rising, falling = predict(*versions, steps=3).properties
    assert (rising.share, rising.high, falling.share) == (1, 1, 0.14)
    uneven = [(100, {"b": holders}) for holders in (45, 44, 35, 34, 26, 25)]
    (falling,) = predict(*uneven).properties
    assert falling.low < falling.share <= falling.now <= falling.high


def test_a_class_may_be_new_or_have_one_version():
    assert predict((0, {}), (0, {}), (8, {"a": 2})).properties[0][:3] == ("a", 0.25, 0.25)
    alone = predict((8, {"a": 2}))
    assert (alone.members, alone.properties) == ((8, None, None), [("a", 0.25, 0.25, None, None)])


def test_a_class_grows_by_the_day():
    dates = [date(2024, 1, day) for day in (1, 3, 9, 11)]
    versions = [(10 * day.day, {"a": 10 * day.day}) for day in dates]
    assert predict(*versions, dates=dates, until=date(2024, 1, 31)).members.subjects == 310


def test_the_command(kg, cli, tmp_path):
    files = []
    for number in range(5):
        films = {f"f{i}": "Film ab" if i < 2 * number + 2 else "Film a" for i in range(40)}
        people = {f"p{i}": "Person a" for i in range(5 + 3 * number)}
        others = {f"d{i}": "Dying a" for i in range(45 - 10 * number)} | ({"g": "Gone a"} if number < 4 else {})
        files.append(write_typed(tmp_path / f"v{number}.nt", films | people | others))
    kg.load(files[0], profile=False)
    kg.load(*files[1:])

    printed = cli.run("forecast", "--class", "Film", "--graph", kg.graph)
    assert "expect 40 members of ex:Film (no change)" in " ".join(printed.stdout.split())
    assert "Coverage should rise for ex:b (to 30.0%)." in " ".join(printed.stdout.split())
    assert "Version v0 has no profile" in printed.stderr
    found = cli.json("forecast", "--class", "Person", "--graph", kg.graph)
    assert (found["iri"], found["versions"], found["members"]["subjects"]) == (
        EX + "Person",
        ["v1", "v2", "v3", "v4"],
        20,
    )
    with pytest.raises(UsageError, match="Every subject of version v4 has a class"):
        kg.forecast_class(None)
    assert "Gone has no members in version v4" in cli.error(
        "forecast", "--class", "Gone", "--window", 3, "--graph", kg.graph
    )
    dying = cli.run("forecast", "--class", "Dying", "--graph", kg.graph).stdout
    assert "expect 0 members" in dying and "%  " not in dying and "coverage" not in dying


def test_full_lists_every_property_and_replace_is_refused(kg, cli, tmp_path):
    kg.load(write_typed(tmp_path / "v1.nt", {"s": "Unit abcdefghijklmnopqrstuvwxyz"}))
    command = ["forecast", "--class", "Unit", "--graph", kg.graph]
    assert "Showing 20 of 27" in cli.run(*command).stdout and "Showing" not in cli.run(*command, "--full").stdout
    assert "--replace" in cli.error(*command, "--replace")
