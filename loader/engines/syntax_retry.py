"""Runs a job on an engine until it is sure of each file's syntax, and of the place of a bad line."""

import tempfile
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ...base.machine import parse_size
from ...base.progress import Progress
from ..kept.files import BLANK, NAMED
from ..options import EngineOptions, ReadOptions
from ..rdf.detection import claims_turtle, reads_as_turtle
from ..scan.tasks import Job, ScannerKind, plan
from ..scan_statistics import BadLine, BadLineError, ParseError, TaskStatistics, numbered_bad_lines, warn_of_statistics
from ..sources.paths import File, is_hadoop_path
from ..syntaxes import LINES, TURTLE, Syntax
from .local import LocalEngine, scan_here
from .tallies import Tally

if TYPE_CHECKING:
    from .spark.engine import SparkEngine


class _TurtleSuspects:
    """The documents that began like N-Triples, but read as Turtle from their first bad line on.

    The methods return the syntaxes to change for the next attempt, by the documents' names.
    """

    def __init__(self, options: ReadOptions) -> None:
        self._may_be_turtle = not (options.format or options.strict)
        self._first_bad_line: dict[str, BadLine] = {}

    def to_try(self, first_bad_lines: Iterable[BadLine]) -> dict[str, Syntax]:
        """The documents of these lines that are worth reading as Turtle. None is tried twice."""
        changes = {}
        for bad in first_bad_lines:
            is_untried = self._may_be_turtle and bad.document not in self._first_bad_line
            if is_untried and bad.window and reads_as_turtle(bad.window):
                self._first_bad_line[bad.document] = bad
                changes[bad.document] = TURTLE
        return changes

    def to_give_up(self, error: ParseError) -> dict[str, Syntax]:
        """The suspect that failed as Turtle too goes back to lines, unless it claims to be Turtle."""
        return {
            document: LINES
            for document, bad in self._first_bad_line.items()
            if str(error).startswith(f"{document},") and not claims_turtle(document, bad.window)
        }


def _first_skipped_lines(statistics: Sequence[TaskStatistics]) -> Iterable[BadLine]:
    """The first bad line of each document that has any."""
    first_of_document: dict[str, BadLine] = {}
    for task in statistics:
        for bad in task.bad_lines:
            first_of_document.setdefault(bad.document, bad)
    return first_of_document.values()


def _move_kept(output: Path, folder: Path) -> None:
    """Move the statements among a job's output to a new folder."""
    folder.mkdir(parents=True)
    for path in list(output.iterdir()):
        if path.name.startswith((NAMED, BLANK)):
            path.rename(folder / path.name)


@dataclass(frozen=True)
class JobRunner:
    """An engine, with the options that its jobs are read and run under."""

    engine: "LocalEngine | SparkEngine"
    reading: ReadOptions
    running: EngineOptions
    scratch: Path
    progress: Progress

    @property
    def memory(self) -> int:
        """The bytes that one process may use for grouping."""
        return parse_size(self.running.memory)

    def job(self, scanner_kind: ScannerKind, **fields: Any) -> Job:
        """A job under these options. Keywords give further fields of `Job`."""
        return Job(scanner_kind, self.reading, self.running.block_bytes, self.memory, **fields)

    def run(
        self, job: Job, files: Sequence[File], label: str, folder: Path | None
    ) -> tuple[list[TaskStatistics], Tally]:
        """Run the job, and again if a file that began like N-Triples turns out to be Turtle.

        The new `folder` gets each subject's set. Returns what `LocalEngine.run` does, and warns of what was skipped.
        """
        suspects = _TurtleSuspects(job.options)
        while True:
            with tempfile.TemporaryDirectory(dir=self.scratch) as attempt:
                subjects = Path(attempt, "subjects")
                subjects.mkdir()
                try:
                    output = None if folder is None and job.keeping is None else subjects
                    statistics, tally = self.engine.run(job, files, label, output) if files else ([], Tally())
                    changes = suspects.to_try(_first_skipped_lines(statistics))
                except BadLineError as error:
                    first = self._first_bad_line(error, job, files)
                    changes = suspects.to_try([first.bad])
                    if not changes:
                        raise first from None
                except ParseError as error:
                    changes = suspects.to_give_up(error)
                    if not changes:
                        raise
                if not changes:
                    if job.keeping is not None:
                        _move_kept(subjects, job.keeping.folder)
                    if folder is not None:
                        folder.parent.mkdir(parents=True, exist_ok=True)
                        subjects.rename(folder)
                    warn_of_statistics(statistics, [file.name for file in files], self.progress)
                    return statistics, tally
            job = replace(job, syntaxes={**job.syntaxes, **changes})

    def _first_bad_line(self, error: BadLineError, job: Job, files: Sequence[File]) -> BadLineError:
        """The error for the file's first bad line, numbered from the file's start.

        A range knows neither how many lines come before it nor whether they are sound, so they are read to see.
        """
        file = files[error.task]
        if not error.start or is_hadoop_path(file.path):
            return error
        tasks = plan([(error.task, file)], job, self.running.range_bytes)
        earlier = [task for task in tasks if task.start < error.start]
        with self.progress.stage("Finding the bad line", error.start) as advance:
            lenient = replace(job, options=replace(job.options, skip_bad_lines=True))
            try:
                statistics = scan_here(lenient, earlier, lambda records: None, advance)
            except BadLineError as too_long:
                return self._first_bad_line(too_long, job, files)
        statistics.append(TaskStatistics((error.task, error.start), bad_lines=[error.bad]))
        return BadLineError(next(numbered_bad_lines(statistics)))
