"""What a subject's own statements declare it to be: a term of some sort, a header, or deprecated."""

from collections.abc import Sequence
from enum import Enum

from ...base.wording.short_names import RDF_TYPE, UNTYPED, local_name
from ...loader.rdf.terms import iri_term
from ...loader.statements import Description
from .roles import Role, iris, properties_for, role_of
from .values import links_of, text_of, words_of


class Sort(Enum):
    """A sort of term, with the classes that declare one."""

    CLASS = "rdfs:Class owl:Class schema:Class owl:DeprecatedClass"
    DATATYPE = "rdfs:Datatype"
    PROPERTY = "rdf:Property schema:Property owl:DeprecatedProperty owl:FunctionalProperty"
    OBJECT_PROPERTY = """owl:ObjectProperty owl:InverseFunctionalProperty owl:TransitiveProperty owl:SymmetricProperty
        owl:AsymmetricProperty owl:ReflexiveProperty owl:IrreflexiveProperty"""
    DATATYPE_PROPERTY = "owl:DatatypeProperty"
    ANNOTATION_PROPERTY = "owl:AnnotationProperty"
    SHAPE = "sh:NodeShape sh:PropertyShape"
    CONCEPT = "skos:Concept"
    SCHEME = "skos:ConceptScheme skos:Collection skos:OrderedCollection"


def values(names: str) -> frozenset[str]:
    """Some prefixed names, as the values of statements."""
    return frozenset(map(iri_term, iris(names)))


SORT_OF_TYPE = {value: sort for sort in Sort for value in values(sort.value)}
PROPERTY_SORTS = frozenset(sort for sort in Sort if sort.name.endswith("PROPERTY"))
CHARACTERISTICS = values("""owl:FunctionalProperty owl:InverseFunctionalProperty owl:TransitiveProperty
    owl:SymmetricProperty owl:AsymmetricProperty owl:ReflexiveProperty owl:IrreflexiveProperty""")
EMPTY_TYPES = values("owl:Thing owl:NamedIndividual rdfs:Resource")  # which say nothing of their members
(ONTOLOGY,) = values("owl:Ontology")
DEFINED_BY, IMPORTS = iris("rdfs:isDefinedBy owl:imports")
# Only a class, a property or a shape has these, and only a concept the next.
SCHEMA_PROPERTIES = frozenset(
    iris("rdfs:subClassOf rdfs:subPropertyOf rdfs:domain rdfs:range sh:targetClass sh:property sh:path")
)
_CONCEPT_PROPERTIES = iris("skos:inScheme skos:topConceptOf")
_DEPRECATED_VALUES = values("owl:DeprecatedClass owl:DeprecatedProperty oboInOwl:ObsoleteClass") | {
    "<https://attic.schema.org>",
    "<http://attic.schema.org>",
}
_DEPRECATING = frozenset(iris("rdf:type rdfs:subClassOf schema:isPartOf"))  # with one of those values
_DEPRECATED_STATUSES = frozenset(("archaic", "deprecated", "obsolete", "retired", "superseded", "withdrawn"))
_FALSE = ("false", "0", "no", "")


def classes_of(description: Description, class_properties: Sequence[str]) -> tuple[str, ...]:
    """A subject's classes, or else only UNTYPED."""
    classes = {name for iri in class_properties for name in links_of(description.get(iri, ()))}
    return tuple(sorted(classes)) or (UNTYPED,)


def sorts_of(description: Description) -> set[Sort]:
    """The sorts of term that a subject's types declare it to be. A plain property is none beside an exact sort."""
    sorts = {SORT_OF_TYPE[value] for value in description.get(RDF_TYPE, ()) if value in SORT_OF_TYPE}
    return sorts - {Sort.PROPERTY} if len(sorts & PROPERTY_SORTS) > 1 else sorts


def is_of_schema(description: Description) -> bool:
    """Whether a subject is a class, a property or a shape."""
    return not SCHEMA_PROPERTIES.isdisjoint(description) or bool(sorts_of(description) - {Sort.CONCEPT, Sort.SCHEME})


def term_properties() -> set[str]:
    """The properties that only terms have."""
    return {*SCHEMA_PROPERTIES, *_CONCEPT_PROPERTIES, *properties_for(Role.PARENT), *properties_for(Role.CHILD)}


def is_bare(description: Description) -> bool:
    """Whether a subject is only declared, and not described."""
    return description.keys() <= {RDF_TYPE, DEFINED_BY}


def is_header(description: Description) -> bool:
    """Whether a subject stands for the vocabulary itself: it is an ontology, or has a version and no type."""
    if RDF_TYPE in description:
        return ONTOLOGY in description[RDF_TYPE]
    is_versioned = any(iri in description for iri in properties_for(Role.VERSION))
    return is_versioned and SCHEMA_PROPERTIES.isdisjoint(description)


def is_deprecated(description: Description) -> bool:
    """Whether a subject says that it is deprecated, or names what replaces it."""
    for iri, its_values in description.items():
        role = role_of(iri)
        if role is Role.SUCCESSOR or (iri in _DEPRECATING and not _DEPRECATED_VALUES.isdisjoint(its_values)):
            return True
        if role is Role.DEPRECATION and any(text_of(value).strip().lower() not in _FALSE for value in its_values):
            return True
        if role is Role.STATUS and sorts_of(description) and any(map(_is_deprecated_status, its_values)):
            return True
    return False


def _is_deprecated_status(value: str) -> bool:
    return not _DEPRECATED_STATUSES.isdisjoint(words_of(local_name(text_of(value)))[-1:])


def successors_of(description: Description) -> tuple[str, ...]:
    """The IRIs that a subject names as its replacements."""
    named = (links_of(its_values) for iri, its_values in description.items() if role_of(iri) is Role.SUCCESSOR)
    return tuple(sorted({iri for links in named for iri in links}))
