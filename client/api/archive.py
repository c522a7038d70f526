"""The Python API over an archive of versions. The command line calls the methods of the same names.

Editing and exporting are imported by the methods that use them. They bring in DuckDB, the RDF readers and Jinja, for
which a simple question should not wait.
"""

from collections.abc import Collection, Iterator, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, BinaryIO, NamedTuple, TypedDict, Unpack

from ...algebra import Lattice
from ...base.arguments.checks import checked
from ...base.arguments.expectations import passing
from ...base.display.naming import by_prefixes, named
from ...base.display.shown import Keyed, shown
from ...base.home import Home
from ...base.results.files import refuse_to_overwrite, write_chunks
from ...base.results.rows import Rows
from ...base.results.streamed import Streamed
from ...base.wording.short_names import Names
from ...loader.archive import reader
from ...loader.archive.file import FORMAT, ArchivedVersion, ArchiveFile
from ...loader.naming import Naming
from ..archive import questions
from ..archive.questions import Change, Match
from ..inputs.names import rdf_suffix, term_readings
from ..inputs.options import FileOptions, Options, PathLike, Source
from ..progress import progress_for

if TYPE_CHECKING:
    from ..archive.editing import Archived, Editor


def _prints_as_text(value: object) -> bool:
    """Whether a value is a str, or has a spelling of its own, as the terms of pyoxigraph do."""
    return type(value).__str__ is not object.__str__ and not isinstance(value, bytes)


Term = Annotated[str | None, passing("a term, as a str", _prints_as_text)]


class Terms(TypedDict, total=False):
    """A triple pattern, as keyword arguments. `Archive.match` explains them."""

    subject: Term
    predicate: Term
    object: Term
    graph: Term


@shown
class VersionSet(NamedTuple):
    """The triples that are in exactly these versions.

    Attributes:
        versions: The versions' names.
        triples: The number of those triples.
    """

    versions: tuple[str, ...]
    triples: int


@shown
class ArchiveInfo(NamedTuple):
    """The sizes of an archive, and its largest sets of versions.

    Attributes:
        format: The number of the file format.
        bytes: The file's size.
        triples: The number of distinct triples.
        unpacked_triples: The number of triples, added up over all versions.
        unpacked_bytes: The size of all versions as N-Triples.
        versions: The versions, oldest first.
        sets: The number of distinct sets of versions that hold a triple.
        largest: Those sets, the one with most triples first. A limit leaves only the largest.
    """

    format: int
    bytes: int
    triples: int
    unpacked_triples: int
    unpacked_bytes: int
    versions: Rows[ArchivedVersion]
    sets: int
    largest: Rows[VersionSet]


@checked
class Archive:
    """Keeps every version of a graph in one file, and answers questions on them. It needs no database.

    The file is opened anew for each question. Terms come back as N-Triples spells them. The examples of the methods
    use the file that this one writes.

    Args:
        path: The archive's file. `create` or `restore` writes it.
        prefixes: Namespaces by prefix, for patterns and SPARQL, beside the common ones and those of the sources.
        home: The folder that large work spills to, as for `connect`.
        progress: Whether to show progress on standard error, as for `connect`.

    >>> archive = Archive("cr7.kga").create("examples/footballer/*.ttl")
    >>> [version.name for version in archive.versions()]
    ['2002', '2008', '2013', '2020']
    """

    def __init__(
        self,
        path: PathLike,
        *,
        prefixes: Mapping[str, str] | None = None,
        home: PathLike | None = None,
        progress: bool = False,
    ) -> None:
        self.path = Path(path)
        self._prefixes = Naming(prefixes, None).prefixes
        self._home = home
        self._progress = progress_for(progress)

    def __repr__(self) -> str:
        return f"<Archive {self.path}>"

    def create(
        self, *sources: Source, version: str | None = None, replace: bool = False, **options: Unpack[Options]
    ) -> "Archive":
        """Write a new archive, with each source as a version named after it, and return this object.

        Args:
            sources: As for `extract`. Another archive stands for all its versions.
            version: Take all the sources as one version of this name. Of an archive, take only this version.
            replace: Whether to overwrite an archive that exists.
            options: The options of `extract` for reading and for the engine.
        """
        self._editor().create(sources, version, replace, options)
        return self

    def restore(self, export: PathLike, *, replace: bool = False, **options: Unpack[FileOptions]) -> "Archive":
        """Write a new archive from an export, and return this object.

        Args:
            export: What the method `export` wrote, in either style.
            replace: Whether to overwrite an archive that exists.
            options: How to read the export, as for `create`.
        """
        self._editor().restore(export, replace, options)
        return self

    def add(
        self,
        *sources: Source,
        version: str | None = None,
        before: str | None = None,
        after: str | None = None,
        replace: bool = False,
        **options: Unpack[Options],
    ) -> "Rows[Archived]":
        """Add each source as a version named after it. If any fails, none is added.

        Args:
            sources: As for `create`; or RDF Patches, each of which is applied to the version before it.
            version: Take all the sources as one version of this name, as for `create`.
            before: Put the versions directly before this one. By default they are placed as `Store.load` places them.
            after: Put them directly after this one.
            replace: Whether to overwrite a version that has the same name and other content.
            options: How to read the sources, as for `create`.

        Returns:
            Each version, with its `status`: "added", "replaced", "moved" or "unchanged".

        >>> added = Archive("cr7.kga").add("examples/footballer/2020.ttl")
        >>> [(version.name, status) for version, status in added]
        [('2020', 'unchanged')]
        """
        return Rows(self._editor().add(sources, version, {"before": before, "after": after}, replace, options))

    def remove(self, version: str) -> None:
        """Remove a version, which must not be the only one.

        Args:
            version: The version's name.
        """
        self._editor().remove(version)

    def versions(self) -> Rows[ArchivedVersion]:
        """List the versions, oldest first."""
        with ArchiveFile(self.path) as file:
            return Rows(file.versions)

    def info(self, *, limit: int | None = None) -> ArchiveInfo:
        """Verify the whole file, and return its sizes and its largest sets of versions.

        Args:
            limit: The most sets of versions to list. None or 0 lists all.

        >>> info = Archive("cr7.kga").info(limit=1)
        >>> info.triples, info.unpacked_triples, info.largest
        (13, 30, [VersionSet(versions=('2002', '2008', '2013', '2020'), triples=4)])
        """
        with ArchiveFile(self.path) as file:
            counts = reader.set_counts(file)  # by set of versions, as a bit mask
            names_of = questions.version_namer(file.names)
            largest = sorted(counts, key=lambda mask: (-counts[mask], mask))[: limit or None]
            return ArchiveInfo(
                format=FORMAT,
                bytes=file.size,
                triples=file.rows,
                unpacked_triples=sum(version.triples for version in file.versions),
                unpacked_bytes=sum(version.bytes for version in file.versions),
                versions=Rows(file.versions),
                sets=len(counts),
                largest=Rows(VersionSet(names_of(mask), counts[mask]) for mask in largest),
            )

    def lattice(self) -> Lattice:
        """Count the triples by the set of versions that hold them.

        Returns:
            A lattice whose "properties" are versions, and whose "subjects" are triples.

        >>> Archive("cr7.kga").lattice().at_least("2002", "2008")
        4
        """
        return Lattice.from_counts(dict(self.info().largest))

    def draw(self, path: PathLike, *, limit: int | None = 30) -> None:
        """Draw the largest sets of versions as a diagram.

        Args:
            path: An .svg, .dot or .mmd file.
            limit: How many sets to draw. None or 0 draws all.
        """
        from ..archive.export import draw

        refuse_to_overwrite(self.path, Path(path))
        draw(self.lattice(), [version.name for version in self.versions()], self.path.name, Path(path), limit or 0)

    def checkout(
        self, version: str | None, to: PathLike | BinaryIO, *, merge_graphs: bool = False, as_patch: bool = False
    ) -> None:
        """Write one version as N-Triples, or as N-Quads if it has named graphs.

        Args:
            version: The version's name, or None for the latest.
            to: An open binary file, or a path. One that ends in .gz, .bz2, .xz or .zst is packed.
            merge_graphs: Whether to leave out the names of graphs, so that the result is always N-Triples.
            as_patch: Whether to write an RDF Patch that adds it all, and so gives its blank nodes lasting labels.

        >>> Archive("cr7.kga").checkout("2002", "2002.nt")
        >>> Path("2002.nt").read_text().splitlines()[0]
        '<http://example.org/CR7> <http://example.org/born> <http://example.org/Madeira> .'
        """
        with ArchiveFile(self.path) as file:
            position = file.position(version)
            batches = reader.select(file, None, reader.in_version(position))
            quads = file.versions[position].in_named_graphs
            as_nquads = quads > 0 and not merge_graphs
            chunks = reader.merged_lines(batches) if merge_graphs and quads else map(reader.lines, batches)
            if as_patch:
                write_chunks(to, questions.patch_of_additions(chunks), self.path)
                return
            # Refuses an extension that does not fit. N-Triples is also valid in each of the other syntaxes.
            rdf_suffix(to, ["nq"] if as_nquads else ["nt", "nq", "ttl", "trig", "n3"])
            if as_nquads:
                self._progress.warn(
                    f"Named graphs hold {quads:,} of its triples, so this is N-Quads. --merge-graphs gives N-Triples."
                )
            write_chunks(to, chunks, self.path)

    def match(self, *, version: str | None = None, **terms: Unpack[Terms]) -> Streamed[Match]:
        """List the triples that fit a pattern, each with all the versions that hold it.

        Args:
            version: Look only in this version. By default a triple may be in any.
            terms: The pattern: any of `subject`, `predicate`, `object` and `graph`. Each is a term of N-Triples, a
                bare IRI or a prefixed name. One that is left out matches anything.

        >>> for triple in Archive("cr7.kga").match(predicate="ex:occupation"):
        ...     print(triple.object, triple.versions)
        "Entrepreneur" ('2008', '2020')
        "Football_Player" ('2002', '2008', '2013', '2020')
        "Model" ('2013',)
        """

        def rows() -> Iterator[Match]:
            with ArchiveFile(self.path) as file:
                yield from questions.matches(file, self._pattern(file, terms), version)

        return named(Streamed(questions.MATCH, rows, source=self.path), self._names)

    def diff(
        self, old: str | None = None, new: str | None = None, *, each: bool = False, **terms: Unpack[Terms]
    ) -> Streamed[Change]:
        """List the triples that were added or deleted between two versions.

        Args:
            old: The version to compare from. It defaults to the one before `new`, or with `each` to the first.
            new: The version to compare to. It defaults to the latest.
            each: Whether to list the changes of each step from `old` to `new`, instead of their net difference.
            terms: A pattern that the triples must fit, as for `match`.

        >>> for triple in Archive("cr7.kga").diff("2002", "2008", predicate="ex:playsFor"):
        ...     print(triple.change, triple.object)
        added <http://example.org/Man_United>
        deleted <http://example.org/Sporting_CP>
        """

        def rows() -> Iterator[Change]:
            with ArchiveFile(self.path) as file:
                yield from questions.changes(file, self._pattern(file, terms), questions.steps(file, old, new, each))

        return named(Streamed(questions.CHANGE, rows, source=self.path), self._names)

    def patch(
        self, old: str | None, new: str | None, to: PathLike | BinaryIO, *, each: bool = False, **terms: Unpack[Terms]
    ) -> None:
        """Write what `diff` lists as RDF Patch, with a transaction for each step.

        Args:
            old: The version to compare from, as for `diff`.
            new: The version to compare to, as for `diff`.
            to: An open binary file or a path, as for `checkout`.
            each: Whether to write each step from `old` to `new`, instead of their net difference.
            terms: A pattern that the triples must fit, as for `match`.
        """
        with ArchiveFile(self.path) as file:
            steps = questions.steps(file, old, new, each)
            write_chunks(to, questions.patch(file, self._pattern(file, terms), steps), self.path)

    def query(self, sparql: str, *, version: str | None = None) -> Rows[dict[str, Any]]:
        """Run a SPARQL query on one version, or on each.

        Args:
            sparql: The query. It may use the archive's prefixes without declaring them.
            version: The version to ask. By default all are asked.

        Returns:
            A dict for each answer, by variable. Across versions each distinct answer comes once, with its `versions`.

        >>> Archive("cr7.kga").query("SELECT ?club { ex:CR7 ex:playsFor ?club }", version="2008")
        [{'club': '<http://example.org/Man_United>'}]
        """
        with ArchiveFile(self.path) as file:
            prefixes = self._prefixes_for(file)
            return named(questions.answers(file, sparql, prefixes, version), by_prefixes(prefixes))

    def query_diff(
        self, sparql: str, old: str | None = None, new: str | None = None, *, each: bool = False
    ) -> Rows[dict[str, Any]]:
        """Run a SPARQL query on two versions, and list the answers that appeared or vanished.

        Args:
            sparql: The query, as for `query`.
            old: The version to compare from, as for `diff`.
            new: The version to compare to, as for `diff`.
            each: Whether to list the changes of each step from `old` to `new`, instead of their net difference.

        Returns:
            A dict for each such answer, with its variables, `old`, `new`, and `change`: "added" or "deleted".

        >>> Archive("cr7.kga").query_diff("SELECT ?language { ex:CR7 ex:speaks ?language }", "2002", "2008")
        [{'old': '2002', 'new': '2008', 'change': 'added', 'language': '"English"'}]
        """
        with ArchiveFile(self.path) as file:
            steps = questions.steps(file, old, new, each)
            prefixes = self._prefixes_for(file)
            return named(questions.changed_answers(file, sparql, prefixes, steps), by_prefixes(prefixes))

    def export(self, to: PathLike | BinaryIO, *, style: str = "graphs") -> None:
        """Write all versions as one RDF dataset, for a triplestore: N-Quads, or TriG for a .trig file.

        Args:
            to: An open binary file or a path, as for `checkout`.
            style: "graphs" has a named graph for each set of versions. "paper" has one triple for each subject and
                predicate, with the versions in the predicate's IRI. docs/archive.md describes both.
        """
        from ..archive.export import export

        with ArchiveFile(self.path) as file:
            export(file, to, style, self._progress)

    def sparql(
        self, style: str = "graphs", *, old: str | None = None, new: str | None = None, **terms: Unpack[Terms]
    ) -> dict[str, str]:
        """Write out the SPARQL that asks this archive's export each of the six kinds of question.

        Args:
            style: The export's style, as for `export`.
            old: The version where a delta starts, as for `diff`.
            new: The version where a delta ends, and that the questions on one version ask. It defaults to the latest.
            terms: The pattern to ask about, as for `match`.

        Returns:
            The text of each query, by the kind of question.
        """
        from ..archive.export import sparql

        with ArchiveFile(self.path) as file:
            return Keyed(sparql(file, style, self._pattern(file, terms), old, new), ("question", "query"))

    def _editor(self) -> "Editor":
        from ..archive.editing import Editor

        return Editor(self.path, Home(self._home), self._progress)

    def _prefixes_for(self, file: ArchiveFile) -> dict[str, str]:
        return file.prefixes | self._prefixes

    def _names(self, iris: Collection[str]) -> Names:
        with ArchiveFile(self.path) as file:
            return Names(iris, self._prefixes_for(file))

    def _pattern(self, file: ArchiveFile, terms: Terms) -> reader.Pattern:
        prefixes = self._prefixes_for(file)
        readings = {part: None if term is None else term_readings(str(term), prefixes) for part, term in terms.items()}
        return reader.Pattern(**readings)
