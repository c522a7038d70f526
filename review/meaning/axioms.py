"""Compares what RDFS, OWL and SKOS say of one term in two versions."""

from collections.abc import Set
from functools import cache, cached_property

from ...base.findings import Change
from ...loader.rdf.terms import iri_term
from ..vocabulary.declarations import (
    CHARACTERISTICS,
    EMPTY_TYPES,
    PROPERTY_SORTS,
    SORT_OF_TYPE,
    Sort,
    is_deprecated,
    sorts_of,
)
from ..vocabulary.expressions import Expression, all_of, alternatives, conjuncts, expression_of, is_within
from ..vocabulary.hierarchy import EQUIVALENCES, SUBCLASS, SUBPROPERTY
from ..vocabulary.roles import Role, iris, role_of
from ..vocabulary.terms import Vocabulary
from ..vocabulary.values import link_of
from .effects import Effect

_INHERITED = iris("rdfs:domain rdfs:range")  # all their values hold at once. Those of domainIncludes are alternatives.
_SYMMETRIC = {*EQUIVALENCES, *iris("owl:disjointWith owl:propertyDisjointWith owl:inverseOf schema:inverseOf")}
_NARROWED = {Role.DOMAIN: Effect.DOMAIN_NARROWED, Role.RANGE: Effect.RANGE_NARROWED}
_WIDENED = {Role.DOMAIN: Effect.DOMAIN_WIDENED, Role.RANGE: Effect.RANGE_WIDENED}


class Axioms:
    """One term that both versions have. Each method gives the effect of a change to one of its properties."""

    def __init__(self, term: str, old: Vocabulary, new: Vocabulary) -> None:
        self._term = term
        self._old = old
        self._new = new
        self._of_place = cache(self._place_in_hierarchy)
        self._of_classes = cache(self._allowed_classes)
        self._of_axioms = cache(self._axioms)

    def of_parent(self, change: Change, iri: str) -> Effect:
        """A change to a parent or a child. A superclass may also be a restriction."""
        if role_of(iri) is Role.CHILD:
            children = filter(None, map(link_of, (change.old, change.new)))
            effects = {self._of_place(child, iri) for child in children}
            return next(
                (each for each in (Effect.ANCESTOR_LOST, Effect.PARENT_CHANGED) if each in effects), Effect.SAME
            )
        of_place = self._of_place(self._term, iri)
        are_named = [link_of(value) is not None and not change.path for value in (change.old, change.new) if value]
        if all(are_named) or (any(are_named) and of_place is Effect.ANCESTOR_LOST):
            return of_place
        if self._of_restrictions is not Effect.SAME:
            return self._of_restrictions
        return Effect.SAME if change.old is None and of_place is Effect.ANCESTOR_LOST else of_place

    def _place_in_hierarchy(self, term: str, iri: str) -> Effect:
        before, after = (version.hierarchy(iri).ancestors(term) for version in (self._old, self._new))
        if any(map(self._is_in_use, self._lost_by(iri, before, after))):
            return Effect.ANCESTOR_LOST
        return Effect.SAME if before == after else Effect.PARENT_CHANGED

    def _lost_by(self, iri: str, before: set[str], after: set[str]) -> set[str]:
        """The ancestors that a term lost. One that it had through an ancestor which it kept is that one's loss."""
        hierarchy = self._old.hierarchy(iri)
        lost = before - after
        return lost.difference(*(hierarchy.ancestors(kept) for kept in before & after)) if lost else lost

    def _is_in_use(self, iri: str) -> bool:
        is_deleted = iri in self._old and iri not in self._new
        return not is_deleted and not is_deprecated(self._new.description(iri))

    @cached_property
    def _of_restrictions(self) -> Effect:
        before, after = (self._restrictions(version, self._term) for version in (self._old, self._new))
        lost = {part for part in before - after if not self._is_implied(part, self._new)}
        gained = {part for part in after - before if not self._is_implied(part, self._old)}
        if not lost:
            return Effect.AXIOM_ADDED if gained else Effect.SAME
        fresh = after - before
        are_widened = all(any(self._is_within(old, new) for new in fresh) for old in lost)
        return Effect.AXIOM_WIDENED if are_widened and not gained else Effect.AXIOM_LOST

    @staticmethod
    def _restrictions(version: Vocabulary, term: str) -> set[Expression]:
        return {part for part in conjuncts(all_of(_values(version, term, SUBCLASS))) if not isinstance(part, str)}

    def _is_implied(self, restriction: Expression, version: Vocabulary) -> bool:
        """Whether a version has a restriction for the term, or a stricter one, itself or through an ancestor."""
        holders = {self._term, *version.hierarchy(SUBCLASS).ancestors(self._term)}
        stated = (
            value for term in holders for iri in (SUBCLASS, EQUIVALENCES[0]) for value in _values(version, term, iri)
        )
        return any(self._is_within(value, restriction) for value in stated)

    def of_axiom(self, change: Change, iri: str) -> Effect:
        """A change to an equivalence, a disjointness, an inverse, a chain or their like."""
        effect = self._of_axioms(iri)
        is_disjointness = role_of(iri) is Role.DISJOINTNESS and effect is not Effect.SAME
        return Effect.DISJOINTNESS if is_disjointness else effect

    def _axioms(self, iri: str) -> Effect:
        before, after = (_values(version, self._term, iri) for version in (self._old, self._new))
        if any(not self._is_stated_in_reverse(self._new, iri, value) for value in before - after):
            return Effect.AXIOM_LOST
        is_new = any(not self._is_stated_in_reverse(self._old, iri, value) for value in after - before)
        return Effect.AXIOM_ADDED if is_new else Effect.SAME

    def _is_stated_in_reverse(self, version: Vocabulary, iri: str, other: Expression) -> bool:
        is_reversible = iri in _SYMMETRIC and isinstance(other, str)
        return is_reversible and iri_term(self._term) in version.description(str(other)).get(iri, ())

    def of_domain_or_range(self, change: Change, iri: str) -> Effect:
        """A change to the classes that a property's subjects or values may have."""
        role = Role.DOMAIN if role_of(iri) is Role.DOMAIN else Role.RANGE
        is_kept, is_grown = self._of_classes(iri)
        if is_kept:
            return _WIDENED[role] if is_grown else Effect.SAME
        added = link_of(change.new) if iri not in _INHERITED and change.old is None else None
        is_further = added and not self._are_covered({added}, _alternatives(self._old, self._term, iri))
        return _WIDENED[role] if is_further else _NARROWED[role]

    def _allowed_classes(self, iri: str) -> tuple[bool, bool]:
        """Whether all that was allowed still is, and whether more is."""
        if iri in _INHERITED:
            old, new = (self._inherited(version, iri) for version in (self._old, self._new))
            return self._is_within(old, new), not self._is_within(new, old)
        before, after = (_alternatives(version, self._term, iri) for version in (self._old, self._new))
        if not after:  # the hints may have become a domain or a range, which is judged by itself
            strict = next(each for each in _INHERITED if role_of(each) is role_of(iri))
            after = _alternatives(self._new, self._term, strict)
        return self._are_covered(before, after), not self._are_covered(after, before) or bool(after - before)

    def _are_covered(self, some: Set[Expression], by: Set[Expression]) -> bool:
        return all(any(self._is_within(one, other) for other in by) for one in some - by)

    def _inherited(self, version: Vocabulary, iri: str) -> Expression:
        """The domain or range that holds for the property, with those of the properties above it."""
        holders = {self._term, *version.hierarchy(SUBPROPERTY).ancestors(self._term)}
        if version is self._new:  # what an ancestor narrows is told of that ancestor
            own = _values(version, self._term, iri)
            above = (_values(version, term, iri) & _values(self._old, term, iri) for term in holders - {self._term})
            return all_of(own.union(*above))
        return all_of(value for term in holders for value in _values(version, term, iri))

    def _is_within(self, inner: Expression, outer: Expression) -> bool:
        return is_within(inner, outer, self._is_below)

    def _is_below(self, term: str, other: str) -> bool:
        version = self._old if term in self._old and term not in self._new else self._new
        return version.hierarchy(SUBCLASS).is_below(term, other)

    def of_type(self, change: Change) -> Effect | None:
        """A change to the term's types. None if it is about a class that says nothing of what sort of term it is."""
        values = {change.old, change.new} - {None}
        if not values <= SORT_OF_TYPE.keys() | EMPTY_TYPES:
            return Effect.SORT_CHANGED if change.old in SORT_OF_TYPE and self._is_of_another_sort else None
        if self._is_of_another_sort:
            return Effect.SORT_CHANGED
        if change.old in CHARACTERISTICS:
            return Effect.AXIOM_LOST
        return Effect.AXIOM_ADDED if change.new in CHARACTERISTICS else Effect.REDECLARED

    @cached_property
    def _is_of_another_sort(self) -> bool:
        before, after = (sorts_of(version.description(self._term)) for version in (self._old, self._new))
        is_made_exact = before == {Sort.PROPERTY} and len(after) == 1 and after <= PROPERTY_SORTS
        return bool(before) and before != after and not is_made_exact


def _values(version: Vocabulary, term: str, iri: str) -> set[Expression]:
    graph = version.graph_of(term)
    return {expression_of(graph, iri, value) for value in version.description(term).get(iri, ())}


def _alternatives(version: Vocabulary, term: str, iri: str) -> set[Expression]:
    return {part for value in _values(version, term, iri) for part in alternatives(value)}
