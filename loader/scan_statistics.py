"""What a scan learns besides the records themselves, such as bad lines, and the warnings that tell the user of it."""

import json
import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, fields
from itertools import islice
from typing import NamedTuple

from ..base.errors import InputError
from ..base.progress import Progress

BAD_LINES_LISTED = 10
WINDOW_BYTES = 16_384  # the most that `BadLine.window` holds
_EXCERPT_CHARACTERS = 120
_PASSED_OVER_LISTED = 20
_WARNINGS_LISTED = 20


class BadLine(NamedTuple):
    """A line of N-Triples or N-Quads that could not be read."""

    document: str
    line: int  # from 1, within what was scanned
    cause: str
    window: str  # the text from this line on, to judge whether it is Turtle; empty if the line is too long

    def describe(self, where: str | None = None) -> str:
        """The document, the line's number (or `where` in its place), the cause and the line's start, for a message."""
        where = where or f"line {self.line}"
        description = f"{self.document}, {where}: {self.cause}"
        text = self.window.splitlines()[0] if self.window else ""
        if text:
            description += f": {text[:_EXCERPT_CHARACTERS]!r}"
        if len(text) > _EXCERPT_CHARACTERS:
            description += "..."
        return description


class ParseError(InputError):
    """The document is not in the syntax that it was read as."""


class BadLineError(InputError):
    """A bad line stopped the scan.

    `start` is the byte at which the scan began, and from which `bad.line` counts. `task` is the number of the file.
    """

    def __init__(self, bad: BadLine, start: int = 0, task: int = 0) -> None:
        self.bad = bad
        self.start = start
        self.task = task
        where = f"line {bad.line} after byte {start}" if start else None
        if bad.window:
            remedy = "Mend the line, fetch the file again if it is cut short, or pass --skip-bad-lines."
        else:
            remedy = "Split or remove that line."
        super().__init__(f"{bad.describe(where)}. {remedy}")

    def __reduce__(self) -> tuple[type, tuple[BadLine, int, int]]:
        return type(self), (self.bad, self.start, self.task)


@dataclass(kw_only=True)
class Counters:
    """What was counted in scanning a block, or all the blocks of a task."""

    lines: int = 0
    statements: int = 0
    skipped: int = 0  # bad lines
    not_utf8: int = 0  # above 0 if an IRI had bytes that are not UTF-8

    def add(self, other: "Counters") -> None:
        """Add the other's counts to these."""
        for counter in fields(Counters):
            total = getattr(self, counter.name) + getattr(other, counter.name)
            setattr(self, counter.name, total)


@dataclass
class TaskStatistics(Counters):
    """What one scanning task learned.

    `position` orders tasks as the input is ordered: the file's number, then the first byte, or minus the number
    of a shard of its members.
    """

    position: tuple[int, int] = (0, 0)
    documents: int = 0
    records: int = 0  # that it sent into Spark's shuffle
    bad_lines: list[BadLine] = field(default_factory=list)
    properties: set[str] = field(default_factory=set)
    features: set[str] = field(default_factory=set)  # the names of the profile's classes, datatypes and languages
    passed_over: list[str] = field(default_factory=list)
    prefixes: dict[str, str] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def add_parsed(self, parsed: "TaskStatistics") -> None:
        """Add what a reader found in some of the task's documents."""
        self.skipped += parsed.skipped
        self.bad_lines += parsed.bad_lines[: max(BAD_LINES_LISTED - len(self.bad_lines), 0)]
        self.prefixes |= parsed.prefixes
        self.warnings += parsed.warnings
        self.notes = list(dict.fromkeys([*self.notes, *parsed.notes]))

    def to_json(self) -> bytes:
        """The statistics as JSON, in which form Spark's workers send them back."""
        return json.dumps(vars(self), default=sorted).encode()  # sets become lists

    @classmethod
    def from_json(cls, text: bytes) -> "TaskStatistics":
        """The statistics that `to_json` wrote."""
        values = json.loads(text)
        values["position"] = tuple(values["position"])
        # Thousands of tasks may report the same names, of which one copy is enough.
        values["properties"] = set(map(sys.intern, values["properties"]))
        values["features"] = set(map(sys.intern, values["features"]))
        values["bad_lines"] = [BadLine._make(bad) for bad in values["bad_lines"]]
        return cls(**values)


def warn_of_statistics(statistics: Sequence[TaskStatistics], file_names: Sequence[str], progress: Progress) -> None:
    """Warn of all that the tasks passed over, doubted or skipped. `statistics` are in the input's order."""
    warn_of_passed_over([name for task in statistics for name in task.passed_over], progress)
    for note in dict.fromkeys(note for task in statistics for note in task.notes):
        progress.note(note)
    warnings = list(dict.fromkeys(warning for task in statistics for warning in task.warnings))
    for warning in warnings[:_WARNINGS_LISTED]:
        progress.warn(warning)
    if len(warnings) > _WARNINGS_LISTED:
        progress.warn(f"There are {len(warnings) - _WARNINGS_LISTED:,} more such warnings.")
    files_not_utf8 = {task.position[0] for task in statistics if task.not_utf8}
    for file_number in sorted(files_not_utf8):
        progress.warn(
            f"{file_names[file_number]} has IRIs that are not UTF-8, and these match no other spelling. "
            "Pass --encoding, such as latin-1 or cp1252."
        )
    _warn_of_skipped_lines(statistics, progress)


def _warn_of_skipped_lines(statistics: Sequence[TaskStatistics], progress: Progress) -> None:
    skipped = sum(task.skipped for task in statistics)
    if not skipped:
        return
    noun = "line" if skipped == 1 else "lines"
    listed = [bad.describe() for bad in islice(numbered_bad_lines(statistics), BAD_LINES_LISTED)]
    message_lines = [f"Skipped {skipped:,} bad {noun}:", *listed]
    if skipped > len(listed):
        message_lines.append(f"and {skipped - len(listed):,} more")
    progress.warn("\n  ".join(message_lines))


def warn_of_passed_over(names: Sequence[str], progress: Progress) -> None:
    """Warn that these files were not read, if there are any."""
    if not names:
        return
    listed = ", ".join(names[:_PASSED_OVER_LISTED])
    if len(names) > _PASSED_OVER_LISTED:
        listed += f", and {len(names) - _PASSED_OVER_LISTED:,} more"
    progress.warn(f"Skipped as hidden or not RDF: {listed}.")


def numbered_bad_lines(statistics: Sequence[TaskStatistics]) -> Iterator[BadLine]:
    """The bad lines of tasks that are in the input's order, numbered from the start of their files."""
    lines_before = 0
    for task in statistics:
        _file_number, first_byte = task.position
        if first_byte <= 0:
            lines_before = 0
        for bad in task.bad_lines:
            yield bad._replace(line=lines_before + bad.line)
        lines_before += task.lines


def declared_prefixes(statistics: Sequence[TaskStatistics]) -> list[tuple[str, str]]:
    """Each named prefix that a document declares, with its IRI, in the input's order."""
    return [(prefix, iri) for task in statistics for prefix, iri in task.prefixes.items() if prefix]
