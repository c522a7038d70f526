"""What the Python API returns for a diff, and for each step of a changelog."""

from collections import Counter
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ..algebra.diff import Move
from ..base.display.shown import shown
from ..base.findings import BlankChanges, BlankTotals, Change, Finding, Values, verdict_of
from ..base.results.rows import Rows, to_json_value
from ..base.versions import Renaming
from .versioning import Numbering, bump_of

# Each sentence of `not_checked` says before its colon what was left out, which the verdict repeats.
VALUES_NOT_STORED = "Values were not compared: a version has no statements. To add them, load its source again."
RAISE_MEMORY = "raise --memory."  # ends those that more memory would settle


@shown
class PropertyChange(NamedTuple):
    """How the use of one property changed from one version to another.

    Attributes:
        property: Its IRI.
        before: The number of subjects that have it in the old version.
        after: The number that have it in the new version.
        gained: The number of subjects that are in both versions, and have it only in the new one.
        lost: The number that are in both versions, and have it only in the old one.
    """

    property: str
    before: int
    after: int
    gained: int
    lost: int


def blank_totals(old: Counter[Any], new: Counter[Any]) -> BlankTotals:
    """From the number of blank nodes that have each set, in each version."""
    return BlankTotals((old & new).total(), (new - old).total(), (old - new).total())


@shown
@dataclass(frozen=True)
class Changes:
    """A summary of the diff between two versions.

    Attributes:
        old: The name of the version that is compared from.
        new: The name of the version that is compared to.
        stayed: The number of subjects that have the same set in both.
        moved: The number that are in both, with different sets.
        created: The number that are only in the new version.
        deleted: The number that are only in the old version.
        pairs: The number of distinct moves, that is, of pairs of different sets that subjects went between.
        moves: Those moves, largest first. A limit leaves only the largest.
        properties: The properties whose use changed, the most changed first.
        renamed: The IRI prefixes under which subjects vanished, each with the prefix under which they reappeared.
        findings: The edits, each said once, gravest and largest first. A limit leaves none out.
        not_checked: A sentence for each thing that could not be looked at, such as the values without a profile.
        blank_nodes: How many of the deleted blank nodes probably only `moved`, and the properties that they `lost`.
        values: The share of the subjects whose values were `checked`, and how many values were `added` and `removed`.
        statements: Each value that was lost, gained or replaced, by subject. See `Store.changes` for a limit.
        blank_totals: How many of `stayed`, `created` and `deleted` are blank nodes. None where that is not known.
        numbering: The versions in the two headers, and the one that `bump` suggests. None unless there are terms.
        settings: The name of the file whose settings were applied, if any.
        unusual: A sentence for each way in which far more changed than in a stored graph's other steps.
    """

    old: str
    new: str
    stayed: int
    moved: int
    created: int
    deleted: int
    pairs: int
    moves: Rows[Move]
    properties: Rows[PropertyChange]
    renamed: list[Renaming]
    findings: Rows[Finding] = field(default_factory=Rows)
    not_checked: list[str] = field(default_factory=list)
    blank_nodes: BlankChanges = field(default_factory=lambda: BlankChanges(0, {}), repr=False)
    values: Values = field(default_factory=Values)
    statements: Rows[Change] = field(default_factory=Rows, repr=False)
    blank_totals: BlankTotals | None = field(default=None, repr=False)
    numbering: Numbering | None = field(default=None, repr=False)
    settings: str | None = field(default=None, repr=False)
    unusual: list[str] = field(default_factory=list, repr=False)

    @property
    def bump(self) -> str | None:
        """The version that the findings call for: "major", "minor" or "patch", or None if there are none."""
        return bump_of(self.findings)

    @property
    def verdict(self) -> str:
        """The gravest severity among the findings, "breaking" or "warning", or else "safe"."""
        return verdict_of(self.findings)

    def _notebook_fields(self) -> dict[str, object]:
        names = ("old", "new", "verdict", "stayed", "moved", "created", "deleted", "findings", "properties", "moves")
        return {name: getattr(self, name) for name in names} | _if_any(not_checked=self.not_checked)


@shown
@dataclass(frozen=True)
class Release:
    """One step of a changelog: what a version changed in the version before it.

    Attributes:
        old: The name of the version before.
        new: The version's name.
        date: Its date as YYYY-MM-DD, or None if it has none.
        stayed: The number of subjects that have the same set in both.
        moved: The number that are in both, with different sets.
        created: The number that are only in the new version.
        deleted: The number that are only in the old version.
        findings: The edits, gravest and largest first. In a narrowed changelog, only those that it asks about.
        not_checked: A sentence for each thing that could not be looked at.
        unusual: A sentence for each way in which far more changed than in the graph's other steps.
    """

    old: str
    new: str
    date: str | None
    stayed: int
    moved: int
    created: int
    deleted: int
    findings: Rows[Finding]
    not_checked: list[str]
    unusual: list[str]

    @property
    def verdict(self) -> str:
        """The gravest severity among the findings, "breaking" or "warning", or else "safe"."""
        return verdict_of(self.findings)

    @property
    def bump(self) -> str | None:
        """The version that the findings call for: "major", "minor" or "patch", or None if there are none."""
        return bump_of(self.findings)

    def _table_row(self) -> dict[str, object]:
        return {**to_json_value(self), "findings": [finding._table_row() for finding in self.findings]}

    def _notebook_fields(self) -> dict[str, object]:
        names = ("old", "new", "date", "verdict", "stayed", "moved", "created", "deleted", "findings")
        remarks = _if_any(unusual=self.unusual, not_checked=self.not_checked)
        return {name: getattr(self, name) for name in names} | remarks


def _if_any(**sentences: list[str]) -> dict[str, object]:
    """Each list of sentences as one text, without those that are empty."""
    return {name: " ".join(texts) for name, texts in sentences.items() if texts}
