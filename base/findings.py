"""One edit between two versions, and the verdict on all of them."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import Any, NamedTuple

from .arguments.checks import checked
from .display.shown import shown
from .wording.short_names import UNTYPED, Names

BREAKING = "breaking"
WARNING = "warning"
INFO = "info"
SEVERITIES = (BREAKING, WARNING, INFO)
SAFE = "safe"  # the verdict where no finding is above INFO

# Among findings of one severity and size, these come in this order.
KINDS = (
    "namespace_moved",
    "class_renamed",
    "property_renamed",
    "class_removed",
    "property_removed",
    "subjects_deleted",
    "property_lost",
    "value_kind_changed",
    "now_many",
    "language_lost",
    "class_added",
    "property_added",
    "subjects_created",
    "property_gained",
)
RENAMES = ("class_renamed", "property_renamed")
CLASSES_IN_A_SENTENCE = 2


@shown
@dataclass(frozen=True, kw_only=True)
class Finding:
    """One edit between two versions. A field that does not apply is None. docs/findings.md defines the kinds.

    Args:
        kind: What was done, such as "property_renamed" or "subjects_deleted".
        severity: "breaking", "warning" or "info".
        of_class: The class that was edited, or the smallest that all the edited subjects have.
        property: The property that was edited.
        old: What was replaced: a property, a class, a namespace, a kind of value or a language. In JSON it is "from".
        new: What replaced it. In JSON it is "to".
        subjects: The number of subjects that were edited.
        examples: The IRIs of a few of them.
        sentence: The edit in plain words.
        classes: How many of those subjects each class has, largest first. "untyped" stands for no class.
        wording: The sentence, with fields such as {property} and {classes[0]} in place of names.
        short_names: What the sentence calls each IRI, and the short names of the examples.
    """

    kind: str
    severity: str
    of_class: str | None = None
    property: str | None = None
    old: str | None = None
    new: str | None = None
    subjects: int
    examples: tuple[str, ...] = ()
    sentence: str = field(default="", compare=False)
    classes: Mapping[str, int] = field(default_factory=dict, repr=False, hash=False)
    wording: str = field(repr=False)
    short_names: Mapping[str, str] = field(default_factory=dict, repr=False, compare=False)

    @checked
    def to_dict(self) -> dict[str, Any]:
        """The finding as `kglattice diff --json` prints it."""
        return {
            "kind": self.kind,
            "severity": self.severity,
            "class": self.of_class,
            "property": self.property,
            "from": self.old,
            "to": self.new,
            "subjects": self.subjects,
            "examples": list(self.examples),
            "sentence": self.sentence,
            "classes": dict(self.classes),
        }

    def _notebook_fields(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in ("severity", "kind", "subjects", "sentence", "examples")}


@shown
class BlankChanges(NamedTuple):
    """The blank nodes that a diff counts as deleted and created, although they probably only changed their set."""

    moved: int
    lost: dict[str, int]  # for each property, the number of those that lost it


class Review(NamedTuple):
    """All that was found from one version to another."""

    findings: list[Finding]
    not_checked: list[str]  # a sentence for each thing that could not be looked at
    blank_nodes: BlankChanges


def terms_of(finding: Finding) -> list[str]:
    """The properties, classes and kinds that a finding's sentence may name. Namespaces and languages are no terms."""
    replaced = () if finding.kind in ("namespace_moved", "language_lost") else (finding.old, finding.new)
    terms = (finding.of_class, finding.property, *replaced, *_leading_classes(finding))
    return [term for term in terms if term is not None and term != UNTYPED]


def named(finding: Finding, names: Names) -> Finding:
    """The finding with its sentence, and with the short names of what it mentions."""
    short_names = {iri: names.short(iri) for iri in finding.examples}
    short_names |= {iri: names.readable(iri) for iri in terms_of(finding)}
    with_names = replace(finding, short_names=short_names)
    return replace(with_names, sentence=marked_up(with_names, str))


def marked_up(finding: Finding, quote: Callable[[str], str]) -> str:
    """A finding's sentence, with each name passed through `quote`. The rest has no character that needs escaping."""

    def spelled(iri: str | None) -> str:
        return "" if iri is None else quote(finding.short_names.get(iri, iri))

    return finding.wording.format(
        of_class=spelled(finding.of_class),
        property=spelled(finding.property),
        old=spelled(finding.old),
        new=spelled(finding.new),
        classes=list(map(spelled, _leading_classes(finding))),
    )


def example_names(finding: Finding) -> list[str]:
    """A finding's examples by their short names."""
    return [finding.short_names.get(iri, iri) for iri in finding.examples]


def touches_class(finding: Finding, class_name: str) -> bool:
    """Whether a finding is about this class, or about some of its members. The class is an IRI, or "untyped"."""
    renamed = (finding.old, finding.new) if finding.kind == "class_renamed" else ()
    return class_name in finding.classes or class_name in (finding.of_class, *renamed)


def touches_property(finding: Finding, iri: str) -> bool:
    """Whether a finding is about this property."""
    renamed = (finding.old, finding.new) if finding.kind == "property_renamed" else ()
    return iri in (finding.property, *renamed)


def gravest_first(findings: Iterable[Finding]) -> list[Finding]:
    """The findings by severity, then by their number of subjects."""

    def place(finding: Finding) -> tuple[Any, ...]:
        names = (name or "" for name in (finding.property, finding.old, finding.new, finding.of_class))
        return SEVERITIES.index(finding.severity), -finding.subjects, KINDS.index(finding.kind), *names

    return sorted(findings, key=place)


def verdict_of(findings: Iterable[Finding]) -> str:
    """BREAKING or WARNING if any finding is, and otherwise SAFE."""
    severities = {finding.severity for finding in findings}
    return next((severity for severity in (BREAKING, WARNING) if severity in severities), SAFE)


def _leading_classes(finding: Finding) -> list[str]:
    return list(islice(finding.classes, CLASSES_IN_A_SENTENCE))
