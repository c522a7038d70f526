"""Joins the property shapes that a SHACL shape has for one path, since together they say what one would."""

from collections import defaultdict

from ...base.wording.short_names import PREFIXES
from ...loader.statements import Description, Graph, is_blank

SHAPE_PROPERTY = PREFIXES["sh"] + "property"
_PATH = PREFIXES["sh"] + "path"
_SEVERITY = PREFIXES["sh"] + "severity"
# What these say holds only for the other constraints of the same node.
_OF_ITS_NODE = {PREFIXES["sh"] + name for name in ("qualifiedValueShape", "deactivated", "flags")}


def with_shapes_joined(graph: Graph) -> Graph:
    """The graph with one blank node for all of a shape's property shapes that have the same path and severity."""
    joined = dict(graph)
    for subject, description in graph.items():
        alike = defaultdict(set)
        for label in filter(is_blank, description.get(SHAPE_PROPERTY, ())):
            shape = graph.get(label, {})
            if _PATH in shape and _OF_ITS_NODE.isdisjoint(shape) and not any(map(is_blank, shape[_PATH])):
                alike[frozenset(shape[_PATH]), frozenset(shape.get(_SEVERITY, ()))].add(label)
        for labels in alike.values():
            if len(labels) > 1:
                one = " ".join(sorted(labels))  # no other label has a space
                joined[one] = _union([graph[label] for label in labels])
                joined[subject] = joined[subject] | {SHAPE_PROPERTY: joined[subject][SHAPE_PROPERTY] - labels | {one}}
    return joined


def _union(descriptions: list[Description]) -> Description:
    union: Description = {}
    for description in descriptions:
        for iri, values in description.items():
            union[iri] = union.get(iri, set()) | values
    return union
