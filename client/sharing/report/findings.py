"""The report's verdict, its findings and its changelog."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import chain
from typing import NamedTuple

from markupsafe import Markup, escape

from ....base.findings import BREAKING, Finding
from ....base.wording.short_names import local_name
from ....review.changes import VALUES_NOT_STORED, Changes, Release
from ....review.kinds import KINDS, Kind
from ....review.sentences import example_names
from ....review.verdict import alike, group_sentence, left_out, settings_note, tally, verdict_in_words, version_advice
from .page import as_code

# The most edits that are listed, unless more are breaking.
EDITS_OF_THE_VERDICT = 300
EDITS_OF_A_RELEASE = 100
EDITS_OF_AN_EARLY_RELEASE = 15
ROWS_SEARCHED = 1000  # of a finding in the changelog


class Example(NamedTuple):
    """A subject. It is a link if it has an address on the web."""

    name: str
    iri: str
    is_link: bool


class Edit(NamedTuple):
    """One or more findings that a sentence tells together."""

    findings: Sequence[Finding]
    severity: str
    sentence: Markup
    examples: list[Example]
    numbers: list[int]  # of its findings, from 1

    @property
    def rows(self) -> int:
        """The number of rows that it opens to."""
        return sum(len(finding.affected) + finding.rows_left_out for finding in self.findings)

    @property
    def reason(self) -> str:
        """Why an edit of its kind matters, or does not."""
        return KINDS[self.findings[0].kind].reason

    @property
    def terms(self) -> str:
        """The IRIs of all that it names, beyond its sentence, by which it can be searched for."""
        named = ((one.property, one.old, one.new, *one.classes, *one.examples) for one in self.findings)
        rows = (row for one in self.findings for row in one.affected[:ROWS_SEARCHED])
        in_rows = ((row.subject, row.property, *row.successors) for row in rows)
        return " ".join(dict.fromkeys(iri for iris in chain(named, in_rows) for iri in iris if iri))

    @property
    def of_class(self) -> str | None:
        """The class that it concerns most, by the name that the new version has for it."""
        first = self.findings[0]
        if first.kind == Kind.CLASS_RENAMED.label:
            return first.new
        return first.of_class or next(iter(first.classes), None)


class Edits(NamedTuple):
    """Findings as a page lists them. `tally` counts all in words, and `not_shown` any that were cut."""

    listed: list[Edit]
    tally: str
    not_shown: str


class Verdict(NamedTuple):
    """What one step did. `level` is "breaking", "warning" or "safe", and `headline` the same for people."""

    old: str
    new: str
    level: str
    headline: str
    unusual: Sequence[str]
    not_checked: Sequence[str]
    edits: Edits
    remarks: Sequence[str] = ()


def verdict_on(step: Changes | Release, limit: int) -> Verdict:
    """The verdict on a diff or on a release, with up to `limit` edits."""
    return Verdict(
        old=step.old,
        new=step.new,
        level=step.verdict,
        headline=verdict_in_words(step.findings, step.not_checked),
        unusual=step.unusual,
        not_checked=[each for each in step.not_checked if isinstance(step, Changes) or each != VALUES_NOT_STORED],
        edits=edits_of(step.findings, limit),
        remarks=list(filter(None, (version_advice(step), settings_note(step)))) if isinstance(step, Changes) else (),
    )


def edits_of(findings: Sequence[Finding], limit: int) -> Edits:
    """The first `limit` edits, which are the gravest, and any further breaking ones."""
    groups = [group for place, group in enumerate(alike(findings)) if place < limit or group[0].severity == BREAKING]
    cut = left_out(findings, groups)
    numbers = {id(finding): number for number, finding in enumerate(findings, 1)}
    listed = [_edit(group, [numbers[id(finding)] for finding in group]) for group in groups]
    return Edits(listed, tally(findings), tally(cut) if cut else "")


def _edit(group: Sequence[Finding], numbers: list[int]) -> Edit:
    first, *others = group
    # The wording may come from a database that others write to, so it is not trusted as HTML.
    escaped = replace(first, wording=str(escape(first.wording)))
    sentence = Markup(group_sentence([escaped, *others], lambda name: str(as_code(name))))
    return Edit(group, first.severity, sentence, list(map(_example, example_names(first), first.examples)), numbers)


def _example(name: str, iri: str) -> Example:
    """A subject without a prefixed name is shown by its last part, since the page gives the whole as its title."""
    return Example(local_name(iri) if name == iri else name, iri, iri.startswith(("http://", "https://")))
