"""The properties of the synthetic graph. Everywhere else, a property is its position in `IRIS`."""

PROPERTIES = 3492

ENTITY = "http://www.wikidata.org/entity/Q"
WIKIBASE = "http://wikiba.se/ontology#"
_SCHEMA = "http://schema.org/"
_SKOS = "http://www.w3.org/2004/02/skos/core#"
_DIRECT = "http://www.wikidata.org/prop/direct/"

IRIS: list[str] = []


def _declare(iri: str) -> int:
    IRIS.append(iri)
    return len(IRIS) - 1


TYPE = _declare("http://www.w3.org/1999/02/22-rdf-syntax-ns#type")

ABOUT = _declare(f"{_SCHEMA}about")
REVISION = _declare(f"{_SCHEMA}version")
MODIFIED = _declare(f"{_SCHEMA}dateModified")
STATEMENTS = _declare(f"{WIKIBASE}statements")
SITELINKS = _declare(f"{WIKIBASE}sitelinks")

LABEL = _declare("http://www.w3.org/2000/01/rdf-schema#label")
PREFERRED_LABEL = _declare(f"{_SKOS}prefLabel")
NAME = _declare(f"{_SCHEMA}name")
DESCRIPTION = _declare(f"{_SCHEMA}description")
ALIAS = _declare(f"{_SKOS}altLabel")
INSTANCE_OF = _declare(f"{_DIRECT}P31")

# The rest are the claims: the properties that an item may have by its class, the commonest first.
FIRST_CLAIM = len(IRIS)
IRIS += [f"{_DIRECT}P{100 + number}" for number in range(FIRST_CLAIM, PROPERTIES)]

# The dumps state each label three times.
LABELS = (LABEL, PREFERRED_LABEL, NAME)
# Beside each item stands a subject that describes its page. All of those have this set.
METADATA_SET = (TYPE, ABOUT, REVISION, MODIFIED, STATEMENTS, SITELINKS)
