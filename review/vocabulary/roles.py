"""The roles that well-known properties play, in one table. The settings can extend it."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from enum import Enum, auto
from functools import lru_cache

from ...base.wording.short_names import PREFIXES, local_name


class Role(Enum):
    """What a property says of its subject."""

    LABEL = auto()
    DEFINITION = auto()
    NOTE = auto()  # any other remark for people, or bookkeeping such as the date of the last edit
    MAPPING = auto()  # the value is a counterpart elsewhere
    EQUIVALENT = auto()
    PARENT = auto()
    CHILD = auto()
    DOMAIN = auto()
    RANGE = auto()
    DISJOINTNESS = auto()
    AXIOM = auto()  # any other part of OWL's logic
    DEPRECATION = auto()  # the value is true or false
    STATUS = auto()  # the value is a stage of a term's life
    SUCCESSOR = auto()  # the value takes the subject's place
    PREDECESSOR = auto()  # the subject takes the value's place
    VERSION = auto()


NAMESPACES = PREFIXES | {
    "adms": "http://www.w3.org/ns/adms#",
    "oboInOwl": "http://www.geneontology.org/formats/oboInOwl#",
    "pav": "http://purl.org/pav/",
    "reg": "http://purl.org/linked-data/registry#",
    "vs": "http://www.w3.org/2003/06/sw-vocab-status/ns#",
}


def iris(names: str) -> list[str]:
    """The IRIs of some prefixed names. schema.org's come with both http and https."""
    found = []
    for name in names.split():
        prefix, _, local = name.partition(":")
        found.append(NAMESPACES[prefix] + local)
        if prefix == "schema":
            found.append(NAMESPACES["schema-http"] + local)
    return found


# Among labels, definitions and versions, the better ones come first.
_NAMES = {
    Role.LABEL: "skos:prefLabel rdfs:label schema:name dcterms:title dc:title foaf:name sh:name",
    Role.DEFINITION: """skos:definition obo:IAO_0000115 rdfs:comment qudt:plainTextDescription dcterms:description
        dc:description schema:description sh:description""",
    Role.NOTE: """skos:altLabel skos:hiddenLabel skos:note skos:scopeNote skos:example skos:editorialNote
        skos:historyNote skos:changeNote rdfs:seeAlso rdfs:isDefinedBy owl:priorVersion dcterms:created dcterms:modified
        dcterms:issued dcterms:contributor dcterms:source schema:dateModified schema:contributor schema:source
        sh:message qudt:informativeReference oboInOwl:hasExactSynonym oboInOwl:hasRelatedSynonym
        oboInOwl:hasBroadSynonym oboInOwl:hasNarrowSynonym oboInOwl:consider""",
    Role.MAPPING: "oboInOwl:hasDbXref schema:sameAs",
    Role.EQUIVALENT: "owl:sameAs owl:equivalentClass owl:equivalentProperty skos:exactMatch",
    Role.PARENT: "rdfs:subClassOf rdfs:subPropertyOf skos:broader",
    Role.CHILD: "skos:narrower",
    Role.DOMAIN: "rdfs:domain",
    Role.RANGE: "rdfs:range",
    Role.DISJOINTNESS: "owl:disjointWith owl:propertyDisjointWith owl:disjointUnionOf",
    Role.AXIOM: """owl:inverseOf schema:inverseOf owl:propertyChainAxiom owl:hasKey owl:unionOf owl:intersectionOf
        owl:oneOf owl:complementOf owl:onDatatype owl:withRestrictions owl:onProperty owl:onClass owl:onDataRange
        owl:someValuesFrom owl:allValuesFrom owl:hasValue owl:hasSelf owl:cardinality owl:minCardinality
        owl:maxCardinality owl:qualifiedCardinality owl:minQualifiedCardinality owl:maxQualifiedCardinality""",
    Role.STATUS: "vs:term_status adms:status reg:status bibo:status schema:creativeWorkStatus",
    Role.PREDECESSOR: "dcterms:replaces",
    Role.VERSION: "owl:versionInfo dcat:version pav:version schema:schemaVersion owl:versionIRI",
}

# These play their role in any namespace. IAO_0100001 is OBO's "term replaced by".
_LOCAL_NAMES = {
    "deprecated": Role.DEPRECATION,
    "domainIncludes": Role.DOMAIN,
    "rangeIncludes": Role.RANGE,
    **dict.fromkeys(("isReplacedBy", "replacedBy", "supersededBy", "IAO_0100001"), Role.SUCCESSOR),
    **dict.fromkeys(("exactMatch", "closeMatch", "relatedMatch", "broadMatch", "narrowMatch"), Role.MAPPING),
}

FOR_PEOPLE = frozenset((Role.LABEL, Role.DEFINITION, Role.NOTE, Role.STATUS, Role.VERSION))
OF_LOGIC = frozenset((Role.PARENT, Role.CHILD, Role.DOMAIN, Role.RANGE, Role.DISJOINTNESS, Role.AXIOM))

# How blank nodes are read. The settings have no say in this.
ANNOTATED = iris("owl:annotatedSource rdf:subject rdf:reifies")  # the subject remarks on a statement of the value's
STRUCTURE_KEYS = iris("owl:onProperty sh:path")  # the value tells a structure from its siblings
UNORDERED = frozenset(
    iris("""owl:unionOf owl:intersectionOf owl:oneOf owl:disjointUnionOf owl:members owl:distinctMembers owl:hasKey
        owl:withRestrictions sh:in sh:or sh:and sh:xone sh:languageIn sh:ignoredProperties sh:alternativePath""")
)


class _Table:
    def __init__(self, further: Mapping[Role, Sequence[str]]) -> None:
        roles = {iri: role for role, names in _NAMES.items() for iri in iris(names)}
        given = {iri: role for role, properties in further.items() for iri in properties}
        self._roles = given | roles | given  # the given ones come first, and win
        self.properties = {role: [iri for iri, its_role in self._roles.items() if its_role is role] for role in Role}
        self.role_of = lru_cache(maxsize=100_000)(self._look_up)

    def _look_up(self, iri: str) -> Role | None:
        return self._roles.get(iri) or _LOCAL_NAMES.get(local_name(iri))


_BUILT_IN = _Table({})
_in_use = ContextVar("roles", default=_BUILT_IN)


@contextmanager
def further_roles(properties: Mapping[Role, Sequence[str]]) -> Iterator[None]:
    """Within the block, and in this thread alone, these properties play these roles too."""
    token = _in_use.set(_Table(properties) if properties else _BUILT_IN)
    try:
        yield
    finally:
        _in_use.reset(token)


def properties_for(role: Role) -> list[str]:
    """The IRIs that the table lists for a role, without those that it knows only by their local name."""
    return _in_use.get().properties[role]


def role_of(iri: str) -> Role | None:
    """A property's role, if it has one."""
    return _in_use.get().role_of(iri)
