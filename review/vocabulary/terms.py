"""Tells a version's terms from its records, and finds the namespaces that are its own."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache, cached_property
from typing import NamedTuple

from ...base.wording.short_names import RDF_TYPE, local_name
from ...loader.statements import Description, Graph, is_blank
from ..thresholds import MIN_DEFINED_BY, OWN_SHARE
from .declarations import DEFINED_BY, SORT_OF_TYPE, is_bare, is_header, is_of_schema, term_properties
from .hierarchy import Hierarchy, hierarchy_of
from .roles import NAMESPACES
from .values import link_of

_WELL_KNOWN = frozenset(NAMESPACES.values()) - {NAMESPACES["ex"], NAMESPACES["obo"]}
_OBO_ID = re.compile(r"([A-Za-z]+_)[0-9]+")


def namespace_of(iri: str) -> str:
    """An IRI without its local name. That of an OBO id, such as GO_0008150, includes its "GO_"."""
    local = local_name(iri)
    obo_id = _OBO_ID.fullmatch(local) if "_" in local else None
    return iri if local == iri else iri[: -len(local)] + (obo_id[1] if obo_id else "")


def count_by_namespace(subjects: Iterable[str]) -> Counter[str]:
    """The number of subjects with an IRI in each namespace."""
    return Counter(namespace_of(subject) for subject in subjects if not is_blank(subject))


class Outline(NamedTuple):
    """Some subjects of a version with their structures, and the number of all its subjects in each namespace.

    It has at least the terms, the headers, and every subject of a namespace that is mostly terms. That of a
    sample has not, and so has no `sizes`.
    """

    graph: Graph
    sizes: Counter[str] | None

    @classmethod
    def whole(cls, graph: Graph) -> "Outline":
        """That of a version which is all in memory."""
        return cls(graph, count_by_namespace(graph))


class Choices(NamedTuple):
    """What the settings say of terms. `records` is None to tell them from the data, and False if all are terms."""

    namespaces: Sequence[str] = ()
    records: bool | None = None


class Link(NamedTuple):
    """A term's property that leads to an IRI, directly or through a structure."""

    subject: str
    property: str
    target: str


class Vocabulary:
    """The terms of one version. `homes` has for each subject the graph with its statements and its structures.

    `sizes` are the numbers of subjects by namespace. They are None if `homes` has only the subjects that changed.
    """

    def __init__(self, homes: Mapping[str, Graph], sizes: Counter[str] | None, choices: Choices) -> None:
        self._homes = homes
        self._sizes = sizes
        self._choices = choices
        self._hierarchies = cache(self._hierarchy)

    def __contains__(self, subject: str) -> bool:
        return subject in self._homes

    def __iter__(self) -> Iterator[str]:
        return iter(self._homes)

    def graph_of(self, subject: str) -> Graph:
        """A graph that has a subject's statements and structures."""
        return self._homes.get(subject, {})

    def description(self, subject: str) -> Description:
        """A subject's statements, or none if it is unknown."""
        return self.graph_of(subject).get(subject, {})

    def hierarchy(self, parent_property: str) -> Hierarchy:
        """The hierarchy that a property for parents or children is part of."""
        return self._hierarchies(hierarchy_of(parent_property))

    def _hierarchy(self, properties: tuple[str, ...]) -> Hierarchy:
        return Hierarchy({term: self._homes[term] for term in self._declared}, properties)

    @cached_property
    def headers(self) -> set[str]:
        """The subjects that stand for the vocabulary itself."""
        headers = {subject for subject, graph in self._homes.items() if is_header(graph[subject])}
        return headers if self._declared else {iri for iri in headers if RDF_TYPE in self.description(iri)}

    @cached_property
    def terms(self) -> set[str]:
        """The subjects that others build on."""
        if self._choices.records is False:
            return self._homes.keys() - self.headers
        if self._choices.records:
            terms = {subject for subject in self._declared if is_of_schema(self.description(subject))}
        else:
            terms = set(self._declared)
            if self._own:
                terms.update(subject for subject in self._homes.keys() - terms if namespace_of(subject) in self._own)
        if given := tuple(self._choices.namespaces):
            terms.update(subject for subject in self._homes if subject.startswith(given))
        return terms - self.headers

    @cached_property
    def _declared(self) -> set[str]:
        """The subjects whose own statements say that they are terms."""
        properties = term_properties()
        declared = set()
        defined_by: dict[str, list[str]] = {}
        for subject, graph in self._homes.items():
            description = graph[subject]
            is_typed = not SORT_OF_TYPE.keys().isdisjoint(description.get(RDF_TYPE, ()))
            if is_typed or not properties.isdisjoint(description):
                declared.add(subject)
            for source in description.get(DEFINED_BY, ()):
                defined_by.setdefault(source, []).append(subject)
        # A record may be "defined by" a page of its own.
        return declared.union(*(subjects for subjects in defined_by.values() if len(subjects) >= MIN_DEFINED_BY))

    @cached_property
    def _own(self) -> set[str]:
        """The namespaces that are mostly described terms, unless they only hold a few borrowed ones."""
        if self._sizes is None or self._choices.namespaces:
            return set()
        described = Counter(namespace_of(term) for term in self._declared if not is_bare(self.description(term)))
        mostly_terms = [namespace for namespace, terms in described.items() if terms >= self._sizes[namespace] / 2]
        if not mostly_terms:
            return set()
        largest = max(mostly_terms, key=lambda namespace: (described[namespace], namespace))
        return {largest} | {
            namespace
            for namespace in set(mostly_terms) - _WELL_KNOWN
            if described[namespace] >= OWN_SHARE * described.total() or _are_siblings(namespace, largest)
        }

    def is_own(self, iri: str) -> bool:
        """Whether an IRI is in one of the namespaces whose terms this graph defines."""
        if self._choices.namespaces:
            return self._sizes is not None and iri.startswith(tuple(self._choices.namespaces))
        return bool(self._own) and namespace_of(iri) in self._own

    def is_borrowed(self, subject: str) -> bool:
        """Whether a subject only declares another vocabulary's term, as OWL wants of each that is used."""
        description = self.description(subject)
        own = self._choices.namespaces or self._own
        if not own or self.is_own(subject) or self._choices.records is False:
            return False
        is_declared = is_of_schema(description)
        if namespace_of(subject) in _WELL_KNOWN:
            return is_declared or description.keys() == {DEFINED_BY}
        is_elsewhere = namespace_of(subject).endswith("_") or _host_of(subject) not in map(_host_of, own)
        return is_declared and is_bare(description) and is_elsewhere

    def links(self, subject: str) -> Iterator[Link]:
        """The links of a subject and of its structures."""
        graph = self.graph_of(subject)
        for iri, values in self.description(subject).items():
            is_real = not iri.startswith("<")  # the remarks on a subject's statements go under such a name
            waiting = list(values) if is_real else []
            seen = set()
            while waiting:
                value = waiting.pop()
                if target := link_of(value):
                    yield Link(subject, iri, target)
                elif is_blank(value) and value not in seen:
                    seen.add(value)
                    waiting += [inner for below in graph.get(value, {}).values() for inner in below]

    @cached_property
    def links_to(self) -> dict[str, list[Link]]:
        """For each IRI, the links of terms that lead to it."""
        found: dict[str, list[Link]] = {}
        for term in self.terms:
            for link in self.links(term):
                found.setdefault(link.target, []).append(link)
        return found


def _are_siblings(first: str, second: str) -> bool:
    """Whether two namespaces are in one folder, which is more than a host that anybody may use."""
    folders = {namespace[:-1].rpartition("/")[0] for namespace in (first, second)}
    return len(folders) == 1 and min(folders).count("/") > 2 and not first.endswith("_")


def _host_of(iri: str) -> str:
    return iri.partition("//")[2].partition("/")[0]
