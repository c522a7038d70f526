"""The Python API over an archive of versions. The command line calls the methods of the same names."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, BinaryIO, NamedTuple, TypedDict, Unpack

from ...algebra import Lattice
from ...cypher.home import Home
from ...loader.archive import reader
from ...loader.archive.file import FORMAT, ArchivedVersion, ArchiveFile
from ..archive import questions
from ..archive.questions import Change, Match
from ..inputs.names import term_readings
from ..inputs.options import Options, PathLike
from ..inputs.prefixes import Naming
from ..progress import progress_for
from ..results.files import rdf_suffix, spare, write_chunks
from ..results.rows import Rows
from ..results.streamed import Streamed

if TYPE_CHECKING:
    from ..archive.editing import Archived, Editor


class Terms(TypedDict, total=False):
    """A triple pattern. Each is a term of N-Triples, a bare IRI or a prefixed name."""

    subject: str | None
    predicate: str | None
    object: str | None
    graph: str | None


class VersionSet(NamedTuple):
    """The triples that are in exactly these versions."""

    versions: tuple[str, ...]
    triples: int


class ArchiveInfo(NamedTuple):
    """`triples` are the distinct ones. The `unpacked` figures add up all versions, as N-Triples."""

    format: int
    bytes: int
    triples: int
    unpacked_triples: int
    unpacked_bytes: int
    versions: Rows[ArchivedVersion]
    sets: int
    largest: Rows[VersionSet]


class Archive:
    """Every version of a graph in one file, which is opened anew for each question. It needs no database.

    Terms come back as N-Triples spells them. `home` is only where large work spills to.
    """

    def __init__(
        self,
        path: PathLike,
        *,
        prefixes: Mapping[str, str] | None = None,
        home: PathLike | None = None,
        progress: bool = False,
    ) -> None:
        self.path, self._prefixes = Path(path), Naming(prefixes, None).prefixes
        self._home, self._progress = home, progress_for(progress)

    def __repr__(self) -> str:
        return f"<Archive {self.path}>"

    def create(
        self, *sources: PathLike, version: str | None = None, replace: bool = False, **options: Unpack[Options]
    ) -> "Archive":
        """Write the file, with each source as a version named after it, or all of them as the one `version`."""
        self._editor().create(sources, version, replace, options)
        return self

    def restore(self, export: PathLike, *, replace: bool = False, **options: Unpack[Options]) -> "Archive":
        """Write the file from an export in either style."""
        self._editor().restore(export, replace, options)
        return self

    def add(
        self,
        *sources: PathLike,
        version: str | None = None,
        before: str | None = None,
        after: str | None = None,
        replace: bool = False,
        **options: Unpack[Options],
    ) -> "Rows[Archived]":
        """Add all of the versions, or none."""
        return Rows(self._editor().add(sources, version, {"before": before, "after": after}, replace, options))

    def remove(self, version: str) -> None:
        self._editor().remove(version)

    def versions(self) -> Rows[ArchivedVersion]:
        """Oldest first."""
        with self._open() as file:
            return Rows(file.versions)

    def info(self, *, limit: int | None = None) -> ArchiveInfo:
        """The sizes, and the largest sets of versions. It verifies the whole file."""
        with self._open() as file:
            counts, names = reader.set_counts(file), questions.namer(file.names)
            largest = sorted(counts, key=lambda held: (-counts[held], held))[: limit or None]
            unpacked = sum(one.triples for one in file.versions), sum(one.bytes for one in file.versions)
            sets = Rows(VersionSet(names(held), counts[held]) for held in largest)
            return ArchiveInfo(FORMAT, file.size, file.rows, *unpacked, Rows(file.versions), len(counts), sets)

    def lattice(self) -> Lattice:
        """The sets of versions. Its "properties" are versions, and its "subjects" triples."""
        return Lattice.from_counts(dict(self.info().largest))

    def draw(self, path: PathLike, *, limit: int = 30) -> None:
        """The largest sets of versions, as .svg, .dot or .mmd."""
        from ..archive.export import draw

        spare(self.path, Path(path))
        draw(self.lattice(), [version.name for version in self.versions()], self.path.name, Path(path), limit)

    def checkout(self, version: str | None, to: PathLike | BinaryIO, *, merge_graphs: bool = False) -> None:
        """Write a version, or for None the latest, as N-Triples. What is in a named graph is written as N-Quads."""
        with self._open() as file:
            batches = reader.select(file, None, reader.in_version(position := file.position(version)))
            quads = file.versions[position].in_named_graphs
            rdf_suffix(to, ["nq"] if quads and not merge_graphs else ["nt", "nq", "ttl", "trig", "n3"])
            if quads and not merge_graphs:
                self._progress.warn(
                    f"Named graphs hold {quads:,} of its triples, so this is N-Quads. --merge-graphs gives N-Triples."
                )
            chunks = reader.merged_lines(batches) if merge_graphs and quads else map(reader.lines, batches)
            write_chunks(to, chunks, self.path)

    def match(self, *, version: str | None = None, **terms: Unpack[Terms]) -> Streamed[Match]:
        """The triples that fit a pattern, in one version or in any, each with all the versions that hold it."""

        def rows() -> Iterator[Match]:
            with self._open() as file:
                yield from questions.matches(file, self._pattern(file, terms), version)

        return Streamed(questions.MATCH, rows, source=self.path)

    def diff(
        self, old: str | None = None, new: str | None = None, *, each: bool = False, **terms: Unpack[Terms]
    ) -> Streamed[Change]:
        """The triples that fit a pattern and were added or deleted from `old` to `new`, or in `each` step between.

        `new` defaults to the latest, and `old` to the version before it, or with `each` to the first.
        """

        def rows() -> Iterator[Change]:
            with self._open() as file:
                yield from questions.changes(file, self._pattern(file, terms), questions.steps(file, old, new, each))

        return Streamed(questions.CHANGE, rows, source=self.path)

    def patch(
        self, old: str | None, new: str | None, to: PathLike | BinaryIO, *, each: bool = False, **terms: Unpack[Terms]
    ) -> None:
        """Write what `diff` gives as RDF Patch, with a transaction for each step."""
        with self._open() as file:
            steps = questions.steps(file, old, new, each)
            write_chunks(to, questions.patch(file, self._pattern(file, terms), steps), self.path)

    def query(self, sparql: str, *, version: str | None = None) -> Rows[dict[str, Any]]:
        """The answers in one version; or else each distinct answer of any, with its `versions`."""
        with self._open() as file:
            return questions.answers(file, sparql, file.prefixes | self._prefixes, version)

    def query_diff(
        self, sparql: str, old: str | None = None, new: str | None = None, *, each: bool = False
    ) -> Rows[dict[str, Any]]:
        """The answers that appeared or vanished, each with its `change`, `old` and `new`. Versions are as in `diff`."""
        with self._open() as file:
            steps = questions.steps(file, old, new, each)
            return questions.changed_answers(file, sparql, file.prefixes | self._prefixes, steps)

    def export(self, to: PathLike | BinaryIO, *, style: str = "graphs") -> None:
        """Write all versions as one RDF dataset in the style "graphs" or "paper": N-Quads, or TriG for a .trig file."""
        from ..archive.export import export

        with self._open() as file:
            export(file, to, style, self._progress)

    def sparql(
        self, style: str = "graphs", *, old: str | None = None, new: str | None = None, **terms: Unpack[Terms]
    ) -> dict[str, str]:
        """The six kinds of question, as SPARQL for this archive's export. Those on one version ask of `new`."""
        from ..archive.export import sparql

        with self._open() as file:
            return sparql(file, style, self._pattern(file, terms), old, new)

    def _open(self) -> ArchiveFile:
        return ArchiveFile(self.path)

    def _editor(self) -> "Editor":
        from ..archive.editing import Editor

        return Editor(self.path, Home(self._home), self._progress)

    def _pattern(self, file: ArchiveFile, terms: Terms) -> reader.Pattern:
        prefixes = file.prefixes | self._prefixes
        return reader.Pattern(**{k: None if v is None else term_readings(str(v), prefixes) for k, v in terms.items()})
