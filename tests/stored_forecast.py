"""Compares the forecast that Cypher works out with Python's."""

import pytest


def assert_stored_forecast_is_default(kg, limit=0):
    predicted = kg.forecast()
    expected = predicted.estimates(limit)
    rows = kg.query("auto_forecast", {"limit": limit})
    assert [tuple(row.values()) for row in rows] == [
        (one.id, list(one.properties), one.now, *one.exact, *one.at_least) for one in expected
    ]
    for wanted in (expected[0].properties, expected[-1].properties[1:], expected[-1].properties[-1:], ()):
        (counts,) = kg.query("auto_forecast_count", {"properties": wanted})
        assert tuple(counts.values()) == (*predicted.estimate(*wanted, exact=True), *predicted.estimate(*wanted))

    for row in kg.query("class_forecasts", {"limit": 2}):
        of_class = kg.forecast_class(row["iri"])
        assert (row["now"], row["subjects"], row["low"], row["high"]) == (of_class.now, *of_class.members)
        coverage = kg.query("class_forecast", {"class": row["iri"] or "untyped"})
        for used, in_python in zip(coverage, of_class.properties, strict=True):
            assert tuple(used.values())[1:-1] == pytest.approx(tuple(in_python), abs=5.1e-5)
