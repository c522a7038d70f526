"""Prints a changelog: each release with its verdict and its findings, newest first."""

from collections.abc import Sequence
from dataclasses import replace

from .....base.findings import INFO, NO_OWNER, Finding
from .....base.wording.numbers import counted
from .....base.wording.short_names import Names
from .....review.changes import VALUES_NOT_STORED, Release
from .....review.kinds import Kind
from .....review.thresholds import EXAMPLES
from .....review.verdict import alike, group_sentence, left_out, tally, verdict_in_words
from ....results.change_wording import ChangeWording
from ....results.changelog import Changelog, Topic
from ...options import DEFAULT_ROWS
from ..printer import GraphPrinter
from . import markdown
from .findings import LONGEST_VALUE, STYLES, sample_rows, share_of_class, wrapped

FINDINGS_OF_A_RELEASE = 5
_DONE = {
    Kind.SUBJECTS_CREATED.label: "was added",
    Kind.SUBJECTS_DELETED.label: "was removed",
    Kind.TERM_DEPRECATED.label: "was deprecated",
}
_OF_LINKS = {
    Kind.SUBJECTS_DELETED.label: "Its link to a deleted term",
    Kind.SUBJECTS_RENAMED.label: "Its link to a renamed term",
}


def releases(out: GraphPrinter, history: Changelog, limit: int | None, as_markdown: bool) -> None:
    """Print the leading sentences, and the releases. A narrowed changelog leaves out those with nothing on its topic.

    `limit` is the option as it was given: the most findings of each release, 0 for all, and None for the default.
    """
    steps, topic, lead, names = history
    if out.as_json:
        out.json([_fields(release, limit) for release in steps])
        return
    is_narrowed = topic != Topic()
    shown = [release for release in steps if release.findings or _own_omissions(release) or not is_narrowed]
    if not steps:
        lead = [*lead, "The graph has only one version, so there is no step yet."]
    elif len(shown) < len(steps):
        lead = [*lead, f"It has no finding in {len(steps) - len(shown):,} of {counted(len(steps), 'step')}."]
    if any(VALUES_NOT_STORED in release.not_checked for release in steps):
        lead = [*lead, VALUES_NOT_STORED]
    if as_markdown:
        print(markdown.changelog(lead, shown, limit or None, names))
        return
    if lead:
        _print(out, " ".join(lead))
    is_cut = False
    for place, release in enumerate(shown):
        if place or lead:
            out.terminal.line()
        groups = _listed(release.findings, limit, topic)
        _print_release(out, release, groups, topic, names)
        is_cut |= sum(map(len, groups)) < len(release.findings)
    if is_cut:
        out.terminal.line()
        _print(
            out,
            "--limit 0 shows every finding, the harmless ones too, and `kglattice diff OLD NEW` has the details.",
            style="dim",
        )


def _own_omissions(release: Release) -> list[str]:
    """What was not checked in this release, beyond the values of versions without statements, which is said once."""
    return [sentence for sentence in release.not_checked if sentence != VALUES_NOT_STORED]


def _listed(findings: Sequence[Finding], limit: int | None, topic: Topic) -> list[list[Finding]]:
    """By default the gravest. The harmless ones are left out if there are others, unless the changelog is narrowed."""
    if topic.subject:
        return [[finding] for finding in findings[: limit or None]]
    if limit is not None:
        return alike(findings[: limit or None])
    grave = [finding for finding in findings if finding.severity != INFO]
    is_told_by_counts = not any(finding.affected for finding in findings)
    groups = alike(grave if topic == Topic() and (grave or is_told_by_counts) else findings)
    return groups[:FINDINGS_OF_A_RELEASE]


def _print_release(
    out: GraphPrinter, release: Release, groups: list[list[Finding]], topic: Topic, names: Names
) -> None:
    is_narrowed = topic != Topic()
    verdict = verdict_in_words(release.findings, release.not_checked)
    date = f" ({release.date})" if release.date and release.date not in release.new else ""
    _print(out, f"{release.new}{date}  {verdict}: {tally(release.findings)}", style=STYLES[release.verdict])
    for sentence in () if is_narrowed else release.unusual:
        _print(out, sentence, "  unusual   ", "magenta")
    for sentence in _own_omissions(release):
        _print(out, sentence, "  note      ", "yellow")
    for group in groups:
        for sentence in _sentences(group, topic, names):
            _print(out, sentence, f"  {group[0].severity:<10}")
    cut = left_out(release.findings, groups)
    if any(is_narrowed or finding.severity != INFO for finding in cut):
        _print(out, f"Not shown: {tally(cut)}.", " " * 12, "dim")


def _sentences(group: Sequence[Finding], topic: Topic, names: Names) -> list[str]:
    """What happened to the topic itself, where the rows tell that, and otherwise the findings' own sentence."""
    finding = group[0]
    terms = {topic.property, topic.of_class and topic.of_class.iri, *topic.subject}
    rows = finding.affected
    if len(group) > 1 or not rows or any(terms.isdisjoint((row.subject, *row.successors)) for row in rows):
        return [group_sentence(group) + _named_subjects(finding, names) + share_of_class(finding, topic.of_class)]
    wording = ChangeWording(rows, names, group)
    whole = [row for row in rows if row.old is None and row.new is None]
    done = _DONE.get(finding.kind, "")
    sentences = []
    for row in whole:
        clauses = " and ".join(filter(None, ("" if row.subject not in terms else done, wording.fate(row))))
        sentences.append(f"{wording.subject(row)} {clauses}." if clauses else finding.sentence)
    lead = _OF_LINKS.get(finding.kind) or finding.kind.replace("_", " ").capitalize()
    return sentences or [f"{lead}: {wording.sentence(row, LONGEST_VALUE)}" for row in rows]


def _named_subjects(finding: Finding, names: Names) -> str:
    """Which subjects a finding is on, if they are few, or if its sentence names nothing else to look for."""
    is_told = finding.old is not None or (finding.subjects > EXAMPLES and "{property}" in finding.wording)
    rows = [row for row in sample_rows(finding, EXAMPLES)[:EXAMPLES] if row.subject != NO_OWNER]
    if is_told or not rows or finding.kind == Kind.HEADER_EDITED.label:
        return ""
    wording = ChangeWording(rows, names, [finding])
    is_of_successors = all(row.successors for row in rows)
    listed = ", ".join(wording.line(row) if is_of_successors else wording.name(row.subject) for row in rows)
    others = finding.subjects - len(rows)
    return f" [{listed}{f', and {others:,} more' if others > 0 else ''}]"


def _print(out: GraphPrinter, text: str, lead: str = "", style: str | None = None) -> None:
    for line in wrapped(text, out.terminal.width, lead):
        out.terminal.line(line, style)


def _fields(release: Release, limit: int | None) -> dict[str, object]:
    """A finding has its first rows, or all with a `limit` of 0."""
    names = ("old", "new", "date", "verdict", "bump", "unusual", "not_checked", "stayed", "moved", "created", "deleted")
    rows = None if limit == 0 else DEFAULT_ROWS
    findings = [replace(each, affected=each.affected[:rows]).to_dict() for each in release.findings[: limit or None]]
    totals = {"findings": findings, "all_findings": len(release.findings)}
    return {name: getattr(release, name) for name in names} | totals
