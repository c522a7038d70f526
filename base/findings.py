"""The record of one edit between two versions. `review` makes findings, and `cypher` stores them."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, TypeVar

import pyarrow as pa

from .arguments.checks import checked
from .display.shown import shown
from .results.rows import Rows, to_json_value, with_schema

BREAKING = "breaking"
WARNING = "warning"
INFO = "info"
SEVERITIES = (BREAKING, WARNING, INFO)
SAFE = "safe"  # the verdict where no finding is above INFO
NO_OWNER = "_:"  # the subject of the changes to structures that belong to nobody


@shown
class Change(NamedTuple):
    """A value that a subject lost, gained or had replaced. A term is in N-Triples, and a structure Turtle on one line.

    Attributes:
        subject: Its IRI. For a change within a structure of blank nodes it is the owner's, or "_:" if there is none.
        label: The subject's label, if it has one.
        property: The subject's property. It is None only for a whole structure that has no owner.
        path: Within a structure, the properties that lead on to the value, each after any sh:path or owl:onProperty.
        old: The value that was lost, or None.
        new: The value that was gained, or None.
    """

    subject: str
    label: str | None
    property: str | None
    path: tuple[str, ...]
    old: str | None
    new: str | None


@shown
class Affected(NamedTuple):
    """One row of a finding: a `Change`, a link that stayed although it should not have, or a whole subject.

    Attributes:
        successors: The IRIs that took the subject's place, or that a deprecated one names.
        guesses: IRIs that may have done so, where that is doubtful. For a broken link, what may have been meant.
            For a copy, its original.
    """

    subject: str
    label: str | None
    property: str | None = None
    path: tuple[str, ...] = ()
    old: str | None = None
    new: str | None = None
    successors: tuple[str, ...] = ()
    guesses: tuple[str, ...] = ()


Row = TypeVar("Row", bound=Change | Affected)
_LISTS = ("path", "successors", "guesses")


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
        affected: All its subjects, with their old and new values. It is empty where values were not compared.
        rows_left_out: How many more rows it has, where only its first ones were read, or those of a sample.
        of_records: Whether none of its subjects is a term, in a graph that is no vocabulary.
        is_few: Whether it has no more subjects than ordinary life edits among records.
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
    affected: Rows[Affected] = field(default_factory=Rows, repr=False, compare=False)
    rows_left_out: int = field(default=0, repr=False, compare=False)
    of_records: bool = field(default=False, repr=False, compare=False)
    is_few: bool = field(default=False, repr=False, compare=False)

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
            "affected": to_json_value(self.affected),
        }

    def _json_value(self) -> dict[str, Any]:
        return self.to_dict()

    def _table_row(self) -> dict[str, Any]:
        """Its classes become a list, or Arrow would make a field of every class. Its rows are a table of their own."""
        row = replace(self, affected=Rows()).to_dict()
        del row["affected"]
        return row | {"classes": [{"class": name, "subjects": count} for name, count in self.classes.items()]}

    def _notebook_fields(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in ("severity", "kind", "subjects", "sentence", "examples")}


@shown
class BlankChanges(NamedTuple):
    """The blank nodes that a diff counts as deleted and created, although they probably only changed their set."""

    moved: int
    lost: dict[str, int]  # for each property, the number of those that lost it


@shown
class Values(NamedTuple):
    """How far the values were compared, and how many changed.

    Attributes:
        checked: The share of the subjects whose values were compared: 1, a sample's share, or 0.
        added: The number of values that those gained. A replaced value counts as added and as removed.
        removed: The number of values that they lost.
        subjects_changed: The number of subjects with an IRI that have any change.
    """

    checked: float = 0
    added: int = 0
    removed: int = 0
    subjects_changed: int = 0


@shown
class BlankTotals(NamedTuple):
    """The blank nodes among the subjects that a diff counts as having `stayed`, and as `created` and `deleted`."""

    stayed: int
    created: int
    deleted: int


class Aspect(NamedTuple):
    """One way in which the members of a class change, or with an empty `of_class` all subjects."""

    measure: str  # such as "deleted" or "replaced", or the kind of a finding that names a cause
    of_class: str
    property: str  # empty for whole subjects


class Amount(NamedTuple):
    """The compared subjects that changed in one way, and those that could have."""

    subjects: int
    out_of: int


Amounts = dict[Aspect, Amount]  # of one step, largest first


class Review(NamedTuple):
    """All that was found from one version to another."""

    findings: list[Finding]
    not_checked: list[str]  # a sentence for each thing that could not be looked at
    blank_nodes: BlankChanges
    blank_totals: BlankTotals | None = None
    values: Values = Values()
    statements: Sequence[Change] = ()  # the table of changes, which is not stored
    versions: tuple[str | None, str | None] | None = None  # in the two headers, if the graph has terms
    amounts: Amounts | None = None  # if values were compared
    unusual: Sequence[str] = ()  # a sentence for each way in which it stands out from a history, which is not stored


def change_of(row: Affected) -> Change:
    """The change that a finding's row stands for."""
    return Change(row.subject, row.label, row.property, row.path, row.old, row.new)


def order_of(change: Change | Affected) -> tuple[object, ...]:
    """Sorts changes by subject, property and path. Of one path, the lost values come first."""
    return change.subject, change.property or "", change.path, change.old is None, change.old or "", change.new or ""


def table_of(record: type[Row], rows: Iterable[Row]) -> Rows[Row]:
    """Changes, or a finding's rows, as a list whose table has the same columns whatever it holds."""
    fields = [(name, pa.list_(pa.string()) if name in _LISTS else pa.string()) for name in record._fields]
    return with_schema(Rows(rows), pa.schema(fields))


def verdict_of(findings: Iterable[Finding]) -> str:
    """BREAKING or WARNING if any finding is, and otherwise SAFE."""
    severities = {finding.severity for finding in findings}
    return next((severity for severity in (BREAKING, WARNING) if severity in severities), SAFE)
