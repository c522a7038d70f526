"""Changes to an archive. The new file is written beside the old one, and takes its place only once it is whole."""

import os
import shutil
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import NamedTuple

from filelock import FileLock, Timeout

from ...base.display.shown import shown
from ...base.errors import InputError, StoreError, UsageError
from ...base.home import Home
from ...base.machine import parse_size
from ...base.progress import Progress
from ...loader.archive.export import decode_export
from ...loader.archive.file import ArchivedVersion, ArchiveFile
from ...loader.archive.merge import Merge, NewVersions
from ...loader.archive.writer import write_archive
from ...loader.extraction.by_source import group_by_source
from ...loader.options import EngineOptions, is_iri
from ...loader.scan.statements.group_keys import Triples
from ...loader.sources.paths import is_parquet, label_of
from ...loader.storage import duckdb_sql
from ...loader.syntaxes import extension
from ..inputs.names import checked_name
from ..inputs.options import FileOptions, Options, PathLike, Source, disk_errors, open_extractor, without_kind
from ..inputs.periods import in_period_of
from ..inputs.source_names import name_sources
from ..inputs.version_order import order_versions
from .patches import Patcher, are_patches

# The tally of a job grows with the square of its versions.
VERSIONS_PER_JOB = 100

_SECONDS_BEFORE_WAITING_NOTE = 3
_VERSIONS_NAMED_IN_NOTE = 5
_MOST_NAME_CHARACTERS = 200  # leaves room for a suffix within a file system's limit of 255


@shown
class Archived(NamedTuple):
    """A version that was given to `add`, and what became of it: `status` is added, replaced, moved or unchanged."""

    version: ArchivedVersion
    status: str


class _Incoming(NamedTuple):
    """Versions that have been read and grouped, and wait to be merged into the archive."""

    batches: list[NewVersions]
    skipped: dict[str, int]  # the bad lines of each version, in the order of the versions
    prefixes: list[tuple[str, str]]  # as their sources declare them
    memory: int = parse_size(EngineOptions.memory)
    order: Sequence[str] = ()  # of all versions, where patches have fixed that
    patch_ids: Mapping[str, str | None] = {}  # of the patch that gave each version

    @property
    def names(self) -> list[str]:
        """Of the versions, in order."""
        return list(self.skipped)


class Editor:
    """Creates and changes one archive. Each change holds its lock, and happens wholly or not at all."""

    def __init__(self, path: Path, home: Home, progress: Progress) -> None:
        self._name = str(path)  # as the user gave it, for messages
        self._path = path.resolve()
        self._home = home
        self._progress = progress

    def create(self, sources: Sequence[Source], version: str | None, replace: bool, options: Options) -> None:
        """Write a new archive, with each source as a version, or with all of them as the one `version`."""
        with self._editing() as scratch:
            self._check_free(replace)
            incoming = self._read(sources, version, options, scratch)
            self._write(None, incoming.names, incoming, scratch)

    def restore(self, export: PathLike, replace: bool, options: FileOptions) -> None:
        """Write a new archive from an RDF export in either style."""
        with self._editing() as scratch:
            self._check_free(replace)
            source = os.fspath(export)
            if is_parquet(source):
                raise UsageError(f"{export} is an archive, and no export. To copy it, use `archive create`.")
            syntax = options.get("format") or None
            if syntax is None and extension(source) == "trig":
                syntax = "trig"
            # The export is read as if it were one version, and its statements are then decoded into the real ones.
            encoded = self._read([export], "export", {**without_kind(options), "format": syntax}, scratch)
            (statements,) = encoded.batches
            must_be_whole = not options.get("skip_bad_lines")
            with self._progress.stage("Decoding"):
                versions = decode_export(statements.groups, label_of([source]), scratch / "decoded", must_be_whole)
            names = [checked_name("version", name) for name in versions.names]
            incoming = _Incoming([versions], skipped=dict.fromkeys(names, 0), prefixes=[], memory=encoded.memory)
            self._write(None, names, incoming, scratch)

    def add(
        self,
        sources: Sequence[Source],
        version: str | None,
        where: Mapping[str, str | None],
        replace: bool,
        options: Options,
    ) -> list[Archived]:
        """Add versions. `where` has the keys "before" and "after", each with a stored version's name or None."""
        with self._editing() as scratch, ArchiveFile(self._path, self._name) as old:
            # These two raise for a damaged archive and for an unknown name, before the sources take long to read.
            old.groups()
            for anchor in filter(None, where.values()):
                old.position(anchor)
            incoming = self._read(sources, version, options, scratch, old, where)
            names = incoming.order or order_versions(old.names, incoming.names, **where)
            versions, replaced = self._write(old, names, incoming, scratch, replace)
        statuses = _statuses(old.names, [stored.name for stored in versions], replaced)
        return [Archived(stored, statuses[stored.name]) for stored in versions if stored.name in incoming.skipped]

    def remove(self, version: str) -> None:
        """Remove a version, and the triples that no other has. The only version cannot be removed."""
        with self._editing() as scratch, ArchiveFile(self._path, self._name) as old:
            old.position(version)  # raises for an unknown name
            if len(old.names) == 1:
                raise UsageError(f"{version} is the only version of {self._name}. Delete the file instead.")
            remaining = [name for name in old.names if name != version]
            self._write(old, remaining, _Incoming(batches=[], skipped={}, prefixes=[]), scratch)

    def _beside(self, suffix: str) -> Path:
        """A hidden file in the archive's folder."""
        return self._path.with_name(f".{self._path.name[:_MOST_NAME_CHARACTERS]}.{suffix}")

    @contextmanager
    def _editing(self) -> Iterator[Path]:
        """Hold the lock and give a scratch folder. Writers take turns, so that none loses another's version."""
        if not self._path.parent.is_dir():
            raise UsageError(f"There is no folder for {self._name}. Make it, or choose another path.")
        with ExitStack() as stack:
            with self._write_errors():
                lock = FileLock(self._beside("lock"))
                try:
                    stack.enter_context(lock.acquire(timeout=_SECONDS_BEFORE_WAITING_NOTE))
                except Timeout:
                    self._progress.note(f"Another command is writing to {self._name}. Waiting for it to finish.")
                    stack.enter_context(lock.acquire())
            stack.callback(self._beside("lock").unlink, missing_ok=True)  # filelock makes a waiter take a new one
            stack.callback(self._beside("part").unlink, missing_ok=True)
            stack.enter_context(disk_errors(self._home))
            yield stack.enter_context(self._home.scratch())

    @contextmanager
    def _write_errors(self) -> Iterator[None]:
        """Turn a failure to write beside the archive into a UsageError. Errors that name other files pass through."""
        try:
            yield
        except OSError as error:
            names_other_file = error.filename and not str(error.filename).startswith(str(self._beside("")))
            if error.errno is None or names_other_file:
                raise
            raise UsageError(
                f"Cannot write {self._name}: {error.strerror}. It is as it was. Make room for a second copy beside "
                "it, or check the folder's rights."
            ) from None

    def _check_free(self, replace: bool) -> None:
        """Refuse to overwrite an archive without `replace`, and any other file even with it."""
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

    def _read(
        self,
        sources: Sequence[Source],
        version: str | None,
        options: Options,
        scratch: Path,
        old: ArchiveFile | None = None,
        where: Mapping[str, str | None] | None = None,
    ) -> _Incoming:
        """Group the triples of the sources by the versions that hold them, in jobs of `VERSIONS_PER_JOB`.

        With an `old` archive the sources may be patches. New ones go last, whatever their names, or else `where` says.
        """
        with open_extractor(without_kind(options), self._home, scratch, self._progress) as extractor:
            sources_by_version = name_sources(extractor.expand(sources), version)
            names = list(sources_by_version)
            if old is not None:
                names = self._without_stored_periods(names, old, extractor.source_options.every)
            inputs = [extractor.find(sources_by_version[name], name) for name in names]
            incoming = _Incoming(batches=[], skipped={}, prefixes=[], memory=extractor.memory)
            if old is not None and are_patches(inputs, extractor.reading):
                if extractor.reading.rewrite:
                    raise UsageError("--rewrite would keep a patch from finding what it deletes. Leave it out.")
                patcher = Patcher(old, extractor.reading, scratch, self._progress)
                patches = dict(zip(names, inputs, strict=True))
                names = patcher.in_order(patches)
                order = list(dict.fromkeys([*old.names, *names]))
                if where and any(where.values()):
                    order = order_versions(old.names, names, **where)
                incoming = incoming._replace(order=order, prefixes=patcher.prefixes, patch_ids=patcher.ids)
                inputs = patcher.apply({name: patches[name] for name in names}, incoming.order)
                runner = extractor.runner_for(inputs, format="nq", encoding=None, strict=False, base=None)
            else:
                runner = extractor.runner_for(inputs)
            for start in range(0, len(names), VERSIONS_PER_JOB):
                job = slice(start, start + VERSIONS_PER_JOB)
                grouped = group_by_source(runner, inputs[job], Triples(), scratch / f"triples-{start}")
                incoming.batches.append(NewVersions(grouped.groups, names[job]))
                incoming.skipped.update(zip(names[job], grouped.skipped, strict=True))
                incoming.prefixes.extend(grouped.prefixes)
        return incoming

    def _without_stored_periods(self, names: list[str], old: ArchiveFile, every: str | None) -> list[str]:
        """An archive does not know where a version came from, so one that stands for a period stays as it is."""
        kept = []
        for name in names:
            stored = in_period_of(name, old.names, every)
            if stored and name not in stored:
                self._progress.note(f"Left out {name}, since {self._name} has {stored[-1]} for that {every}.")
            else:
                kept.append(name)
        return kept

    def _write(
        self, old: ArchiveFile | None, names: Sequence[str], incoming: _Incoming, scratch: Path, replace: bool = False
    ) -> tuple[list[ArchivedVersion], list[str]]:
        """Merge the old and the incoming versions into an archive of `names`, and put it in the old one's place.

        Returns its versions, and the names of those whose content was replaced.
        """
        skipped = {stored.name: stored.skipped for stored in old.versions} if old else {}
        skipped |= incoming.skipped
        prefixes = _merged_prefixes(old.declared if old else {}, incoming.prefixes)
        known_ids = {name: id_ for name, id_ in old.patch_ids.items() if name not in incoming.skipped} if old else {}
        patch_ids = {name: id_ for name, id_ in (known_ids | dict(incoming.patch_ids)).items() if id_ and name in names}
        unfinished = self._beside("part")
        with (
            duckdb_sql.connect(incoming.memory // 2, scratch) as connection,
            self._progress.stage(f"Writing {self._name}"),
        ):
            merge = Merge(connection, old, names, scratch)
            for batch in incoming.batches:
                merge.add(batch)
            with self._write_errors():
                unfinished.unlink(missing_ok=True)
                versions = write_archive(
                    unfinished, merge.rows(), {name: skipped[name] for name in names}, prefixes, patch_ids
                )
        replaced = merge.changed()
        if replaced and not replace:
            raise UsageError(
                f"{self._name} already has other content as version {', '.join(replaced)}. "
                "Pass --replace to overwrite it, or choose another name with --version."
            )
        with self._write_errors():
            if self._path.exists():
                shutil.copymode(self._path, unfinished)
            unfinished.replace(self._path)
        self._note_named_graphs([stored for stored in versions if stored.name in incoming.skipped])
        return versions, replaced

    def _note_named_graphs(self, versions: Sequence[ArchivedVersion]) -> None:
        names = [version.name for version in versions if version.in_named_graphs]
        if names:
            more = " and more" if len(names) > _VERSIONS_NAMED_IN_NOTE else ""
            self._progress.note(f"Named graphs are kept, in {', '.join(names[:_VERSIONS_NAMED_IN_NOTE])}{more}.")


def _merged_prefixes(stored: Mapping[str, str | None], declared: Sequence[tuple[str, str]]) -> dict[str, str | None]:
    """The stored prefixes with the newly declared ones. A prefix with two meanings, or with no valid IRI, has None."""
    prefixes = dict(stored)
    for prefix, iri in sorted(set(declared)):
        agrees = prefixes.get(prefix, iri) == iri
        prefixes[prefix] = iri if agrees and is_iri(iri) else None
    return prefixes


def _statuses(old_names: Sequence[str], new_names: Sequence[str], replaced: Sequence[str]) -> dict[str, str]:
    """What an `add` did to each version. One has moved if its position among the old versions is another."""
    statuses = dict.fromkeys(new_names, "added")
    reordered = [name for name in new_names if name in old_names]
    for name, name_now_there in zip(old_names, reordered, strict=True):
        statuses[name] = "unchanged" if name == name_now_there else "moved"
    return statuses | dict.fromkeys(replaced, "replaced")
