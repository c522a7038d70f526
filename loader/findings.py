"""What a scan learns besides the runs themselves."""

import json
from dataclasses import asdict, dataclass, field, fields
from typing import NamedTuple

from ..algebra.base.errors import InputError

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
