"""The record of one edit between two versions. `review` makes findings, and `cypher` stores them."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from .arguments.checks import checked
from .display.shown import shown

BREAKING = "breaking"
WARNING = "warning"
INFO = "info"
SEVERITIES = (BREAKING, WARNING, INFO)
SAFE = "safe"  # the verdict where no finding is above INFO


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


def verdict_of(findings: Iterable[Finding]) -> str:
    """BREAKING or WARNING if any finding is, and otherwise SAFE."""
    severities = {finding.severity for finding in findings}
    return next((severity for severity in (BREAKING, WARNING) if severity in severities), SAFE)
