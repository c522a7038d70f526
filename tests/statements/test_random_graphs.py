"""Seeded random graphs with nested, shared and cyclic blank nodes, which are relabelled, grown and edited.

RANDOM_GRAPHS=2000 tries more than the suite has time for.
"""

import os
import random
from itertools import count

import pyoxigraph
import pytest
from kglattice.base.wording.short_names import PREFIXES
from kglattice.client import compare
from support import EX
from told import assert_every_change_is_covered

SEEDS = range(int(os.environ.get("RANDOM_GRAPHS", "150")))
RDF, OWL = PREFIXES["rdf"], PREFIXES["owl"]
TYPE, FIRST, REST, NIL = (f"<{RDF}{name}>" for name in ("type", "first", "rest", "nil"))
PROPERTIES = [*(f"<{EX}{name}>" for name in "pqr"), f"<{OWL}onProperty>", f"<{PREFIXES['rdfs']}subClassOf>"]
SUBJECTS = [f"<{EX}s{number}>" for number in range(6)]
TERMS = [*SUBJECTS[:2], f"<{EX}o>", '"a"', '"b"', '"a"@en', f'"1"^^<{PREFIXES["xsd"]}integer>']


def random_graph(rng):
    """Few names and values, so that many structures are alike."""
    triples = {(subject, TYPE, f"<{EX}C>") for subject in SUBJECTS}
    labels = (f"_:n{number}" for number in count())
    nodes = []

    def value(depth):
        draw = rng.random()
        if draw < 0.5 or depth > 3:
            return rng.choice(TERMS)
        if draw < 0.58 and nodes:
            return rng.choice(nodes)  # shared, or the start of a cycle
        if draw < 0.68:
            rest = NIL
            for _ in range(rng.randint(1, 3)):
                cell = next(labels)
                triples.update([(cell, FIRST, value(depth + 1)), (cell, REST, rest)])
                rest = cell
            return rest
        nodes.append(label := next(labels))
        describe(label, depth + 1)
        return label

    def describe(subject, depth):
        for _ in range(rng.randint(0 if depth else 2, 3)):
            triples.add((subject, rng.choice(PROPERTIES), value(depth)))
        if depth and rng.random() < 0.3:
            triples.add((subject, TYPE, f"<{EX}{rng.choice('AB')}>"))

    for subject in SUBJECTS:
        describe(subject, 0)
    for _ in range(rng.randint(0, 4)):
        describe(ownerless := next(labels), 1)
        if rng.random() < 0.4:
            triples.add((ownerless, f"<{OWL}annotatedSource>", rng.choice(SUBJECTS)))
    return sorted(triples)


def write(path, triples, rng):
    """In another order, and with other labels."""
    labels = sorted({term for triple in triples for term in triple if term.startswith("_:")})
    new_labels = dict(zip(labels, rng.sample(range(len(labels)), len(labels)), strict=True))
    lines = [" ".join(f"_:n{new_labels[t]}" if t in new_labels else t for t in triple) + " .\n" for triple in triples]
    path.write_text("".join(rng.sample(lines, len(lines))))
    return path


def canonical(path):
    dataset = pyoxigraph.Dataset(pyoxigraph.parse(path=path))
    dataset.canonicalize(pyoxigraph.CanonicalizationAlgorithm.UNSTABLE)
    return set(dataset)


def compared(folder, old, new, rng, **options):
    return compare(write(folder / "old.nt", old, rng), write(folder / "new.nt", new, rng), **options)


def edited(triples, rng):
    """One to three statements get another value, or go."""
    triples = list(triples)
    for place in rng.sample(range(len(triples)), rng.randint(1, 3)):
        subject, predicate, _ = triples[place]
        triples[place] = (subject, predicate, rng.choice(TERMS)) if rng.random() < 0.6 else triples[0]
    return sorted(set(triples))


def test_other_labels_and_another_order_change_nothing(tmp_path):
    for seed in SEEDS:
        rng = random.Random(seed)
        triples = random_graph(rng)
        found = compared(tmp_path, triples, triples, rng)
        assert (found.statements, found.findings) == ([], []), seed


def test_growth_is_never_breaking(tmp_path):
    """With a superclass, a subject is a term, and growth can then close a cycle or link to an undefined term."""
    for seed in SEEDS:
        rng = random.Random(seed)
        grown = [(s, f"<{EX}parent>" if p == PROPERTIES[-1] else p, o) for s, p, o in random_graph(rng)]
        kept = rng.choice([0.5, 0.8, 0.95])
        smaller = [triple for triple in grown if triple == grown[0] or rng.random() < kept]
        found = compared(tmp_path, smaller, grown, rng)
        assert found.verdict != "breaking", (seed, found.findings[0])
        assert found.blank_nodes.lost == {} and found.deleted == found.blank_nodes.moved, seed
        assert_every_change_is_covered(found)


def test_an_edit_is_seen_whatever_the_labels(tmp_path):
    for seed in SEEDS:
        rng = random.Random(seed)
        old = random_graph(rng)
        new = edited(old, rng)
        found = compared(tmp_path, old, new, rng)
        assert bool(found.statements) == (canonical(tmp_path / "old.nt") != canonical(tmp_path / "new.nt")), seed
        assert_every_change_is_covered(found)
        plain = [row for row in found.statements if row.subject != "_:" and not row.path]
        for side, gone in (("old", set(old) - set(new)), ("new", set(new) - set(old))):
            listed = {(f"<{row.subject}>", f"<{row.property}>", getattr(row, side)) for row in plain}
            expected = {triple for triple in gone if "_:" not in " ".join(triple)}
            assert {triple for triple in listed if triple[2] and triple[2][0] in '<"'} == expected, seed
        assert compared(tmp_path, old, new, rng).findings == found.findings, seed


@pytest.mark.parametrize("seed", range(8))
def test_partitions_on_an_engine_give_what_memory_does(tmp_path, monkeypatch, seed):
    monkeypatch.setattr("kglattice.review.kept.large.partitions_for", lambda statements, room: 5)
    rng = random.Random(seed)
    old = random_graph(rng)
    new = edited(edited(old, rng), rng)
    in_memory = compared(tmp_path, old, new, rng)
    on_engine = compared(tmp_path, old, new, rng, engine="local")
    assert on_engine.findings == in_memory.findings and on_engine.values == in_memory.values
