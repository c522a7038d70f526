"""Options that must not turn the gate off, and input whose cost must stay in proportion to its size."""

from unittest import mock

import pytest
from kglattice.algebra import InputError, UsageError
from kglattice.client import compare, extract, profile
from kglattice.loader.sources.paths import without_secrets
from kglattice.review.gate.accepting import Entry
from kglattice.review.renaming.swaps import Swaps
from support import write


def counting(owner, name):
    return mock.patch.object(owner, name, autospec=True, side_effect=getattr(owner, name))


@pytest.mark.parametrize("option", ["--max-lost", "--max-deleted", "--fail-on", "--accept", "--settings", "--class"])
def test_an_empty_option_is_refused(cli, tmp_path, option):
    assert cli.error("diff", write(tmp_path / "a.nt", {"s": "pq"}), write(tmp_path / "b.nt", {"s": "p"}), option, "")


@pytest.mark.parametrize(
    "text", ["a = " + "[" * 5000, "[[accept]]\nkind" + ".a" * 3000 + " = 1", "records" + ".a" * 3000 + " = 1"]
)
@pytest.mark.parametrize("option", ["--accept", "--settings"])
def test_deeply_nested_toml_gets_one_line(cli, tmp_path, option, text):
    (tmp_path / "deep.toml").write_text(text)
    same = write(tmp_path / "a.nt", {"s": "p"})
    assert len(cli.error("diff", same, same, option, tmp_path / "deep.toml")) < 400


@pytest.mark.parametrize("prefix", ["ex", "own"])
def test_a_class_property_takes_the_files_own_prefix(tmp_path, prefix):
    texts = {
        "a.ttl": f"# @prefix {prefix}: <urn:no:> .\n@prefix {prefix}: <urn:own:> . <a:s> {prefix}:p <a:C> .",
        "a.jsonld": f'{{"@context": {{"{prefix}": "urn:own:"}}, "@id": "a:s", "{prefix}:p": {{"@id": "a:C"}}}}',
        "a.rdf": f'<r:RDF xmlns:r="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:{prefix}="urn:own:">'
        f'<r:Description r:about="a:s"><{prefix}:p r:resource="a:C"/></r:Description></r:RDF>',
    }
    for name, text in texts.items():
        (tmp_path / name).write_text(text)
        assert profile(tmp_path / name, class_property=f"{prefix}:p").sizes == {"a:C": 1}
    (tmp_path / "b.nt").write_text("<a:t> <urn:own:p> <a:D> .")
    found = compare(tmp_path / "a.ttl", tmp_path / "b.nt", class_property=f"{prefix}:p").findings
    assert "a:C" in {finding.of_class for finding in found}
    with pytest.raises(UsageError, match="known prefix"):
        profile(tmp_path / "b.nt", class_property="own:p")


def test_the_options_of_a_kind_of_set_take_the_files_own_prefixes(tmp_path):
    file = tmp_path / "a.ttl"
    file.write_text("@prefix ex: <urn:mine:> . @prefix own: <did:own:> . <a:s> ex:p <a:C> ; own:q 1 ; own:r 2 .")

    def properties(**options):
        return set(extract(file, **options).lattice.properties)

    assert properties(exclude=["own:q"]) == {"urn:mine:p", "did:own:r"}
    assert properties(include=["own:"]) == {"did:own:q", "did:own:r"}
    assert properties(values=["ex:p"], exclude=["own:"]) == {"urn:mine:p", "urn:mine:p<=a:C>"}
    with pytest.raises(UsageError, match="known prefix"):
        properties(exclude=["other:q"])


@pytest.mark.server
def test_later_loads_may_repeat_a_filter_with_the_files_own_prefix(kg, tmp_path):
    for name in "abcd":
        (tmp_path / f"{name}.ttl").write_text(f"@prefix own: <did:own:> . <a:{name}> own:p 1 ; own:q 1 ; own:r 2 .")
    kg.load(tmp_path / "a.ttl", exclude=["own:q"])
    kg.load(tmp_path / "b.ttl", exclude=["own:q"])
    kg.load(tmp_path / "c.ttl")
    assert {kg.sets(name)[0].properties for name in "abc"} == {("did:own:p", "did:own:r")}
    with pytest.raises(UsageError, match="fixed its kind of set: --exclude did:own:q"):
        kg.load(tmp_path / "d.ttl", exclude=["own:r"])


def with_datatypes(path, datatypes):
    path.write_text("".join(f'<a:s{i}> <a:p> "{i}"^^<a:{datatype}> .\n' for i, datatype in enumerate(datatypes)))
    return path


@pytest.mark.parametrize("sets_only", [False, True])
@pytest.mark.parametrize(
    ("changed", "expected"),
    [
        ("bc", [("warning", "a:b", 1), ("warning", "a:c", 1)]),
        ("bcdefghijkl", [("warning", None, 11)]),
        ("bcd" * 15, [("breaking", None, 45)]),
        ("b" * 30 + "cd", [("breaking", "a:b", 30), ("warning", "a:c", 1), ("warning", "a:d", 1)]),
    ],
)
def test_slight_changes_of_kind_are_judged_together(tmp_path, changed, expected, sets_only):
    old = with_datatypes(tmp_path / "a.nt", "a" * 200)
    new = with_datatypes(tmp_path / "b.nt", changed.ljust(200, "a"))
    findings = compare(old, new, sets_only=sets_only).findings
    assert {(each.kind, each.old) for each in findings} == {("value_kind_changed", "a:a")}
    assert sorted((each.severity, each.new, each.subjects) for each in findings) == expected


def test_a_subject_with_many_new_datatypes_has_its_rows_listed_once(tmp_path):
    old = with_datatypes(tmp_path / "a.nt", "a" * 20)
    (tmp_path / "b.nt").write_text(old.read_text() + "".join(f'<a:s0> <a:p> "1"^^<a:t{i}> .\n' for i in range(300)))
    findings = compare(old, tmp_path / "b.nt").findings
    assert [len(each.affected) for each in findings if each.kind == "value_kind_changed"] == [300]


def test_an_address_on_azure_keeps_its_container():
    assert without_secrets("abfss://box@account.example/a.nt?sig=x") == "abfss://box@account.example/a.nt"
    assert without_secrets("abfss://me:secret@account.example/a.nt") == "abfss://account.example/a.nt"


def test_a_subject_with_very_many_classes_and_properties_is_refused(tmp_path):
    (tmp_path / "a.ttl").write_text("".join(f'<a:s> a <a:C{i}> ; <a:p{i}> "a" .\n' for i in range(600)))
    with pytest.raises(InputError, match=r"a:s has 600 classes.* The limit is 250,000"):
        profile(tmp_path / "a.ttl")


def test_each_accepted_change_is_tried_on_few_findings(cli, tmp_path):
    old = write(tmp_path / "a.nt", {f"s{i}": ["p", f"k{i}"] for i in range(200)})
    new = write(tmp_path / "b.nt", {f"s{i}": "p" for i in range(200)})
    cli.run("diff", old, new, "--write-accept", tmp_path / "ok.toml")
    with counting(Entry, "fits") as fits:
        cli.run("diff", old, new, "--accept", tmp_path / "ok.toml", "--fail-on", "warning")
    assert 200 <= fits.call_count <= 400


@pytest.mark.parametrize("new_name", ["https://new.example/p{}", "http://old.example/other{}name"])
def test_many_renames_on_one_subject_are_found_without_trying_every_pair(tmp_path, new_name):
    for file, name in (("a.nt", "http://old.example/p{}"), ("b.nt", new_name)):
        (tmp_path / file).write_text("".join(f'<a:s> <{name.format(i)}> "value {i}" .\n' for i in range(150)))
    with counting(Swaps, "keep_values") as tried:
        findings = compare(tmp_path / "a.nt", tmp_path / "b.nt").findings
    assert {(each.old, each.new) for each in findings} == {
        (f"http://old.example/p{i}", new_name.format(i)) for i in range(150)
    }
    assert tried.call_count <= 300
