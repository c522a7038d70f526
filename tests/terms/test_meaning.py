"""The finer points of the rules on terms. Each case is an edit to one small vocabulary, and all that is found."""

import pytest
from told import assert_every_change_is_covered, each, sentences

BASE = """
:Thing a owl:Class; rdfs:label "thing".
:Vessel a owl:Class; rdfs:label "vessel"; rdfs:subClassOf :Thing.
:Boat a owl:Class; rdfs:label "boat"; rdfs:subClassOf :Vessel.
:Ship a owl:Class; rdfs:label "ship"; rdfs:subClassOf :Vessel.
:Port a owl:Class; rdfs:label "port"; rdfs:subClassOf :Thing.
:X a owl:Class; rdfs:label "x".
:p a owl:ObjectProperty; rdfs:label "p".
:q a owl:ObjectProperty; rdfs:label "q"; rdfs:domain :Vessel.
:S a sh:NodeShape; rdfs:label "s".
"""


def on(restriction, property=":p"):
    return f"[ a owl:Restriction; owl:onProperty {property}; {restriction} ]"


def under(*restrictions):
    return f":X rdfs:subClassOf {', '.join(map(on, restrictions))}."


def shape(constraints):
    return f":S sh:property [ sh:path :p; {constraints} ]."


def both(old, new, found):
    """A case for each direction. `found` has the kind from old to new, and that of the way back."""
    there, back = found.split()
    return [(old, new, there), (new, old, back)]


DOMAINS = "domain_widened domain_narrowed"
SHAPES = "constraint_widened constraint_tightened"
SAME = "values_respelled values_respelled"
CASES = [
    *both(":p rdfs:domain :Boat.", ":p rdfs:domain :Vessel.", DOMAINS),
    *both(":p rdfs:domain :Boat.", "", DOMAINS),
    *both(":p rdfs:domain :Boat.", ":p rdfs:domain [ owl:unionOf (:Boat :Port) ].", DOMAINS),
    *both(":p rdfs:domain :Boat, :Port.", ":p rdfs:domain :Boat.", DOMAINS),
    *both(":p schema:domainIncludes :Boat.", ":p schema:domainIncludes :Boat, :Port.", DOMAINS),
    *both(
        ":p schema:domainIncludes :Boat, :Ship.", ":p schema:domainIncludes :Vessel.", "domain_widened domain_narrowed"
    ),
    *both(":p rdfs:domain :Boat.", ":p rdfs:domain :Port.", "domain_narrowed domain_narrowed"),
    *both("", ":p rdfs:domain owl:Thing.", SAME),
    *both(":p rdfs:subPropertyOf :q.", ":p rdfs:subPropertyOf :q; rdfs:domain :Vessel.", SAME),
    *both(":p rdfs:range xsd:int.", ":p rdfs:range xsd:decimal.", "range_widened range_narrowed"),
    *both(":p rdfs:range xsd:date.", ":p rdfs:range rdfs:Literal.", "range_widened range_narrowed"),
    *both(":X rdfs:subClassOf :Vessel.", ":X rdfs:subClassOf :Boat.", "parent_changed ancestor_lost"),
    *both(":X rdfs:subClassOf :Boat.", ":X rdfs:subClassOf :Boat, :Vessel, owl:Thing, :X.", SAME),
    *both(":X rdfs:subClassOf :Boat, :Port.", ":X rdfs:subClassOf [ owl:intersectionOf (:Port :Boat) ].", SAME),
    *both(":X skos:broader :Port.", ":Port skos:narrower :X.", SAME),
    (":X rdfs:subClassOf :Port.", ":X skos:broader :Port.", "ancestor_lost parent_changed"),
    ("", ":Thing rdfs:subClassOf :Boat.", "hierarchy_cycle"),
    (":X skos:broader :Port.", ":X skos:broader :Port; skos:narrower :Port.", "hierarchy_cycle"),
    (
        ":X rdfs:subClassOf :Port. :Port rdfs:subClassOf :X.",
        ":X rdfs:subClassOf :Port, :Ship. :Port rdfs:subClassOf :X.",
        "parent_changed",
    ),
    *both(
        under("owl:someValuesFrom :Boat"),
        under("owl:someValuesFrom :Vessel"),
        "restriction_widened restriction_changed",
    ),
    *both(under("owl:maxCardinality 1"), under("owl:maxCardinality 2"), "restriction_widened restriction_changed"),
    *both(under("owl:cardinality 1"), under("owl:minCardinality 1", "owl:maxCardinality 1"), SAME),
    *both(under("owl:someValuesFrom :Boat"), under("owl:onClass :Boat; owl:minQualifiedCardinality 1"), SAME),
    *both(
        under("owl:someValuesFrom :Boat"), under("owl:allValuesFrom :Boat"), "restriction_changed restriction_changed"
    ),
    *both("", ":p a owl:TransitiveProperty.", "restriction_changed restriction_changed"),
    *both(":X owl:disjointWith :Port.", ":Port owl:disjointWith :X.", SAME),
    *both("", "[] a owl:AllDisjointClasses; owl:members (:Boat :Ship).", "disjointness_changed disjointness_changed"),
    *both("", ":X owl:equivalentClass <http://other.example/X>.", "mapping_edited mapping_edited"),
    *both("", ":X owl:equivalentClass :Port.", "restriction_changed restriction_changed"),
    *both(
        ":Y a rdfs:Class; rdfs:label 'y'.", ":Y a owl:Class; rdfs:label 'y'.", "declaration_edited declaration_edited"
    ),
    *both(":y a rdf:Property.", ":y a owl:ObjectProperty.", "declaration_edited term_kind_changed"),
    *both(":y a owl:DatatypeProperty.", ":y a owl:ObjectProperty.", "term_kind_changed term_kind_changed"),
    *both("", "skos:note a owl:AnnotationProperty.", "declaration_edited declaration_edited"),
    *both(
        shape("sh:maxCount 1"), shape("sh:name 'p'"), "constraint_widened,note_edited constraint_tightened,note_edited"
    ),
    *both(shape("sh:maxCount 1"), shape("sh:maxCount 2"), SHAPES),
    *both(shape("sh:minInclusive 1.5"), shape("sh:minInclusive 1"), SHAPES),
    *both(shape("sh:class :Boat"), shape("sh:class :Vessel"), SHAPES),
    *both(shape("sh:nodeKind sh:IRI"), shape("sh:nodeKind sh:BlankNodeOrIRI"), SHAPES),
    *both(shape("sh:in (1 2)"), shape("sh:in (3 2 1)"), SHAPES),
    *both(shape("sh:not [ sh:in (1 2) ]"), shape("sh:not [ sh:in (1) ]"), SHAPES),
    *both(shape("sh:minCount 1"), shape("sh:minCount 1; sh:severity sh:Warning"), SHAPES),
    *both(shape("sh:minCount 1"), shape("sh:minCount 1; sh:deactivated true"), SHAPES),
    *both(shape("sh:minCount 1"), "", SHAPES),
    *both(":S sh:closed true.", ":S sh:closed false.", SHAPES),
    *both(":S sh:closed true.", ":S sh:closed true. " + shape("sh:maxCount 1"), SHAPES),
    *both(":S sh:targetClass :Boat, :Port.", ":S sh:targetClass :Boat.", SHAPES),
    *both(shape("sh:maxCount 1"), shape("sh:maxCount 1; sh:minCount 0; a sh:PropertyShape"), SAME),
    (shape("sh:class :Boat"), shape("sh:or ([ sh:class :Boat ] [ sh:class :Port ])"), "constraint_widened"),
    (shape("sh:maxCount 1"), ":S sh:property :P. :P sh:path :p; sh:maxCount 1.", "subjects_created values_respelled"),
    (
        "",
        ":T sh:targetClass :Boat; sh:property [ sh:path :p; sh:minCount 1 ].",
        "constraint_tightened subjects_created",
    ),
    ("", ":T sh:targetClass :Y; sh:property [ sh:path :p; sh:minCount 1 ]. :Y a owl:Class.", "subjects_created"),
    (
        "[] sh:targetClass :Boat; sh:property [ sh:path :p ].",
        "[] sh:targetClass :Boat; sh:property [ sh:path :p; sh:maxCount 1 ].",
        "constraint_tightened",
    ),
    *both("", ":X owl:deprecated false.", "note_edited note_edited"),
    ("", ":X owl:deprecated true.", "term_deprecated"),
    ("", ":X schema:supersededBy :Port.", "term_deprecated"),
    ("", ":X schema:isPartOf <https://attic.schema.org>.", "term_deprecated"),
    ("", ":X <http://www.w3.org/2003/06/sw-vocab-status/ns#term_status> 'archaic'.", "term_deprecated"),
    (":p rdfs:range :X.", ":p rdfs:range :X. :X owl:deprecated true.", "deprecated_term_used term_deprecated"),
    (":p rdfs:range :X.", ":p rdfs:range :Port. :X dcterms:isReplacedBy :Port.", "term_deprecated links_redirected"),
    (":p rdfs:range :X.", ":p rdfs:range :Boat. :X dcterms:isReplacedBy :Port.", "range_narrowed term_deprecated"),
    (":Y a owl:Class; owl:deprecated true. :p rdfs:range :Y.", ":p rdfs:range :Y.", "link_broken subjects_deleted"),
    (
        ":Y a owl:Class; skos:note 'the only one'. :p schema:rangeIncludes :Y, :X.",
        ":p schema:rangeIncludes :X.",
        "subjects_deleted",
    ),
    *both(":X rdfs:subClassOf :Vessel.", ":X rdfs:subClassOf :Vesel.", "link_broken name_corrected"),
    (
        ":X rdfs:subClassOf :Elsewhere.",
        ":X rdfs:subClassOf :Elsewhere. :Port rdfs:subClassOf :Elsewhere.",
        "parent_changed",
    ),
    ("", ":X rdfs:seeAlso :page.", "note_edited"),
    *both("", ":X rdfs:lable 'y'.", "name_suspect,note_edited name_corrected"),
    ("", ":X a owl:class.", "name_suspect class_added"),
    (":X skos:prefLabel 'a'@en.", ":X skos:prefLabel 'a'@en, 'b'@en.", "labels_conflict"),
    (":X skos:prefLabel 'a'@en.", ":X skos:prefLabel 'a'@en, 'b'@de.", "label_edited"),
    (":X skos:note 'so'.", ":X skos:scopeNote 'so'.", "note_edited"),
    (":Y a owl:Class; rdfs:label 'y'.", ":Y a owl:Class.", "property_lost"),
    *both(":X skos:definition 'a  b'.", ":X skos:definition 'a b'.", SAME),
    (
        "<http://example.org/1.0/o> a owl:Ontology. :X rdfs:isDefinedBy <http://example.org/1.0/o>.",
        "<http://example.org/1.1/o> a owl:Ontology. :X rdfs:isDefinedBy <http://example.org/1.1/o>.",
        "header_edited",
    ),
    (
        ":o a owl:Ontology; owl:imports <http://a.example/1.0>.",
        ":o a owl:Ontology; owl:imports <http://a.example/2.0>.",
        "header_edited",
    ),
    (
        under("owl:someValuesFrom _:a") + " _:a owl:complementOf _:a; :n 1.",
        under("owl:someValuesFrom _:a") + " _:a owl:complementOf _:a; :n 2.",
        "restriction_changed",
    ),
]


@pytest.mark.parametrize(("old", "new", "kinds"), CASES)
def test_an_edit(changes, old, new, kinds):
    found = changes(BASE + old, BASE + new)
    assert sorted(finding.kind for finding in found.findings) == sorted(kinds.replace(",", " ").split()), sentences(
        found
    )
    assert_every_change_is_covered(found)


def test_the_engine_finds_what_memory_does_in_all_these_edits_at_once(changes):
    def together(side):
        texts = (BASE + case[side] for case in CASES)
        return "".join(f"@prefix : <http://example.org/{number}/> .\n{text}\n" for number, text in enumerate(texts))

    in_memory, on_engine = (changes(together(0), together(1), engine=engine) for engine in ("auto", "local"))
    assert {"link_broken", "hierarchy_cycle", "ancestor_lost"} <= {finding.kind for finding in in_memory.findings}
    assert [one.to_dict() for one in in_memory.findings] == [one.to_dict() for one in on_engine.findings]


def test_a_class_that_lost_its_members_and_is_still_defined_is_not_removed(changes):
    things = "<http://data.example/#> :size #"
    found = changes(BASE + each(2, things + "; a :Boat."), BASE + each(2, things + "."))
    assert sentences(found) == ["warning: Both members of ex:Boat left that class."]
    assert sentences(changes(BASE + each(2, things + "; a :Boat."), BASE)) == [
        "breaking: 2 members of ex:Boat were deleted."
    ]


def test_a_namespace_that_is_partly_in_another_file_has_no_broken_links(changes):
    old = BASE + each(9, ":C# a owl:Class; rdfs:label 'c#'; rdfs:subClassOf :Far#.")
    assert changes(old, old + ":X rdfs:subClassOf :Farther.").verdict == "safe"


@pytest.mark.parametrize(
    ("statement", "kind"),
    [
        ("rdfs:subClassOf :Port", "ancestor_lost"),
        (f"rdfs:subClassOf {on('owl:someValuesFrom :Port')}", "restriction_changed"),
        ("skos:definition 'number #'", "property_lost"),
    ],
)
def test_what_a_few_terms_may_lose_is_breaking_in_bulk(changes, statement, kind):
    def terms(keeping):
        return BASE + each(40, ":C# a owl:Class; rdfs:label 'c#'.") + each(keeping, f":C# {statement}.")

    for keeping, severity in ((38, "warning"), (20, "breaking")):
        assert [(one.kind, one.severity) for one in changes(terms(40), terms(keeping)).findings] == [(kind, severity)]


@pytest.mark.parametrize(
    ("old", "new", "kind"),
    [
        ('"Zürich #"', '"ZÃ¼rich #"', "text_damaged"),
        ('"Москва #"', '"ÐœÐ¾Ñ\x81ÐºÐ²Ð° #"', "text_damaged"),
        ('"Zürich #"', '"Z?rich #"', "text_damaged"),
        ('"Zürich #"', '"Z\ufffdrich #"', "text_damaged"),
        ('"name #"', '"None"', "text_damaged"),
        (f'"{"x" * 300} #"', f'"{"x" * 255}"', "text_damaged"),
        ("#", '"N/A"^^xsd:integer', "literal_ill_formed"),
        ('"2023-02-28"^^xsd:date', '"2023-02-29"^^xsd:date', "literal_ill_formed"),
        (":a#, :b#, :c#", ":a#", "values_lost"),
        ("(:a# :b# :c#)", "()", "values_lost"),
    ],
)
def test_damage_to_the_values_of_records(changes, old, new, kind):
    sound, damaged = (each(8, f":s# a :C; :v {value}.") for value in (old, new))
    assert changes(sound, damaged).findings[0].kind == kind and changes(sound, damaged).verdict == "breaking"
    assert kind not in {finding.kind for finding in changes(damaged, sound).findings}
    assert changes(sound, sound + each(8, f":s# a :C; :v {new}.", first=8)).verdict != "breaking"
