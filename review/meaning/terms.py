"""Sorts the changes to terms and headers by their effect."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property

from ...base.findings import NO_OWNER, Change
from ...base.wording.short_names import PREFIXES, RDF_TYPE
from ..vocabulary.declarations import IMPORTS, Sort, is_of_schema, sorts_of
from ..vocabulary.expressions import OWL
from ..vocabulary.hierarchy import EQUIVALENCES
from ..vocabulary.roles import ANNOTATED, FOR_PEOPLE, OF_LOGIC, Role, iris, role_of
from ..vocabulary.terms import Vocabulary
from ..vocabulary.values import FIRST, XSD, is_text, kind_of, link_of, links_of, text_of
from .axioms import Axioms
from .constraints import SH, TARGETS, Constraints, is_of_shapes, requirements
from .effects import Effect

_OF_ROLE = {
    **dict.fromkeys((*FOR_PEOPLE, Role.DEPRECATION, Role.SUCCESSOR, Role.PREDECESSOR), Effect.NOTE),
    Role.LABEL: Effect.LABEL,
    Role.DEFINITION: Effect.DEFINITION,
    Role.MAPPING: Effect.MAPPING,
    Role.EQUIVALENT: Effect.MAPPING,
}
_FOR_FORMS = iris("sh:order sh:group sh:defaultValue")
_WRITINGS = iris("rdf:HTML rdf:XMLLiteral xsd:anyURI xsd:date xsd:dateTime")
_VERSION_NUMBER = re.compile(r"\d+([._-]\d+)*")


def without_version(iri: str) -> str:
    """An IRI with each number or date in it as a 0, so that those of a vocabulary's releases are equal."""
    return _VERSION_NUMBER.sub("0", iri)


def effects_of(changes: Iterable[Change], old: Vocabulary, new: Vocabulary) -> dict[Change, Effect]:
    """The effect of each change whose meaning is known. Others, such as a unit's new factor, are left out."""
    by_subject = defaultdict(list)
    for change in changes:
        subject = change.subject
        if subject in new.terms or subject in new.headers or subject in old.terms or subject == NO_OWNER:
            by_subject[subject].append(change)
    effects: dict[Change, Effect] = {}
    for subject, its_changes in by_subject.items():
        term = _Term(subject, its_changes, old, new)
        effects |= {change: effect for change in its_changes if (effect := term.effect_of(change))}
    return effects


class _Term:
    def __init__(self, subject: str, changes: Sequence[Change], old: Vocabulary, new: Vocabulary) -> None:
        self._subject = subject
        self._changes = changes
        self._old = old
        self._new = new

    @cached_property
    def _axioms(self) -> Axioms:
        return Axioms(self._subject, self._old, self._new)

    @cached_property
    def _constraints(self) -> Constraints:
        return Constraints(self._subject, self._changes, self._old, self._new)

    def effect_of(self, change: Change) -> Effect | None:
        if self._subject == NO_OWNER:
            return self._of_ownerless(change)
        if self._subject not in self._new:
            return None
        if self._subject not in self._old:
            return Effect.CONSTRAINT_TIGHTENED if self._constrains_what_was_there(change) else None
        iri = str(change.property)
        effect = self._of_header(change, iri) if self._subject in self._new.headers else self._of_term(change, iri)
        is_for_people = effect in (Effect.LABEL, Effect.DEFINITION, Effect.NOTE, Effect.HEADER)
        return Effect.SAME if is_for_people and _is_only_respaced(change) else effect

    def _of_term(self, change: Change, iri: str) -> Effect | None:
        role = role_of(iri)
        if is_of_shapes(iri):
            return self._constraints.of(change)
        if role in OF_LOGIC or iri == RDF_TYPE or (iri in EQUIVALENCES and not self._is_mapping(change)):
            return Effect.NOTE if _is_remark(change) else self._of_logic(change, iri, role)
        if role is not None:
            return Effect.NOTE if _is_remark(change) and role in FOR_PEOPLE else _OF_ROLE[role]
        if Sort.ANNOTATION_PROPERTY in sorts_of(self._new.description(iri)) or iri in _FOR_FORMS:
            return Effect.NOTE
        # An individual's other values are data. So may a class's or a property's be, unless they are texts or pages.
        values = filter(None, (change.old, change.new))
        return Effect.NOTE if self._is_of_schema and all(map(self._is_text_or_page, values)) else None

    def _is_text_or_page(self, value: str) -> bool:
        if target := link_of(value):
            return target not in self._new.terms and target not in self._old.terms
        return is_text(value) or kind_of(value) in _WRITINGS

    @cached_property
    def _is_of_schema(self) -> bool:
        return all(is_of_schema(version.description(self._subject)) for version in (self._old, self._new))

    def _of_logic(self, change: Change, iri: str, role: Role | None) -> Effect | None:
        if iri == RDF_TYPE:
            return None if change.path else self._axioms.of_type(change)
        if role in (Role.PARENT, Role.CHILD):
            return self._axioms.of_parent(change, iri)
        if role in (Role.DOMAIN, Role.RANGE):
            return self._axioms.of_domain_or_range(change, iri)
        return self._axioms.of_axiom(change, iri)

    def _is_mapping(self, change: Change) -> bool:
        """Whether an equivalence is with another vocabulary's term."""
        targets = [link_of(value) for value in (change.old, change.new) if value]
        is_here = (iri is None or (iri in self._new and not self._new.is_borrowed(iri)) for iri in targets)
        return not change.path and not any(is_here)

    def _of_header(self, change: Change, iri: str) -> Effect | None:
        if iri == IMPORTS and (dropped := link_of(change.old)):
            kept = links_of(self._new.description(self._subject).get(IMPORTS, ()))
            return Effect.HEADER if without_version(dropped) in map(without_version, kept) else Effect.IMPORT_DROPPED
        return None if iri.startswith(PREFIXES["skos"]) and role_of(iri) is None else Effect.HEADER

    def _constrains_what_was_there(self, change: Change) -> bool:
        """Whether this is a new shape's target, and no new class."""
        target = link_of(change.new) or ""
        if change.property not in TARGETS or (target in self._new and target not in self._old):
            return False
        own = (iri for iri in self._new.description(self._subject).keys() - TARGETS if is_of_shapes(iri))
        stated = {iri for _, iri, _ in requirements(self._new, self._subject)}.union(own)
        return bool(stated - {SH + name for name in ("path", "property", "severity")})

    def _of_ownerless(self, change: Change) -> Effect | None:
        """Such a structure may be a shape, a disjointness of several classes, or a general axiom."""
        if change.property is not None and is_of_shapes(change.property):
            return self._constraints.of(change)
        whole = change.old or change.new or "" if change.property is None else f"<{change.property}>"
        if any(f"<{target}>" in whole for target in TARGETS):
            return Effect.CONSTRAINT_TIGHTENED if change.new else Effect.CONSTRAINT_WIDENED
        if f"<{OWL}members>" in whole or f"<{OWL}distinctMembers>" in whole:
            return Effect.DISJOINTNESS
        if f"<{OWL}onProperty>" in whole or role_of(change.property or "") in OF_LOGIC:
            return Effect.AXIOM_LOST if change.old else Effect.AXIOM_ADDED
        return None


def _is_remark(change: Change) -> bool:
    """Whether a change is to what is said about a statement, or about a restriction."""
    if change.path:
        step = change.path[-1]
        return role_of(step) not in (*OF_LOGIC, Role.EQUIVALENT) and step not in (FIRST, RDF_TYPE) and XSD not in step
    structure = change.old or change.new or ""
    return kind_of(structure) == "blank" and any(f"<{iri}>" in structure for iri in ANNOTATED)


def _is_only_respaced(change: Change) -> bool:
    if not (change.old and change.new and change.old[0] == change.new[0] == '"'):
        return False
    has_same_suffix = change.old.rpartition('"')[2] == change.new.rpartition('"')[2]
    return has_same_suffix and text_of(change.old).split() == text_of(change.new).split()
