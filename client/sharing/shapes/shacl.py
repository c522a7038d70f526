"""Writes shapes as core SHACL in Turtle. A constraint and its evidence share a line, so they are deleted together."""

from collections.abc import Iterator, Sequence

from ....algebra.profile.shapes import NODE_KINDS, ClassShape, Evidence, PropertyShape
from ....base.wording.short_names import RDF_TYPE
from .spelling import RESERVED_PREFIXES, Spelling, comment, confidence

_INDENT = "    "
_CONSTRAINT_WIDTH = 30
_NODE_KINDS = {"iri": "sh:nodeKind sh:IRI", "blank": "sh:nodeKind sh:BlankNode"}
_ANY_LITERAL = "sh:nodeKind sh:Literal"


class ShaclWriter:
    """Spells one file's shapes, whose classes are the values of the `class_properties`."""

    def __init__(self, spelling: Spelling, class_properties: Sequence[str]) -> None:
        self._spelling = spelling
        # sh:targetClass and sh:class know only rdf:type, and they follow rdfs:subClassOf.
        self.follows_subclasses = tuple(class_properties) == (RDF_TYPE,)
        paths = [spelling[iri] for iri in class_properties]
        self._class_path = paths[0] if len(paths) == 1 else f"[ sh:alternativePath ( {' '.join(paths)} ) ]"

    def header(self, only_class: str | None) -> str:
        """What comes before the shapes: how to read them, and the prefixes."""
        legend = [
            "A validator ignores the kgl: annotations. A constraint's support is the number of members that meet it. "
            "Its confidence is their share of all members for sh:minCount, and otherwise of those with the property."
        ]
        prefixes = sorted((self._spelling.prefixes | RESERVED_PREFIXES).items())
        return comment(legend) + "\n" + "".join(f"@prefix {prefix}: <{iri}> .\n" for prefix, iri in prefixes)

    def shape(self, shape: ClassShape) -> str:
        """One class's node shape, after an empty line."""
        spelling = self._spelling
        properties = [line for used in shape.properties for line in self._property(used)]
        if self.follows_subclasses:
            body = [f"sh:targetClass {spelling[shape.iri]} ;", *_size(shape), *properties]
        else:
            members = _block([f"sh:path [ sh:inversePath {self._class_path} ] ;", *properties])
            body = [f"sh:targetNode {spelling[shape.iri]} ;", *_size(shape), *members]
        start = spelling.with_label(f"{spelling.shape_name(shape.iri)} a sh:NodeShape ;", shape.iri)
        return "\n".join(["", start, *_indented([*body, "."]), ""])

    def _property(self, shape: PropertyShape) -> list[str]:
        path = _annotated(f"sh:path {self._spelling[shape.property]}", f"kgl:members {shape.subjects}")
        lines = [self._spelling.with_label(path, shape.property)]
        if shape.required:
            lines.append(_annotated("sh:minCount 1", _evidence("minCount", shape.required)))
        if shape.single:
            lines.append(_annotated("sh:maxCount 1", _evidence("maxCount", shape.single)))
        lines += self._kinds(shape)
        lines += self._classes(shape)
        return _block(lines)

    def _kinds(self, shape: PropertyShape) -> Iterator[str]:
        if shape.kinds is None:
            return
        counts, evidence = shape.kinds
        if len(counts) == 1:
            yield _annotated(self._kind(next(iter(counts))), _evidence("kinds", evidence))
        else:
            alternatives = [f"[ {self._kind(kind)} ; kgl:members {count} ]" for kind, count in counts.items()]
            yield from _any_of(alternatives, _evidence("kinds", evidence))

    def _kind(self, kind: str) -> str:
        if kind in _NODE_KINDS:
            return _NODE_KINDS[kind]
        return f"sh:datatype {self._spelling[kind]}" if kind in self._spelling else _ANY_LITERAL

    def _classes(self, shape: PropertyShape) -> Iterator[str]:
        if shape.classes is None or shape.kinds is None:
            return
        iris, evidence = shape.classes
        admits_literals = any(kind not in NODE_KINDS for kind in shape.kinds.counts)
        if len(iris) == 1 and not admits_literals:
            line = _annotated(self._member_of(iris[0]), _evidence("classes", evidence))
            yield self._spelling.with_label(line, iris[0])
            return
        alternatives = [self._spelling.with_label(f"[ {self._member_of(iri)} ]", iri) for iri in iris]
        if admits_literals:
            alternatives.append(f"[ {_ANY_LITERAL} ]")
        yield from _any_of(alternatives, _evidence("classes", evidence))

    def _member_of(self, iri: str) -> str:
        if self.follows_subclasses:
            return f"sh:class {self._spelling[iri]}"
        return f"sh:property [ sh:path {self._class_path} ; sh:hasValue {self._spelling[iri]} ]"


def _size(shape: ClassShape) -> list[str]:
    lines = [f"kgl:members {shape.members} ;"]
    if shape.subclasses:
        lines.append(f"kgl:subclasses {shape.subclasses} ;  # whose members are added to its own")
    return lines


def _block(lines: list[str]) -> list[str]:
    return ["sh:property [", *_indented(lines), "] ;"]


def _any_of(alternatives: list[str], annotation: str) -> list[str]:
    return ["sh:or (", *_indented(alternatives), _annotated(")", annotation)]


def _indented(lines: list[str]) -> list[str]:
    return [_INDENT + line for line in lines]


def _annotated(statement: str, annotation: str) -> str:
    return f"{statement + ' ;':{_CONSTRAINT_WIDTH}} {annotation} ;"


def _evidence(constraint: str, evidence: Evidence) -> str:
    return f"kgl:{constraint} [ kgl:support {evidence.support} ; kgl:confidence {confidence(evidence)} ]"
