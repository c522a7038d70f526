"""Gathers what shapes are made from: the profile of some sources or of a stored version, and the classes of values."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from ....algebra import Profile, UsageError
from ....algebra.profile.shapes import ObjectClasses
from ....algebra.profile.tables import KIND
from ....base.errors import InputError
from ....base.home import Home
from ....base.machine import parse_size
from ....base.progress import Progress
from ....base.versions import Version
from ....base.wording.short_names import Names
from ....cypher.versions.records import version_key
from ....loader.extents.files import Extents
from ....loader.extraction.anonymous_classes import has_anonymous_classes, implied_types
from ....loader.extraction.extractor import Extractor, Input
from ....loader.extraction.keeping import extract_kept
from ....loader.extraction.object_classes import find_object_classes
from ....loader.extraction.sets import Extraction, extract_named
from ....loader.kept.files import KeptStatements
from ....loader.kept.reading import write_lines
from ....loader.naming import Naming
from ....loader.options import ReadOptions
from ....loader.set_kinds import SetKind
from ....loader.sources.paths import File
from ....review.kept.changed import term_marks
from ...graph.stored_graph import StoredGraph
from ...inputs.options import (
    Options,
    Source,
    disk_errors,
    extracting,
    has_reading_options,
    kind_of_graph,
    with_remembered,
)
from ...inputs.profiling import Profiling
from ...versions.catalog import Catalog

# A record of sources has absolute paths and URLs, with spaces between them and perhaps within them.
_BETWEEN_SOURCES = re.compile(r" (?=/|[A-Za-z][\w+.-]*://)")


class Described(NamedTuple):
    """One version, as its shapes need it."""

    title: str
    profile: Profile
    kind: SetKind
    names: Names  # of its classes, properties and datatypes
    files: list[Path]  # that it was read from, which the shapes must not overwrite
    only_class: int | None
    object_classes: ObjectClasses | None
    lacks_members: bool = False  # those of anonymous subclasses


def describe_sources(
    sources: Sequence[Source],
    class_property: str | None,
    of_class: str | None,
    object_classes: bool,
    *,
    home: Home,
    progress: Progress,
    naming: Naming,
    options: Options,
) -> Described:
    """Read the sources as one version. Their statements are kept for the classes of values, or anonymous classes."""
    with extracting(options, home, progress) as (extractor, scratch):
        source = extractor.one_version(sources)
        runner = extractor.runner_for([source], **Profiling(class_property=class_property).read_options([], naming))
        extents = Extents(scratch / "version")
        kept = KeptStatements(scratch / "statements")
        if object_classes:
            extraction = extract_kept(runner, source, extents, kept, 0, term_marks())
        else:
            extraction = extract_named(runner, source, extents)
        assert extraction.profile is not None
        if has_anonymous_classes(extraction.profile.tables):
            if not object_classes:
                extract_kept(runner, source, Extents(scratch / "again"), kept, 0, term_marks())
            if completed := _with_implied_types(extractor, runner.reading.kind, kept, extraction.profile, scratch):
                kept, extraction = completed[0], replace(completed[1], prefixes=extraction.prefixes)
        assert extraction.profile is not None
        profile = Profile(extraction.profile.tables, extraction.lattice, extraction.prefixes | naming.prefixes)
        only_class = _chosen_class(profile, of_class, source.label)
        objects = _classes_of_values(kept, profile, runner.memory, scratch, progress) if object_classes else None
        names = naming.names(vocabulary(profile), [extents])
    files = [Path(file.path) for file in source.files]
    return Described(source.label, profile, runner.reading.kind, names, files, only_class, objects)


def describe_version(
    catalog: Catalog, name: str | None, of_class: str | None, object_classes: bool, options: Options
) -> Described:
    """Read a stored version's profile from the home, and for the classes of values its statements."""
    if not object_classes and has_reading_options(options):
        raise UsageError("Reading options apply to sources, and to a version only with --object-classes. Drop them.")
    graph = catalog.graph
    version = catalog.find(name)
    title = f"{graph.name}, version {version.name}"
    profile = catalog.profile(version)
    has_anonymous = has_anonymous_classes(profile.tables)
    objects = None
    if has_anonymous and version.kept == 1:
        with graph.naming_damage([version]), extracting(options, graph.home, graph.progress) as (extractor, scratch):
            kind = SetKind.from_json(version.kind)
            if completed := _with_implied_types(extractor, kind, graph.statements(version), profile, scratch):
                kept, extraction = completed
                assert extraction.profile is not None
                prefixes = graph.extents(version).names()["prefixes"] | graph.naming.prefixes
                profile = Profile(extraction.profile.tables, extraction.lattice, prefixes)
                if object_classes:
                    objects = _classes_of_values(kept, profile, extractor.memory, scratch, graph.progress)
    only_class = _chosen_class(profile, of_class, title)
    if object_classes and objects is None:
        objects = _object_classes_of(graph, version, profile, options)
    names = graph.naming.names(vocabulary(profile), map(graph.extents, catalog.versions()))
    files = [Path(source) for source in _BETWEEN_SOURCES.split(version.source)]
    lacks_members = has_anonymous and version.kept < 1
    return Described(title, profile, SetKind.from_json(version.kind), names, files, only_class, objects, lacks_members)


def _with_implied_types(
    extractor: Extractor, kind: SetKind, kept: KeptStatements, profile: Profile, scratch: Path
) -> tuple[KeptStatements, Extraction] | None:
    """Read the statements again, with the classes that anonymous subclasses imply. None if they imply none.

    SHACL takes a subject for a member of a class even if the subclass that leads there is a blank node.
    """
    implied = implied_types(kept, profile.tables, extractor.memory, scratch)
    if not implied:
        return None
    path = scratch / "implied.nq"
    write_lines(kept, path, implied)
    source = Input("the implied types", [File(str(path), path.name, path.stat().st_size, private=True)])
    runner = extractor.runner_for([source], **vars(ReadOptions(format="nq", kind=kind, profile=True)))
    completed = KeptStatements(scratch / "completed")
    return completed, extract_kept(runner, source, Extents(scratch / "implied"), completed, 0, term_marks())


def vocabulary(profile: Profile) -> list[str]:
    """All that shapes could name: the classes, the properties and the kinds of value."""
    tables = profile.tables
    kinds = [name.removeprefix(KIND) for name in tables.figure_names if name.startswith(KIND)]
    classes = [iri for iri in tables.classes if iri is not None]
    return [*classes, *tables.class_properties, *tables.properties, *kinds]


def _chosen_class(profile: Profile, name: str | None, title: str) -> int | None:
    """The number of the one class that is asked for, or None for all. It is refused if that could give no shape."""
    if all(iri is None for iri in profile.tables.classes):
        raise UsageError(
            f"No subject of {title} has a class, so there is no shape. Read it with another --class-property, "
            "or get a shape for each set from `kglattice export --format shacl`."
        )
    if name is None:
        return None
    number = profile.number_of(name)
    if profile.tables.classes[number] is None:
        raise UsageError("A shape cannot target the untyped. `kglattice profile --class untyped` describes them.")
    return number


def _object_classes_of(graph: StoredGraph, version: Version, profile: Profile, options: Options) -> ObjectClasses:
    """If the home lacks statements, they come from the source, which must still give the same sets and profile."""
    if version.kept == 1:
        memory = parse_size(options["memory"]) if options.get("memory") else graph.memory
        with graph.naming_damage([version]), disk_errors(graph.home), graph.home.scratch() as scratch:
            return _classes_of_values(graph.statements(version), profile, memory, scratch, graph.progress)
    reading = Profiling().read_options([version], graph.naming)
    reading |= kind_of_graph(options, version)
    if version.skipped:
        reading["skip_bad_lines"] = True
    with extracting(with_remembered(options, version), graph.home, graph.progress) as (extractor, scratch):
        kept = KeptStatements(scratch / "statements")
        try:
            source = extractor.find(extractor.expand(_BETWEEN_SOURCES.split(version.source)), version.name)
            runner = extractor.runner_for([source], **reading)
            again = extract_kept(runner, source, Extents(scratch / "version"), kept, 0, term_marks())
        except InputError as error:
            raise _source_error(version, f"cannot be read ({str(error).removesuffix('.')})") from None
        assert again.profile is not None
        digests = (version_key(version.name, again.digest), again.profile.tables.digest(again.lattice.family.ids))
        if digests != (version.key, version.profile):
            raise _source_error(version, f"now gives other content ({version.source})")
        return _classes_of_values(kept, profile, runner.memory, scratch, graph.progress)


def _classes_of_values(
    kept: KeptStatements, profile: Profile, memory: int, scratch: Path, progress: Progress
) -> ObjectClasses:
    with progress.stage("Finding the classes of values"):
        return find_object_classes(kept, profile.tables, memory, scratch)


def _source_error(version: Version, fault: str) -> InputError:
    return InputError(
        f"--object-classes needs the statements of version {version.name}, and its source {fault}. "
        "Repeat the reading options of its load, or name a copy: `kglattice shapes FILE --object-classes`."
    )
