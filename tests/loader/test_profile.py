"""Reading a profile: against its definition, and against the right profiles of real data."""

import json
import lzma
import random
from collections import Counter

import pytest
from classes.twin import (
    SUBCLASS_OF,
    TYPE,
    as_in_shared_files,
    classes_of,
    flattened,
    profile_by_definition,
    random_graph,
    values_by_subject,
)
from kglattice.algebra import InputError, UsageError
from kglattice.algebra.profile.classes import NO_CLASS, leading_classes
from kglattice.client import profile
from kglattice.loader.set_kinds import SetKind
from support import shared

REAL = {
    "qudt-2026-07-01": ("histories", "qudt", "2026-07-01.nt.xz"),
    "gsq-2024-07-01": ("histories", "gsq", "2024-07-01.nt.xz"),
    "schemaorg-30.0": ("histories", "schemaorg", "30.0.nt.xz"),
    "gutenberg-2025-09": ("gutenberg", "2025-09.tar.xz"),
}


def right_profile(name):
    return json.loads(shared("data", "profiles", f"{name}.json").read_text())


def digest_of(extraction):
    return extraction.profile.tables.digest(extraction.lattice.family.ids)


def saved(folder, text, name="a.nq"):
    (folder / name).write_bytes(text if isinstance(text, bytes) else text.encode())
    return folder / name


@pytest.mark.parametrize("seed", range(40))
def test_the_kernel_equals_the_definition(read, tmp_path, seed):
    rng = random.Random(seed)
    text = "".join(random_graph(rng, rng.choice([3, 12, 40, 150])))
    running = {"block_bytes": rng.choice([1, 200, 1 << 20]), "range_bytes": rng.choice([500, 1 << 20])}
    extraction = read(saved(tmp_path, text), profile=True, running=running)
    assert flattened(extraction.profile) == profile_by_definition(text)
    for iri in extraction.profile.sizes:
        sets = [frozenset(own) for own in values_by_subject(text).values() if iri in classes_of(own)]
        assert extraction.profile.lattice(iri).to_dict() == Counter(sets)
    assert extraction.digest == read(tmp_path / "a.nq").digest


@pytest.mark.parametrize("name", REAL)
def test_real_profiles(either, name):
    extraction = either(shared("data", *REAL[name]), profile=True)
    assert as_in_shared_files(extraction.profile.to_dict()) == right_profile(name)


@pytest.mark.parametrize("name", [name for name in REAL if "gutenberg" not in name])
def test_real_profiles_with_lines_shuffled_and_repeated(either, read, tmp_path, name):
    source = shared("data", *REAL[name])
    rng = random.Random(0)
    lines = lzma.decompress(source.read_bytes()).splitlines(keepends=True)
    lines += rng.sample(lines, len(lines) // 3)
    rng.shuffle(lines)
    running = {"range_bytes": 3 << 20, "memory": "16m"}  # so that records are spilled, and folded more than once
    extraction = either(saved(tmp_path, b"".join(lines)), profile=True, running=running)
    assert as_in_shared_files(extraction.profile.to_dict()) == right_profile(name)
    assert digest_of(extraction) == digest_of(read(source, profile=True))


def test_every_syntax_and_strict_reading_give_the_same_profile(read):
    source = shared("data", *REAL["schemaorg-30.0"])
    digests = [digest_of(read(file, profile=True)) for file in shared("data", "formats").iterdir()]
    assert digests == [digest_of(read(source, profile=True, strict=True))] * 4


def test_the_digest_tells_who_has_which_class(read, tmp_path):
    def digest(first, second):
        return digest_of(
            read(saved(tmp_path, f"<a:s> <{TYPE}> <{first}> .\n<a:t> <{TYPE}> <{second}> ."), profile=True)
        )

    assert digest("a:A", "a:B") != digest("a:B", "a:A")


@pytest.mark.parametrize(
    ("first", "second", "many"),
    [
        (rb'"\uD83D\uDE80"', '"🚀"'.encode(), 0),
        (rb'"C:\dir"', rb'"C:\\dir"', 0),
        (b'"\xe9"', b'"\xe9" ^^<http://www.w3.org/2001/XMLSchema#string>', 0),
        (b'"\xe9"', b'"\xe8"', 1),
        (rb'"\uD83D"', rb'"\uD83E"', 1),
        (b"<old:x>", b"<new:x>", 0),
        (rb"<old:\u0078>", b"<new:x>", 0),
        (b"<x>", b"<http://base/x>", 0),
    ],
)
def test_values_that_the_twin_cannot_read(read, tmp_path, first, second, many):
    file = saved(tmp_path, b"<a:s> <a:p> %s .\n<a:s> <a:p> %s .\n" % (first, second))
    extraction = read(file, profile=True, rewrite={"old:": "new:"}, base="http://base/")
    assert [used.many for used in extraction.profile[None].properties] == [many]


def test_blank_nodes_of_two_files_are_two_values(read, tmp_path):
    for name in ("a.nt", "b.nt"):
        saved(tmp_path, "<a:s> <a:p> _:b .\n", name)
    for shared_blank_nodes, many in ((False, 1), (True, 0)):
        extraction = read(tmp_path, profile=True, shared_blank_nodes=shared_blank_nodes)
        assert extraction.profile[None].properties[0].many == many


def test_another_class_property_also_after_rewriting(tmp_path, caplog):
    file = saved(
        tmp_path, f'<a:s> <http://old/is> <http://old/A> .\n<a:s> <{TYPE}> <a:B> .\n<a:t> <http://new/is> "A" .'
    )
    rewritten = profile(file, class_property="http://new/is", rewrite={"http://old/": "http://new/"})
    assert rewritten.sizes == {"http://new/A": 1, None: 1}
    assert profile(file, class_property="wdt:P31").sizes == {None: 2}
    assert "Check --class-property" in caplog.text


def test_wikidatas_class_property_is_suggested(caplog):
    caplog.set_level("INFO", "kglattice")
    profile(next(shared("data", "samples").glob("wikidata-*")))
    assert "--class-property wdt:P31" in caplog.text


def test_the_profile_covers_the_subjects_and_properties_of_the_kind_of_set(read, tmp_path):
    text = f'<a:s> <{TYPE}> <a:A> .\n<a:s> <a:p> <a:t> .\n<a:s> <a:q> "v"@en .\n<a:u> <{TYPE}> <a:B> .\n'
    filtered = read(saved(tmp_path, text), profile=True, kind=SetKind(include=["<a:p>"])).profile
    assert flattened(filtered) == {("a:A",): 1, ("a:A", "a:p", "subjects"): 1, ("a:A", "a:p", "iri"): 1}
    both = read(tmp_path / "a.nq", profile=True, kind=SetKind(direction="both")).profile
    assert both.sizes == {None: 3, "a:A": 1, "a:B": 1}
    assert both[None].properties == []


def test_superclasses_are_followed_through_nodes_without_members(read, tmp_path):
    edges = [("<a:A>", "<a:X>"), ("<a:X>", "_:b"), ("_:b", r"<a:\u0042>"), ("<a:B>", "<a:C>"), ("<a:X>", "<a:A>")]
    text = "".join(f"{lower} <{SUBCLASS_OF}> {upper} .\n" for lower, upper in edges)
    text += "".join(f"<a:{name.lower()}> <{TYPE}> <a:{name}> .\n" for name in "ABC")
    tables = read(saved(tmp_path, text), profile=True).profile.tables
    pairs = [(tables.classes[lower], tables.classes[upper]) for lower, upper in tables.superclasses]
    assert pairs == [("a:A", "a:B"), ("a:B", "a:C")]


def test_more_classes_and_languages_than_the_first_tables_hold(read, tmp_path):
    text = "".join(f'<a:s{i}> <{TYPE}> <a:C{i}> .\n<a:s{i}> <a:p> "v"@x-{i % 5000} .\n' for i in range(20_000))
    text += "".join(f"<a:hub> <{TYPE}> <a:C{i}> .\n" for i in range(20_000))
    extraction = read(saved(tmp_path, text), profile=True)
    assert flattened(extraction.profile) == profile_by_definition(text)
    assert read.extents.profile().tables.digest(extraction.lattice.family.ids) == digest_of(extraction)


def test_a_set_is_led_by_its_commonest_class_and_of_equals_by_the_smallest(read, tmp_path):
    subjects = {"a": "Thing Film", "b": "Thing Film", "c": "Thing"}
    text = "".join(f"<a:{name}> <{TYPE}> <a:{own}> .\n" for name in subjects for own in subjects[name].split())
    text += '<a:a> <a:p> "v" .\n<a:b> <a:p> "v" .\n<a:d> <a:p> "v" .\n'
    extraction = read(saved(tmp_path, text), profile=True)
    tables = extraction.profile.tables
    leaders = leading_classes(tables, extraction.sets).tolist()
    names = {
        extraction.lattice[row]: number != NO_CLASS and tables.classes[number] for row, number in enumerate(leaders)
    }
    assert names == {frozenset([TYPE, "a:p"]): "a:Film", frozenset([TYPE]): "a:Thing", frozenset(["a:p"]): False}


def test_strict_reading_numbers_and_skips_bad_lines(read, tmp_path):
    file = saved(tmp_path, '<a:s> <a:p> "v" .\n<a:s> <a:p> <relative> .\n<a:s> <a:p> "\\u0076" .\n')
    with pytest.raises(InputError, match="line 2"):
        read(file, profile=True, strict=True)
    extraction = read(file, profile=True, strict=True, skip_bad_lines=True)
    assert (extraction.skipped, extraction.statements, extraction.profile[None].properties[0].many) == (1, 2, 0)


def test_an_empty_source_and_a_class_that_is_not_there(tmp_path):
    assert profile(saved(tmp_path, ""), allow_empty=True).to_dict() == {"classes": [], "languages": {}}
    films = profile(saved(tmp_path, f"<a:s> <{TYPE}> <http://example.org/Film> ."))
    assert films["Film"] == films["ex:Film"] == films.classes()[0]
    for name, message in [
        ("Flim", "Did you mean ex:Film"),
        ("ex:Book", "No subject has"),
        ("untyped", "Every subject"),
    ]:
        with pytest.raises(UsageError, match=message):
            films[name]
