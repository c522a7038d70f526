import doctest
import random
from collections import Counter
from fractions import Fraction
from itertools import pairwise
from math import floor

import pytest
from kglattice.algebra import Diff, Lattice, Move, UsageError, backtest, diff, forecast, lattice, mean
from kglattice.algebra.forecasting import auto_model, calibration, models, scoring
from kglattice.algebra.order.family import set_id
from kglattice.base.wording.short_names import Names
from support import WORKED_FORECAST, WORKED_V1, WORKED_V2, random_history

V1 = Lattice.from_subjects(WORKED_V1)
V2 = Lattice.from_subjects(WORKED_V2)


def counts(**sets):
    return Lattice.from_counts({frozenset(name): count for name, count in sets.items()})


def test_worked_example_diagram():
    graph = V1.to_networkx()
    edges = {("".join(sorted(a)), "".join(sorted(b))) for a, b in graph.edges}
    assert len(graph) == 6
    assert edges == {("", "dn"), ("", "ns"), ("", "nw"), ("dn", "dns"), ("ns", "dns"), ("dns", "dnsw"), ("nw", "dnsw")}
    assert graph.nodes[frozenset("dn")] == {"id": set_id("dn"), "subjects": 1, "at_least": 2}
    assert len(V1.to_networkx(bounds=False)) == 4


def test_worked_example_diff_and_forecast():
    change = V2 - V1
    assert (change.stayed, change.moved, change.created, change.deleted) == (1, 3, 3, 1)
    assert change.moves(1) == [Move((), ("n", "w"), 3)]
    assert (change.gained, change.lost) == ({"d": 1, "s": 1}, {"s": 1})
    assert V2 + change == counts(**WORKED_FORECAST)
    assert (V2 + change).at_least("n", "w") == 8


def test_a_set_that_has_every_property_is_the_top():
    assert len(counts(a=1, ab=1).to_networkx()) == 3


def test_halves_round_up_where_floating_point_falls_short():
    assert 49 * (1 / 98) < 0.5
    change = Diff.from_moves([("a", "b", 1), ("a", "a", 97)])
    assert counts(a=49) + change == counts(a=49, b=1)


def test_steps_round_once():
    change = Diff.from_moves([("a", "b", 1), ("a", "a", 9)])
    assert counts(a=4) + change + change == counts(a=4)
    assert forecast([counts(a=4)] * 2, [change], model="delta", steps=2) == counts(a=3, b=1)


def test_linear_rounds_halves_up_and_stops_at_zero():
    history = [counts(a=1, b=9, c=1), counts(a=1, b=5, c=1), counts(a=1, b=1, c=2), counts(a=2, c=2)]
    assert forecast(history, [Diff.from_moves([])] * 3, model="linear") == counts(a=2, c=3)


@pytest.mark.parametrize("seed", range(20))
def test_delta_follows_the_definition_in_exact_fractions(seed):
    versions = random_history(random.Random(seed), 4)
    flow = Counter()
    for old, new in pairwise(versions):
        for subject in old | new:
            flow[frozenset(old.get(subject, ())), frozenset(new.get(subject, ()))] += Fraction(1, 3)
    last = Counter(map(frozenset, versions[-1].values()))
    expected = Counter({a: count for a, count in last.items() if not any(a == source for source, _ in flow)})
    for (a, b), n in flow.items():
        expected[b] += last[a] * n / sum(m for (source, _), m in flow.items() if source == a) if a else n
    rounded = {b: floor(x + Fraction(1, 2)) for b, x in expected.items() if b and x >= Fraction(1, 2)}
    lattices = [Lattice.from_subjects(version) for version in versions]
    assert forecast(lattices, model="delta").to_dict() == rounded
    assert (lattices[3] + mean(lattices[i + 1] - lattices[i] for i in range(3))).to_dict() == rounded


def test_a_forecast_cannot_see_the_version_that_it_predicts(monkeypatch):
    rng = random.Random(1)
    versions = random_history(rng, 5)
    predictions = []

    def recorded(model):
        def run(past, steps):
            predicted = model(past, steps)
            predictions.append(Lattice(past.family, predicted))
            return predicted

        return run

    def recorded_settings(past, outcomes):
        settings = calibration.calibrate_on_sets(past, outcomes)
        predictions.extend([settings, Lattice(past.family, auto_model.likely_counts(outcomes, settings.caution))])
        return settings

    for name, model in list(models.MODELS.items()):
        if model.predict:
            monkeypatch.setitem(models.MODELS, name, model._replace(predict=recorded(model.predict)))
    monkeypatch.setattr(scoring, "calibrate_on_sets", recorded_settings)  # for auto, and the ranges
    scores = backtest([Lattice.from_subjects(v) for v in versions], window=3)
    first = list(predictions)
    predictions[:] = []
    other_future = [*versions[:-1], {f"new{i}": "xyz" for i in range(500)}]
    assert backtest([Lattice.from_subjects(v) for v in other_future], window=3) != scores
    assert predictions == first
    assert len(first) >= 2 * len(models.MODELS)


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: counts(a=1) - counts(a=2), "which subjects moved"),
        (lambda: counts(a=-1), "negative"),
        (lambda: Lattice.from_counts({frozenset(): 1}), "empty set"),
        (lambda: Lattice.from_counts({"rdf:type": 1}), "one string"),
        (lambda: mean([]), "no diffs"),
        (lambda: forecast([V1], model="oracle"), "unchanged, linear, delta"),
        (lambda: backtest([V1, V2], window=2), "load more versions"),
    ],
)
def test_refusals(attempt, message):
    with pytest.raises(UsageError, match=message):
        attempt()


def test_set_ids_are_fixed():
    # printf 'http://a\nhttp://b' | sha256sum
    assert set_id(["http://b", "http://a"]) == "15ee30883477cdcb18d4f8ebe2c420d2"


def test_names_go_both_ways():
    iris = ["http://schema.org/name", "http://xmlns.com/foaf/0.1/name", "http://a.example/depth", "http://b.example/"]
    names = Names(iris)
    assert [names.short(iri) for iri in iris] == ["schema:name", "foaf:name", "depth", "http://b.example/"]
    assert [names.resolve(names.short(iri)) for iri in iris] == iris
    with pytest.raises(UsageError, match="schema:name, foaf:name"):
        names.resolve("name")
    with pytest.raises(UsageError, match="Did you mean depth"):
        names.resolve("dept")


@pytest.mark.parametrize("module", [diff, lattice])
def test_docstrings(module):
    result = doctest.testmod(module)
    assert result.attempted and not result.failed
