"""The scanning tasks that both engines run: a range of a file of lines, or a whole file of any other kind.

In: a `Job` and its files, which `plan` cuts into tasks. Out: from a `Scan` of each task, records and `TaskStatistics`.
"""

from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from itertools import count, groupby, pairwise
from queue import Empty, SimpleQueue
from typing import TYPE_CHECKING, NamedTuple

import pyarrow as pa

from ...base.threads import in_order
from ..kept.sample import Keeping
from ..options import MAX_LINE_BYTES, ReadOptions
from ..rdf.helpers import Helpers
from ..rdf.parsers import lines_of, texts_of
from ..rdf.readers.parsing import FRAGMENT_BYTES, Document, Fragment, Rest
from ..scan_statistics import BAD_LINES_LISTED, BadLine, BadLineError, TaskStatistics
from ..sources.blocks import Block, LineTooLong, blocks
from ..sources.paths import File
from ..sources.ranges import packed, plain
from ..syntaxes import LINES, Syntax, extension
from .documents import ALL_MEMBERS, Opener, Shard
from .predicates.scanner import PredicateScanner
from .scanner import ParseContext, Scanned, Scanner
from .values.scanner import ValueScanner

if TYPE_CHECKING:
    from .statements.group_keys import GroupKeys

_SHARD_BYTES = 4 << 20  # the least of a zip or tar that is worth a task of its own
_LEAST_PACKED_RANGE = 16  # beyond the file's own header
_PACKED_RANGE_DIVISOR = {"gzip": 4, "bzip2": 32}  # a packed byte is more work than a plain one


class Task(NamedTuple):
    """A file, or a range of its bytes, for one thread or one of Spark's tasks to scan."""

    file_number: int  # within the job's files
    file: File
    start: int = 0
    end: int | None = None  # None for the whole file
    shard: Shard = ALL_MEMBERS  # of a zip or tar file
    codec: str | None = None  # of a packed file that is read in ranges

    @property
    def position(self) -> tuple[int, int]:
        """What tells it from the job's other tasks. See `TaskStatistics`."""
        return self.file_number, self.start - self.shard.number


class ScannerKind(Enum):
    """Which scanner reads a job's lines, and so what its records hold."""

    PREDICATES = auto()  # a subject, and the codes of its properties
    VALUES = auto()  # a subject, and its features
    STATEMENTS = auto()  # one of the job's group keys, and the number of a source

    @classmethod
    def for_sets(cls, options: ReadOptions) -> "ScannerKind":
        """The quickest scanner that can find the sets, and any profile, that these options ask for."""
        return cls.VALUES if options.needs_objects else cls.PREDICATES


@dataclass(frozen=True)
class Job:
    """What every task of one extraction needs. It is sent to Spark's workers."""

    scanner_kind: ScannerKind
    options: ReadOptions
    block_bytes: int
    memory: int  # the bytes that one process may use for grouping
    salt: bytes = b""  # of the properties' codes
    syntaxes: Mapping[str, Syntax] = field(default_factory=dict)  # for documents that proved other than they looked
    group_keys: "GroupKeys | None" = None  # for STATEMENTS, what to group by its sources
    sources: Sequence[int] = ()  # for STATEMENTS, the source of each file, in ascending order
    keeping: Keeping | None = None  # for VALUES, the statements to keep beside the records

    @property
    def needs_exact_terms(self) -> bool:
        """Whether every term must be just as the document has it."""
        return self.scanner_kind is ScannerKind.STATEMENTS or self.keeping is not None

    def syntax_of(self, document: Document) -> Syntax:
        """The syntax to read a document in: the one that it looks like, unless an earlier attempt showed otherwise."""
        return self.syntaxes.get(document.name, document.syntax)

    def context(self, name: str, file_number: int, member: int = 0, *, parsed: bool = False) -> ParseContext:
        """The context of a document's blocks. `member` is the document's number within its file."""
        source = self.sources[file_number] if self.sources else 0
        number_in_source = file_number - bisect_left(self.sources, source)
        scope = "_:" if self.options.shared_blank_nodes else f"_:{number_in_source}.{member}."
        quads = (self.options.format or extension(name)) not in ("nt", "ntriples")
        return ParseContext(name, scope.encode(), parsed, quads, source)

    def scanner(self) -> Scanner:
        """A new scanner of this job's kind."""
        if self.scanner_kind is ScannerKind.STATEMENTS:
            # It and `group_keys` import pyarrow.compute, which is slow, and which the sets alone do not need.
            from .statements.scanner import StatementScanner

            assert self.group_keys is not None
            return StatementScanner(self.options, self.group_keys)
        if self.keeping is not None:
            from .statements.keeper import Keeper

            return ValueScanner(self.options, self.salt, Keeper(self.options, self.keeping))
        if self.scanner_kind is ScannerKind.VALUES:
            return ValueScanner(self.options, self.salt)
        return PredicateScanner(self.options, self.salt)


def plan(files: Iterable[tuple[int, File]], job: Job, range_bytes: int, machines: int = 1) -> list[Task]:
    """The tasks for these numbered files, in order: ranges of a large file of lines, and any other file whole.

    For several `machines`, the members of a large zip or tar are shared out. On one, `Helpers` spread them over cores.
    """
    tasks = []
    for number, file in files:
        shards = min(machines, file.size // _SHARD_BYTES)
        codec, starts = _ranges(file, job, range_bytes)
        if len(starts) > 1:
            tasks += [Task(number, file, start, end, codec=codec) for start, end in pairwise([*starts, file.size])]
        elif shards > 1 and _has_members(file, job):
            tasks += [Task(number, file, shard=Shard(shard, shards)) for shard in range(shards)]
        else:
            tasks.append(Task(number, file))
    return tasks


def _ranges(file: File, job: Job, range_bytes: int) -> tuple[str | None, Sequence[int]]:
    """A file's compression, if it has one, and where its ranges start. There are none if it must be read whole."""
    if file.size <= range_bytes // max(_PACKED_RANGE_DIVISOR.values()):
        return None, []
    with Opener(job.options).open(file) as documents:
        first = next(documents, None)
    if first is None or first.name != file.name or job.syntax_of(first) != LINES:
        return None, []
    if first.plain:
        return None, range(0, file.size, range_bytes)
    codec = None if job.options.encoding else packed.splittable_codec(file, first.stream.head)
    if codec is None:
        return None, []
    packed_bytes = max(range_bytes // _PACKED_RANGE_DIVISOR[codec], _LEAST_PACKED_RANGE)
    return codec, packed.range_starts(file, codec, packed_bytes)


def _has_members(file: File, job: Job) -> bool:
    with Opener(job.options).open(file) as documents:
        first = next(documents, None)
        return first is not None and first.name != file.name


class _Work(NamedTuple):
    """What a thread takes at a time from documents that need a parser: fragments to parse, or lines that are parsed."""

    context: ParseContext
    fragments: Sequence[Fragment] = ()
    lines: bytes = b""


class Scan:
    """One execution of one task. `records` gives its output, after which `statistics` is complete.

    `advance` is told how many more of the file's bytes have been read. Scanners are taken from `idle` and put back.
    Tasks may share that queue only if they succeed or fail together, as a scanner reports a property once.
    `keep` is given the statements that the job keeps.
    """

    def __init__(
        self,
        job: Job,
        task: Task,
        idle: SimpleQueue[Scanner],
        threads: int = 1,
        advance: Callable[[int], None] = lambda _: None,
        helpers: Helpers | None = None,
        keep: Callable[[pa.RecordBatch], None] = lambda _: None,
    ) -> None:
        self._keep = keep
        self.statistics = TaskStatistics(task.position)
        self._helpers = helpers or Helpers(may_start=False)
        self._job = job
        self._task = task
        self._idle = idle
        self._threads = threads
        self._advance = advance
        self._bytes_reported = 0

    def records(self) -> Iterator[pa.RecordBatch]:
        """Read the task's file or range, and yield its records."""
        task = self._task
        if task.end is None:
            yield from self._scan_file()
        else:
            yield from self._scan_range(task.end)
        self._read_to((task.end or task.file.size) - task.start)

    def scan_blocks(self, line_blocks: Iterable[Block], context: ParseContext) -> Iterator[pa.RecordBatch]:
        """Yield the records of one document's consecutive blocks. A bad line is skipped, or raises BadLineError."""
        try:
            for scanned in in_order(lambda block: self._scan_block(block, context), line_blocks, self._threads):
                yield from self._taken_in(scanned, context.document)
        except LineTooLong:
            cause = f"it is longer than the limit of {MAX_LINE_BYTES >> 20} MiB"
            too_long = BadLine(context.document, self.statistics.lines + 1, cause, window="")
            raise BadLineError(too_long, self._task.start, self._task.file_number) from None

    def _read_to(self, position: int) -> None:
        position = max(position, self._bytes_reported)  # progress never goes back, though reading may
        self._advance(position - self._bytes_reported)
        self._bytes_reported = position

    def _scan_file(self) -> Iterator[pa.RecordBatch]:
        opener = Opener(self._job.options, self._threads, self._read_to, self._task.shard)
        with opener.open(self._task.file) as documents:
            for are_lines, alike in groupby(self._with_contexts(documents), lambda pair: pair[0].syntax == LINES):
                if not are_lines:
                    yield from self._scan_parsed(alike)
                    continue
                for document, context in alike:
                    self.statistics.lines = 0  # bad lines are numbered within their document
                    yield from self.scan_blocks(blocks(document.stream, self._job.block_bytes), context)
        self.statistics.passed_over = opener.passed_over

    def _with_contexts(self, documents: Iterable[Document]) -> Iterator[tuple[Document, ParseContext]]:
        """Count the documents, and give each the syntax that the job reads it in."""
        task = self._task
        for member, document in zip(count(task.shard.number, task.shard.of), documents):
            self.statistics.documents += 1
            self.statistics.prefixes.update(document.prefixes)
            syntax = self._job.syntax_of(document)
            context = self._job.context(document.name, task.file_number, member, parsed=syntax != LINES)
            yield document._replace(syntax=syntax), context

    def _scan_parsed(self, documents: Iterable[tuple[Document, ParseContext]]) -> Iterator[pa.RecordBatch]:
        """Scan documents that a parser must first turn into lines."""

        def scan(work: _Work) -> tuple[Scanned, TaskStatistics, ParseContext]:
            lines = work.lines
            parsed = TaskStatistics()
            if work.fragments:
                lines, parsed = self._helpers.read(work.fragments, self._job.options, self._job.needs_exact_terms)
            return self._scan_block(Block.of(lines), work.context), parsed, work.context

        self._helpers.expect(self._task.file.size)
        for scanned, parsed, context in in_order(scan, self._work_of(documents), self._threads):
            self.statistics.add_parsed(parsed)
            yield from self._taken_in(scanned, context.document)

    def _work_of(self, documents: Iterable[tuple[Document, ParseContext]]) -> Iterator[_Work]:
        """Small documents go together, since their blank nodes get labels of their own. A `Rest` is parsed here."""
        options = self._job.options
        small: list[tuple[Fragment, ParseContext]] = []
        small_bytes = 0
        for document, context in documents:
            for text in texts_of(document, options, self.statistics):
                if isinstance(text, Rest):
                    for lines in lines_of(text, options, self.statistics, exact=self._job.needs_exact_terms):
                        yield _Work(context, lines=lines)
                elif text.fresh_labels:
                    small.append((text, context))
                    small_bytes += len(text.text)
                else:
                    yield _Work(context, [text])
            if small_bytes >= FRAGMENT_BYTES:
                yield _Work(small[0][1], [fragment for fragment, _ in small])
                small = []
                small_bytes = 0
        if small:
            yield _Work(small[0][1], [fragment for fragment, _ in small])

    def _scan_range(self, end: int) -> Iterator[pa.RecordBatch]:
        task = self._task
        self.statistics.documents = 1 if task.start == 0 else 0  # only a file's first range counts it
        with task.file.open() as file:
            if task.codec is None:
                lines = plain.lines_of(file, task.start, end)
            else:
                lines = packed.lines_of(file, task.file, task.codec, task.start, end)
            line_blocks = blocks(lines, self._job.block_bytes)
            yield from self.scan_blocks(line_blocks, self._job.context(task.file.name, task.file_number))

    def _scan_block(self, block: Block, context: ParseContext) -> Scanned:
        try:
            scanner = self._idle.get_nowait()
        except Empty:
            scanner = self._job.scanner()
        scanned = scanner.scan(block, context)
        self._idle.put(scanner)
        return scanned

    def _taken_in(self, scanned: Scanned, document: str) -> list[pa.RecordBatch]:
        """Count the next block, pass on what it keeps, and return the records that the job wants of it."""
        self._add_statistics(scanned, document)
        if scanned.kept is not None and len(scanned.kept):
            self._keep(scanned.kept)
        keeping = self._job.keeping
        return scanned.records if keeping is None or keeping.only is None else []

    def _add_statistics(self, scanned: Scanned, document: str) -> None:
        """Add the next block's counts, properties and bad lines to the statistics."""
        statistics = self.statistics
        bad_lines = [bad._replace(line=statistics.lines + bad.line) for bad in scanned.bad_lines]
        if bad_lines and not self._job.options.skip_bad_lines:
            raise BadLineError(bad_lines[0], self._task.start, self._task.file_number)
        already_listed = [bad for bad in statistics.bad_lines[-BAD_LINES_LISTED:] if bad.document == document]
        statistics.bad_lines += bad_lines[: BAD_LINES_LISTED - len(already_listed)]
        statistics.properties.update(scanned.new_properties)
        statistics.features.update(scanned.new_features)
        statistics.add(scanned)
