"""Tells the findings that concern one class or one property."""

from ..base.findings import Finding
from .kinds import Kind


def touches_class(finding: Finding, class_name: str) -> bool:
    """Whether a finding is about this class, or about some of its members. The class is an IRI, or "untyped"."""
    renamed = (finding.old, finding.new) if finding.kind == Kind.CLASS_RENAMED.label else ()
    return class_name in finding.classes or class_name in (finding.of_class, *renamed)


def touches_property(finding: Finding, iri: str) -> bool:
    """Whether a finding is about this property."""
    renamed = (finding.old, finding.new) if finding.kind == Kind.PROPERTY_RENAMED.label else ()
    return iri in (finding.property, *renamed)
