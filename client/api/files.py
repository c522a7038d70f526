"""The API's functions that read files and need no database."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple, Unpack

from ...algebra import Profile, UsageError
from ...algebra.base.property_names import Names
from ...cypher.home import Home
from ...cypher.versions.records import Renaming
from ...loader.extents.files import Extents
from ...loader.extraction.extractor import Extractor
from ...loader.extraction.sets import Extraction, extract_named, extract_sets, labels_in_input
from ..inputs.options import Options, PathLike, disk_errors, open_extractor
from ..inputs.prefixes import Naming
from ..inputs.profiling import Profiling
from ..progress import progress_for
from ..results.named_class import NamedClass, lattice_of_members
from ..results.versions import Changes
from ..versions.changes import changes_of


class NamedProfile(NamedTuple):
    """The profile of some sources, which messages call by their `label`, with the short names of what it mentions."""

    label: str
    profile: Profile
    property_names: Names
    class_names: Names


class NamedChanges(NamedTuple):
    """The changes between two sources, the short names of their properties, and any class that they are narrowed to."""

    changes: Changes
    names: Names
    of_class: NamedClass | None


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
    with _reading(home, progress, options) as (extractor, _):
        source = extractor.find(extractor.expand(sources))
        return extract_sets(extractor.runner_for([source], **profiling.read_options([], naming)), source)


def profile_named(
    sources: Sequence[PathLike], class_property: str | None, naming: Naming, options: Options, *, with_labels: bool
) -> NamedProfile:
    """Do what `profile` does, showing progress. `with_labels` also searches a small input for opaque names' labels."""
    reading = Profiling(class_property=class_property).read_options([], naming)
    with _reading(Home(), True, options) as (extractor, scratch):
        source = extractor.find(extractor.expand(sources))
        runner = extractor.runner_for([source], **reading)
        extraction = extract_sets(runner, source)
        assert extraction.profile is not None
        only_names = Extents(scratch)
        labels = labels_in_input(runner, source, extraction.vocabulary) if with_labels else {}
        only_names.add_names(extraction.prefixes, labels)
        return NamedProfile(
            label=source.label,
            profile=extraction.profile,
            property_names=naming.names(extraction.profile.tables.properties, [only_names]),
            class_names=naming.names(_class_iris(extraction.profile), [only_names], noun="class"),
        )


def compare(
    old: PathLike,
    new: PathLike,
    *,
    of_class: str | None = None,
    class_property: str | None = None,
    home: PathLike | None = None,
    progress: bool = False,
    **options: Unpack[Options],
) -> Changes:
    """Summarise what changed from one source to another, as `Store.changes` does. It needs no database.

    Args:
        old: The file, folder, glob or URL to compare from.
        new: The one to compare to.
        of_class: Take each source to hold only the members of this class, as `Store.diff` does.
        class_property: For `of_class`, the property whose values are a subject's classes. It defaults to rdf:type.
        home: The folder for scratch files and downloads, as for `connect`.
        progress: Whether to show progress on standard error, as for `connect`.
        options: How to read the sources, and with what engine. See `extract`.

    >>> changes = compare("examples/films/2024-04-01.ttl", "examples/films/2024-05-01.ttl")
    >>> changes.stayed, changes.moved, changes.created, changes.deleted
    (16, 68, 9, 1)
    >>> compare("examples/films/2024-04-01.ttl", "examples/films/2024-05-01.ttl", of_class="schema:Movie").stayed
    8
    """
    return compare_named(old, new, of_class, class_property, Home(home), progress, Naming(None, None), options).changes


def compare_named(
    old: PathLike,
    new: PathLike,
    of_class: str | None,
    class_property: str | None,
    home: Home,
    progress: bool,
    naming: Naming,
    options: Options,
) -> NamedChanges:
    """Do what `compare` does, and also name the properties and the class."""
    from ...loader.extents.diff import compare, compare_members  # imports DuckDB, which `extract` does without

    if of_class is None and class_property is not None:
        raise UsageError("--class-property says what --class goes by. Name a class too, or leave it out.")
    reading = Profiling(of_class is not None, class_property).read_options([], naming)
    with disk_errors(home), home.scratch() as scratch:
        old_extents = Extents(scratch / "old")
        new_extents = Extents(scratch / "new")
        with open_extractor(options, home, scratch, progress_for(progress)) as extractor:
            old_sources = extractor.expand([old])
            new_sources = extractor.expand([new])
            old_input = extractor.find(old_sources)
            new_input = extractor.find(new_sources)
            runner = extractor.runner_for([old_input, new_input], **reading)
            before = extract_named(runner, old_input, old_extents)
            after = extract_named(runner, new_input, new_extents)
        memory = extractor.memory
        names = naming.names({*before.lattice.properties, *after.lattice.properties}, [old_extents, new_extents])
        if of_class is None:
            chosen = None
            old_lattice = before.lattice
            new_lattice = after.lattice
            diff, renamed = compare(old_extents, new_extents, memory=memory, scratch=scratch)
        else:
            assert before.profile is not None and after.profile is not None
            class_iris = _class_iris(before.profile) | _class_iris(after.profile)
            class_names = naming.names(class_iris, [old_extents, new_extents], noun="class")
            chosen = NamedClass.find(of_class, class_names, "either source")
            old_lattice = lattice_of_members(before.profile, chosen.iri)
            new_lattice = lattice_of_members(after.profile, chosen.iri)
            diff, renamed = compare_members(old_extents, new_extents, chosen.iri, memory=memory, scratch=scratch)
    renamings = [Renaming(*renaming) for renaming in renamed]
    changes = changes_of(old_input.label, new_input.label, old_lattice, new_lattice, diff, renamings, None)
    return NamedChanges(changes, names, chosen)


@contextmanager
def _reading(home: Home, progress: bool, options: Options) -> Iterator[tuple[Extractor, Path]]:
    """An extractor, and the scratch folder that it works in."""
    with (
        disk_errors(home),
        home.scratch() as scratch,
        open_extractor(options, home, scratch, progress_for(progress)) as extractor,
    ):
        yield extractor, scratch


def _class_iris(profile: Profile) -> set[str]:
    return {iri for iri in profile.tables.classes if iri is not None}
