"""Decides whether a release passes: by its findings, less those that are accepted, and by thresholds on its counts."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from ...algebra import UsageError
from ...base.findings import BREAKING, SEVERITIES, WARNING, Finding
from ...base.progress import Progress
from ...base.wording.numbers import counted
from ...base.wording.short_names import Names
from ...loader.sources.paths import abridged
from ..changes import Changes
from .accepting import acceptances, draft, read_entries
from .limits import Limits


class Judgement(NamedTuple):
    """What a `Gate` makes of some changes."""

    findings: list[Finding]  # those that are not accepted
    accepted: list[Finding]
    violations: list[str]  # a sentence for each threshold that was passed
    failed: bool


class Gate:
    """The options of `diff` that judge a release. They are checked at once, before anything is read."""

    def __init__(
        self,
        *,
        fail_on: str | None,
        fail_on_unchecked: bool = False,
        accept: Path | None = None,
        write_accept: Path | None = None,
        max_lost: str | None = None,
        max_deleted: str | None = None,
    ) -> None:
        if fail_on not in (None, BREAKING, WARNING):
            raise UsageError(f"--fail-on {fail_on} is no severity to fail on. Choose breaking or warning.")
        self._failing = SEVERITIES[: SEVERITIES.index(fail_on) + 1] if fail_on else ()
        self.fails_unchecked = fail_on_unchecked
        self._accept = accept
        self._entries = read_entries(accept) if accept else []
        self._write_accept = write_accept
        self._limits = Limits(max_lost, max_deleted)

    @property
    def is_set(self) -> bool:
        """Whether any of its options was given."""
        return any((self._failing, self.fails_unchecked, self._accept, self._write_accept, self._limits.are_set))

    def judge(self, changes: Changes, get_names: Callable[[], Names], progress: Progress) -> Judgement:
        """Judge changes that list every property, and draft the file of accepted changes if that was asked for."""
        if not self.is_set:
            return Judgement(changes.findings, [], [], failed=False)
        names = get_names()
        judgement = Judgement([], [], [], failed=False)
        unused = {entry.number for entry in self._entries}
        accepting = acceptances(self._entries, changes.findings, names)
        for finding, (entries, in_part, others) in zip(changes.findings, accepting, strict=True):
            unused -= entries | in_part
            (judgement.accepted if entries else judgement.findings).append(finding)
            if in_part and not entries:
                listed = abridged(sorted(map(names.including(others).short, others)))
                progress.warn(f"{self._accept} accepts {finding.kind} for some subjects, and not for {listed}.")
        if unused:
            numbers = ", ".join(map(str, sorted(unused)))
            progress.warn(f"These entries of {self._accept} match no finding, and may be out of date: {numbers}.")
        over = self._limits.violations(changes, names)
        if self.fails_unchecked and changes.not_checked:
            over.append("Not everything was checked, and --fail-on-unchecked is given.")
        if self._write_accept is not None:
            added = draft(self._write_accept, judgement.findings, names)
            progress.note(
                f"Added {counted(added, 'entry', 'entries')} to {self._write_accept}. Keep the intended ones."
            )
        is_too_grave = any(finding.severity in self._failing for finding in judgement.findings)
        return judgement._replace(violations=over, failed=is_too_grave or bool(over))
