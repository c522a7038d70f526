"""Tells the user what a reading passed over, or could not be sure of."""

from collections.abc import Iterator, Sequence

from ..algebra.base.progress import Progress
from .findings import BAD_LINES_LISTED, BadLine, TaskFindings
from .sources.paths import File


def report(findings: Sequence[TaskFindings], files: Sequence[File], progress: Progress) -> None:
    name_passed_over([name for found in findings for name in found.passed_over], progress)
    for warning in (warning for found in findings for warning in found.warnings):
        progress.warn(warning)
    for number in sorted({found.position[0] for found in findings if found.not_utf8}):
        progress.warn(
            f"{files[number].name} has IRIs that are not UTF-8, and these match no other spelling. "
            "Pass --encoding, such as latin-1 or cp1252."
        )
    if skipped := sum(found.skipped for found in findings):
        listed = [bad.describe() for bad, _ in zip(numbered(findings), range(BAD_LINES_LISTED), strict=False)]
        more = [f"and {skipped - len(listed):,} more"] if skipped > len(listed) else []
        progress.warn("\n  ".join([f"Skipped {skipped:,} bad line{'s' * (skipped > 1)}:", *listed, *more]))


def name_passed_over(names: Sequence[str], progress: Progress) -> None:
    if names:
        more = f", and {len(names) - 20:,} more" if len(names) > 20 else ""
        progress.warn(f"Skipped as hidden or not RDF: {', '.join(names[:20])}{more}.")


def numbered(findings: Sequence[TaskFindings]) -> Iterator[BadLine]:
    """The bad lines of tasks that are in the input's order, numbered from the start of their files."""
    before = 0
    for found in findings:
        before = before if found.position[1] else 0
        yield from (bad._replace(line=before + bad.line) for bad in found.bad_lines)
        before += found.lines
