"""Finds the files behind the sources that the user names, and an engine to read them with."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import takewhile
from pathlib import Path
from typing import Any, NamedTuple

from ...algebra.base.errors import InputError
from ...algebra.base.machine import parse_size
from ...algebra.base.progress import Progress
from ..engines.choice import Engines
from ..engines.syntax_retry import JobRunner
from ..findings import warn_of_passed_over
from ..options import EngineOptions, ReadOptions
from ..sources.paths import (
    File,
    Source,
    expand,
    is_hadoop_path,
    is_parquet,
    is_url,
    label_of,
    local_files,
    read_errors,
    without_secrets,
)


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
        self, reading: ReadOptions, running: EngineOptions, scratch: Path, downloads: Path, progress: Progress
    ) -> None:
        self.engines = Engines(running, scratch, progress)
        self.memory = parse_size(running.memory)
        self._reading = reading
        self._running = running
        self._scratch = scratch
        self._downloads = downloads
        self._progress = progress

    def __enter__(self) -> "Extractor":
        return self

    def __exit__(self, *_: object) -> None:
        self.engines.close()

    def expand(self, sources: Iterable[Source]) -> list[str]:
        """The sources with their globs resolved, on any file system. One that does not exist is refused."""
        expanded = []
        for source in expand(sources):
            if is_hadoop_path(source):
                with self.engines.spark().reaching(source) as file_system:
                    expanded += file_system.glob(source)
            else:
                expanded.append(source)
        return expanded

    def find(self, sources: Sequence[str], version: str | None = None) -> Input:
        """The files of some expanded sources, with URLs downloaded. An archive stands for its `version`."""
        passed_over: list[str] = []
        files = [file for source in sources for file in self._files_of(source, version, passed_over)]
        warn_of_passed_over(passed_over, self._progress)
        # Read twice, a file would count its blank nodes twice.
        distinct = {_identity(file): file for file in files}
        return Input(label_of(sources), _with_places(list(distinct.values()), sources))

    def runner_for(self, inputs: Iterable[Input], **reading_changes: Any) -> JobRunner:
        """A runner on the engine that suits all these inputs together. Keywords override fields of `ReadOptions`."""
        reading = replace(self._reading, **reading_changes)
        engine = self.engines.choose([file for source in inputs for file in source.files], reading)
        return JobRunner(engine, reading, self._running, self._scratch, self._progress)

    def _files_of(self, source: str, version: str | None, passed_over: list[str]) -> list[File]:
        if is_url(source):
            from ..sources.download import download  # the modules for HTTP are slow to import

            return [download(source, self._downloads, self._scratch, self._progress)]
        if is_hadoop_path(source):
            with self.engines.spark().reaching(source) as file_system:
                return list(file_system.files(source, passed_over))
        if version is not None and is_parquet(source):
            (file,) = local_files(source, passed_over)
            return [file._replace(name=f"{file.name}, version {version}", version=version)]
        with read_errors(without_secrets(source)):
            return list(local_files(source, passed_over))


def _identity(file: File) -> str | Path:
    """What is the same for two paths to one file."""
    return file.path if "://" in file.path else Path(file.path).resolve()


def _with_places(files: list[File], sources: Sequence[str]) -> list[File]:
    """The files of one version, each with its path below the folder that holds all the sources."""
    if len(files) < 2:
        return files
    folders = [f"{Path(source)}/" for source in sources if Path(source).is_dir()]
    paths = (name.split("/")[:-1] for name in [*folders, *(file.name for file in files)])
    common_folders = takewhile(lambda names: len(set(names)) == 1, zip(*paths, strict=False))
    start = sum(len(names[0]) + 1 for names in common_folders)
    return [file._replace(place=file.place or file.name[start:]) for file in files]
