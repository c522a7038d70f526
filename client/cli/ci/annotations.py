"""Findings as the workflow commands that GitHub shows beside the lines of a pull request."""

import glob
from collections.abc import Iterator, Sequence
from itertools import chain, islice, zip_longest
from pathlib import Path

from ....base.findings import BREAKING, WARNING, Affected, Finding
from ....base.wording.printable import printable
from ....base.wording.short_names import Names
from ...results.change_wording import ChangeWording
from ..show.changes.findings import LONGEST_VALUE, sample_rows
from .subject_lines import subject_lines

_LEVELS = {BREAKING: "error", WARNING: "warning"}
_OF_A_LEVEL = 10  # GitHub shows no more for one step


def annotations(findings: Sequence[Finding], path: str, names: Names) -> Iterator[str]:
    """One for each of the first subjects of the grave findings. Every finding gets one before any gets a second."""
    for severity, level in _LEVELS.items():
        grave = [finding for finding in findings if finding.severity == severity]
        in_turns = zip_longest(*([(each, row) for row in _rows_of(each)] for each in grave))
        chosen = list(islice(filter(None, chain.from_iterable(in_turns)), _OF_A_LEVEL))
        rows = [row for _, row in chosen if row is not None]
        lines = subject_lines(_files_of(path) if rows else [], {iri for row in rows for iri in _iris_of(row)})
        wording = ChangeWording(rows, names, grave)
        for finding, row in chosen:
            place = {"file": path} if Path(path).is_file() else {}
            if found := [lines[iri] for iri in _iris_of(row) if iri in lines]:
                file, line = found[0]
                place = {"file": file.as_posix(), "line": str(line)}
            message = finding.sentence + (f"\n{wording.line(row, LONGEST_VALUE)}" if row else "")
            yield command(level, message, title=f"kglattice: {finding.kind}", **place)


def _rows_of(finding: Finding) -> Sequence[Affected | None]:
    return sample_rows(finding, _OF_A_LEVEL) or [None]


def _iris_of(row: Affected | None) -> tuple[str, ...]:
    """A subject that is gone has no line, but its successor may."""
    return () if row is None else (row.subject, *row.successors)


def _files_of(path: str) -> list[Path]:
    matching = [Path(path)] if Path(path).exists() else map(Path, glob.glob(path, recursive=True))  # noqa: PTH207
    return sorted(file for each in matching for file in (each, *each.rglob("*")) if file.is_file())


def command(name: str, message: str, **properties: str) -> str:
    """A workflow command, in which no text can start another."""
    listed = ",".join(
        f"{key}={_escaped(value).replace(':', '%3A').replace(',', '%2C')}" for key, value in properties.items()
    )
    return f"::{name} {listed}::{_escaped(message)}"


def _escaped(text: str) -> str:
    return "%0A".join(printable(line).replace("%", "%25") for line in text.splitlines())
