"""Writes a structure as Turtle on one line, which does not depend on the labels or the order of its source."""

from collections import deque

from ...base.wording.short_names import RDF_TYPE
from ...loader.rdf.terms import iri_term
from ...loader.statements import is_blank
from ..vocabulary.roles import UNORDERED
from ..vocabulary.values import FIRST
from .structures import Structures


def spelled(structures: Structures, property: str, value: str) -> str:
    """A value of a property: a term as it is, and a blank node as the structure below it."""
    if is_blank(value) and structures.is_tangled(value):
        return _with_labels(structures, value)
    return _nested(structures, property, value)


def _nested(structures: Structures, property: str, value: str) -> str:
    if not is_blank(value):
        return value
    if structures.is_list(value):
        items = [_nested(structures, FIRST, item) for item in structures.items(value)]
        return f"( {' '.join(sorted(items) if property in UNORDERED else items)} )"
    description = structures.description(value)
    parts = []
    for iri in sorted(description, key=lambda iri: (iri != RDF_TYPE, iri)):
        values = sorted(_nested(structures, iri, inner) for inner in description[iri])
        parts.append(f"{'a' if iri == RDF_TYPE else iri_term(iri)} {' , '.join(values)}")
    return f"[ {' ; '.join(parts)} ]" if parts else "[]"


def _with_labels(structures: Structures, root: str) -> str:
    """The statements of a structure that is no small tree. Its root is _:b0."""
    labels = {root: "_:b0"}
    waiting = deque([root])
    statements = []
    while waiting:
        node = waiting.popleft()
        for iri, values in sorted(structures.description(node).items()):
            for value in sorted(values, key=lambda value: _order_of(structures, value)):
                if is_blank(value) and value not in labels:
                    labels[value] = f"_:b{len(labels)}"
                    waiting.append(value)
                statements.append(f"{labels[node]} {iri_term(iri)} {labels.get(value, value)} .")
    return " ".join(statements)


def _order_of(structures: Structures, value: str) -> list[tuple[str, str]]:
    """Sorts blank nodes by their own statements, as far as those do not lead on."""
    if not is_blank(value):
        return [("", value)]
    description = structures.description(value).items()
    return sorted((iri, "" if is_blank(inner) else inner) for iri, values in description for inner in values)
