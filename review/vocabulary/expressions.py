"""Reads OWL's class expressions into a form that is equal for the usual ways of writing the same thing."""

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from decimal import Decimal

from ...base.wording.short_names import PREFIXES, RDF_TYPE
from ...loader.statements import Description, Graph, is_blank
from .roles import UNORDERED, iris
from .values import FIRST, NIL, REST, link_of, meaning_of

OWL = PREFIXES["owl"]
THING = OWL + "Thing"
TOPS = frozenset(iris("owl:Thing rdfs:Resource owl:topObjectProperty owl:topDataProperty"))
_MAX_NODES = 5000  # of one expression, with shared nodes counted at each place
_MAX_DEPTH = 50
_LEAST = [OWL + name for name in ("cardinality", "qualifiedCardinality", "minCardinality", "minQualifiedCardinality")]
_MOST = [OWL + name for name in ("cardinality", "qualifiedCardinality", "maxCardinality", "maxQualifiedCardinality")]
_FILLERS = [OWL + "onClass", OWL + "onDataRange"]
_SOME, _ONLY, _VALUE, _ON = (OWL + name for name in ("someValuesFrom", "allValuesFrom", "hasValue", "onProperty"))
_OF_A_RESTRICTION = {*_LEAST, *_MOST, *_FILLERS, _SOME, _ONLY, _VALUE, _ON}

Expression = Hashable  # a class's IRI, or one of the records below


@dataclass(frozen=True)
class AnyOf:
    """A union."""

    parts: frozenset[Expression]


@dataclass(frozen=True)
class AllOf:
    """An intersection."""

    parts: frozenset[Expression]


@dataclass(frozen=True)
class Restriction:
    """Has `at least` or `at most` so many values of the `filler` class for a property, or `only` such values."""

    property: Expression
    bound: str
    number: Decimal
    filler: Expression


@dataclass(frozen=True)
class Other:
    """An individual, a literal, a list or any other structure. It is only ever equal to another or not."""

    content: Hashable


class _TooLarge(Exception):
    pass


def expression_of(graph: Graph, property: str, value: str) -> Expression:
    """What a property's value means. One that is too large or has a cycle equals nothing."""
    if target := link_of(value):
        return THING if target in TOPS else target
    try:
        return _Reader(graph).read(property, value, 0)
    except _TooLarge:
        return Other(object())


def all_of(parts: Iterable[Expression]) -> Expression:
    """The intersection of some expressions."""
    flat = frozenset(inner for part in parts for inner in conjuncts(part))
    return THING if not flat else next(iter(flat)) if len(flat) == 1 else AllOf(flat)


def any_of(parts: Iterable[Expression]) -> Expression:
    """The union of some expressions."""
    flat = frozenset(inner for part in parts for inner in alternatives(part))
    return THING if THING in flat else next(iter(flat)) if len(flat) == 1 else AnyOf(flat)


def conjuncts(expression: Expression) -> frozenset[Expression]:
    """The parts of an intersection, or else the expression itself."""
    return expression.parts if isinstance(expression, AllOf) else frozenset({expression} - {THING})


def alternatives(expression: Expression) -> frozenset[Expression]:
    """The parts of a union, or else the expression itself."""
    return expression.parts if isinstance(expression, AnyOf) else frozenset({expression})


def is_within(inner: Expression, outer: Expression, is_below: Callable[[str, str], bool]) -> bool:
    """Whether all members of one expression are plainly members of another. `is_below` answers that for two names."""
    if outer in (THING, inner):
        return True
    if isinstance(inner, AnyOf):
        return all(is_within(part, outer, is_below) for part in inner.parts)
    if isinstance(outer, AllOf):
        return all(is_within(inner, part, is_below) for part in outer.parts)
    if isinstance(outer, AnyOf) and (inner in outer.parts or any(is_within(inner, p, is_below) for p in outer.parts)):
        return True
    if isinstance(inner, AllOf):
        return outer in inner.parts or any(is_within(part, outer, is_below) for part in inner.parts)
    if isinstance(inner, Restriction) and isinstance(outer, Restriction):
        if (inner.property, inner.bound) != (outer.property, outer.bound):
            return False
        if inner.bound == "at most":
            return inner.number <= outer.number and is_within(outer.filler, inner.filler, is_below)
        return inner.number >= outer.number and is_within(inner.filler, outer.filler, is_below)
    return isinstance(inner, str) and isinstance(outer, str) and is_below(inner, outer)


class _Reader:
    def __init__(self, graph: Graph) -> None:
        self._graph = graph
        self._nodes = 0

    def read(self, property: str, value: str, depth: int) -> Expression:
        if not is_blank(value):
            target = link_of(value)
            return Other(value) if target is None else THING if target in TOPS else target
        self._nodes += 1
        if self._nodes > _MAX_NODES or depth > _MAX_DEPTH:
            raise _TooLarge
        description = {iri: values for iri, values in self._graph.get(value, {}).items() if iri != RDF_TYPE}
        if (items := self._items(value)) is not None:
            parts = [self.read(FIRST, item, depth + 1) for item in items]
            return Other(frozenset(parts) if property in UNORDERED else tuple(parts))
        if all(len(values) == 1 for values in description.values()):
            single = {iri: min(values) for iri, values in description.items()}
            known = self._restriction(single, depth + 1) if _ON in single else self._combination(single, depth + 1)
            if known is not None:
                return known
        return self._other(description, depth + 1)

    def _other(self, description: Description, depth: int) -> Other:
        pairs = ((iri, self.read(iri, value, depth)) for iri, values in description.items() for value in values)
        return Other(frozenset(pairs))

    def _combination(self, single: dict[str, str], depth: int) -> Expression | None:
        if len(single) != 1:
            return None
        ((operator, head),) = single.items()
        items = self._items(head)
        if not items:
            return None
        if operator == OWL + "oneOf":
            return any_of(map(Other, items))
        combine = {OWL + "unionOf": any_of, OWL + "intersectionOf": all_of}.get(operator)
        return combine and combine(self.read(FIRST, item, depth) for item in items)

    def _restriction(self, single: dict[str, str], depth: int) -> Expression | None:
        numbers = {iri: meaning_of(single[iri]) for iri in (*_LEAST, *_MOST) if iri in single}
        counts = {iri: number for iri, number in numbers.items() if isinstance(number, Decimal)}
        if len(single) == 1 or not single.keys() <= _OF_A_RESTRICTION or len(counts) < len(numbers):
            return None
        on = self.read(_ON, single[_ON], depth)
        filler = all_of(self.read(iri, single[iri], depth) for iri in _FILLERS if iri in single)
        parts = [Restriction(on, "at least", counts[iri], filler) for iri in _LEAST if counts.get(iri)]
        parts += [Restriction(on, "at most", counts[iri], filler) for iri in _MOST if iri in counts]
        if _SOME in single:
            parts.append(Restriction(on, "at least", Decimal(1), self.read(_SOME, single[_SOME], depth)))
        if _VALUE in single:
            parts.append(Restriction(on, "at least", Decimal(1), Other(single[_VALUE])))
        if _ONLY in single:
            parts.append(Restriction(on, "only", Decimal(0), self.read(_ONLY, single[_ONLY], depth)))
        return all_of(parts) if parts else None

    def _items(self, head: str) -> list[str] | None:
        """None if it is no well-formed list."""
        items: list[str] = []
        seen = set()
        while head != NIL:
            cell = self._graph.get(head, {})
            if head in seen or len(cell.get(FIRST, ())) != 1 or len(cell.get(REST, ())) != 1:
                return None
            seen.add(head)
            items += cell[FIRST]
            (head,) = cell[REST]
        return items
