"""`of_class` and --class for sets, counts, diffs and star queries, against direct computation."""

import logging
import random
from collections import Counter
from itertools import pairwise

import pytest
from kglattice.algebra import UsageError
from kglattice.client import compare, connect
from kglattice.cypher.queries import Query, library
from support import EX

TYPE = "http://www.w3.org/1999/02/22-rdf-syntax-ns#type"
CLASSES = ["A", "B", "Gone", "untyped"]
NAMES = ["v1", "v2", "v3"]


def random_versions(rng):
    """In each version, a subject has (classes, properties). Only the first has members of Gone."""

    def draw(classes):
        return set(rng.sample(classes, rng.randint(0, 2))), set(rng.sample("pqr", rng.randint(1, 2)))

    subjects = [f"<{EX}s{number}>" for number in range(50)] + [f"_:b{number}" for number in range(25)]
    versions = [{subject: draw(["A", "B", "Gone"]) for subject in rng.sample(subjects, 60)}]
    for _ in NAMES[1:]:
        kept = {subject: (classes - {"Gone"}, properties) for subject, (classes, properties) in versions[-1].items()}
        version = {subject: draw(["A", "B"]) for subject in rng.sample(subjects, 60)}
        versions.append(version | {s: kept[s] for s in version if s in kept and rng.random() < 0.6})
    return versions


def write_version(path, version):
    lines = []
    for subject, (classes, properties) in version.items():
        lines += [f"{subject} <{TYPE}> <{EX}{name}> .\n" for name in sorted(classes)]
        lines += [f'{subject} <{EX}{name}> "v" .\n' for name in sorted(properties)]
    path.write_text("".join(lines))
    return path


def sets_of_members(version, class_name):
    return {
        subject: frozenset([EX + name for name in properties] + [TYPE] * bool(classes))
        for subject, (classes, properties) in version.items()
        if class_name in (classes or {"untyped"})
    }


def direct_diff(old, new):
    """Subjects with an IRI are followed, and of the blank nodes as many as possible stay in each set."""
    absent = frozenset()
    moves = Counter((old.get(s, absent), new.get(s, absent)) for s in old | new if not s.startswith("_"))
    before, after = (Counter(side[s] for s in side if s.startswith("_")) for side in (old, new))
    moves.update({(properties, properties): count for properties, count in (before & after).items()})
    moves.update({(properties, absent): count for properties, count in (before - after).items()})
    moves.update({(absent, properties): count for properties, count in (after - before).items()})
    return dict(moves)


@pytest.fixture(scope="module")
def versions():
    return random_versions(random.Random(5))


@pytest.fixture(scope="module")
def files(versions, tmp_path_factory):
    folder = tmp_path_factory.mktemp("narrowing")
    return [write_version(folder / f"{name}.nt", version) for name, version in zip(NAMES, versions, strict=True)]


@pytest.fixture(scope="module")
def kg(server, files):
    with connect("narrowing") as store:
        store.load(*files)
        yield store


@pytest.mark.parametrize("class_name", CLASSES)
def test_sets_and_counts(kg, versions, class_name):
    sets = Counter(sets_of_members(versions[0], class_name).values())
    assert {frozenset(row.properties): row.subjects for row in kg.sets("v1", of_class=class_name)} == sets
    assert kg.count(class_name, version="v1") == (0, sets.total())
    for wanted in ({EX + "p"}, {EX + "q", TYPE}):
        at_least = sum(count for properties, count in sets.items() if wanted <= properties)
        assert kg.count(*wanted, version="v1", of_class=class_name) == (sets[frozenset(wanted)], at_least)


@pytest.mark.parametrize("class_name", CLASSES)
def test_diffs(kg, versions, class_name):
    first, _, last = (sets_of_members(version, class_name) for version in versions)
    assert kg.diff("v1", "v3", of_class=class_name).to_dict() == direct_diff(first, last)


@pytest.mark.parametrize("class_name", ["A", "Gone"])
def test_changes_of_versions_and_of_files(kg, versions, files, class_name):
    old, new = (sets_of_members(version, class_name) for version in (versions[1], versions[0]))
    moves = direct_diff(old, new)
    stored = kg.changes("v2", "v1", of_class=class_name)
    assert stored.created == sum(count for (before, _), count in moves.items() if not before)
    assert stored.deleted == sum(count for (_, after), count in moves.items() if not after)
    for change in stored.properties:
        assert change.before == sum(change.property in properties for properties in old.values())
        assert change.after == sum(change.property in properties for properties in new.values())
    assert stored.properties
    of_files = vars(compare(files[1], files[0], of_class=class_name))
    assert {name for name, value in vars(stored).items() if of_files[name] != value} == {"old", "new"}
    on_engine = compare(files[1], files[0], of_class=class_name, sets_only=True)
    assert (on_engine.moves, on_engine.properties) == (stored.moves, stored.properties)


@pytest.mark.parametrize(("class_name", "wanted"), [("A", {EX + "p"}), ("Gone", set())])
def test_a_star_query(kg, versions, class_name, wanted):
    members = [sets_of_members(version, class_name) for version in versions]
    history = list(kg.star(*wanted, of_class=class_name).history.values())
    assert [step.matches for step in history] == [
        sum(wanted <= properties for properties in sets.values()) for sets in members
    ]
    for step, (old, new) in zip(history[1:], pairwise(members), strict=True):
        entered = 0
        for (before, after), count in direct_diff(old, new).items():
            if after and wanted <= after and not (before and wanted <= before):
                entered += count
        assert step.entered == entered


def test_a_class_among_the_names_of_a_count(kg, caplog):
    with caplog.at_level(logging.INFO, "kglattice"):
        assert kg.count("ex:p", "ex:A") == kg.count("p", "A", of_class=EX + "A") == kg.count("p", of_class="A")
    assert "ex:A is a class" in caplog.text and "No version" not in caplog.text
    assert kg.count("ex:Gone", "ex:p") == (0, 0)
    with pytest.raises(UsageError, match="ex:A and ex:B are two"):
        kg.count("A", "B")
    with pytest.raises(UsageError, match="Did you mean ex:Gone"):
        kg.count("Gon", version="v1")


def test_the_size_of_a_class_over_the_versions(kg, versions):
    for class_name in CLASSES:
        sizes = [len(sets_of_members(version, class_name)) for version in versions]
        assert kg.class_history(class_name) == dict(zip(NAMES, sizes, strict=True))


def test_a_library_query_takes_the_short_name_of_a_class(kg, monkeypatch):
    monkeypatch.setitem(library(), "echo", Query("echo", "Which class?", {"class": None}, "RETURN $class AS class"))
    for name, full_name in {"ex:A": EX + "A", "Gone": EX + "Gone", "untyped": "untyped", None: None}.items():
        assert kg.query("echo", {"class": name}) == [{"class": full_name}]


def test_an_unknown_class_is_refused(kg, files):
    for ask in (
        kg.sets,
        kg.count,
        kg.diff,
        kg.changes,
        kg.star,
        lambda of_class: compare(*files[:2], of_class=of_class),
    ):
        with pytest.raises(UsageError, match=f"has the class {EX}Z"):
            ask(of_class="ex:Z")


def test_the_commands_name_the_class(kg, versions, files, cli):
    members = sets_of_members(versions[2], "A")
    having = sum(EX + "p" in properties for properties in members.values())
    printed = cli.run("count", "ex:A", "ex:p", "--graph", kg.graph).stdout
    assert f"Of {len(members)} members of ex:A in version v3, {having} " in printed
    assert f"{len(members) - having} do not" in printed

    deleted = len(sets_of_members(versions[0], "Gone"))
    gate = ["--class", "Gone", "--max-deleted", "99%"]
    assert f"{deleted} of {deleted} subjects" in cli.run("diff", "v1", "v2", *gate, "-g", kg.graph, status=3).stdout
    markdown = cli.run("diff", *files[:2], *gate, "--format", "markdown", status=3).stdout
    assert "Only the members of `ex:Gone` are compared" in markdown
    named = sum(not subject.startswith("_:") for subject in sets_of_members(versions[0], "Gone"))
    assert f"{named} deleted. Beside these, {deleted - named} blank node" in markdown


def test_versions_without_a_profile_or_with_another_class_property(new_graph, files, caplog):
    mixed = new_graph()
    mixed.load(files[0], profile=False)
    assert mixed.count("ex:A") == (0, 0)
    assert "If it is a class" in caplog.text

    mixed.load(files[1])
    assert mixed.class_history("A") == {"v1": None, "v2": mixed.count("A").at_least}
    for ask in (
        lambda: mixed.count("A", version="v1"),
        lambda: mixed.sets("v1", of_class="A"),
        lambda: mixed.changes(of_class="A"),
        lambda: mixed.star("p", of_class="A"),
    ):
        with pytest.raises(UsageError, match="v1 was loaded without a profile"):
            ask()

    mixed.load(files[0], class_property="ex:p")
    with pytest.raises(UsageError, match="--class-property"):
        mixed.diff(of_class="A")
