"""Recognises IRIs that look like slips of the keyboard."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache

from ...base.wording.short_names import PREFIXES, RDF_TYPE, local_name
from .declarations import SORT_OF_TYPE
from .roles import UNORDERED, Role, properties_for
from .values import FIRST, REST

_MIN_LETTERS = 5  # in a shorter name, one other letter makes another word
_USUAL_PREFIXES = "|".join(sorted(PREFIXES.keys() - {"geo", "p", "time", "org", "ex"}))  # those are schemes or words
_PREFIX_WITHIN = re.compile(rf"(?:^|[/#])(?:{_USUAL_PREFIXES}):[A-Za-z]\w*$")
_BAD_SCHEME = re.compile(r"(?!https?://)(?:h+t+p+s*|t+ps?|htt+s):|https?://https?:")
_STANDARDS = {
    PREFIXES[prefix]: prefix.upper()
    for prefix in ("dc", "dcat", "dcterms", "foaf", "org", "owl", "prov", "rdf", "rdfs", "sh", "skos", "vann", "void")
}
_CLOSED = [PREFIXES[prefix] for prefix in ("dc", "dcterms", "owl", "rdfs", "skos")]  # these get no new terms


def is_malformed(iri: str) -> bool:
    """Whether an IRI has a prefixed name where a local name belongs, or a garbled "http".

    >>> is_malformed("https://schema.org/rdfs:label"), is_malformed("htps://a.org/"), is_malformed("https://a.org/b:c")
    (True, True, False)
    """
    return bool(_PREFIX_WITHIN.search(iri) or _BAD_SCHEME.match(iri))


class Spellings:
    """Finds among some IRIs those that another is one slip away from."""

    def __init__(self, iris: Iterable[str]) -> None:
        self._by_key: dict[tuple[str, str], set[str]] = defaultdict(set)
        for iri in iris:
            for key in _keys_of(iri):
                self._by_key[key].add(iri)

    def near(self, iri: str) -> list[str]:
        """Those that differ by case, by one letter, by two swapped ones, or by the namespace's punctuation."""
        candidates = {other for key in _keys_of(iri) for other in self._by_key.get(key, ())} - {iri}
        return sorted(other for other in candidates if not _are_two_slips_apart(iri, other))


def _are_two_slips_apart(first: str, second: str) -> bool:
    """Two names of one length share a key even if each lacks another letter, as "created" and "related" do."""
    names = [local_name(iri).casefold() for iri in (first, second)]
    if len(names[0]) != len(names[1]) or _without_punctuation(first) == _without_punctuation(second):
        return False
    places = [place for place, (one, other) in enumerate(zip(*names, strict=True)) if one != other]
    is_swap = len(places) == 2 and places[1] == places[0] + 1 and sorted(names[0]) == sorted(names[1])
    return len(places) > 1 and not is_swap


def _without_punctuation(iri: str) -> str:
    return re.sub(r"^https?|[/#:]", "", iri)


def _keys_of(iri: str) -> Iterator[tuple[str, str]]:
    """Two IRIs that are one slip apart share a key. Another digit is no slip."""
    local = local_name(iri)
    yield "", _without_punctuation(iri)
    namespace = iri.removesuffix(local)
    name = local.casefold()
    yield namespace, name
    if len(name) >= _MIN_LETTERS:
        yield from ((namespace, name[:at] + name[at + 1 :]) for at, letter in enumerate(name) if letter.isalpha())


def is_not_in_standard(iri: str) -> bool:
    """Whether an IRI is in the namespace of a standard such as OWL or SHACL, which does not define it."""
    namespace = iri.removesuffix(local_name(iri))
    if namespace not in _STANDARDS or iri in _well_known() or re.fullmatch(r"_\d+", local_name(iri)):
        return False
    return iri not in _terms_of(namespace)


def is_slip_in_standard(iri: str) -> bool:
    """`is_not_in_standard`, unless a later edition may have added it: then it must be one slip from a defined name."""
    namespace = iri.removesuffix(local_name(iri))
    return is_not_in_standard(iri) and (namespace in _CLOSED or bool(Spellings(_terms_of(namespace)).near(iri)))


@cache
def _well_known() -> set[str]:
    """The names that need no look-up."""
    properties = (iri for role in Role for iri in properties_for(role))
    return {RDF_TYPE, FIRST, REST, *UNORDERED, *properties, *(value[1:-1] for value in SORT_OF_TYPE)}


@cache
def _terms_of(namespace: str) -> frozenset[str]:
    import rdflib.namespace  # slow to import, and most releases use no new name of a standard

    return frozenset(map(str, dir(getattr(rdflib.namespace, _STANDARDS[namespace]))))
