"""The scanning tasks that both engines run: a range of a plain file's bytes, or a whole file of any other kind."""

import io
from bisect import bisect_left
from codecs import BOM_UTF8
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from queue import Empty, SimpleQueue
from typing import TYPE_CHECKING, NamedTuple

import pyarrow as pa

from ...algebra.base.threads import in_order
from ..findings import BAD_LINES_LISTED, BadLine, BadLineError, TaskFindings
from ..options import MAX_LINE_BYTES, ReadOptions
from ..rdf.parsers import statements
from ..rdf.readers.parsing import Document
from ..sources.blocks import LINE_BREAK, Block, LineTooLong, blocks
from ..sources.paths import File
from ..sources.streams import limited
from ..syntaxes import LINES, Syntax, extension
from .documents import Opener
from .predicate_scanner import Origin, Scanned, Scanner
from .value_scanner import ValueScanner

if TYPE_CHECKING:
    from .group_keys import GroupKeys


class Task(NamedTuple):
    number: int  # of the file within its version
    file: File
    start: int = 0
    end: int | None = None  # None for the whole file. A range has the lines that start in it.


@dataclass(frozen=True)
class Job:
    """What every task of one extraction needs. It is sent to Spark's workers."""

    options: ReadOptions
    salt: bytes
    block_bytes: int
    memory: int
    syntaxes: Mapping[str, Syntax] = field(default_factory=dict)  # for documents that proved other than they looked
    things: "GroupKeys | None" = None  # what is grouped by its sources, in place of subjects by their properties
    sources: Sequence[int] = ()  # with things, the source of each file, in ascending order

    @property
    def counted(self) -> bool:
        return self.options.kind.multiplicity

    def origin(self, name: str, file: int, member: int = 0, *, canonical: bool = False) -> Origin:
        source = self.sources[file] if self.sources else 0
        scope = "_:" if self.options.shared_blank_nodes else f"_:{file - bisect_left(self.sources, source)}.{member}."
        quads = (self.options.format or extension(name)) not in ("nt", "ntriples")
        return Origin(name, scope.encode(), canonical, quads, source)

    def scanner(self) -> Scanner:
        if self.things is not None:
            from .statement_scanner import StatementScanner

            return StatementScanner(self.options, self.things)
        return (ValueScanner if self.options.kind.needs_objects else Scanner)(self.options, self.salt)


def plan(files: Iterable[tuple[int, File]], job: Job, range_bytes: int) -> list[Task]:
    tasks = []
    for number, file in files:
        if file.size > range_bytes and _can_split(file, job):
            starts = range(0, file.size, range_bytes)
            tasks += [Task(number, file, start, min(start + range_bytes, file.size)) for start in starts]
        else:
            tasks.append(Task(number, file))
    return tasks


def _can_split(file: File, job: Job) -> bool:
    with Opener(job.options).open(file) as documents:
        first = next(documents, None)
        return first is not None and first.plain and job.syntaxes.get(first.name, first.syntax) == LINES


class Scan:
    """One run of one task. `runs` gives its output, after which `findings` is whole.

    Tasks may share their `idle` scanners only if they succeed or fail together, as a scanner reports a property once.
    """

    def __init__(
        self,
        job: Job,
        task: Task,
        idle: SimpleQueue[Scanner],
        threads: int = 1,
        advance: Callable[[int], None] = lambda _: None,
    ) -> None:
        self.findings = TaskFindings((task.number, task.start))
        self._job, self._task, self._threads, self._advance = job, task, threads, advance
        self._idle, self._reported = idle, 0

    def runs(self) -> Iterator[pa.RecordBatch]:
        task = self._task
        yield from self._whole_file() if task.end is None else self._range(task.end)
        self._read_to((task.end or task.file.size) - task.start)

    def _read_to(self, position: int) -> None:
        self._advance(max(position - self._reported, 0))
        self._reported = max(position, self._reported)

    def _whole_file(self) -> Iterator[pa.RecordBatch]:
        opener = Opener(self._job.options, self._threads, self._read_to)
        with opener.open(self._task.file) as documents:
            for member, document in enumerate(documents):
                self.findings.lines = 0
                self.findings.documents += 1
                yield from self._document(document, member)
        self.findings.passed_over = opener.passed_over

    def _document(self, document: Document, member: int) -> Iterator[pa.RecordBatch]:
        self.findings.prefixes.update(document.prefixes)
        document = document._replace(syntax=self._job.syntaxes.get(document.name, document.syntax))
        origin = self._job.origin(document.name, self._task.number, member, canonical=document.syntax != LINES)
        if document.syntax == LINES:
            return self.scan(blocks(document.stream, self._job.block_bytes), origin)
        lines = statements(document, self._job.options, self.findings, whole=self._job.things is not None)
        return self.scan(map(Block.of, lines), origin)

    def _range(self, end: int) -> Iterator[pa.RecordBatch]:
        task = self._task
        self.findings.documents = int(task.start == 0)
        with task.file.open() as file:
            first, last = _line_start(file, task.start, end), _line_start(file, end, end + MAX_LINE_BYTES + 2)
            last = last if first < end else first
            file.seek(first)
            if first > 0 or file.read(len(BOM_UTF8)) != BOM_UTF8:
                file.seek(first)
            lines = blocks(limited(file, last - file.tell()), self._job.block_bytes)
            yield from self.scan(lines, self._job.origin(task.file.name, task.number))

    def scan(self, lines: Iterable[Block], origin: Origin) -> Iterator[pa.RecordBatch]:
        findings, task = self.findings, self._task
        try:
            for scanned in in_order(lambda block: self._scan_block(block, origin), lines, self._threads):
                bad_lines = [bad._replace(line=findings.lines + bad.line) for bad in scanned.bad_lines]
                if bad_lines and not self._job.options.skip_bad_lines:
                    raise BadLineError(bad_lines[0], task.start, task.number)
                listed = sum(bad.document == origin.document for bad in findings.bad_lines[-BAD_LINES_LISTED:])
                findings.bad_lines += bad_lines[: BAD_LINES_LISTED - listed]
                findings.properties.update(scanned.new_properties)
                findings.add(scanned)
                findings.runs += sum(map(len, scanned.runs))
                yield from scanned.runs
        except LineTooLong:
            cause = f"it is longer than the limit of {MAX_LINE_BYTES >> 20} MiB"
            raise BadLineError(
                BadLine(origin.document, findings.lines + 1, cause, ""), task.start, task.number
            ) from None

    def _scan_block(self, block: Block, origin: Origin) -> Scanned:
        try:
            scanner = self._idle.get_nowait()
        except Empty:
            scanner = self._job.scanner()
        scanned = scanner.scan(block, origin)
        self._idle.put(scanner)
        return scanned


def _line_start(file: io.FileIO, position: int, limit: int) -> int:
    """The first start of a line at or after `position`, or `limit` if there is none before it."""
    if position == 0:
        return 0
    for at in range(position - 1, limit, 4096):
        file.seek(at)
        piece = file.read(4097)  # one more, to see the LF after a CR
        if (match := LINE_BREAK.search(piece)) and match.start() < 4096:
            return at + match.end()
        if len(piece) <= 4096:
            return at + len(piece)
    return limit
