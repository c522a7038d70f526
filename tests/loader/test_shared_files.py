import json

import pytest
from kglattice.algebra import InputError
from pyoxigraph import NamedNode, RdfFormat, parse
from support import figures, shared


def test_messy_files(either, subtests):
    for case in json.loads(shared("data", "messy", "cases.json").read_text()):
        with subtests.test(case["source"]):
            source = shared("data", "messy", case["source"])
            if not case.get("refused"):
                assert figures(either(source)) == {key: case[key] for key in ("subjects", "sets", "properties")}
                continue
            with pytest.raises(InputError) as refusal:
                either(source)
            assert [word for word in case["message_mentions"] if word not in str(refusal.value)] == []
            if expected := case.get("with_skip_bad_lines"):
                found = either(source, skip_bad_lines=True)
                assert {key: getattr(found, key) for key in expected} == expected


def test_every_syntax_gives_the_same_content(either):
    expected = either(shared("data", "histories", "schemaorg", "30.0.nt.xz"))
    files = sorted(shared("data", "formats").iterdir())
    assert [either(file).digest for file in files] == [expected.digest] * 4


def test_samples(either):
    for name, expected in json.loads(shared("data", "samples", "expected.json").read_text()).items():
        found = either(shared("data", "samples", name))
        assert figures(found) | {"edges": len(found.lattice.edges)} == expected


@pytest.mark.parametrize("suite", ["rdf-n-triples", "rdf-n-quads"])
def test_w3c_syntax_tests(read, suite, subtests):
    folder = shared("data", "w3c", suite)
    manifest = list(parse(path=folder / "manifest.ttl", format=RdfFormat.TURTLE, base_iri="http://tests/"))
    kinds = {q.subject: q.object.value for q in manifest if q.predicate.value.endswith("#type")}
    actions = [q for q in manifest if q.predicate.value.endswith("#action") and isinstance(q.object, NamedNode)]
    assert len(actions) > 60
    for action in actions:
        file = folder / action.object.value.removeprefix("http://tests/")
        with subtests.test(file.name):
            if "Positive" in kinds[action.subject]:
                subjects = {quad.subject for quad in parse(path=file)}
                assert read(file, strict=True, allow_empty=True).subjects == len(subjects)
                assert read(file, allow_empty=True).subjects == len(subjects)
            else:
                with pytest.raises(InputError, match=r"line \d"):
                    read(file, strict=True, allow_empty=True)
