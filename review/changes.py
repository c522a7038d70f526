"""What the Python API returns for a diff, and for each step of a changelog."""

from dataclasses import dataclass, field
from typing import NamedTuple

from ..algebra.diff import Move
from ..base.display.shown import shown
from ..base.findings import BlankChanges, Finding, verdict_of
from ..base.results.rows import Rows
from ..base.versions import Renaming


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

    def _notebook_fields(self) -> dict[str, object]:
        names = ("old", "new", "date", "verdict", "stayed", "moved", "created", "deleted", "findings")
        remarks = _if_any(unusual=self.unusual, not_checked=self.not_checked)
        return {name: getattr(self, name) for name in names} | remarks


def _if_any(**sentences: list[str]) -> dict[str, object]:
    """Each list of sentences as one text, without those that are empty."""
    return {name: " ".join(texts) for name, texts in sentences.items() if texts}
