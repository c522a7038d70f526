"""Short names for properties, and the way back from a short name to its IRI."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping

from ..errors import UsageError
from .near_misses import MOST_SUGGESTIONS, did_you_mean, similar_words

PREFIXES = {
    "bibo": "http://purl.org/ontology/bibo/",
    "cc": "http://creativecommons.org/ns#",
    "dbo": "http://dbpedia.org/ontology/",
    "dbp": "http://dbpedia.org/property/",
    "dc": "http://purl.org/dc/elements/1.1/",
    "dcat": "http://www.w3.org/ns/dcat#",
    "dcterms": "http://purl.org/dc/terms/",
    "ex": "http://example.org/",
    "foaf": "http://xmlns.com/foaf/0.1/",
    "geo": "http://www.opengis.net/ont/geosparql#",
    "obo": "http://purl.obolibrary.org/obo/",
    "org": "http://www.w3.org/ns/org#",
    "owl": "http://www.w3.org/2002/07/owl#",
    "p": "http://www.wikidata.org/prop/",
    "pq": "http://www.wikidata.org/prop/qualifier/",
    "pr": "http://www.wikidata.org/prop/reference/",
    "prov": "http://www.w3.org/ns/prov#",
    "ps": "http://www.wikidata.org/prop/statement/",
    "qudt": "http://qudt.org/schema/qudt/",
    "rdf": "http://www.w3.org/1999/02/22-rdf-syntax-ns#",
    "rdfs": "http://www.w3.org/2000/01/rdf-schema#",
    "schema": "https://schema.org/",
    "schema-http": "http://schema.org/",
    "sh": "http://www.w3.org/ns/shacl#",
    "skos": "http://www.w3.org/2004/02/skos/core#",
    "time": "http://www.w3.org/2006/time#",
    "vann": "http://purl.org/vocab/vann/",
    "vcard": "http://www.w3.org/2006/vcard/ns#",
    "void": "http://rdfs.org/ns/void#",
    "wd": "http://www.wikidata.org/entity/",
    "wdt": "http://www.wikidata.org/prop/direct/",
    "wdtn": "http://www.wikidata.org/prop/direct-normalized/",
    "wgs84": "http://www.w3.org/2003/01/geo/wgs84_pos#",
    "wikibase": "http://wikiba.se/ontology#",
    "xsd": "http://www.w3.org/2001/XMLSchema#",
}
RDF_TYPE = PREFIXES["rdf"] + "type"
UNTYPED = "untyped"  # the name of the subjects that have no class
# An attribute is a property's IRI, which may be followed by marks: IRI<^> for the property coming in, IRI<+> for
# many values of it, and IRI<=value> for one value. No IRI has a "<".
INCOMING = "^"
MANY = "+"
_ATTRIBUTE = re.compile(r"([^<]*)(<\^>)?(?:<=(.*)>)?(<\+>)?", re.DOTALL)
_SCHEMES_WITHOUT_SLASHES = ("urn", "tag")


def local_name(iri: str) -> str:
    """The part of an IRI after its last slash, hash or colon. An attribute keeps its marks."""
    if _has_marks(iri):
        return _spell_attribute(iri, local_name)
    return iri[max(iri.rfind("/"), iri.rfind("#"), iri.rfind(":")) + 1 :] or iri


def _has_marks(attribute: str) -> bool:
    return "<" in attribute


def _is_bracketed(name: str) -> bool:
    return name.startswith("<") and name.endswith(">")


def _spell_attribute(attribute: str, shorten: Callable[[str], str]) -> str:
    """An attribute as people write it: ^property, property+ or property=value. `shorten` names the IRIs in it."""
    match = _ATTRIBUTE.fullmatch(attribute)
    if match is None:
        return attribute
    iri, incoming, value, many = match.groups()
    spelling = shorten(iri)
    if incoming:
        spelling = INCOMING + spelling
    if value is not None:
        is_literal = value.startswith('"')
        spelling += "=" + (value if is_literal else shorten(value))
    if many:
        spelling += MANY
    return spelling


def is_opaque(iri: str) -> bool:
    """Whether an IRI's local name is a code, such as P569 or RO_0002131, and so tells a reader nothing."""
    return bool(re.fullmatch(r"[A-Za-z]{0,8}[_-]?[0-9]{2,}|[A-Z][0-9]", local_name(iri)))


def is_prefixed(name: str) -> bool:
    """Whether a name starts with a prefix, known or not, and so is no IRI."""
    prefix, colon, local = name.partition(":")
    is_iri = local.startswith("/") or prefix in _SCHEMES_WITHOUT_SLASHES
    return bool(colon and re.fullmatch(r"[\w.-]*", prefix)) and not is_iri


def expansions(name: str) -> list[str]:
    """The IRIs that an IRI or a prefixed name may stand for, where there is no vocabulary to look it up in."""
    if _is_bracketed(name):
        return [name[1:-1]]
    prefix, colon, local = name.partition(":")
    is_iri = local.startswith("/") or prefix in _SCHEMES_WITHOUT_SLASHES
    if not colon or not (is_iri or prefix in PREFIXES):
        raise UsageError(f"{name!r} is neither an IRI nor a name with a known prefix. Give the full IRI.")
    if local.startswith("//"):
        return [name]
    namespaces = [PREFIXES[variant] for variant in (prefix, f"{prefix}-http") if variant in PREFIXES]
    return [namespace + local for namespace in namespaces] or [name]


def similar_iris(unknown: str, known: Iterable[str]) -> list[str]:
    """The known IRIs that an IRI or a name may be a slip for: in its scheme, case, namespace or local name."""
    return _closest(unknown, _by_local_name(known))


def _by_local_name(iris: Iterable[str]) -> dict[str, list[str]]:
    iris_by_local_name: dict[str, list[str]] = defaultdict(list)
    for iri in sorted(iris):
        iris_by_local_name[local_name(iri)].append(iri)
    return iris_by_local_name


def _closest(unknown: str, iris_by_local_name: Mapping[str, list[str]]) -> list[str]:
    """The IRIs with the most similar local name: only those of the same namespace, if there are any."""
    local_names = similar_words(local_name(unknown), iris_by_local_name)
    iris = [iri for name in local_names for iri in iris_by_local_name[name]]
    namespace = _loose_namespace(unknown)
    return ([iri for iri in iris if _loose_namespace(iri) == namespace] or iris)[:MOST_SUGGESTIONS]


def _loose_namespace(iri: str) -> str:
    return _without_scheme(iri.removesuffix(local_name(iri))).casefold()


def _without_scheme(iri: str) -> str:
    return iri.split("://", 1)[-1]


class Names:
    """Shortens the IRIs of one vocabulary, and resolves short names. `resolve` takes whatever `short` gives.

    Args:
        iris: The vocabulary's properties and attributes.
        prefixes: Namespaces by prefix. They win over the common ones in `PREFIXES`.
        labels: Labels by IRI, which `readable` shows.
        noun: What the IRIs are, for messages.
    """

    def __init__(
        self,
        iris: Iterable[str],
        prefixes: Mapping[str, str] | None = None,
        labels: Mapping[str, str] | None = None,
        noun: str = "property",
    ) -> None:
        self._noun = noun
        self._iris = set(iris)
        self._labels = labels or {}

        self._iris_by_local_name = _by_local_name(self._iris)
        self._ambiguous_iris: set[str] = set()
        for namesakes in self._iris_by_local_name.values():
            if len(namesakes) > 1:
                self._ambiguous_iris.update(namesakes)

        self._given_prefixes = prefixes
        self._custom_namespaces = list((prefixes or {}).values())
        self._prefixes = dict(prefixes or {})
        for prefix, namespace in _common_prefixes(self._iris).items():
            self._prefixes.setdefault(prefix, namespace)
        # Reversed, so that a namespace with several prefixes gets the first.
        self._prefix_of = {namespace: prefix for prefix, namespace in reversed(self._prefixes.items())}

        self._attributes_by_spelling: dict[str, str] = {}
        for attribute in sorted(filter(_has_marks, self._iris)):
            self._claim_short_spelling(attribute)
            self._attributes_by_spelling[_spell_attribute(attribute, str)] = attribute

    def __contains__(self, iri: str) -> bool:
        return iri in self._iris

    def __iter__(self) -> Iterator[str]:
        return iter(self._iris)

    def including(self, iris: Iterable[str]) -> "Names":
        """The names of a larger vocabulary, with the same prefixes and labels."""
        return Names({*self._iris, *iris}, self._given_prefixes, self._labels, self._noun)

    def short(self, iri: str) -> str:
        """A prefixed name, else the local name if no other property shares it, else the IRI."""
        if _has_marks(iri):
            return self._claim_short_spelling(iri)
        prefixed = self._prefixed(iri)
        if prefixed:
            return prefixed
        local = local_name(iri)
        return local if self._iris_by_local_name.get(local) == [iri] else iri

    def expanded(self, name: str) -> str:
        """The IRI of a name with a known prefix, whether or not it is in the vocabulary. Other names stay as given."""
        prefix, colon, local = name.partition(":")
        if colon and prefix in self._prefixes and not local.startswith("//"):
            return self._prefixes[prefix] + local
        return name

    def readable(self, iri: str) -> str:
        """The short name, followed by the property's label in brackets if it has one."""
        label = self.label(iri)
        return f"{self.short(iri)} ({label})" if label else self.short(iri)

    def label(self, iri: str) -> str | None:
        """The label of an opaque name, if it is known."""
        return self._labels.get(iri.partition("<")[0])

    def resolve(self, name: str) -> str:
        """The IRI that an IRI, a prefixed name or a local name stands for.

        An IRI or a known prefix needs no look-up, so it may give a property that the vocabulary lacks.
        """
        if name in self._iris:
            return name
        if name in self._attributes_by_spelling:
            return self._attributes_by_spelling[name]
        if _is_bracketed(name):
            return name[1:-1]
        prefix, colon, local = name.partition(":")
        if colon and (local.startswith("//") or prefix in self._prefixes or prefix in _SCHEMES_WITHOUT_SLASHES):
            return self.expanded(name)
        matches = self._iris_by_local_name.get(name, [])
        if len(matches) == 1:
            return matches[0]
        if matches:
            raise UsageError(f"The {self._noun} {name!r} is ambiguous. Write one of: {self._short_list(matches)}.")
        if not any(":" in iri for iri in self._iris):
            return name  # plain labels, as in a textbook example
        raise UsageError(f"No {self._noun} is called {name!r}.{self.suggestion(name) or ' Give its full IRI.'}")

    def suggestion(self, unknown: str) -> str:
        """For a name or an IRI that the vocabulary lacks, a question like " Did you mean rdfs:label?", or nothing."""
        names = []
        for iri in _closest(unknown, self._iris_by_local_name):
            short = self.short(iri)
            # A short name would hide that only the scheme was wrong.
            shows_scheme = short != iri and _without_scheme(iri) == _without_scheme(unknown)
            names.append(f"{short} ({iri})" if shows_scheme else self.readable(iri))
        return did_you_mean(names)

    def _claim_short_spelling(self, attribute: str) -> str:
        """An attribute's short spelling, which is recorded for `resolve`. If another has it, the attribute itself."""
        spelling = _spell_attribute(attribute, self._short_in_attribute)
        owner = self._attributes_by_spelling.setdefault(spelling, attribute)
        return spelling if owner == attribute else attribute

    def _short_in_attribute(self, iri: str) -> str:
        """Like `short`, for an attribute's property or value, which need not be in the vocabulary itself."""
        return self._prefixed(iri) or (iri if iri in self._ambiguous_iris else local_name(iri))

    def _prefixed(self, iri: str) -> str | None:
        """The prefixed name of an IRI, unless it has none or that is itself an IRI of the vocabulary."""
        local = local_name(iri)
        prefix = self._prefix_of.get(iri.removesuffix(local))
        if prefix is None:  # a custom namespace may also end in the middle of a name, or further up the path
            longest_namespace = max(filter(iri.startswith, self._custom_namespaces), key=len, default="")
            prefix = self._prefix_of.get(longest_namespace)
            local = iri.removeprefix(longest_namespace)
        if prefix is not None and f"{prefix}:{local}" not in self._iris:
            return f"{prefix}:{local}"
        return None

    def _short_list(self, iris: Iterable[str]) -> str:
        return ", ".join(map(self.short, iris))


def _common_prefixes(iris: Iterable[str]) -> dict[str, str]:
    """`PREFIXES`, adapted to a vocabulary."""
    # Publishers write schema: for either scheme, so it goes to http where the vocabulary has no https.
    if any(PREFIXES["schema"] in iri for iri in iris):
        return PREFIXES
    return PREFIXES | {"schema": PREFIXES["schema-http"]}
