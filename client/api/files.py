"""The API's functions that read files and need no database."""

from collections.abc import Sequence
from typing import Unpack

from ...algebra import Profile
from ...algebra.base.property_names import Names
from ...cypher.home import Home
from ...cypher.versions.records import Renaming
from ...loader.extents.files import Extents
from ...loader.extraction.sets import Extraction, extract_named, extract_sets
from ..inputs.options import Options, PathLike, disk_errors, open_extractor
from ..inputs.prefixes import Naming
from ..inputs.profiling import Profiling
from ..progress import progress_for
from ..results.versions import Changes
from ..versions.changes import changes_of


def extract(
    *sources: PathLike, home: PathLike | None = None, progress: bool = False, **options: Unpack[Options]
) -> Extraction:
    """Find the characteristic sets of some sources, taken as one version. It needs no database.

    Args:
        sources: Files, folders, globs or URLs.
        home: The folder for scratch files and downloads, as for `connect`.
        progress: Whether to show progress on standard error, as for `connect`.
        options: The keywords below, which everything that reads RDF takes. All but `spark` are also options of the
            command line.

    Options for reading, of which docs/input.md has the details:
        format: "nt", "nq", "ttl", "trig", "rdfxml" or "jsonld". By default the content decides.
        encoding: The encoding of files that are not UTF-8 and do not say so.
        strict: Whether to accept only what the W3C grammar does.
        skip_bad_lines: Whether to count and skip the lines that are no statement, instead of failing.
        allow_empty: Whether to accept a source with no triples.
        base: The IRI to resolve relative IRIs against.
        rewrite: IRI prefixes to replace, as {old: new}.
        context: A local file with a JSON-LD context, or such files by the URLs that they stand in for.
        shared_blank_nodes: Whether a blank node's label means one node across all the files of a version.

    Options for the kind of set, which a graph's first load fixes:
        direction: Whether sets have the properties that go "out" of a node (the default), "in" to it, or "both".
        values: Properties whose values go into the sets too, such as "rdf:type".
        multiplicity: Whether to tell a property with one value from one with several.
        include: Keep only these properties. One that ends in /, #, : or * is a namespace.
        exclude: Leave out these properties or namespaces.

    Options for the engine, none of which changes the result:
        engine: "auto" (the default), "local" or "spark".
        master: The URL of the Spark master. It defaults to this machine.
        conf: Spark settings, by key.
        spark: A SparkSession of your own to use.
        work_dir: A folder or URI that all Spark workers can write to.
        memory: The memory for grouping in each process, by default "2g". More spills to disk.

    Returns:
        The `lattice`, and the numbers of `subjects`, `properties`, `sets`, `statements` and `skipped` lines.

    >>> films = extract("examples/films/2024-08-01.ttl")
    >>> films.subjects, films.properties, films.sets
    (114, 8, 11)
    """
    return extract_sources(sources, Profiling(wanted=False), Home(home), progress, Naming(None, None), options)


def profile(
    *sources: PathLike,
    class_property: str | None = None,
    home: PathLike | None = None,
    progress: bool = False,
    **options: Unpack[Options],
) -> Profile:
    """Find the classes of some sources, taken as one version, and what their members look like. It needs no database.

    Args:
        sources: Files, folders, globs or URLs.
        class_property: The property whose values are a subject's classes. It defaults to rdf:type.
        home: The folder for scratch files and downloads, as for `connect`.
        progress: Whether to show progress on standard error, as for `connect`.
        options: How to read the sources, and with what engine. See `extract`.

    >>> profile("examples/films/2024-08-01.ttl").sizes
    {'https://schema.org/Movie': 106, 'https://schema.org/Organization': 8}
    """
    profiling = Profiling(class_property=class_property)
    extraction = extract_sources(sources, profiling, Home(home), progress, Naming(None, None), options)
    assert extraction.profile is not None
    return extraction.profile


def extract_sources(
    sources: Sequence[PathLike], profiling: Profiling, home: Home, progress: bool, naming: Naming, options: Options
) -> Extraction:
    """Read the sources as one version, with or without its profile, and keep no extents."""
    with (
        disk_errors(home),
        home.scratch() as scratch,
        open_extractor(options, home, scratch, progress_for(progress)) as extractor,
    ):
        source = extractor.find(extractor.expand(sources))
        return extract_sets(extractor.runner_for([source], **profiling.read_options([], naming)), source)


def compare(
    old: PathLike, new: PathLike, *, home: PathLike | None = None, progress: bool = False, **options: Unpack[Options]
) -> Changes:
    """Summarise what changed from one source to another, as `Store.changes` does. It needs no database.

    Args:
        old: The file, folder, glob or URL to compare from.
        new: The one to compare to.
        home: The folder for scratch files and downloads, as for `connect`.
        progress: Whether to show progress on standard error, as for `connect`.
        options: How to read the sources, and with what engine. See `extract`.

    >>> changes = compare("examples/films/2024-04-01.ttl", "examples/films/2024-05-01.ttl")
    >>> changes.stayed, changes.moved, changes.created, changes.deleted
    (16, 68, 9, 1)
    """
    changes, _ = compare_named(old, new, Home(home), progress, Naming(None, None), options)
    return changes


def compare_named(
    old: PathLike, new: PathLike, home: Home, progress: bool, naming: Naming, options: Options
) -> tuple[Changes, Names]:
    """Do what `compare` does, and also return the short names of both sources' properties."""
    from ...loader.extents.diff import compare  # imports DuckDB, which `extract` does without

    with disk_errors(home), home.scratch() as scratch:
        old_extents = Extents(scratch / "old")
        new_extents = Extents(scratch / "new")
        with open_extractor(options, home, scratch, progress_for(progress)) as extractor:
            old_sources = extractor.expand([old])
            new_sources = extractor.expand([new])
            old_input = extractor.find(old_sources)
            new_input = extractor.find(new_sources)
            runner = extractor.runner_for([old_input, new_input])
            before = extract_named(runner, old_input, old_extents).lattice
            after = extract_named(runner, new_input, new_extents).lattice
        diff, renamed = compare(old_extents, new_extents, memory=extractor.memory, scratch=scratch)
        renamings = [Renaming(*renaming) for renaming in renamed]
        changes = changes_of(old_input.label, new_input.label, before, after, diff, renamings, None)
        return changes, naming.names({*before.properties, *after.properties}, [old_extents, new_extents])
