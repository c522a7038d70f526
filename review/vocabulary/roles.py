"""The roles that well-known properties play, in one table."""

from enum import Enum, auto

from ...base.wording.short_names import PREFIXES, local_name


class Role(Enum):
    """What a property says of its subject."""

    LABEL = auto()
    DEFINITION = auto()
    NOTE = auto()  # any other remark for people, or bookkeeping such as the date of the last edit
    HIERARCHY = auto()  # a parent, a domain or a range
    DEPRECATION = auto()
    SUCCESSOR = auto()  # the value takes the subject's place
    PREDECESSOR = auto()  # the subject takes the value's place
    EQUIVALENT = auto()
    ANNOTATED = auto()  # the subject is a remark on a statement of the value's
    STRUCTURE_KEY = auto()  # the value tells a structure from its siblings
    UNORDERED_LIST = auto()


_NAMESPACES = PREFIXES | {
    "obo": "http://purl.obolibrary.org/obo/",
    "oboInOwl": "http://www.geneontology.org/formats/oboInOwl#",
}

# Among labels, the better ones come first.
_NAMES = {
    Role.LABEL: "skos:prefLabel rdfs:label schema:name dcterms:title dc:title foaf:name sh:name",
    Role.DEFINITION: """skos:definition rdfs:comment obo:IAO_0000115 dcterms:description dc:description
        schema:description sh:description qudt:plainTextDescription""",
    Role.NOTE: """skos:altLabel skos:hiddenLabel skos:note skos:scopeNote skos:example skos:editorialNote
        skos:historyNote skos:changeNote skos:closeMatch skos:relatedMatch rdfs:seeAlso rdfs:isDefinedBy
        owl:versionInfo owl:versionIRI owl:priorVersion dcterms:modified dcterms:issued dcterms:contributor
        dcterms:source schema:dateModified schema:contributor schema:source sh:message qudt:informativeReference
        oboInOwl:hasExactSynonym oboInOwl:hasRelatedSynonym oboInOwl:hasBroadSynonym oboInOwl:hasNarrowSynonym""",
    Role.HIERARCHY: """rdfs:subClassOf rdfs:subPropertyOf skos:broader rdfs:domain rdfs:range schema:domainIncludes
        schema:rangeIncludes""",
    Role.PREDECESSOR: "dcterms:replaces",
    Role.EQUIVALENT: "owl:sameAs owl:equivalentClass owl:equivalentProperty skos:exactMatch",
    Role.ANNOTATED: "owl:annotatedSource rdf:subject rdf:reifies",
    Role.STRUCTURE_KEY: "owl:onProperty sh:path",
    Role.UNORDERED_LIST: """owl:unionOf owl:intersectionOf owl:oneOf owl:disjointUnionOf owl:members
        owl:distinctMembers owl:hasKey owl:withRestrictions sh:in sh:or sh:and sh:xone sh:languageIn
        sh:ignoredProperties sh:alternativePath""",
}

# These play their role in any namespace. IAO_0100001 is OBO's "term replaced by".
_LOCAL_NAMES = {
    "deprecated": Role.DEPRECATION,
    "isReplacedBy": Role.SUCCESSOR,
    "replacedBy": Role.SUCCESSOR,
    "supersededBy": Role.SUCCESSOR,
    "IAO_0100001": Role.SUCCESSOR,
}
DEPRECATED_CLASSES = ("DeprecatedClass", "DeprecatedProperty")


def properties_for(role: Role) -> list[str]:
    """The IRIs that the table lists for a role. schema.org's come with both http and https."""
    iris = []
    for name in _NAMES[role].split():
        prefix, _, local = name.partition(":")
        iris.append(_NAMESPACES[prefix] + local)
        if prefix == "schema":
            iris.append(_NAMESPACES["schema-http"] + local)
    return iris


_ROLES = {iri: role for role in _NAMES for iri in properties_for(role)}


def role_of(iri: str) -> Role | None:
    """A property's role, if it has one."""
    return _ROLES.get(iri) or _LOCAL_NAMES.get(local_name(iri))
