"""The shapes of classes, as pyshacl judges them."""

import gzip
import lzma
import os
import random
import re
from collections import defaultdict

import pyoxigraph
import pyshacl
import pytest
import rdflib
from classes.twin import SUBCLASS_OF, classes_of, kind_of, values_by_subject
from kglattice.client import KGLatticeError, shapes
from rdflib import RDF, SH, Literal, Namespace
from support import EX, ROOT, shared

KGL = Namespace("urn:kglattice:")
E = Namespace(EX)
FILMS = ROOT / "examples" / "films" / "2024-08-01.ttl"
PREFIXES = f"@prefix ex: <{EX}> . @prefix rdfs: <{rdflib.RDFS}> . @prefix xsd: <{rdflib.XSD}> .\n"


@pytest.fixture
def source(tmp_path):
    def write(turtle, name="data.ttl"):
        (tmp_path / name).write_text(PREFIXES + turtle)
        return tmp_path / name

    return write


def parsed(turtle):
    return rdflib.Graph().parse(data=turtle, format="turtle")


def violations(data, shacl):
    """The focus node, path and constraint of each."""
    _, report, _ = pyshacl.validate(data, shacl_graph=shacl)
    fields = (SH.focusNode, SH.resultPath, SH.sourceConstraintComponent)
    return {tuple(report.value(result, field) for field in fields) for result in report.objects(None, SH.result)}


def constraints(shacl, target, path):
    """The support and confidence of each constraint on one property of one class."""
    shape = shacl.value(None, SH.targetClass, target)
    blocks = [block for block in shacl.objects(shape, SH.property) if shacl.value(block, SH.path) == path]
    return {
        name: (int(shacl.value(evidence, KGL.support)), float(shacl.value(evidence, KGL.confidence)))
        for block in blocks
        for name in ("minCount", "maxCount", "kinds", "classes")
        for evidence in shacl.objects(block, KGL[name])
    }


def random_graph(rng, class_property):
    classes = [f"ex:C{number}" for number in range(5)]
    nodes = [*(f"ex:s{number}" for number in range(10)), "_:a", "_:b"]
    values = {
        "ex:name": ['"a"', '"b"', '"a"@en'],
        "ex:size": ["1", "2", "2.5"],
        "ex:link": nodes,
        "ex:any": [*nodes[-4:], '"a"', "true", "ex:nowhere"],
    }
    above = [*classes, "ex:Memberless", "_:restriction"]
    lines = [f"{rng.choice(above)} rdfs:subClassOf {rng.choice(above)} ." for _ in range(rng.randint(1, 6))]
    for node in nodes:
        lines += [f"{node} {class_property} {name} ." for name in rng.sample(classes, rng.choice([0, 1, 1, 1, 1, 2]))]
        for name, choices in values.items():
            lines += [f"{node} {name} {value} ." for value in rng.sample(choices, rng.choice([0, 1, 1, 1, 1, 1, 2]))]
    return "\n".join(lines)


@pytest.mark.parametrize("object_classes", [False, True])
@pytest.mark.parametrize("class_property", ["rdf:type", "ex:kind"])
def test_random_graphs_conform_to_their_own_shapes(source, class_property, object_classes):
    seen = set()
    for seed in range(5):
        path = source(random_graph(random.Random(seed), class_property.replace("rdf:type", "a")))
        found = shapes(path, class_property=class_property, object_classes=object_classes, min_support=1 + seed % 3)
        shacl = parsed(found.text())
        assert violations(parsed(path.read_text()), shacl) == set(), seed
        seen.update(shacl.predicates())
    assert {SH.minCount, SH.maxCount, SH.datatype, SH["or"]} <= seen
    assert (KGL.classes in seen) == object_classes


def test_a_constraint_holds_for_the_members_of_subclasses(source):
    path = source("""
        ex:Cat rdfs:subClassOf [ rdfs:subClassOf ex:Pet ] . ex:Pet rdfs:subClassOf ex:Animal .
        ex:Animal rdfs:subClassOf ex:Pet .
        ex:cow a ex:Animal; ex:name "Cow"; ex:legs 4 . ex:dog a ex:Pet; ex:name "Dog"; ex:legs 4 .
        ex:cat a ex:Cat; ex:name "Cat", "Puss" .
    """)
    found = shapes(path)
    shacl = parsed(found.text())
    assert constraints(shacl, E.Animal, E.name) == {"minCount": (3, 1), "kinds": (3, 1)}
    assert constraints(shacl, E.Animal, E.legs) == {"maxCount": (2, 1), "kinds": (2, 1)}
    assert "ex:legs xsd:integer ;" in found.text("shex")  # which knows nothing of subclasses


def test_a_constraint_holds_for_the_members_of_an_anonymous_subclass(source, kg):
    path = source("ex:a a ex:E ; ex:m 1 ; ex:n 1 . ex:b a [ rdfs:subClassOf [ rdfs:subClassOf ex:E ] ] ; ex:n 2 .")
    kg.load(path)
    for found in (shapes(path), shapes(path, object_classes=True), kg.shapes(), kg.shapes(object_classes=True)):
        shacl = parsed(found.text())
        assert violations(parsed(path.read_text()), shacl) == set()
        assert constraints(shacl, E.E, E.n)["minCount"] == (2, 1)
    kg.prune("data")
    assert "may not conform" in kg.shapes().caveats[0]


def test_the_thresholds(source):
    lines = [f'ex:s{number} a ex:C; ex:code {number}; ex:name "n" .' for number in range(8)]
    path = source(
        "\n".join([*lines, 'ex:odd a ex:C; ex:code "x"; ex:name "a", "b"; ex:rare 1 . ex:bare a ex:C, ex:D .'])
    )
    data = parsed(path.read_text())

    loose = parsed(shapes(path, min_confidence=0.8).text())
    assert constraints(loose, E.C, E.code) == {"minCount": (9, 0.9), "maxCount": (9, 1), "kinds": (8, 0.8888)}
    assert {(node, name) for node, name, _ in violations(data, loose)} == {
        (node, name) for node in (E.odd, E.bare) for name in (E.code, E.name)
    }

    supported = shapes(path, min_support=2)
    assert violations(data, parsed(supported.text())) == set()
    assert constraints(parsed(supported.text()), E.C, E.code)["kinds"] == (9, 1)
    written = supported.save(path.with_name("shapes.ttl"))
    assert (written.shapes, written.constraints, written.rare_classes, written.rare_properties) == (1, 3, 1, 1)
    assert "# Left out: 1 class with too few members; 1 property" in supported.text()


@pytest.mark.parametrize("class_property", ["rdf:type", "ex:kind"])
def test_the_classes_of_values(source, class_property):
    def typed(turtle):
        return turtle.replace(" a ", " a " if class_property == "rdf:type" else " ex:kind ")

    # One label is two nodes in two files, and only the first has a class.
    first = source(typed("ex:f a ex:Film; ex:by _:x, ex:ann . _:x a ex:Studio . ex:ann a ex:Person ."), "a.ttl")
    second = source(typed("ex:g a ex:Film; ex:by ex:ann; ex:about _:x ."), "b.ttl")
    found = shapes(first, second, object_classes=True, class_property=class_property)
    shacl = parsed(found.text())
    data = parsed(first.read_text()) + parsed(second.read_text())
    assert violations(data, shacl) == set()
    assert len(list(shacl.objects(None, KGL.classes))) == 1
    assert "[ ex:Person ex:Studio ] + } ) + ;" in found.text("shex")
    assert violations(data.add((E.g, E.by, E.f)), shacl) == {(E.g, E.by, SH.OrConstraintComponent)}


def test_values_of_many_subclasses_get_their_superclass(source):
    lines = [f"ex:s a ex:C; ex:p ex:o{n} . ex:o{n} a ex:K{n} . ex:K{n} rdfs:subClassOf ex:Top ." for n in range(5)]
    found = shapes(source("\n".join([*lines, "ex:t a ex:Top ."])), object_classes=True, of_class="ex:C")
    assert list(parsed(found.text()).objects(None, SH["class"])) == [E.Top]
    assert "ex:p IRI + ;" in found.text("shex") and "start = @shape:ex-C\n" in found.text("shex")


def test_odd_iris_and_labels_stay_text(tmp_path):
    injected = r"http://example.org/x\u003E\u0020.\u000A\u003Ca:s\u003E\u0020\u003Ca:p\u003E\u0020\u003Ca:o"
    classes = [injected, "relative", f"{EX}ends.", f"{EX}a/Same", f"{EX}b/Same", f"{EX}%20é", "urn:x:", "ex:Plain"]
    lines = [f"<{EX}s> <{RDF.type}> <{iri}> ." for iri in classes]
    lines += [f'<{EX}s> <{iri}> "v"^^<{injected}> .' for iri in (injected, f"{EX}P12", f"{EX}own/name")]
    lines += [rf'<{EX}P12> <{rdflib.RDFS.label}> "one\n<a:s> <a:p> <a:o> . \\u000A" .']
    lines += [f"<{EX}s> <{EX}said> <<( <{EX}a> <{EX}b> <{EX}c> )>> ."]
    path = tmp_path / "odd\nname.nt"
    path.write_text("\n".join(lines))
    found = shapes(path, object_classes=True)
    assert found.save(tmp_path / "shapes.ttl").invalid_iris == [injected.replace(r"\u0020", " "), "relative"]
    triples = list(pyoxigraph.parse(path=tmp_path / "shapes.ttl"))
    assert all(triple.predicate.value.startswith((str(SH), str(KGL), str(RDF))) for triple in triples)
    targets = {
        triple.subject: triple.object.value for triple in triples if triple.predicate.value == str(SH.targetClass)
    }
    assert sorted(targets.values()) == sorted(classes[2:])
    assert not re.search("^[^#]*<a:s>", found.text("shex"), re.M)


def test_a_source_cannot_take_the_prefixes_of_shacl(source):
    path = source("@prefix sh: <http://shop.example/> . sh:s a sh:Item; sh:price 1 .")
    shop = Namespace("http://shop.example/")
    assert constraints(parsed(shapes(path).text()), shop.Item, shop.price)["minCount"] == (1, 1)


def test_filters_and_direction_are_pointed_out(source):
    path = source('ex:a a ex:C; ex:name "a"; ex:link ex:a . ex:b a ex:C .')
    filtered = shapes(path, include=["ex:name"])
    assert "no property is required" in filtered.text()
    assert violations(parsed(path.read_text()), parsed(filtered.text())) == set()
    assert "may not conform" in shapes(path, direction="in").caveats[0]
    assert shapes(path, direction="both", multiplicity=True).text().startswith(shapes(path).text())


def test_refusals(source, tmp_path):
    path = source("ex:a a ex:C . ex:b ex:p 1 .")
    for attempt, message in [
        (lambda: shapes(path, min_confidence=95), "no confidence"),
        (lambda: shapes(path, min_support=2).save(tmp_path / "out.ttl"), "Lower --min-support"),
        (lambda: shapes(path, of_class="untyped"), "cannot target the untyped"),
        (lambda: shapes(path, class_property="ex:p"), "has a class"),
        (lambda: shapes(path).save(path), "being read"),
        (lambda: shapes(path).save(tmp_path / "out.ttl", format="shex"), "End the name in .shex"),
        (lambda: shapes(path).save(tmp_path / "out.shex", format="shacl"), "End the name in .ttl"),
    ]:
        with pytest.raises(KGLatticeError, match=message):
            attempt()
    assert list(tmp_path.iterdir()) == [path]


def test_the_command_on_a_file(cli, tmp_path):
    assert cli.run("shapes", FILMS, "--format", "shex").stdout == shapes(FILMS).text("shex")
    done = cli.run("shapes", FILMS, "--class", "Movie", "-o", tmp_path / "movie.shex.gz")
    assert done.stdout.startswith("Wrote 1 ShEx shape with 13 constraints to")
    assert "schema:director IRI ? ;" in gzip.decompress((tmp_path / "movie.shex.gz").read_bytes()).decode()


def test_the_command_on_a_version(cli, kg, source):
    path = source("ex:f a ex:Film; ex:by ex:ann . ex:ann a ex:Person .", "with space.ttl")
    kg.load(path, version="v1", keep="none")
    kg.load(path, version="v2", profile=False)
    arguments = ["shapes", "v1", "--object-classes", "--graph", kg.graph]
    result = cli.json(*arguments)
    assert result["shapes"] == 2 and list(parsed(result["text"]).objects(None, SH["class"])) == [E.Person]
    assert "without a profile" in cli.error("shapes", "--graph", kg.graph)
    path.write_text(path.read_text().replace("Person", "Studio"))
    assert "now gives other content" in cli.error(*arguments)
    path.unlink()
    assert "cannot be read" in cli.error(*arguments)


def one_subject_of_each_sort(text):
    """All rdfs:subClassOf, and enough subjects to show each way in which some classes' members have or lack a property.

    A way is the kinds of its values, and whether they are several. The shapes' constraints can tell no more apart.
    """
    values = values_by_subject(text)
    properties_of_classes = defaultdict(set)
    for properties in values.values():
        properties_of_classes[frozenset(classes_of(properties))].update(properties)
    shown = set()
    triples = []
    for subject, properties in values.items():
        classes = frozenset(classes_of(properties))
        terms_of = {iri: properties.get(iri, ()) for iri in properties_of_classes[classes]}
        ways = {(classes, iri, frozenset(map(kind_of, terms)), len(terms) > 1) for iri, terms in terms_of.items()}
        kept = [SUBCLASS_OF] if ways <= shown else list(properties)
        shown |= ways
        triples += [f"{subject} <{iri}> {term} .\n" for iri in kept for term in properties.get(iri, ())]
    return "".join(triples)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("history", "target"), [("qudt", "http://qudt.org/schema/qudt/Unit"), ("gsq", rdflib.SKOS.Concept)]
)
def test_real_data_conforms_until_it_is_damaged(history, target):
    path = max(shared("data", "histories", history).glob("*.nt.xz"))
    shacl = parsed(shapes(path).text())
    text = lzma.decompress(path.read_bytes())
    if not os.environ.get("VALIDATE_EVERY_SUBJECT"):  # which takes pyshacl minutes
        text = one_subject_of_each_sort(text)
    data = rdflib.Graph().parse(data=text, format="nt")
    assert violations(data, shacl) == set()

    target = rdflib.URIRef(target)
    blocks = list(shacl.objects(shacl.value(None, SH.targetClass, target), SH.property))

    def damaged(constraint, new_values):
        """The constraints that fail once a member has other values for a property with this constraint."""
        name = min(shacl.value(block, SH.path) for block in blocks if (block, constraint, None) in shacl)
        member = min(node for node in data.subjects(RDF.type, target) if (node, name, None) in data)
        own = rdflib.Graph()
        own += (triple for triple in data.triples((member, None, None)) if triple[1] != name)
        own += ((member, name, value) for value in new_values(data.value(member, name)))
        return {component for node, path, component in violations(own, shacl) if (node, path) == (member, name)}

    assert SH.DatatypeConstraintComponent in damaged(
        SH.datatype, lambda old: [Literal(str(old), datatype=rdflib.XSD.token)]
    )
    assert SH.MinCountConstraintComponent in damaged(SH.minCount, lambda old: [])
    assert SH.MaxCountConstraintComponent in damaged(SH.maxCount, lambda old: [old, Literal("another")])
