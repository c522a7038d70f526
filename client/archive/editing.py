"""Changes to an archive. The new file is written beside the old one, and takes its place only once it is whole."""

import os
import shutil
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import NamedTuple

from filelock import FileLock, Timeout

from ...algebra.base.errors import InputError, StoreError, UsageError
from ...algebra.base.machine import parse_size
from ...algebra.base.progress import Progress
from ...cypher.home import Home
from ...loader.archive.export import decoded
from ...loader.archive.file import ArchivedVersion, ArchiveFile
from ...loader.archive.merge import Merge, NewVersions
from ...loader.archive.writer import write_archive
from ...loader.extraction.by_source import group_by_source
from ...loader.options import EngineOptions, is_iri
from ...loader.scan.group_keys import Triples
from ...loader.sources.paths import is_parquet, label_of
from ...loader.storage import duckdb_sql
from ...loader.syntaxes import extension
from ..inputs.names import checked_name
from ..inputs.options import Options, PathLike, disk_errors, open_extractor, without_kind
from ..inputs.source_names import name_sources
from ..inputs.version_order import order_versions

# The tally of a job grows with the square of its versions.
VERSIONS_PER_JOB = 100


class Archived(NamedTuple):
    """`status` is added, replaced, moved or unchanged."""

    version: ArchivedVersion
    status: str


class Incoming(NamedTuple):
    batches: list[NewVersions]
    skipped: dict[str, int]  # by version, in order
    prefixes: list[tuple[str, str]]
    memory: int = parse_size(EngineOptions.memory)


class Editor:
    def __init__(self, path: Path, home: Home, progress: Progress) -> None:
        self._name, self._path, self._home, self._progress = str(path), path.resolve(), home, progress

    def create(self, sources: Sequence[PathLike], version: str | None, replace: bool, options: Options) -> None:
        with self._editing() as scratch:
            self._check_free(replace)
            new = self._read(sources, version, options, scratch)
            self._write(None, list(new.skipped), new, scratch)

    def restore(self, export: PathLike, replace: bool, options: Options) -> None:
        with self._editing() as scratch:
            self._check_free(replace)
            if is_parquet(os.fspath(export)):
                raise UsageError(f"{export} is an archive, and no export. To copy it, use `archive create`.")
            stated = options.get("format") or ("trig" if extension(os.fspath(export)) == "trig" else None)
            read = self._read([export], "export", {**options, "format": stated}, scratch)
            with self._progress.stage("Decoding"):
                versions = decoded(
                    read.batches[0].held,
                    label_of([os.fspath(export)]),
                    scratch / "decoded",
                    not options.get("skip_bad_lines"),
                )
            names = [checked_name("version", name) for name in versions.names]
            self._write(None, names, Incoming([versions], dict.fromkeys(names, 0), [], read.memory), scratch)

    def add(
        self,
        sources: Sequence[PathLike],
        version: str | None,
        where: Mapping[str, str | None],
        replace: bool,
        options: Options,
    ) -> list[Archived]:
        with self._editing() as scratch, ArchiveFile(self._path, self._name) as old:
            old.groups()
            for anchor in filter(None, where.values()):
                old.position(anchor)
            new = self._read(sources, version, options, scratch)
            versions, changed = self._write(
                old, order_versions(old.names, list(new.skipped), **where), new, scratch, replace
            )
        kept = [one.name for one in versions if one.name in old.names]
        status = {name: "unchanged" if name == now else "moved" for name, now in zip(old.names, kept, strict=True)}
        status |= dict.fromkeys(changed, "replaced")
        return [Archived(one, status.get(one.name, "added")) for one in versions if one.name in new.skipped]

    def remove(self, version: str) -> None:
        with self._editing() as scratch, ArchiveFile(self._path, self._name) as old:
            old.position(version)
            if len(old.names) == 1:
                raise UsageError(f"{version} is the only version of {self._name}. Delete the file instead.")
            self._write(old, [name for name in old.names if name != version], Incoming([], {}, []), scratch)

    def _beside(self, suffix: str) -> Path:
        return self._path.with_name(f".{self._path.name[:200]}.{suffix}")

    @contextmanager
    def _editing(self) -> Iterator[Path]:
        """Two writers take turns, so that neither loses the other's version."""
        if not self._path.parent.is_dir():
            raise UsageError(f"There is no folder for {self._name}. Make it, or choose another path.")
        with ExitStack() as stack:
            with self._write_errors():
                lock = FileLock(self._beside("lock"))
                try:
                    stack.enter_context(lock.acquire(timeout=3))
                except Timeout:
                    self._progress.note(f"Another command is writing to {self._name}. Waiting for it to finish.")
                    stack.enter_context(lock.acquire())
            stack.callback(self._beside("lock").unlink, missing_ok=True)  # filelock makes a waiter take a new one
            stack.callback(self._beside("part").unlink, missing_ok=True)
            stack.enter_context(disk_errors(self._home))
            yield stack.enter_context(self._home.scratch())

    @contextmanager
    def _write_errors(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            if error.errno is None or (error.filename and not str(error.filename).startswith(str(self._beside("")))):
                raise
            raise UsageError(
                f"Cannot write {self._name}: {error.strerror}. It is as it was. Make room for a second copy beside "
                "it, or check the folder's rights."
            ) from None

    def _check_free(self, replace: bool) -> None:
        if not self._path.exists():
            return
        try:
            with ArchiveFile(self._path, self._name):
                pass
        except StoreError:  # damaged, or too new; but an archive
            pass
        except InputError:
            raise UsageError(
                f"{self._name} exists, and is no archive. Give a new file's name before the sources."
            ) from None
        if not replace:
            raise UsageError(f"The archive {self._name} exists. Use `archive add`, or pass --replace to start anew.")

    def _read(self, sources: Sequence[PathLike], version: str | None, options: Options, scratch: Path) -> Incoming:
        with open_extractor(without_kind(options), self._home, scratch, self._progress) as extractor:
            named = name_sources(extractor.expand(sources), version)
            inputs = [extractor.find(sources, name) for name, sources in named.items()]
            runner = extractor.runner_for(inputs)
            new = Incoming([], {}, [], extractor.memory)
            for start in range(0, len(named), VERSIONS_PER_JOB):
                part = slice(start, start + VERSIONS_PER_JOB)
                found = group_by_source(runner, inputs[part], Triples(), scratch / f"triples-{start}")
                new.batches.append(NewVersions(found.held, list(named)[part]))
                new.skipped.update(zip(list(named)[part], found.skipped, strict=True))
                new.prefixes.extend(found.prefixes)
        return new

    def _write(
        self, old: ArchiveFile | None, names: list[str], new: Incoming, scratch: Path, replace: bool = False
    ) -> tuple[list[ArchivedVersion], list[str]]:
        skipped = {one.name: one.skipped for one in (old.versions if old else ())} | new.skipped
        prefixes, part = dict(old.declared if old else {}), self._beside("part")
        for prefix, iri in sorted(set(new.prefixes)):
            prefixes[prefix] = iri if prefixes.get(prefix, iri) == iri and is_iri(iri) else None
        with duckdb_sql.connect(new.memory // 2, scratch) as connection, self._progress.stage(f"Writing {self._name}"):
            merge = Merge(connection, old, names, scratch)
            for batch in new.batches:
                merge.add(batch)
            with self._write_errors():
                part.unlink(missing_ok=True)
                versions = write_archive(part, merge.rows(), {name: skipped[name] for name in names}, prefixes)
        if (changed := merge.changed()) and not replace:
            raise UsageError(
                f"{self._name} already has other content as version {', '.join(changed)}. "
                "Pass --replace to overwrite it, or choose another name with --version."
            )
        with self._write_errors():
            if self._path.exists():
                shutil.copymode(self._path, part)
            part.replace(self._path)
        if named := [one.name for one in versions if one.in_named_graphs and one.name in new.skipped]:
            self._progress.note(f"Named graphs are kept, in {', '.join(named[:5])}{' and more' * (len(named) > 5)}.")
        return versions, changed
