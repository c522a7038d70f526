"""Prints a changelog: each release with its verdict and its findings, newest first."""

from collections.abc import Sequence

from .....base.findings import INFO, Finding
from .....base.wording.numbers import counted
from .....review.changes import VALUES_NOT_STORED, Release
from .....review.verdict import alike, group_sentence, left_out, tally, verdict_in_words
from ....versions.changelog import Topic
from ..printer import GraphPrinter
from . import markdown
from .findings import STYLES, share_of_class, wrapped

FINDINGS_OF_A_RELEASE = 5


def releases(
    out: GraphPrinter,
    steps: Sequence[Release],
    topic: Topic,
    lead: Sequence[str],
    limit: int | None,
    *,
    as_markdown: bool,
) -> None:
    """Print the sentences of `lead`, and the releases. A narrowed changelog leaves out those with nothing on its topic.

    `limit` is the option as it was given: the most findings of each release, 0 for all, and None for the default.
    """
    if out.as_json:
        out.json([_fields(release, limit or None) for release in steps])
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
        print(markdown.changelog(lead, shown, limit or None))
        return
    if lead:
        _print(out, " ".join(lead))
    is_cut = False
    for place, release in enumerate(shown):
        if place or lead:
            out.terminal.line()
        groups = _listed(release.findings, limit, with_harmless=is_narrowed)
        _print_release(out, release, groups, topic)
        is_cut |= sum(map(len, groups)) < len(release.findings)
    if is_cut:
        out.terminal.line()
        _print(
            out,
            "--limit 0 shows every finding, the harmless ones too, and `kglattice diff OLD NEW` has examples.",
            style="dim",
        )


def _own_omissions(release: Release) -> list[str]:
    """What was not checked in this release, beyond the values, which go unchecked in all."""
    return [sentence for sentence in release.not_checked if sentence != VALUES_NOT_STORED]


def _listed(findings: Sequence[Finding], limit: int | None, *, with_harmless: bool) -> list[list[Finding]]:
    if limit is not None:
        return alike(findings[: limit or None])
    return alike(finding for finding in findings if with_harmless or finding.severity != INFO)[:FINDINGS_OF_A_RELEASE]


def _print_release(out: GraphPrinter, release: Release, groups: list[list[Finding]], topic: Topic) -> None:
    is_narrowed = topic != Topic()
    verdict = verdict_in_words(release.findings, release.not_checked)
    date = f" ({release.date})" if release.date and release.date not in release.new else ""
    _print(out, f"{release.new}{date}  {verdict}: {tally(release.findings)}", style=STYLES[release.verdict])
    for sentence in () if is_narrowed else release.unusual:
        _print(out, sentence, "  unusual   ", "magenta")
    for sentence in _own_omissions(release):
        _print(out, sentence, "  note      ", "yellow")
    for group in groups:
        _print(out, group_sentence(group) + share_of_class(group[0], topic.of_class), f"  {group[0].severity:<10}")
    cut = left_out(release.findings, groups)
    if any(is_narrowed or finding.severity != INFO for finding in cut):
        _print(out, f"Not shown: {tally(cut)}.", " " * 12, "dim")


def _print(out: GraphPrinter, text: str, lead: str = "", style: str | None = None) -> None:
    for line in wrapped(text, out.terminal.width, lead):
        out.terminal.line(line, style)


def _fields(release: Release, limit: int | None) -> dict[str, object]:
    names = ("old", "new", "date", "verdict", "unusual", "not_checked", "stayed", "moved", "created", "deleted")
    findings = [finding.to_dict() for finding in release.findings[:limit]]
    totals = {"findings": findings, "all_findings": len(release.findings)}
    return {name: getattr(release, name) for name in names} | totals
