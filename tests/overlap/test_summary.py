"""What the closure adds, and the totals by domain, against the definitions."""

import random
from itertools import combinations

from overlap import datasets


def groups(sets, size):
    return {group for one in sets for group in combinations(sorted(one), size)}


def test_the_summary_of_random_datasets(kg, cli, tmp_path):
    made = datasets.random_datasets(random.Random(8), "abcdef", triples=30, pool=90)
    kg.overlap.load(*datasets.files(tmp_path, made))
    kg.overlap.set_domain("first", "a", "b")
    found = cli.json("overlap", "summary", "--graph", kg.graph)

    entities = datasets.entities(made)
    by_entity = [set().union(*entity.values()) for entity in entities]
    by_iri = [own for entity in entities for own in entity.values()]
    stated = {frozenset((s, o)) for triples in made.values() for s, p, o in triples if p == datasets.SAME_AS and s != o}
    expected = {
        "links": len(stated),
        "inferred_links": len(groups(entities, 2)) - len(stated),
        "linked_iris": len(set().union(*stated)),
        "linked_entities": sum(len(entity) > 1 for entity in entities),
        "pairs": len(groups(by_entity, 2)),
        "new_pairs": len(groups(by_entity, 2) - groups(by_iri, 2)),
        "triads": len(groups(by_entity, 3)),
        "new_triads": len(groups(by_entity, 3) - groups(by_iri, 3)),
    }
    assert {name: found[name] for name in expected} == expected
    assert expected["inferred_links"] > 0 and expected["triads"] > expected["new_triads"] > 0

    first = {"a", "b"}
    of_first = [own for own in by_entity if own & first]
    assert [total["domain"] for total in found["domains"]] == [None, "first"]
    assert found["domains"][1] == {
        "domain": "first",
        "datasets": 2,
        "triples": 2 * 32,
        "iris": sum(len(own & first) for own in by_iri),
        "entities": len(of_first),
        "shared": sum(len(own) > 1 for own in of_first),
        "with_other_domains": sum(bool(own - first) for own in of_first),
    }
    assert (
        f"the closure infers {expected['inferred_links']} more"
        in cli.run("overlap", "summary", "--graph", kg.graph).stdout
    )
