"""Each kind of edit, planted at random in a real version, is found with its size, and with no false alarm.

PLANTED_SEEDS=20 tries more seeds than the one that the suite has time for.
"""

import lzma
import os
import random
import re
from collections import defaultdict

import pyoxigraph
import pytest
from kglattice.base.wording.short_names import PREFIXES, RDF_TYPE
from kglattice.client import compare
from kglattice.review.vocabulary.roles import role_of
from support import EX, shared

SEEDS = range(int(os.environ.get("PLANTED_SEEDS", "1")))
TYPE = f"<{RDF_TYPE}>"
XSD = PREFIXES["xsd"]


class Version:
    """Triples as written in N-Triples, and ways to pick some of them at random."""

    def __init__(self, triples):
        self.triples = triples
        self.members = defaultdict(set)
        self.values = defaultdict(lambda: defaultdict(set))
        for subject, predicate, value in triples:
            self.values[predicate][subject].add(value)
            if predicate == TYPE:
                self.members[value].add(subject)

    def a_class(self, rng):
        return rng.choice(sorted(name for name, members in self.members.items() if 20 <= len(members) < 1000))

    def a_property(self, rng, suits=lambda values: True):
        """One that fifty subjects have, each with values that suit."""
        common = (name for name, values in self.values.items() if len(values) >= 50 and name != TYPE)
        return rng.choice(sorted(name for name in common if all(map(suits, self.values[name].values()))))

    def a_class_and_property(self, rng, suits):
        """`suits` is given the members, and the values of those that have the property."""
        pairs = [
            (name, predicate)
            for name, members in sorted(self.members.items())
            for predicate, values in sorted(self.values.items())
            if len(members) >= 100
            and predicate != TYPE
            and role_of(iri(predicate)) is None  # a term's notes and parents have rules of their own
            and suits(members, [values[member] for member in members & values.keys()])
        ]
        name, predicate = rng.choice(pairs)
        return name, predicate, sorted(self.members[name] & self.values[predicate].keys())

    def edited(self, edit):
        """The triples that `edit` gives for each triple. It gives None to drop one."""
        return [new for triple in self.triples if (new := edit(*triple))]


def iri(term):
    return term[1:-1]


def rename_property(version, rng):
    old = version.a_property(rng)
    triples = version.edited(lambda s, p, o: (s, f"<{EX}other>" if p == old else p, o))
    return triples, "property_renamed", "breaking", len(version.values[old]), {"old": iri(old), "new": EX + "other"}


def split_property(version, rng):
    old = version.a_property(rng)
    first = set(rng.sample(sorted(version.values[old]), len(version.values[old]) * 3 // 10))
    triples = version.edited(lambda s, p, o: (s, f"<{EX}{'first' if s in first else 'second'}>" if p == old else p, o))
    return triples, "property_renamed", "breaking", len(first), {"old": iri(old), "new": EX + "first"}


def misspell_class(version, rng):
    old = version.a_class(rng)
    new = old[:-3] + old[-2] + "x>"
    triples = version.edited(lambda s, p, o: (s, p, new if (p, o) == (TYPE, old) else o))
    return triples, "class_renamed", "breaking", len(version.members[old]), {"old": iri(old), "new": iri(new)}


def move_namespace(version, rng):
    old = rng.choice([f"http://qudt.org/vocab/{name}/" for name in ("unit", "prefix", "constant")])
    new = "https://data.example.org/terms/things/"
    triples = version.edited(lambda s, p, o: (s.replace(old, new), p, o.replace(old, new)))
    moved = {subject for subject, _, _ in version.triples if old in subject}
    return triples, "namespace_moved", "breaking", len(moved), {"old": old, "new": new}


def remove_property(version, rng):
    old = version.a_property(rng)
    triples = version.edited(lambda s, p, o: None if p == old else (s, p, o))
    return triples, "property_removed", "breaking", len(version.values[old]), {"property": iri(old)}


def remove_class(version, rng):
    old = version.a_class(rng)
    triples = version.edited(lambda s, p, o: None if (p, o) == (TYPE, old) else (s, p, o))
    return triples, "class_removed", "breaking", len(version.members[old]), {"of_class": iri(old)}


def lose(version, rng, suits, severity):
    _, predicate, holders = version.a_class_and_property(rng, suits)
    losers = set(rng.sample(holders, len(holders) // 3))
    triples = version.edited(lambda s, p, o: None if p == predicate and s in losers else (s, p, o))
    return triples, "property_lost", severity, len(losers), {"property": iri(predicate)}


def lose_a_property_that_all_have(version, rng):
    return lose(version, rng, lambda members, held: len(held) == len(members), "breaking")


def lose_an_optional_property(version, rng):
    return lose(version, rng, lambda members, held: 15 <= len(held) < len(members) / 20, "warning")


def turn_integers_to_strings(version, rng, strays=None):
    integer = f"^^<{XSD}integer>"
    predicate = version.a_property(rng, lambda values: all(value.endswith(integer) for value in values))
    holders = sorted(version.values[predicate])
    changed = set(rng.sample(holders, strays or len(holders)))
    triples = version.edited(lambda s, p, o: (s, p, o.removesuffix(integer) if p == predicate and s in changed else o))
    fields = {"property": iri(predicate), "old": XSD + "integer", "new": XSD + "string"}
    return triples, "value_kind_changed", "warning" if strays else "breaking", len(changed), fields


def turn_two_integers_to_strings(version, rng):
    return turn_integers_to_strings(version, rng, strays=2)


def strip_language_tags(version, rng):
    label = f"<{PREFIXES['rdfs']}label>"
    triples = version.edited(lambda s, p, o: (s, p, re.sub(r'"@[\w-]+$', '"', o) if p == label else o))

    def gains_a_plain_label(values):
        return any(re.sub(r'"@[\w-]+$', '"', value) not in values for value in values)

    stripped = sum(map(gains_a_plain_label, version.values[label].values()))
    fields = {"property": iri(label), "old": PREFIXES["rdf"] + "langString", "new": XSD + "string"}
    return triples, "value_kind_changed", "breaking", stripped, fields


def drop_a_language(version, rng):
    label = f"<{PREFIXES['rdfs']}label>"
    triples = version.edited(lambda s, p, o: None if p == label and o.lower().endswith('"@en-us') else (s, p, o))
    had_it = sum(any(value.lower().endswith("@en-us") for value in values) for values in version.values[label].values())
    return triples, "language_lost", "warning", had_it, {"property": iri(label), "old": "en-us"}


def add_second_values(version, rng):
    predicate = version.a_property(rng, lambda values: len(values) == 1 and min(values).startswith("<"))
    chosen = rng.sample(sorted(version.values[predicate]), 7)
    triples = version.triples + [(subject, predicate, f"<{EX}second>") for subject in chosen]
    return triples, "now_many", "warning", 7, {"property": iri(predicate)}


def delete_subjects(version, rng):
    gone = set(rng.sample(sorted(version.members[version.a_class(rng)]), 12))
    return version.edited(lambda s, p, o: None if s in gone else (s, p, o)), "subjects_deleted", "breaking", 12, {}


def add_a_class_and_a_property(version, rng):
    new = [triple for n in range(9) for triple in ((f"<{EX}{n}>", TYPE, f"<{EX}C>"), (f"<{EX}{n}>", f"<{EX}p>", '"1"'))]
    return version.triples + new, rng.choice(["class_added", "property_added", "subjects_created"]), "info", 9, {}


EDITS = [
    rename_property,
    split_property,
    misspell_class,
    move_namespace,
    remove_property,
    remove_class,
    lose_a_property_that_all_have,
    lose_an_optional_property,
    turn_integers_to_strings,
    turn_two_integers_to_strings,
    strip_language_tags,
    drop_a_language,
    add_second_values,
    delete_subjects,
    add_a_class_and_a_property,
]


# What else an edit really does.
ALSO_TRUE = {
    split_property: {"property_renamed"},  # the other part
    strip_language_tags: {"language_lost"},
    delete_subjects: {"link_broken"},  # the links to them are left
}


def read(name):
    with lzma.open(shared("data", "histories", "qudt", f"{name}.nt.xz"), "rt", encoding="utf-8") as file:
        return [tuple(line.removesuffix(" .\n").split(" ", 2)) for line in file]


def write(path, triples):
    path.write_text("".join(f"{s} {p} {o} .\n" for s, p, o in triples), encoding="utf-8")
    return path


@pytest.fixture(scope="module")
def real(tmp_path_factory):
    version = Version(read("2022-10-01"))
    return version, write(tmp_path_factory.mktemp("planted") / "real.nt", version.triples)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("plant", EDITS)
def test_a_planted_edit_is_found(real, tmp_path, plant, seed):
    version, old = real
    triples, kind, severity, subjects, fields = plant(version, random.Random(seed))
    findings = compare(old, write(tmp_path / "new.nt", triples)).findings
    (found,) = [one for one in findings if one.kind == kind and all(getattr(one, k) == v for k, v in fields.items())]
    assert (found.severity, found.subjects) == (severity, subjects)
    others = [one for one in findings if one is not found and one.severity != "info"]
    assert {one.kind for one in others} <= ALSO_TRUE.get(plant, set()), [one.sentence for one in others]
    edited = {iri(subject) for subject, _, _ in set(triples) ^ set(version.triples)}
    assert found.examples and set(found.examples) <= edited


@pytest.mark.parametrize("seed", SEEDS)
def test_what_is_never_breaking(cli, tmp_path, seed):
    rng = random.Random(seed)
    triples = read("2026-07-01")
    assert any(subject.startswith("_:") for subject, _, _ in triples)
    real = write(tmp_path / "real.nt", triples)

    relabelled = [tuple(re.sub("^_:", "_:other", term) for term in triple) for triple in triples]
    rng.shuffle(relabelled)
    statements = pyoxigraph.parse(path=write(tmp_path / "shuffled.nt", relabelled))
    pyoxigraph.serialize(statements, tmp_path / "same.ttl", prefixes={"qudt": PREFIXES["qudt"]})
    assert cli.json("diff", real, tmp_path / "same.ttl", "--fail-on", "warning")["findings"] == []

    # The real version is this one grown, by whole subjects and by single triples.
    left_out = {subject for subject in sorted({triple[0] for triple in triples}) if rng.random() < 0.1}
    smaller = write(tmp_path / "smaller.nt", [one for one in triples if one[0] not in left_out and rng.random() < 0.8])
    grown = cli.json("diff", smaller, real, "--fail-on", "breaking", "--max-lost", 0, "--max-deleted", 0)
    assert {"subjects_created", "property_gained"} <= {finding["kind"] for finding in grown["findings"]}
