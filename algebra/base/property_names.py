"""Short names for properties, and the way back from a short name to its IRI."""

import difflib
import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping

from .errors import UsageError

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
# Marks after a property's IRI, for attributes other than the plain property: IRI<^>, IRI<+> and IRI<=value>.
INCOMING, MANY = "^", "+"
_ATTRIBUTE = re.compile(r"([^<]*)(<\^>)?(?:<=(.*)>)?(<\+>)?", re.DOTALL)


def local_name(iri: str) -> str:
    if "<" in iri:
        return _spelled(iri, local_name)
    return re.split(r"[/#:]", iri)[-1] or iri


def _spelled(attribute: str, name: Callable[[str], str]) -> str:
    """As people write it: ^property, property+ or property=value."""
    match = _ATTRIBUTE.fullmatch(attribute)
    if match is None:
        return attribute
    iri, incoming, value, many = match.groups()
    tail = "" if value is None else "=" + (value if value.startswith('"') else name(value))
    return f"{INCOMING * bool(incoming)}{name(iri)}{tail}{MANY * bool(many)}"


def is_opaque(iri: str) -> bool:
    """Whether its local name is a code, such as P569 or RO_0002131, and so tells a reader nothing."""
    return bool(re.fullmatch(r"[A-Za-z]{0,8}[_-]?[0-9]{2,}|[A-Z][0-9]", local_name(iri)))


def expansions(name: str) -> list[str]:
    """What an IRI or a prefixed name may stand for, where there is no vocabulary to look it up in."""
    if name.startswith("<") and name.endswith(">"):
        return [name[1:-1]]
    prefix, colon, local = name.partition(":")
    if not colon or not (prefix in PREFIXES or local.startswith("/") or prefix in ("urn", "tag")):
        raise UsageError(f"{name!r} is neither an IRI nor a name with a known prefix. Give the full IRI.")
    namespaces = [PREFIXES[one] for one in (prefix, f"{prefix}-http") if one in PREFIXES and not local.startswith("//")]
    return [namespace + local for namespace in namespaces] or [name]


class Names:
    """The names of one vocabulary. Whatever `short` gives, `resolve` takes."""

    def __init__(
        self, iris: Iterable[str], prefixes: Mapping[str, str] | None = None, labels: Mapping[str, str] | None = None
    ) -> None:
        """`prefixes` win over the common ones. `labels` are by IRI."""
        self._iris, self._labels = set(iris), labels or {}
        self._by_local: dict[str, list[str]] = defaultdict(list)
        for iri in sorted(self._iris):
            self._by_local[local_name(iri)].append(iri)
        self._prefixes = dict(PREFIXES)
        # Publishers write schema: for either scheme, so it goes to http where the vocabulary has no https.
        if not any(PREFIXES["schema"] in iri for iri in self._iris):
            self._prefixes["schema"] = PREFIXES["schema-http"]
        self._prefixes = {**(prefixes or {}), **self._prefixes, **(prefixes or {})}
        self._given = list((prefixes or {}).values())
        self._prefix_of = {namespace: prefix for prefix, namespace in reversed(self._prefixes.items())}
        self._shared = {iri for iris in self._by_local.values() if len(iris) > 1 for iri in iris}
        self._attributes: dict[str, str] = {}
        for attribute in sorted(iri for iri in self._iris if "<" in iri):
            self.short(attribute)
            self._attributes[_spelled(attribute, str)] = attribute

    def __contains__(self, iri: str) -> bool:
        return iri in self._iris

    def short(self, iri: str) -> str:
        """A prefixed name, else the local name if no other property shares it, else the IRI."""
        if "<" in iri:
            spelled = _spelled(
                iri, lambda part: self._prefixed(part) or (part if part in self._shared else local_name(part))
            )
            return spelled if self._attributes.setdefault(spelled, iri) == iri else iri
        local = local_name(iri)
        return self._prefixed(iri) or (local if self._by_local.get(local) == [iri] else iri)

    def expanded(self, name: str) -> str:
        """Any IRI, from a name with one of these prefixes."""
        prefix, colon, local = name.partition(":")
        return self._prefixes[prefix] + local if colon and prefix in self._prefixes and local[:2] != "//" else name

    def readable(self, iri: str) -> str:
        """The short name, and beside an opaque one its label."""
        label = self._labels.get(iri.partition("<")[0])
        return f"{self.short(iri)} ({label})" if label else self.short(iri)

    def _prefixed(self, iri: str) -> str | None:
        local = local_name(iri)
        prefix = self._prefix_of.get(iri.removesuffix(local))
        if prefix is None:  # a namespace may also end in the middle of a name, or further up the path
            namespace = max((one for one in self._given if iri.startswith(one)), key=len, default=None)
            prefix, local = self._prefix_of.get(namespace or ""), iri.removeprefix(namespace or "")
        if prefix is not None and f"{prefix}:{local}" not in self._iris:
            return f"{prefix}:{local}"
        return None

    def resolve(self, name: str) -> str:
        """The IRI that an IRI, a prefixed name or a local name stands for.

        An IRI or a known prefix needs no look-up, so it may give a property that the vocabulary lacks.
        """
        if name in self._iris:
            return name
        if name in self._attributes:
            return self._attributes[name]
        if name.startswith("<") and name.endswith(">"):
            return name[1:-1]
        prefix, colon, local = name.partition(":")
        if colon and (local.startswith("//") or (prefix in ("urn", "tag") and prefix not in self._prefixes)):
            return name
        if colon and prefix in self._prefixes:
            return self._prefixes[prefix] + local
        matches = self._by_local.get(name, [])
        if len(matches) == 1:
            return matches[0]
        if matches:
            raise UsageError(f"The property {name!r} is ambiguous. Write one of: {self._listed(matches)}.")
        if not any(":" in iri for iri in self._iris):
            return name  # plain labels, as in a textbook example
        close = difflib.get_close_matches(local or name, self._by_local, 3)
        advice = f"Did you mean {self._listed(i for c in close for i in self._by_local[c])}?" if close else ""
        raise UsageError(f"No property is called {name!r}. {advice or 'Give its full IRI.'}")

    def _listed(self, iris: Iterable[str]) -> str:
        return ", ".join(map(self.short, iris))
