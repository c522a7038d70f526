"""The API's functions that read files and need no database."""

from collections.abc import Sequence
from typing import NamedTuple, Unpack

from ...algebra import Profile
from ...algebra.profile.values import ValueProfile
from ...base.arguments.checks import checked
from ...base.display.naming import by_prefixes, named
from ...base.home import Home
from ...base.wording.short_names import Names
from ...loader.extents.files import Extents
from ...loader.extraction.keeping import extract_kept
from ...loader.extraction.sets import Extraction, extract_sets, labels_in_input
from ...loader.kept.files import Kept, KeptStatements
from ...loader.naming import Naming
from ...review.kept.changed import term_marks
from ..inputs.options import Options, PathLike, Source, extracting
from ..inputs.profiling import Profiling
from ..progress import progress_for
from ..results.named_class import NamedClass


class NamedProfile(NamedTuple):
    """The profile of some sources, which messages call by their `label`, with the short names of what it mentions."""

    label: str
    profile: Profile
    property_names: Names
    class_names: Names
    values: list[ValueProfile]  # of the class that was asked for


@checked
def extract(
    *sources: Source, home: PathLike | None = None, progress: bool = False, **options: Unpack[Options]
) -> Extraction:
    """Find the characteristic sets of some sources, taken as one version. It needs no database.

    Args:
        sources: Files, folders, globs or URLs; "REF:PATH" in git; "-" for standard input; a Graph or Dataset of rdflib,
            or a Store of pyoxigraph.
        home: The folder for scratch files and downloads, as for `connect`.
        progress: Whether to show progress on standard error, as for `connect`.
        options: The keywords below, which everything that reads RDF takes. All but `spark` are also options of the
            command line.

    Options for reading, of which docs/input.md has the details:
        format: "nt", "nq", "ttl", "trig", "rdfxml", "jsonld", "rj" or "wikibase". By default the content decides.
        encoding: The encoding of files that are not UTF-8 and do not say so.
        strict: Whether to accept only what the W3C grammar does.
        skip_bad_lines: Whether to count and skip the lines that are no statement, instead of failing.
        allow_empty: Whether to accept a source with no triples.
        base: The IRI to resolve relative IRIs against.
        rewrite: IRI prefixes to replace, as {old: new}.
        context: A local file with a JSON-LD context, or such files by the URLs that they stand in for.
        shared_blank_nodes: Whether a blank node's label means one node across all the files of a version.

    Options for where the sources are, of which docs/sources.md has the details:
        git: A repository, in which the sources are paths. Each chosen commit is a version, and here the latest is read.
        tags: Choose the commits whose tags match this glob.
        every: Choose the last commit of each "week", "month" or "quarter".
        skip_bad_commits: Whether to leave out the commits whose files do not parse, instead of failing.
        endpoint: The address of a SPARQL endpoint, all of whose triples are a source.
        endpoint_graph: The IRI of the one graph to read from it.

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
    extraction = _extract(sources, Profiling(wanted=False), home, progress, options)
    return named(extraction, by_prefixes(extraction.prefixes))


@checked
def profile(
    *sources: Source,
    class_property: str | None = None,
    home: PathLike | None = None,
    progress: bool = False,
    **options: Unpack[Options],
) -> Profile:
    """Find the classes of some sources, taken as one version, and what their members look like. It needs no database.

    Args:
        sources: As for `extract`.
        class_property: The property whose values are a subject's classes. It defaults to rdf:type.
        home: The folder for scratch files and downloads, as for `connect`.
        progress: Whether to show progress on standard error, as for `connect`.
        options: How to read the sources, and with what engine. See `extract`.

    >>> profile("examples/films/2024-08-01.ttl").sizes
    {'https://schema.org/Movie': 106, 'https://schema.org/Organization': 8}
    """
    profiling = Profiling(class_property=class_property)
    extraction = _extract(sources, profiling, home, progress, options)
    assert extraction.profile is not None
    return extraction.profile


def _extract(
    sources: Sequence[Source], profiling: Profiling, home: PathLike | None, progress: bool, options: Options
) -> Extraction:
    """Read the sources as one version, with or without its profile, and keep no extents."""
    with extracting(options, Home(home), progress_for(progress)) as (extractor, _):
        source = extractor.one_version(sources)
        return extract_sets(extractor.runner_for([source], **profiling.read_options([], Naming())), source)


def profile_named(
    sources: Sequence[Source],
    class_property: str | None,
    naming: Naming,
    options: Options,
    *,
    with_labels: bool,
    of_class: str | None = None,
) -> NamedProfile:
    """Do what `profile` does, showing progress. `with_labels` also searches a small input for opaque names' labels.

    With `of_class`, statements are kept for a while, as a load keeps them, to say what that class's values look like.
    """
    reading = Profiling(class_property=class_property).read_options([], naming)
    with extracting(options, Home(), progress_for(True)) as (extractor, scratch):
        source = extractor.one_version(sources)
        runner = extractor.runner_for([source], **reading)
        kept = Kept(KeptStatements(scratch / "statements"), Extents(scratch / "extents"))
        if of_class is None:
            extraction = extract_sets(runner, source)
            labels = labels_in_input(runner, source, extraction.vocabulary) if with_labels else {}
            kept.extents.folder.mkdir()
            kept.extents.add_names(extraction.prefixes, labels)
        else:
            extraction = extract_kept(runner, source, kept.extents, kept.statements, None, term_marks())
        assert extraction.profile is not None
        tables = extraction.profile.tables
        class_names = naming.names({iri for iri in tables.classes if iri is not None}, [kept.extents], noun="class")
        values = []
        if of_class is not None:
            from ...loader.kept.value_profile import Wanted, profile_values  # imports DuckDB

            wanted = Wanted(tables.class_properties, [NamedClass.find(of_class, class_names, source.label).iri])
            values = profile_values(kept, wanted, runner.memory, scratch)
        property_names = naming.names(tables.properties, [kept.extents])
        return NamedProfile(source.label, extraction.profile, property_names, class_names, values)
