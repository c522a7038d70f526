"""From sources to characteristic sets: chooses the engine, runs it, and checks and reports what it found."""

import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
import pyarrow as pa

from ...algebra.base.arrays import Array, from_arrow, from_binary
from ...algebra.base.errors import InputError, UsageError
from ...algebra.base.machine import parse_size
from ...algebra.base.progress import Progress
from ...algebra.base.property_names import is_opaque
from ...algebra.base.row_kernels import sort_within_rows
from ...algebra.lattice import Lattice
from ...algebra.order.family import Family
from ..engines.local import LocalEngine
from ..engines.syntax_retry import Attempts
from ..extents.files import Extents, SetTable, content_digest
from ..findings import TaskFindings, name_passed_over
from ..options import MAX_PROPERTY_BYTES, EngineOptions, ReadOptions
from ..scan.documents import Opener
from ..scan.labels import read_labels
from ..scan.predicate_scanner import salted_code
from ..scan.tasks import Job
from ..set_kinds import SetKind
from ..sources.paths import File, Source, expand, is_hadoop_path, is_parquet, is_url, local_files

if TYPE_CHECKING:
    from ..engines.spark import SparkEngine
    from ..scan.group_keys import GroupKeys
    from ..storage.groups import Grouping

SPARK_FROM_BYTES = 256 << 20


@dataclass(frozen=True)
class Extraction:
    """The characteristic sets of one version, and how the reading went."""

    lattice: Lattice
    statements: int  # as they stand in the source, repeats included
    skipped: int
    engine: str
    digest: str = field(default="", repr=False)
    prefixes: dict[str, str] = field(default_factory=dict, repr=False)  # those that the sources declare

    @property
    def subjects(self) -> int:
        return self.lattice.subjects

    @property
    def properties(self) -> int:
        return len(self.lattice.properties)

    @property
    def sets(self) -> int:
        return len(self.lattice)


class Extractor:
    """Extracts any number of versions with one engine, so that Spark starts at most once."""

    def __init__(
        self, reading: ReadOptions, running: EngineOptions, scratch: Path, downloads: Path, progress: Progress
    ) -> None:
        self._reading, self._running, self._progress = reading, running, progress
        self._scratch, self._downloads = scratch, downloads
        self.memory, self._stack = parse_size(running.memory), ExitStack()
        self._engine: LocalEngine | SparkEngine | None = None

    def __enter__(self) -> "Extractor":
        return self

    def __exit__(self, *_: object) -> None:
        self._stack.close()

    def use_kind(self, kind: SetKind) -> None:
        self._reading = replace(self._reading, kind=kind)

    def expand(self, sources: Iterable[Source]) -> list[str]:
        found = []
        for source in expand(sources):
            with self._reaching(source):
                found += self._spark.hadoop.glob(source) if is_hadoop_path(source) else [source]
        return found

    def files(self, sources: Iterable[str], version: str | None = None) -> list[File]:
        """Of a source that is an archive, they stand for this `version`."""
        files: list[File] = []
        passed_over: list[str] = []
        for source in sources:
            if is_url(source):
                from ..sources.download import download

                files.append(download(source, self._downloads, self._scratch, self._progress))
            elif is_hadoop_path(source):
                with self._reaching(source):
                    files += self._spark.hadoop.files(source, passed_over)
            elif version is not None and is_parquet(source):
                (file,) = local_files(source, passed_over)
                files.append(file._replace(name=f"{file.name}, version {version}", version=version))
            else:
                files += local_files(source, passed_over)
        name_passed_over(passed_over, self._progress)
        # Read twice, a file would count its blank nodes twice.
        return list({file.path if "://" in file.path else Path(file.path).resolve(): file for file in files}.values())

    def choose_engine(self, files: Sequence[File]) -> None:
        """Choose for all the files of a load."""
        if self._running.engine == "local":
            self._engine = LocalEngine(self._scratch, self._running.range_bytes, self._progress)
        elif self._running.asks_for_spark or "_spark" in vars(self) or "PYSPARK_GATEWAY_PORT" in os.environ:
            self._engine = self._spark
        elif self._is_small(files):
            self._progress.note(f"Using the local engine: the input is under {SPARK_FROM_BYTES >> 20} MB unpacked.")
            self._engine = LocalEngine(self._scratch, self._running.range_bytes, self._progress)
        else:
            self._progress.note(f"Using Spark: the input is over {SPARK_FROM_BYTES >> 20} MB unpacked.")
            self._engine = self._spark

    def extract(self, files: Sequence[File], label: str, extents: Extents | None = None) -> Extraction:
        """Read the files as one version. With `extents`, also write who has each set."""
        job = Job(self._reading, os.urandom(16), self._running.block_bytes, self.memory)
        findings, tally = self._attempts.run(job, files, label, extents.subjects if extents else None)
        if (documents := sum(found.documents for found in findings)) > 1:
            self._progress.note(f"Read {documents:,} files as one version.")
        statements = sum(found.statements for found in findings)
        if not statements and not self._reading.allow_empty:
            raise _empty(files, label, "every subject deleted")
        kind, met = self._reading.kind, {iri: iri.partition("<")[0] for found in findings for iri in found.properties}
        if unmatched := kind.unmatched(set(met.values())):
            self._progress.warn(f"No property of {label} matches {', '.join(unmatched)}.")
        table, hashes = _resolve(tally.total(), {iri for iri, plain in met.items() if kind.admits(plain)}, job.salt)
        if statements and not len(table.keys) and not self._reading.allow_empty:
            raise InputError(
                f"No statement of {label} is of the chosen kind. Check the filters, or pass --allow-empty."
            )
        digest = ""
        if extents is not None:
            extents.save(table, digest := content_digest(table, hashes))
        skipped = sum(found.skipped for found in findings)
        lattice, engine = Lattice(table.family, table.subjects), self._attempts.engine.name
        return Extraction(lattice, statements, skipped, engine, digest, dict(_prefixes(findings)))

    def group(self, sources: Sequence[tuple[str, Sequence[File]]], things: "GroupKeys", folder: Path) -> "Grouping":
        """Read the (label, files) of several sources in one job, and write into `folder` which ones hold each thing."""
        from ..storage.groups import Grouping, SourceGroups

        files = [file for _, own in sources for file in own]
        numbers = [number for number, (_, own) in enumerate(sources) for _ in own]
        job = Job(self._reading, b"", self._running.block_bytes, self.memory, things=things, sources=numbers)
        label = sources[0][0] + f" and {len(sources) - 1} more" * (len(sources) > 1)
        findings, tally = self._attempts.run(job, files, label, folder)
        statements, skipped = [0] * len(sources), [0] * len(sources)
        for found in findings:
            statements[numbers[found.position[0]]] += found.statements
            skipped[numbers[found.position[0]]] += found.skipped
        if not (all(statements) or self._reading.allow_empty):
            label, own = sources[statements.index(0)]
            raise _empty(own, label, "every triple deleted" if things.lossless else "nothing shared")
        predicates = {term for found in findings for term in found.properties}
        return Grouping(SourceGroups.of(folder, tally.total()), skipped, _prefixes(findings), predicates)

    def spark_if(self, needed: bool) -> "SparkEngine | None":
        """Spark if it was asked for, or if it is `needed` and was not ruled out."""
        return self._spark if self._running.asks_for_spark or (needed and self._running.engine != "local") else None

    def labels(self, files: Sequence[File], properties: Iterable[str]) -> dict[str, str]:
        """The sources' own labels of opaque properties. That takes a second pass, so only small ones are searched."""
        if not (opaque := [iri for iri in properties if is_opaque(iri)]):
            return {}
        if any(is_hadoop_path(file.path) for file in files) or not self._is_small(files):
            self._progress.note("Some properties have opaque names. --labels FILE would show their labels.")
            return {}
        return read_labels(files, opaque, self._reading)

    @property
    def _attempts(self) -> Attempts:
        assert self._engine is not None, "choose_engine comes first"
        return Attempts(self._engine, self._scratch, self._running.range_bytes, self._progress)

    @cached_property
    def _spark(self) -> "SparkEngine":
        if self._running.engine == "local":
            raise UsageError("Only Spark can read that file system. Leave out --engine local.")
        from ..engines.spark import SparkEngine
        from ..engines.spark_session import spark_session

        with self._progress.stage("Starting Spark"):
            session = self._stack.enter_context(spark_session(self._running, self._scratch))
        return SparkEngine(session, self._running, self._scratch, self._progress)

    @contextmanager
    def _reaching(self, source: str) -> Iterator[None]:
        if not is_hadoop_path(source):
            yield
            return
        from ..engines.spark import file_system_errors

        with file_system_errors(source):
            yield

    def _is_small(self, files: Sequence[File]) -> bool:
        """Judges a packed file's size from how its first few megabytes unpack."""
        total, sample = 0.0, memoryview(bytearray(8 << 20))
        for file in files:
            positions, unpacked = [1], 0
            with Opener(self._reading, read_to=positions.append).open(file) as documents:
                for document in documents:
                    while unpacked < len(sample) and (count := document.stream.readinto(sample[: 1 << 20])):
                        unpacked += count
                    if unpacked >= len(sample):
                        break
            total += unpacked if unpacked < len(sample) else unpacked * file.size / max(positions)
            if total >= SPARK_FROM_BYTES:
                return False
        return True


def _empty(files: Sequence[File], label: str, meaning: str) -> InputError:
    return InputError(
        f"{files[0].name if len(files) == 1 else label} has no triples, which would read as {meaning}. "
        "Check the source, or pass --allow-empty."
    )


def _prefixes(findings: Sequence[TaskFindings]) -> list[tuple[str, str]]:
    return [(prefix, iri) for found in findings for prefix, iri in found.prefixes.items() if prefix]


def _resolve(sets: pa.RecordBatch, iris: set[str], salt: bytes) -> tuple[SetTable, Array]:
    """Put property numbers in place of codes, once it is certain that no two things shared a hash."""
    properties = tuple(sorted(iris))
    if too_long := next((iri for iri in properties if len(iri.encode()) > MAX_PROPERTY_BYTES), None):
        raise InputError(
            f"The property {too_long[:80]}... is longer than the limit of {MAX_PROPERTY_BYTES:,} bytes. "
            "Shorten it in the source, or with --rewrite."
        )
    codes, keys = np.array([salted_code(iri, salt) for iri in properties], np.int64), from_arrow(sets["set"])
    if len(np.unique(codes)) < len(codes) or len(np.unique(keys)) < len(keys):
        raise InputError("By rare chance, two properties or sets drew the same random code. Run the command again.")
    offsets, members = from_binary(sets["codes"], np.int64)
    by_code = np.argsort(codes).astype(np.int32)
    family = Family(properties, *sort_within_rows(offsets, by_code[np.searchsorted(codes[by_code], members)]))
    table = SetTable(family, keys, from_arrow(sets["subjects"]), from_arrow(sets["blanks"]))
    return table, np.vstack([from_arrow(sets["digest0"]), from_arrow(sets["digest1"])])
