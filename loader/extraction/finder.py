"""Finds the files behind the sources that the user names, wherever those live."""

import os
import re
import tempfile
from collections.abc import Iterable, Sequence
from datetime import date
from functools import cached_property, partial
from itertools import count
from pathlib import Path
from urllib.parse import parse_qs, urlsplit

from ...base.errors import UsageError
from ...base.progress import Progress
from ..engines.choice import Engines
from ..options import SourceOptions
from ..rdf.detection import is_failed_download
from ..scan_statistics import warn_of_passed_over
from ..sources import paths, supplied
from ..sources.git.repository import Repository, ref_and_path
from ..sources.paths import File, is_hadoop_path, is_parquet, is_url, local_files, read_errors, without_secrets
from ..sources.streams import CHUNK_BYTES
from ..sources.supplied import Graph, Store, Supplied

Source = str | os.PathLike[str] | Graph | Store
_SERVICE_DESCRIPTION = re.compile(rb"w3\.org\\?/ns\\?/sparql-service-description")


class Finder:
    """Serves one command. What is not in a local file is fetched into `scratch`."""

    def __init__(
        self, options: SourceOptions, engines: Engines, scratch: Path, downloads: Path, progress: Progress
    ) -> None:
        self._options = options
        self._engines = engines
        self._scratch = scratch
        self._downloads = downloads
        self._progress = progress
        self._numbers = count(1)
        self._pipes: set[str] = set()

    def expand(self, sources: Iterable[Source], *, with_endpoint: bool, needs_newest: bool = False) -> list[str]:
        """The sources, each once, with their globs resolved. What is not there is refused, before any work is done.

        With `needs_newest`, so is a history whose newest commit lacks the paths.
        """
        options = self._options
        given = [os.fspath(source) if isinstance(source, os.PathLike) else source for source in sources]
        are_commits = given and all(isinstance(source, Supplied) for source in given)
        if options.git is not None and not are_commits and (options.has_history or not _are_refs(given)):
            if not given or not all(isinstance(path, str) for path in given):
                raise UsageError("--git needs paths within the repository. Name files or folders, or . for all of it.")
            wanted = list(map(str, given))
            return list(self._repository.history(wanted, options.tags, options.every, needs_newest=needs_newest))
        if with_endpoint and options.endpoint is not None:
            given.append(options.endpoint)
        if not given:
            raise UsageError("No source was given. Name a file, a folder or a URL.")
        return list(dict.fromkeys(found for source in given for found in self._expanded(source)))

    def files(self, sources: Sequence[str], version: str | None) -> list[File]:
        """The files of some expanded sources, which are one version. An archive stands for its `version`."""
        passed_over: list[str] = []
        found = [file for source in sources for file in self._files_of(source, version, passed_over)]
        warn_of_passed_over(passed_over, self._progress)
        # Read twice, a file would count its blank nodes twice.
        files = list({_identity(file): file for file in found}.values())
        if len(sources) == 1 and isinstance(sources[0], Supplied):
            return files
        folders = [f"{Path(source)}/" for source in sources if os.path.isdir(source)]  # noqa: PTH112 (never raises)
        places = paths.places_of([file.name for file in files], folders)
        return [file._replace(place=place) for file, place in zip(files, places, strict=True)]

    @cached_property
    def _repository(self) -> Repository:
        location = self._options.git
        return Repository(None if location is None else os.fspath(location), self._new_folder(), self._progress)

    def _new_folder(self) -> Path:
        return Path(tempfile.mkdtemp(dir=self._scratch))

    def _expanded(self, source: str | Graph | Store) -> Sequence[str]:
        if isinstance(source, Supplied):
            return [source]
        if not isinstance(source, str):
            return [supplied.of_graph(source, next(self._numbers))]
        if source == self._options.endpoint:
            return [self._endpoint(source)]
        if supplied.is_pipe(source):
            if source in self._pipes:
                raise UsageError(f"{source} is a pipe, which can be read only once. Save one side to a file.")
            self._pipes.add(source)
            return [supplied.of_pipe(source, next(self._numbers))]
        if parts := supplied.archive_and_version(source):
            return [supplied.of_archive(*parts)]
        if parts := ref_and_path(source):
            return [self._repository.at(*parts)]
        if is_hadoop_path(source):
            with self._engines.spark().reaching(source) as file_system:
                return file_system.glob(source)
        return paths.expand([source])

    def _endpoint(self, url: str) -> Supplied:
        from .endpoint_dump import dump  # the modules for HTTP are slow to import

        name = without_secrets(url)
        write = partial(dump, url, self._options.endpoint_graph, progress=self._progress)
        return Supplied(name, date.today().isoformat(), supplied.saved_by(write, name), date.today())

    def _files_of(self, source: str, version: str | None, passed_over: list[str]) -> list[File]:
        if isinstance(source, Supplied):
            return source.fetch(self._new_folder(), passed_over)
        if is_url(source):
            return self._downloaded(source)
        if is_hadoop_path(source):
            with self._engines.spark().reaching(source) as file_system:
                return list(file_system.files(source, passed_over))
        with read_errors(without_secrets(source)):
            files = list(local_files(source, passed_over))
        if version is not None and is_parquet(source):
            return [file._replace(name=f"{file.name}, version {version}", version=version) for file in files]
        return files

    def _downloaded(self, url: str) -> list[File]:
        """The file at an address. An endpoint gives an error, a form or its own description, and is read as one."""
        from ..sources.download import Refused, download
        from .endpoint_dump import is_endpoint

        may_be_endpoint = not ({"query", "graph"} & parse_qs(urlsplit(url).query).keys())
        try:
            file = download(url, self._downloads, self._scratch, self._progress)
        except Refused:
            if not (may_be_endpoint and is_endpoint(url, self._progress)):
                raise
        else:
            with file.open() as opened:
                head = opened.read(CHUNK_BYTES)
            is_doubtful = is_failed_download(head) or _SERVICE_DESCRIPTION.search(head)
            if not (may_be_endpoint and is_doubtful and is_endpoint(url, self._progress)):
                return [file]
        self._progress.note(f"{without_secrets(url)} is a SPARQL endpoint, so it is read as with --endpoint.")
        return self._endpoint(url).fetch(self._new_folder(), [])


def _are_refs(sources: Sequence[object]) -> bool:
    return bool(sources) and all(isinstance(source, str) and ref_and_path(source) for source in sources)


def _identity(file: File) -> str | Path:
    """What is the same for two paths to one file. Files of a commit may share their content, and so their path."""
    if "://" in file.path:
        return file.path
    return file.name if file.place else Path(file.path).resolve()
