"""Runs a job on an engine until it is sure of each file's syntax, and of the place of a bad line."""

import tempfile
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

from ...algebra.base.machine import parse_size
from ...algebra.base.progress import Progress
from ..findings import BadLine, BadLineError, ParseError, TaskFindings, numbered, report
from ..options import EngineOptions, ReadOptions
from ..rdf.detection import claims_turtle, reads_as_turtle
from ..scan.tasks import Job, plan
from ..sources.paths import File, is_hadoop_path
from ..syntaxes import LINES, TURTLE
from .grouping import SetTally
from .local import LocalEngine, scan_here

if TYPE_CHECKING:
    from .spark import SparkEngine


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

    def run(
        self, job: Job, files: Sequence[File], label: str, folder: Path | None
    ) -> tuple[list[TaskFindings], SetTally]:
        """Run the job, and again if a file that began like N-Triples turns out to be Turtle.

        The new `folder` gets each subject's set.
        """
        suspects: dict[str, BadLine] = {}
        may_be_turtle = not (job.options.format or job.options.strict)

        def suspect(bad: BadLine) -> bool:
            if not may_be_turtle or bad.document in suspects or not bad.window or not reads_as_turtle(bad.window):
                return False
            suspects[bad.document] = bad
            return True

        while True:
            with tempfile.TemporaryDirectory(dir=self.scratch) as attempt:
                subjects = Path(attempt, "subjects")
                subjects.mkdir()
                try:
                    findings, tally = (
                        self.engine.run(job, files, label, folder and subjects) if files else ([], SetTally())
                    )
                    firsts = {bad.document: bad for found in reversed(findings) for bad in reversed(found.bad_lines)}
                    changed = {name: TURTLE for name, bad in firsts.items() if suspect(bad)}
                except BadLineError as error:
                    first = self._first_bad_line(error, job, files)
                    if not suspect(first.bad):
                        raise first from None
                    changed = {first.bad.document: TURTLE}
                except ParseError as error:
                    tried = (bad for bad in suspects.values() if str(error).startswith(f"{bad.document},"))
                    changed = {bad.document: LINES for bad in tried if not claims_turtle(bad.document, bad.window)}
                    if not changed:
                        raise
                if not changed:
                    if folder is not None:
                        folder.parent.mkdir(parents=True, exist_ok=True)
                        subjects.rename(folder)
                    report(findings, [file.name for file in files], self.progress)
                    return findings, tally
                job = replace(job, syntaxes={**job.syntaxes, **changed})

    def _first_bad_line(self, error: BadLineError, job: Job, files: Sequence[File]) -> BadLineError:
        """A range knows neither how many lines come before it nor whether they are sound, so read them to see."""
        file = files[error.task]
        if not error.start or is_hadoop_path(file.path):
            return error
        earlier = [
            task for task in plan([(error.task, file)], job, self.running.range_bytes) if task.start < error.start
        ]
        with self.progress.stage("Finding the bad line", error.start) as advance:
            lenient = replace(job, options=replace(job.options, skip_bad_lines=True))
            try:
                findings = scan_here(lenient, earlier, lambda runs: None, advance)
            except BadLineError as too_long:
                return self._first_bad_line(too_long, job, files)
        findings.append(TaskFindings((error.task, error.start), bad_lines=[error.bad]))
        return BadLineError(next(numbered(findings)))
