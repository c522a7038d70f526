"""Lays a diff out for a terminal: the verdict, as many findings as fit, and the totals."""

from typing import NamedTuple

from .....base.findings import INFO, Finding, verdict_of
from .....base.wording.numbers import counted
from .....base.wording.short_names import Names
from .....review.changes import Changes
from .....review.gate.judging import Judgement
from .....review.kinds import RENAMES, Kind
from .....review.verdict import (
    HEADINGS,
    alike,
    group_sentence,
    headline,
    left_out,
    settings_note,
    tally,
    version_advice,
)
from ....results.change_wording import ChangeWording
from ....results.named_class import NamedClass
from .findings import LONGEST_VALUE, STYLES, example_line, sample_rows, scope_of_findings, totals, wrapped

SCREEN_LINES = 45
HARMLESS_ON_A_SCREEN = 5
_LINES_FOR_THE_CUT = 3
# The rows under a grave finding and under a harmless one. The first of these that lets all grave findings fit is taken.
_DETAILS = ((3, 1), (2, 1), (1, 1), (1, 0))


class Line(NamedTuple):
    """A line, with one of rich's styles."""

    text: str = ""
    style: str | None = None


class Screen:
    """The lines on one diff. `of_class` is the class that it was narrowed to, if any."""

    def __init__(
        self, diff: Changes, of_class: NamedClass | None, judgement: Judgement, names: Names | None, width: int
    ) -> None:
        self._diff = diff
        self._of_class = of_class
        self._judgement = judgement
        self._width = width
        self._numbers = {id(finding): number for number, finding in enumerate(diff.findings, 1)}
        rows = (row for finding in diff.findings for row in sample_rows(finding, _DETAILS[0][0]))
        self._wording = None if names is None else ChangeWording(rows, names, diff.findings)

    def head(self) -> list[Line]:
        """The verdict, and what qualifies it."""
        diff = self._diff
        findings, accepted, violations, _ = self._judgement
        verdict = f"{headline(findings, diff.not_checked)}: {diff.old} to {diff.new} has {tally(findings)}"
        beside = f", beside {len(accepted):,} accepted" if accepted else ""
        lines = self._paragraph(f"{verdict}{beside}.", STYLES[verdict_of(findings)])
        for violation in violations:
            lines += self._paragraph(f"Over the limit: {violation}", "bold red")
        for sentence in diff.not_checked:
            lines += self._paragraph(sentence, "yellow")
        for sentence in diff.unusual:
            lines += self._paragraph(f"Unusual: {sentence}", "magenta")
        for sentence in (version_advice(diff), settings_note(diff)):
            lines += self._paragraph(sentence) if sentence else []
        if self._of_class is not None:
            lines += self._paragraph(scope_of_findings(self._of_class.readable))
        return lines

    def lines(self, limit: int | None, *, with_moves: bool) -> list[Line]:
        """All of it. `limit` is the option as it was given: 0 for all findings, and None for a screenful."""
        head = self.head()
        foot = self._foot(with_moves)
        findings = self._judgement.findings
        shown = alike(findings[: limit or None])
        detail = _DETAILS[0]
        if limit is None:
            room = SCREEN_LINES - len(head) - len(foot) - _LINES_FOR_THE_CUT
            grave = sum(group[0].severity != INFO for group in shown)
            shown = shown[: min(grave + HARMLESS_ON_A_SCREEN, SCREEN_LINES)]
            detail = next((each for each in _DETAILS if len(self._body(shown, each)) <= room), _DETAILS[-1])
            while len(shown) > 1 and len(self._body(shown, detail)) > room:
                shown.pop()
        body = self._body(shown, detail)
        cut = left_out(findings, shown)
        if cut:
            body += [Line(), *self._paragraph(f"Not shown: {tally(cut)}. --limit 0 shows all.", "dim")]
        return head + body + foot

    def _foot(self, with_moves: bool) -> list[Line]:
        diff = self._diff
        lines = [Line(), *self._paragraph(totals(diff))]
        if self._of_class is not None:
            lines += self._paragraph(self._of_class.scope_of_diff())
        hints = []
        if any(finding.affected for finding in diff.findings):
            hints.append("--finding N lists all of a finding, and --statements every change.")
        if diff.pairs and not with_moves:
            hints.append(f"--moves shows the properties' counts and the {counted(diff.pairs, 'move')}.")
        return lines + self._paragraph(" ".join(hints), "dim") if hints else lines

    def _body(self, groups: list[list[Finding]], detail: tuple[int, int]) -> list[Line]:
        """The groups of findings under a heading for each severity."""
        lines = []
        severity = None
        for group in groups:
            if group[0].severity != severity:
                severity = group[0].severity
                lines += [Line(), Line(HEADINGS[severity], STYLES[severity])]
            bullet = f"{self._numbers[id(group[0])]:>3}. " if group[0].affected else "  - "
            lines += map(Line, wrapped(self._sentence(group), self._width, bullet))
            examples = self._examples(group[0], detail[severity == INFO], " " * len(bullet))
            lines += [Line(line, "dim") for line in examples]
        return lines

    def _sentence(self, group: list[Finding]) -> str:
        others = [str(self._numbers[id(finding)]) for finding in group[1:] if finding.affected]
        return group_sentence(group) + (f" (Also {', '.join(others)}.)" if others else "")

    def _examples(self, finding: Finding, count: int, indent: str) -> list[str]:
        if self._wording is None or not finding.affected:
            return [] if finding.severity == INFO else example_line(finding, self._width, indent)
        rows = sample_rows(finding, count)
        texts = [self._wording.line(row, LONGEST_VALUE) for row in rows]
        if rows and (
            finding.kind in RENAMES or not any(map(self._wording.sentence, rows))
        ):  # names, which share a line
            texts = ["e.g. " + ", ".join(self._wording.subject(row) for row in sample_rows(finding, _DETAILS[0][0]))]
        elif finding.kind == Kind.SUBJECTS_RENAMED.label and finding.old:
            texts = []  # the sentence says it
        return [line for text in texts for line in _hanging(text, self._width, indent)]

    def _paragraph(self, text: str, style: str | None = None) -> list[Line]:
        return [Line(line, style) for line in wrapped(text, self._width)]


def _hanging(text: str, width: int, indent: str) -> list[str]:
    """The lines of a text, of which all but the first are indented further."""
    first, *others = wrapped(text, width, indent + "  ")
    return [first.removeprefix("  "), *others]
