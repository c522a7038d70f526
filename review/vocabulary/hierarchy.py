"""The parents and ancestors of terms."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

from ...loader.statements import Graph
from .expressions import OWL, TOPS, AnyOf, conjuncts, expression_of
from .roles import Role, iris, role_of
from .values import XSD, links_of

SUBCLASS, SUBPROPERTY, BROADER, NARROWER = iris("rdfs:subClassOf rdfs:subPropertyOf skos:broader skos:narrower")
EQUIVALENCES = (OWL + "equivalentClass", OWL + "equivalentProperty")
(_LITERAL,) = iris("rdfs:Literal")
_DERIVED_DATATYPES = (
    "decimal integer long int short byte",
    "integer nonNegativeInteger positiveInteger",
    "nonNegativeInteger unsignedLong unsignedInt unsignedShort unsignedByte",
    "integer nonPositiveInteger negativeInteger",
    "string normalizedString token language",
    "dateTime dateTimeStamp",
)


def hierarchy_of(parent_property: str) -> tuple[str, ...]:
    """The properties that make one hierarchy together with this one."""
    known = (each for each in ((SUBCLASS, SUBPROPERTY), (BROADER, NARROWER)) if parent_property in each)
    return next(known, (parent_property,))


class Hierarchy:
    """The order that some `properties` state among terms. `homes` has each term's graph.

    That of classes also has what intersections, unions and equivalences imply, and XML Schema's datatypes.
    """

    def __init__(self, homes: Mapping[str, Graph], properties: tuple[str, ...]) -> None:
        self.stated: dict[str, set[str]] = defaultdict(set)  # each term's parents
        self._implied: dict[str, set[str]] = defaultdict(set)
        self._is_of_classes = SUBCLASS in properties
        for term, graph in homes.items():
            for iri in properties:
                for target in links_of(graph[term].get(iri, ())):
                    child, parent = (target, term) if role_of(iri) is Role.CHILD else (term, target)
                    if child != parent or not self._is_of_classes:  # every class is its own subclass
                        self.stated[child].add(parent)
            if self._is_of_classes:
                self._add_implied(term, graph)
        for chain in _DERIVED_DATATYPES if self._is_of_classes else ():
            for parent, child in pairwise(chain.split()):
                self._implied[XSD + child].add(XSD + parent)

    def _add_implied(self, term: str, graph: Graph) -> None:
        for iri in (SUBCLASS, *EQUIVALENCES):
            for value in graph[term].get(iri, ()):
                expression = expression_of(graph, iri, value)
                self._implied[term].update(part for part in conjuncts(expression) if isinstance(part, str))
                if iri != SUBCLASS:
                    for part in expression.parts if isinstance(expression, AnyOf) else [expression]:
                        if isinstance(part, str):
                            self._implied[part].add(term)

    def ancestors(self, term: str) -> set[str]:
        """All that is above a term, without what is above everything."""
        found: set[str] = set()
        waiting = [term]
        while waiting:
            current = waiting.pop()
            parents = {*self.stated.get(current, ()), *self._implied.get(current, ())} - found
            found |= parents
            waiting += parents
        return found - TOPS - {term}

    def is_below(self, term: str, other: str) -> bool:
        """Whether `other` is an ancestor of a class or a datatype."""
        return other in self.ancestors(term) or (other == _LITERAL and term.startswith(XSD))

    def cycles_above(self, terms: Iterable[str]) -> list[set[str]]:
        """Each largest set of these terms and their ancestors in which stated parents lead from any to any other."""
        parents: dict[str, set[str]] = {}
        waiting = list(terms)
        while waiting:
            term = waiting.pop()
            if term not in parents:
                parents[term] = self.stated.get(term, set())
                waiting += parents[term]
        try:
            TopologicalSorter(parents).prepare()
        except CycleError:
            import networkx  # slow to import, and few hierarchies have a cycle

            links: networkx.DiGraph[str] = networkx.DiGraph()
            links.add_edges_from((term, parent) for term, above in parents.items() for parent in above)
            components = networkx.strongly_connected_components(links)
            return [terms for terms in components if len(terms) > 1 or min(terms) in parents[min(terms)]]
        return []
