"""Options that must not turn the gate off, and input whose cost must stay in proportion to its size."""

from unittest import mock

import pytest
from kglattice.algebra import InputError, UsageError
from kglattice.client import compare, profile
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
