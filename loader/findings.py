"""What a scan learns besides the runs themselves, such as bad lines, and the warnings that tell the user of it."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, field, fields
from typing import NamedTuple

from ..algebra.base.errors import InputError
from ..algebra.base.progress import Progress

BAD_LINES_LISTED = 10
WINDOW_BYTES = 16_384


class BadLine(NamedTuple):
    document: str
    line: int  # from 1, within what was scanned
    cause: str
    window: str  # the text from this line on, to judge whether it is Turtle

    def describe(self, where: str | None = None) -> str:
        text = self.window.splitlines()[0] if self.window else ""
        excerpt = f": {text[:120]!r}{'...' if len(text) > 120 else ''}" if text else ""
        return f"{self.document}, {where or f'line {self.line}'}: {self.cause}{excerpt}"


class ParseError(InputError):
    """The document is not in the syntax that it was read as."""


class BadLineError(InputError):
    def __init__(self, bad: BadLine, start: int = 0, task: int = 0) -> None:
        """`start` is the byte at which the scan began, and from which `bad.line` counts."""
        self.bad, self.start, self.task = bad, start, task
        where = f"line {bad.line} after byte {start}" if start else None
        remedy = "Mend the line, fetch the file again if it is cut short, or pass --skip-bad-lines."
        super().__init__(f"{bad.describe(where)}. {remedy if bad.window else 'Split or remove that line.'}")

    def __reduce__(self) -> tuple[type, tuple[BadLine, int, int]]:
        return type(self), (self.bad, self.start, self.task)


@dataclass(kw_only=True)
class Counters:
    """Of a block, or of a task."""

    lines: int = 0
    statements: int = 0
    skipped: int = 0
    not_utf8: int = 0

    def add(self, other: "Counters") -> None:
        for one in fields(Counters):
            setattr(self, one.name, getattr(self, one.name) + getattr(other, one.name))


@dataclass
class TaskFindings(Counters):
    """Of one task. `position` orders tasks as the input is ordered: the file's number, then the first byte."""

    position: tuple[int, int] = (0, 0)
    documents: int = 0
    runs: int = 0
    bad_lines: list[BadLine] = field(default_factory=list)
    properties: set[str] = field(default_factory=set)
    passed_over: list[str] = field(default_factory=list)
    prefixes: dict[str, str] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)

    def to_json(self) -> bytes:
        return json.dumps(asdict(self) | {"properties": sorted(self.properties)}).encode()

    @classmethod
    def from_json(cls, text: bytes) -> "TaskFindings":
        found = cls(**json.loads(text))
        found.position, found.properties = (found.position[0], found.position[1]), set(found.properties)
        found.bad_lines = [BadLine(*bad) for bad in found.bad_lines]
        return found


def report(findings: Sequence[TaskFindings], file_names: Sequence[str], progress: Progress) -> None:
    name_passed_over([name for found in findings for name in found.passed_over], progress)
    for warning in (warning for found in findings for warning in found.warnings):
        progress.warn(warning)
    for number in sorted({found.position[0] for found in findings if found.not_utf8}):
        progress.warn(
            f"{file_names[number]} has IRIs that are not UTF-8, and these match no other spelling. "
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


def declared_prefixes(findings: Sequence[TaskFindings]) -> list[tuple[str, str]]:
    """Each named prefix that a document declares, with its IRI, in the input's order."""
    return [(prefix, iri) for task in findings for prefix, iri in task.prefixes.items() if prefix]
