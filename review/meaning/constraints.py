"""Tells whether a change to a SHACL shape lets less data pass, or more."""

import re
from collections.abc import Sequence
from decimal import Decimal
from functools import cached_property

from ...base.findings import NO_OWNER, Change
from ...base.wording.short_names import PREFIXES, RDF_TYPE, local_name
from ...loader.statements import Description
from ..vocabulary.expressions import Expression, expression_of
from ..vocabulary.hierarchy import SUBCLASS
from ..vocabulary.terms import Vocabulary
from ..vocabulary.values import FIRST, kind_of, link_of, meaning_of, text_of
from .effects import Effect

SH = PREFIXES["sh"]
PROPERTY = SH + "property"
TARGETS = {SH + name for name in ("targetClass", "targetNode", "targetSubjectsOf", "targetObjectsOf", "target")}
_COUNTS_AT_LEAST = ("minCount", "minLength", "qualifiedMinCount")
_LOWER_BOUNDS = (*_COUNTS_AT_LEAST, "minInclusive", "minExclusive")
_UPPER_BOUNDS = ("maxCount", "maxLength", "qualifiedMaxCount", "maxInclusive", "maxExclusive")
_SWITCHES = ("closed", "uniqueLang", "qualifiedValueShapesDisjoint")
_LISTS_OF_ALTERNATIVES = ("in", "or", "languageIn", "ignoredProperties")
_OTHERS = """class datatype nodeKind pattern flags hasValue equals disjoint lessThan lessThanOrEquals node property
    qualifiedValueShape not and xone sparql select ask"""
_CONSTRAINTS = {*_LOWER_BOUNDS, *_UPPER_BOUNDS, *_SWITCHES, *_LISTS_OF_ALTERNATIVES, *_OTHERS.split()}
_SCOPE = {"path", "inversePath", "alternativePath", "severity", "deactivated", *map(local_name, TARGETS)}
_SEVERITIES = [f"<{SH}{name}>" for name in ("Info", "Warning", "Violation")]
_STATED = re.compile(rf"<{re.escape(SH)}(\w+)> (\S+)")  # within a structure as Turtle spells it
_TIGHTER, _WIDER = Effect.CONSTRAINT_TIGHTENED, Effect.CONSTRAINT_WIDENED


def is_of_shapes(iri: str) -> bool:
    """Whether a property of SHACL bears on what passes."""
    return iri.startswith(SH) and (local_name(iri) in _CONSTRAINTS or local_name(iri) in _SCOPE)


class Constraints:
    """One shape, and all the `changes` to it."""

    def __init__(self, shape: str, changes: Sequence[Change], old: Vocabulary, new: Vocabulary) -> None:
        self._shape = shape
        self._changes = changes
        self._old = old
        self._new = new

    def of(self, change: Change) -> Effect:
        """The effect of a change to a property for which `is_of_shapes` holds, or within its value."""
        steps = [str(change.property), *change.path]
        is_item = steps[-1] == FIRST
        *outer, iri = steps[:-1] if is_item else steps
        if not is_of_shapes(iri):
            return Effect.SAME if iri == RDF_TYPE else Effect.NOTE
        name = local_name(iri)
        effect = _of_item(name, change) if is_item else self._of_value(name, change)
        if effect is Effect.SAME:
            return effect
        if SH + "xone" in outer:
            return _TIGHTER  # even a wider alternative is, since a second one may then match
        is_replaced = change.old is not None and change.new is not None
        if outer.count(SH + "not") % 2:
            return _WIDER if effect is _TIGHTER and not is_replaced else _TIGHTER
        return effect

    def _of_value(self, name: str, change: Change) -> Effect:
        old, new = (value if value and _says_something(name, value) else None for value in (change.old, change.new))
        if name == "property" and not change.path:
            return self._of_property_shape(change)
        if name == "severity":
            before, after = (_SEVERITIES.index(each) if each in _SEVERITIES else 2 for each in (old, new))
            return _compared(after, before)
        if old == new:
            return Effect.SAME
        if old is None or new is None:
            is_exemption = name in ("deactivated", "ignoredProperties", "flags")
            is_added = new is not None and not self._only_adds_alternatives(name, change)
            return _TIGHTER if is_added != is_exemption else _WIDER
        if name in _LOWER_BOUNDS or name in _UPPER_BOUNDS:
            return _of_bound(old, new) if name in _LOWER_BOUNDS else _of_bound(new, old)
        if name == "class" and self._new.hierarchy(SUBCLASS).is_below(text_of(old), text_of(new)):
            return _WIDER
        if name == "nodeKind" and set(local_name(text_of(old)).split("Or")) < set(local_name(text_of(new)).split("Or")):
            return _WIDER
        return Effect.SAME if name in _SWITCHES else _TIGHTER

    def _only_adds_alternatives(self, name: str, change: Change) -> bool:
        """Whether a new sh:or or sh:in has, as one alternative, a constraint that was dropped at the same place."""
        place = (change.property, *change.path)[:-1]
        for other in self._changes if name in ("or", "in") else ():
            *other_place, iri = (other.property, *other.path)
            alternative = f" {other.old} " if name == "in" and iri == SH + "hasValue" else f"[ <{iri}> {other.old} ]"
            if other.new is None and tuple(other_place) == place and alternative in str(change.new):
                return True
        return False

    def _of_property_shape(self, change: Change) -> Effect:
        before, after = self._required
        is_closed = True in map(meaning_of, self._new.description(self._shape).get(SH + "closed", ()))
        lost_paths = {path for path, _, _ in before} - {path for path, _, _ in after}
        if is_closed and lost_paths and change.old is not None:
            return _TIGHTER  # a closed shape allows only the properties that it lists
        if before == after and self._shape != NO_OWNER:
            return Effect.SAME
        if after < before:
            return _WIDER if self._stated_in(change.old, self._old) else Effect.SAME
        added = self._stated_in(change.new, self._new)
        if added and is_closed and change.old is None and added.isdisjoint((*_COUNTS_AT_LEAST, "hasValue")):
            return _WIDER
        return _TIGHTER if added else _WIDER if is_closed or self._stated_in(change.old, self._old) else Effect.SAME

    @staticmethod
    def _stated_in(value: str | None, version: Vocabulary) -> set[str]:
        """The names of the constraints that a property shape has."""
        stated = _STATED.findall(value or "")
        if named := link_of(value):
            description = version.description(named) or {PROPERTY: {named}}  # one from elsewhere may say anything
            stated = [(local_name(iri), each) for iri in filter(is_of_shapes, description) for each in description[iri]]
        return {name for name, each in stated if name in _CONSTRAINTS and _says_something(name, each)}

    @cached_property
    def _required(self) -> tuple[set[tuple[Expression, str, Expression]], ...]:
        return tuple(requirements(version, self._shape) for version in (self._old, self._new))


def requirements(version: Vocabulary, shape: str) -> set[tuple[Expression, str, Expression]]:
    """The path, the property and the value of all that a shape's property shapes say, be they named or not."""
    found: set[tuple[Expression, str, Expression]] = set()
    for value in version.description(shape).get(PROPERTY, ()):
        name = link_of(value) or value
        graph = version.graph_of(name if link_of(value) else shape)
        description: Description = graph.get(name, {PROPERTY: {value}} if link_of(value) else {})
        path = frozenset(expression_of(graph, "", each) for each in description.get(SH + "path", ()))
        for iri in filter(is_of_shapes, description):
            found.update((path, iri, expression_of(graph, iri, each)) for each in description[iri])
    return found


def _says_something(name: str, value: str) -> bool:
    """A switch that is off says nothing, and nor does a least count of 0."""
    if name in _SWITCHES or name == "deactivated":
        return meaning_of(value) is True
    return name not in _COUNTS_AT_LEAST or meaning_of(value) != 0


def _of_item(name: str, change: Change) -> Effect:
    if name in _LISTS_OF_ALTERNATIVES:
        return _WIDER if change.old is None else _TIGHTER
    return _WIDER if name == "and" and change.new is None else _TIGHTER


def _of_bound(lower: str, higher: str) -> Effect:
    """Tighter if `higher` is indeed the higher of two numbers or dates, or if they cannot be compared."""
    first, second = meaning_of(lower), meaning_of(higher)
    if isinstance(first, Decimal) and isinstance(second, Decimal):
        return _compared(second, first)
    is_comparable = kind_of(lower) == kind_of(higher) and len(lower) == len(higher)
    return _WIDER if is_comparable and text_of(higher) < text_of(lower) else _TIGHTER


def _compared(strictness: Decimal | int, before: Decimal | int) -> Effect:
    return Effect.SAME if strictness == before else _TIGHTER if strictness > before else _WIDER
