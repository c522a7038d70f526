"""Groups of similar sets."""

import random

import numpy as np
import pytest
from kglattice.algebra import UsageError
from kglattice.algebra.order.family import Family
from kglattice.algebra.schema.group_names import name_groups
from kglattice.algebra.schema.groups import group_sets
from support import EX, benchmarks_on_path, letters, shared, write_typed

with benchmarks_on_path():
    from benchmarks.schema import groups, real


@pytest.mark.slow
@pytest.mark.parametrize("name", ["QUDT", "DBpedia"])
def test_groups_recover_hidden_classes_better_than_the_largest_sets(name):
    shared("data")
    ours, baseline = groups.purities(real.in_pyoxigraph(real.GRAPHS[name]))
    assert ours > baseline


def test_a_class_whose_sets_all_differ_is_found_among_thousands_of_larger_sets_in_any_order():
    rng = random.Random(0)
    sets = {}
    for kind, count, number in (("a", 3, 1500), ("b", 2, 1500), ("c", 1, 1500)):
        for _ in range(number):
            optional = rng.sample(range(25), 4)
            sets[frozenset(["label", f"{kind}x", f"{kind}y", *(f"{kind}{i}" for i in optional)])] = count

    def kinds_by_group(order):
        family, _ = Family.of(order)
        numbers = group_sets(family, np.array([sets[each] for each in order]), 3)
        return dict(zip(order, numbers.tolist(), strict=True))

    found = kinds_by_group(list(sets))
    assert all(group == 3 - sets[each] for each, group in found.items())
    assert kinds_by_group(rng.sample(list(sets), len(sets))) == found


def test_names_differ_even_where_the_groups_hardly_do():
    assert name_groups([{"a": 1, "b": 0.9}, {"a": 1, "b": 0.8}, {"a": 1, "b": 0.85}], str)[::2] == ["b, a", "a, b (2)"]


def test_the_groups_of_a_version_part_its_sets(kg, cli, tmp_path):
    subjects = {
        "f1": "Film abc",
        "f2": "Film abc",
        "f3": "Film ab",
        "f4": "Film abd",
        "p1": "Person xy",
        "p2": "x",
        "p3": "xy",
    }
    kg.load(write_typed(tmp_path / "v1.nt", subjects), exclude=["rdf:type"])
    films, others = cli.json("sets", "--groups", 2, "--graph", kg.graph)
    assert (films["subjects"], letters(films["core"]), films["optional"]) == (4, "ab", [f"{EX}c", f"{EX}d"])
    assert (films["name"], others["name"]) == ("ex:Film: ex:a, ex:b", "ex:x, ex:y")
    assert sorted(films["sets"] + others["sets"]) == sorted(each.id for each in kg.sets())
    assert "Optional: ex:c 50%, ex:d 25%" in cli.run("sets", "--groups", 2, "--graph", kg.graph).stdout
    assert [len(group.sets) for group in kg.groups(9, of_class="Film")] == [1, 1, 1]
    with pytest.raises(UsageError, match="Ask for 1 to"):
        kg.groups(0)
