"""Writes shapes in ShEx's compact syntax, as Wikidata's entity schemas have it, with the evidence in comments."""

from collections.abc import Sequence

from ....algebra.profile.shapes import NODE_KINDS, ClassShape, Evidence, PropertyShape
from ....base.wording.numbers import counted
from .spelling import Spelling, comment, confidence

_CONSTRAINT_WIDTH = 48
_NODE_KINDS = {"iri": "IRI", "blank": "BNODE"}
_CARDINALITIES = {(True, True): "", (True, False): " +", (False, True): " ?", (False, False): " *"}


class ShexWriter:
    """Spells one file's shapes, whose classes are the values of the `class_properties`."""

    follows_subclasses = False  # a shape map picks a class's own members

    def __init__(self, spelling: Spelling, class_properties: Sequence[str]) -> None:
        self._spelling = spelling
        self._class_properties = [spelling[iri] for iri in class_properties]
        self._extra = f"EXTRA {' '.join(self._class_properties)}"

    def header(self, only_class: str | None) -> str:
        """What comes before the shapes: how to read them, the prefixes, and the start if there is only one class."""
        legend = [
            "Above each shape is the shape map that picks its members. Beside a property is the number of members that "
            "have it, which is the support of its constraints. One with exceptions has its own support and confidence."
        ]
        prefixes = "".join(f"PREFIX {prefix}: <{iri}>\n" for prefix, iri in sorted(self._spelling.prefixes.items()))
        start = "" if only_class is None else f"\nstart = @{self._spelling.shape_name(only_class)}\n"
        return f"{comment(legend)}\n{prefixes}{start}"

    def shape(self, shape: ClassShape) -> str:
        """One class's shape, after an empty line."""
        spelling = self._spelling
        name = spelling.shape_name(shape.iri)
        shape_map = ", ".join(f"{{FOCUS {path} {spelling[shape.iri]}}}@{name}" for path in self._class_properties)
        lines = [
            f"# {shape_map}",
            spelling.with_label(f"{name} {self._extra} {{", shape.iri),
            _commented(self._member_of([shape.iri]), counted(shape.members, "member")),
            *map(self._property, shape.properties),
            "}",
        ]
        return "\n".join(["", *lines, ""])

    def _member_of(self, classes: Sequence[str]) -> str:
        """The triple expression of a node that has any of these classes."""
        value_set = f"[ {' '.join(self._spelling[iri] for iri in classes)} ]"
        constraints = [f"{path} {value_set}" for path in self._class_properties]
        if len(constraints) > 1:
            return f"( {' | '.join(constraints)} ) +"
        return constraints[0] if len(classes) == 1 else f"{constraints[0]} +"

    def _property(self, shape: PropertyShape) -> str:
        cardinality = _CARDINALITIES[shape.required is not None, shape.single is not None]
        constraint = f"{self._spelling[shape.property]} {self._values(shape)}{cardinality}"
        label = self._spelling.label(shape.property)
        remarks = [
            *([label] if label else []),
            counted(shape.subjects, "member"),
            *_remark("required", shape.required),
            *_remark("single", shape.single),
            *_remark("kinds", shape.kinds.evidence if shape.kinds else None),
            *_remark("classes", shape.classes.evidence if shape.classes else None),
        ]
        return _commented(constraint, "; ".join(remarks))

    def _values(self, shape: PropertyShape) -> str:
        if shape.kinds is None:
            return "."
        kinds = shape.kinds.counts
        alternatives = []
        node_kinds = [_NODE_KINDS[kind] for kind in NODE_KINDS if kind in kinds]
        if node_kinds:
            nodes = node_kinds[0] if len(node_kinds) == 1 else "NONLITERAL"
            if shape.classes:
                nodes += f" AND {self._extra} {{ {self._member_of(shape.classes.iris)} }}"
            alternatives.append(nodes)
        alternatives += [self._datatype(kind) for kind in kinds if kind not in NODE_KINDS]
        values = " OR ".join(alternatives)
        return f"( {values} )" if len(alternatives) > 1 or shape.classes else values

    def _datatype(self, iri: str) -> str:
        if iri not in self._spelling:
            return "LITERAL"
        return self._spelling[iri]


def _commented(constraint: str, remark: str) -> str:
    return f"  {constraint + ' ;':{_CONSTRAINT_WIDTH}} # {remark}"


def _remark(constraint: str, evidence: Evidence | None) -> list[str]:
    """Nothing for a constraint without exceptions, whose support is the number of members with the property."""
    if evidence is None or evidence.support == evidence.concerned:
        return []
    return [f"{constraint}: support {evidence.support:,}, confidence {confidence(evidence)}"]
