"""The way in for whatever reads RDF: from sources to their files, and to an engine that reads those."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from ...base.errors import InputError
from ...base.machine import parse_size
from ...base.progress import Progress
from ..engines.choice import Engines
from ..options import EngineOptions, ReadOptions, SourceOptions
from ..sources.paths import File, label_of
from ..sources.supplied import Supplied
from .finder import Finder, Source

# The engines import numba, for which input that is read in memory should not wait.
if TYPE_CHECKING:
    from ..engines.syntax_retry import JobRunner


class Input(NamedTuple):
    """The files of one version or dataset. Messages call them by their `label`."""

    label: str
    files: list[File]

    def no_triples(self, meaning: str) -> InputError:
        """The refusal of an input that is empty. `meaning` is what it would be taken for."""
        name = self.files[0].name if len(self.files) == 1 else self.label
        return InputError(
            f"{name} has no triples, which would read as {meaning}. Check the source, or pass --allow-empty."
        )


class Extractor:
    """Serves one command, however many inputs it has, so that Spark starts at most once.

    `find` gives an `Input`, and `runner_for` the runner that `extract_sets` and `group_by_source` read it with.
    """

    def __init__(
        self,
        reading: ReadOptions,
        running: EngineOptions,
        scratch: Path,
        downloads: Path,
        progress: Progress,
        source_options: SourceOptions | None = None,
    ) -> None:
        self.engines = Engines(running, scratch, progress)
        self.memory = parse_size(running.memory)
        self.source_options = source_options or SourceOptions()
        self._finder = Finder(self.source_options, self.engines, scratch, downloads, progress)
        self.reading = reading
        self._running = running
        self._scratch = scratch
        self._progress = progress
        self._commit_files: list[str] = []  # the names of those that came from a commit which could be left out
        self._needed_commit: str | None = None

    def __enter__(self) -> "Extractor":
        return self

    def __exit__(self, _kind: object, error: BaseException | None, _trace: object) -> None:
        self.engines.close(error)
        is_of_commit = isinstance(error, InputError) and str(error).startswith(tuple(self._commit_files))
        if is_of_commit and not self.source_options.skip_bad_commits:
            raise InputError(f"{error} To leave that commit out, pass --skip-bad-commits.") from None

    def expand(self, sources: Iterable[Source], *, last: int | None = None, with_endpoint: bool = True) -> list[str]:
        """The sources with their globs resolved. One that does not exist is refused.

        With --git, there is one for each chosen commit, oldest first, or for the `last` few. The endpoint of
        --endpoint comes after the others, unless it is to be read only where it is named.

        If the last few are to be compared, the newest is never left out: a gate would then judge older ones.
        """
        needs_newest = last is not None and last > 1
        expanded = self._finder.expand(sources, with_endpoint=with_endpoint, needs_newest=needs_newest)
        if not (isinstance(expanded[0], Supplied) and expanded[0].in_history):
            return expanded
        newest_first = reversed(expanded)
        if needs_newest:
            self._needed_commit = expanded[-1]
        sound = filter(self._is_read, newest_first) if self.source_options.skip_bad_commits else newest_first
        chosen = list(islice(sound, last))
        if not chosen:
            raise InputError("No chosen commit has files that parse. Mend them, or give other paths.")
        return chosen[::-1]

    def find(self, sources: Sequence[str], version: str | None = None) -> Input:
        """The files of some expanded sources, fetched if need be. An archive stands for its `version`."""
        files = self._finder.files(sources, version)
        if self.source_options.has_history and self._needed_commit not in sources:
            self._commit_files += [file.name for file in files]
        return Input(label_of(sources), files)

    def one_version(self, sources: Iterable[Source]) -> Input:
        """The files of these sources together. Of a history, those of the latest commit."""
        return self.find(self.expand(sources, last=1))

    def runner_for(self, inputs: Iterable[Input], **reading_changes: Any) -> "JobRunner":
        """A runner on the engine that suits all these inputs together. Keywords override fields of `ReadOptions`."""
        from ..engines.syntax_retry import JobRunner

        inputs = list(inputs)
        reading = self.with_declared_names(replace(self.reading, **reading_changes), inputs)
        engine = self.engines.choose([file for source in inputs for file in source.files], reading)
        return JobRunner(engine, reading, self._running, self._scratch, self._progress)

    def with_declared_names(self, reading: ReadOptions, inputs: Iterable[Input]) -> ReadOptions:
        """The options, with their prefixed names as these inputs declare them."""
        if reading.class_name is None and not reading.kind_names:
            return reading
        from .declared import with_declared_names  # imports the readers

        return with_declared_names(reading, [file for source in inputs for file in source.files])

    def _is_read(self, commit: str) -> bool:
        return commit is self._needed_commit or self._parses(commit)

    def _parses(self, commit: str) -> bool:
        """Read a commit's files on trial, and warn if they cannot be read."""
        from ..engines.local import LocalEngine
        from ..engines.syntax_retry import JobRunner
        from ..scan.tasks import ScannerKind

        assert isinstance(commit, Supplied)
        quiet = Progress()
        engine = LocalEngine(self._scratch, self._running.range_bytes, quiet)
        runner = JobRunner(engine, self.reading, self._running, self._scratch, quiet)
        try:
            job = runner.job(ScannerKind.for_sets(self.reading))
            with self._progress.stage(f"Checking {commit}"):
                statistics, _ = runner.run(job, commit.fetch(self._scratch, []), commit, None)
            if not any(task.statements for task in statistics) and not self.reading.allow_empty:
                raise InputError(f"{commit} has no triples.")
        except InputError as error:
            self._progress.warn(f"Left out {commit.version}: {error}")
            return False
        return True
