"""Wikibase JSON, RDF/JSON, and JSON-LD by the line or with undefined keys."""

import json
import lzma
from collections import Counter, defaultdict

import pytest
from kglattice.algebra import InputError
from kglattice.client import Archive, extract
from pyoxigraph import BlankNode, RdfFormat, parse
from support import shared

ENTITY = "http://www.wikidata.org/entity/"
DIRECT = "http://www.wikidata.org/prop/direct/"
XSD = "http://www.w3.org/2001/XMLSchema#"


def values_of(quads, subject):
    values = defaultdict(set)
    for quad in quads:
        if quad.subject.value == subject:
            values[quad.predicate.value].add("a blank node" if isinstance(quad.object, BlankNode) else quad.object)
    return values


def checked_out(folder, *sources, **options):
    archive = Archive(folder / "a.kga").create(*sources, version="v", replace=True, **options)
    archive.checkout("v", folder / "v.nt")
    return list(parse(path=folder / "v.nt", lenient=True))


def test_entities_have_the_truthy_statements_of_their_turtle(tmp_path):
    folder = shared("data", "wikidata")
    expected = json.loads((folder / "expected.json").read_text())
    from_json = checked_out(tmp_path, *folder.glob("Q*.json.xz"))
    assert len(expected) == 5
    for entity, properties in expected.items():
        turtle = lzma.decompress((folder / f"{entity.removeprefix(ENTITY)}.ttl.xz").read_bytes())
        theirs = values_of(parse(turtle, RdfFormat.TURTLE, lenient=True), entity)
        ours = values_of(from_json, entity)
        assert sorted(iri for iri in ours if iri.startswith(DIRECT)) == sorted(properties)
        assert ours == {
            iri: values for iri, values in theirs.items() if "/prop/P" not in iri and "-normalized/" not in iri
        }


@pytest.mark.parametrize(("name", "entities"), [("dump-head.json.xz", 30), ("one-a-line.ndjson.xz", 100)])
def test_dumps(either, read, name, entities):
    text = lzma.decompress(shared("data", "wikidata", name).read_bytes())
    given = [json.loads(line.rstrip(b",")) for line in text.splitlines() if line.startswith(b"{")]
    assert len(given) == entities
    times = Counter(entity["id"] for entity in given)  # a few come in several revisions
    assert either(shared("data", "wikidata", name)).subjects == len(times)
    subjects = either.subjects()
    without_values, with_values = (read(shared("data", "wikidata", name), profile=wanted) for wanted in (False, True))
    assert (without_values.digest, without_values.statements) == (with_values.digest, with_values.statements)
    for entity in (entity for entity in given if times[entity["id"]] == 1):
        ranked = {key for key, claims in entity["claims"].items() if any(one["rank"] != "deprecated" for one in claims)}
        found = {iri.removeprefix(DIRECT) for iri in subjects[ENTITY + entity["id"]] if iri.startswith(DIRECT)}
        assert found <= ranked
        assert all(
            any(one["mainsnak"]["snaktype"] == "novalue" for one in entity["claims"][key]) for key in ranked - found
        )


def entity(number, **claims):
    return {"type": "item", "id": f"Q{number}", "labels": [], "claims": claims}


def claim(value, datatype="string", rank="normal"):
    return {"rank": rank, "mainsnak": {"snaktype": "value", "datatype": datatype, "datavalue": {"value": value}}}


def time(text, precision, calendar="Q1985727"):
    return claim({"time": f"{text}T00:00:00Z", "precision": precision, "calendarmodel": ENTITY + calendar}, "time")


def test_ranks_and_values(tmp_path):
    claims = {
        "P1": [claim("old", rank="deprecated"), claim("usual"), claim('be"st', rank="preferred")],
        "P2": [claim("old", rank="deprecated")],
        "P3": [{"rank": "preferred", "mainsnak": {"snaktype": "novalue"}}, claim("usual")],
        "P4": [time("+1582-10-05", 11, "Q1985786"), time("+1990-00-00", 9), time("-0044-03-15", 11, "Q1985786")],
        "P5": [
            claim({"latitude": 1.5, "longitude": -2, "precision": None, "globe": ENTITY + "Q405"}, "globe-coordinate")
        ],
    }
    (tmp_path / "q.json").write_text(json.dumps({"entities": {"Q1": entity(1, **claims)}}, indent=2))
    values = values_of(checked_out(tmp_path, tmp_path / "q.json"), ENTITY + "Q1")
    assert {iri.rpartition("/")[2]: {term.value for term in terms} for iri, terms in values.items()} == {
        "22-rdf-syntax-ns#type": {"http://wikiba.se/ontology#Item", "http://www.wikidata.org/prop/novalue/P3"},
        "P1": {'be"st'},
        "P4": {"1582-10-15T00:00:00Z", "1990-01-01T00:00:00Z", "-0043-03-13T00:00:00Z"},
        "P5": {f"<{ENTITY}Q405> Point(-2 1.5)"},
    }


def test_a_dump_that_is_cut_short_is_refused(read, tmp_path, cli):
    lines = ["[", *(json.dumps(entity(number, P1=[claim("a")])) + "," for number in range(3))]
    (file := tmp_path / "dump.json").write_text("\n".join(lines))
    with pytest.raises(InputError, match="lacks the ] that ends a dump"):
        read(file)
    file.write_text("\n".join(lines)[:-9] + "\n]")
    with pytest.raises(InputError, match="line 4: it is not valid Wikibase JSON"):
        read(file)
    found = read(file, skip_bad_lines=True)
    assert (found.subjects, found.skipped) == (2, 1)
    assert "qualifiers, references, sitelinks" in cli.run("extract", file, "--skip-bad-lines").stderr


def test_an_entity_of_an_unknown_type_is_refused_and_not_left_untyped(read, tmp_path):
    lines = [entity(1, P1=[claim("a")]), entity(2, P1=[claim("a")]) | {"type": "gadget"}]
    (file := tmp_path / "entities.json").write_text("\n".join(map(json.dumps, lines)))
    with pytest.raises(InputError, match=r"line 2: .*the type of Q2 is none of item, "):
        read(file)


def test_rdf_json(tmp_path):
    text = """{"a:s": {"a:p": [{"value": "1", "type": "literal", "datatype": "a:d"}],
        "a:p": [{"type": "bnode", "value": "_:b"}]},
        "_:b": {"a:q": [{"type": "literal", "value": "x", "lang": "en"}, {"type": "uri", "value": "a:o"}]}}"""
    (file := tmp_path / "a.json").write_text(text)
    assert {
        str(quad.object)[:2] if isinstance(quad.object, BlankNode) else str(quad.object)
        for quad in checked_out(tmp_path, file)
    } == {'"1"^^<a:d>', "_:", '"x"@en', "<a:o>"}
    file.write_text(text.replace('"uri"', '"url"'))
    with pytest.raises(InputError, match=r"not valid RDF/JSON \(a value of a:q"):
        extract(file)


def test_json_ld_by_the_line(read, tmp_path):
    line = '{"@context": {"p": "a:p"}, "@id": "_:b", "p": 1}\n'
    (file := tmp_path / "a.ndjson").write_text(line * 3 + "\n{\n" + line)
    with pytest.raises(InputError, match="line 5: it is not valid JSON-LD"):
        read(file)
    found = read(file, skip_bad_lines=True)
    assert (found.subjects, found.skipped) == (4, 1)
    assert read(file, skip_bad_lines=True, shared_blank_nodes=True).subjects == 1


@pytest.mark.parametrize(
    ("inner", "kept"), [({"u": "a:u"}, {"a:s", "a:t", "a:odd one"}), ({"@vocab": "a:"}, {"a:s", "a:t"})]
)
def test_a_key_may_be_undefined_in_one_place_only(read, tmp_path, inner, kept):
    values = [{"@context": inner, "@id": "a:t", "u": 1}, {"@id": "a:odd one", "p": 1}]
    document = {"@context": {"p": "a:p"}, "@id": "a:s", "u": {"@id": "a:hidden", "p": 1}, "p": values}
    (tmp_path / "a.jsonld").write_text(json.dumps(document))
    read(tmp_path / "a.jsonld")
    assert (set(read.subjects()), read.subjects()["a:t"]) == (kept, {"a:u"})
    assert any("invalid IRIs" in warning for warning in read.warnings) == ("@vocab" in inner)


def test_commons_dates_and_maps_are_as_in_the_rdf_dumps(tmp_path):
    def claim(value, datatype=None):
        return {"mainsnak": {"snaktype": "value", "datatype": datatype, "datavalue": {"value": value}}}

    times = [("+1950-05-17", 9), ("+2001-09-23", 10), ("+2001-09-23", 11), ("-13798000000-05-05", 0)]
    claims = {
        "P1": [claim({"time": f"{day}T00:00:00Z", "precision": precision}) for day, precision in times],
        "P2": [claim("Data:New York (é).map", "geo-shape"), claim({"id": "M2"})],
    }
    caption = {"en": {"language": "en", "value": "A cat"}}
    (tmp_path / "m.json").write_text(
        json.dumps({"type": "mediainfo", "id": "M1", "labels": caption, "statements": claims})
    )
    Archive(tmp_path / "a.kga").create(tmp_path / "m.json").checkout(None, tmp_path / "m.nt")
    quads = list(parse(path=tmp_path / "m.nt"))
    assert {quad.subject.value for quad in quads} == {"https://commons.wikimedia.org/entity/M1"}
    assert {
        (quad.predicate.value.rpartition("/")[2], quad.object.value.removesuffix("T00:00:00Z")) for quad in quads
    } == {
        ("22-rdf-syntax-ns#type", "http://wikiba.se/ontology#Mediainfo"),
        ("22-rdf-syntax-ns#type", "http://schema.org/MediaObject"),
        ("caption", "A cat"),
        ("rdf-schema#label", "A cat"),
        *(("P1", day) for day in ("1950-01-01", "2001-09-01", "2001-09-23", "-13798000000-01-01")),
        ("P2", "http://commons.wikimedia.org/data/main/Data:New+York+(%C3%A9).map"),
        ("P2", "https://commons.wikimedia.org/entity/M2"),
    }


@pytest.mark.parametrize("comment", ["// made by a tool\n", "/* a\nb */ // c\n", "# made by a tool\n"])
def test_json_that_opens_with_a_comment_is_told_so(tmp_path, comment):
    (tmp_path / "a.jsonld").write_text(comment + '{"@id": "a:s", "a:p": 1}')
    with pytest.raises(InputError, match="JSON that opens with a comment"):
        extract(tmp_path / "a.jsonld")
