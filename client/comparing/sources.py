"""Compares a source that is not stored with another, or with a stored version."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import NamedTuple

from ...algebra import Lattice, Profile, UsageError
from ...base.display.naming import by_prefixes, named
from ...base.home import Home
from ...base.progress import Progress
from ...base.versions import Version
from ...base.wording.short_names import Names
from ...loader.extents.files import Extents, ExtentsDamaged
from ...loader.extraction.extractor import Extractor
from ...loader.extraction.sets import extract_named
from ...loader.naming import Naming
from ...loader.set_kinds import SetKind
from ...review.changes import Changes
from ...review.comparing import Side, compare_members, compare_sides, side_of
from ...review.sentences import with_names
from ...review.summary import changes_of, narrowed
from ..graph.stored_graph import StoredGraph
from ..inputs.options import Options, Source, disk_errors, kind_for, open_extractor
from ..inputs.profiling import Profiling
from ..results.named_class import NamedClass


class Stored(NamedTuple):
    """A version of a stored graph, in place of a source."""

    graph: StoredGraph
    version: Version


class Request(NamedTuple):
    """What to compare, and how to read it. At most one side is `Stored`.

    With --tags or --every, the two are paths in the repository, and the last two chosen commits are compared.
    """

    old: Source | Stored
    new: Source | Stored
    of_class: str | None
    class_property: str | None
    options: Options


class Snapshot(NamedTuple):
    """One side's sets and profile, in memory."""

    name: str
    lattice: Lattice
    profile: Profile | None


class NamedChanges(NamedTuple):
    """The changes from `old` to `new`, the short names of what they have, and any class that they are narrowed to."""

    changes: Changes
    old: Snapshot
    new: Snapshot
    names: Names
    class_names: Names
    of_class: NamedClass | None


def compare_sources(request: Request, home: Home, progress: Progress, naming: Naming) -> NamedChanges:
    """Read the sources, and compare the two sides. A source is read as the stored side was, if there is one."""
    stored = next((given for given in (request.old, request.new) if isinstance(given, Stored)), None)
    with disk_errors(home), home.scratch() as scratch, _naming_lost_version(stored):
        (old, new), memory = _read(request, stored, home, progress, naming, scratch)
        names_of = partial(naming.names, stored=[old.extents, new.extents])
        before, after = (_snapshot(side, naming) for side in (old, new))
        vocabulary = {*before.lattice.properties, *after.lattice.properties}
        profiles = [snapshot.profile for snapshot in (before, after) if snapshot.profile]
        class_names = names_of({iri for profile in profiles for iri in profile.tables.classes if iri}, noun="class")
        chosen = None if request.of_class is None else NamedClass.find(request.of_class, class_names, "either source")
        compared = compare_sides(old, new, memory, scratch)
        review = compared.review._replace(findings=with_names(compared.review.findings, vocabulary, names_of))
        compared = compared._replace(review=review)
        if chosen is not None:
            compared = narrowed(compare_members(old, new, chosen.iri, memory, scratch), review, chosen.full_name)
        declared = old.extents.names()["prefixes"] | new.extents.names()["prefixes"]
        changes = named(changes_of(old.name, new.name, compared, None), by_prefixes(declared | naming.prefixes))
        return NamedChanges(changes, before, after, names_of(vocabulary), class_names, chosen)


def _read(
    request: Request, stored: Stored | None, home: Home, progress: Progress, naming: Naming, scratch: Path
) -> tuple[Sequence[Side], int]:
    """The two sides, with the sources' extents in `scratch`; and the memory that a join may take."""
    versions = [stored.version] if stored else []
    if stored is not None:
        _check_stored(request, stored)
    reading = Profiling(class_property=request.class_property).read_options(versions, naming)
    reading["kind"] = kind_for(request.options, SetKind.from_json(stored.version.kind) if stored else None)
    class_property = " ".join(reading["class_properties"])
    sides = {}
    with open_extractor(request.options, home, scratch, progress) as extractor:
        inputs = {}
        for place, given in enumerate(_chosen_sides(request, extractor)):
            if isinstance(given, Stored):
                sides[place] = side_of(given.version, given.graph.extents(given.version))
            else:
                inputs[place] = extractor.find(extractor.expand([given], with_endpoint=False))
        runner = extractor.runner_for(inputs.values(), **reading)
        for place, source in inputs.items():
            extents = Extents(scratch / f"side-{place}")
            extract_named(runner, source, extents)
            sides[place] = Side(source.label, extents, class_property)
    return [sides[0], sides[1]], extractor.memory


def _chosen_sides(request: Request, extractor: Extractor) -> Sequence[Source | Stored]:
    sides = [request.old, request.new]
    if not extractor.source_options.has_history:
        return sides
    commits = extractor.expand(dict.fromkeys(side for side in sides if not isinstance(side, Stored)), last=2)
    if len(commits) < 2:
        raise UsageError("Only one commit is chosen, so there is nothing to compare. Widen --tags or --every.")
    return commits


def _check_stored(request: Request, stored: Stored) -> None:
    """Refuse now what would fail after the reading."""
    graph, version = stored
    if request.class_property is not None:
        raise UsageError(f"The source is read with the class property of {version.name}. Leave out --class-property.")
    if request.of_class is not None and version.profile is None:
        raise graph.no_profile_error(version)
    if not graph.extents(version).is_whole():
        raise graph.extents_lost_error(version)


@contextmanager
def _naming_lost_version(stored: Stored | None) -> Iterator[None]:
    try:
        yield
    except ExtentsDamaged as error:
        if stored is not None and stored.graph.extents(stored.version).folder == error.folder:
            raise stored.graph.extents_lost_error(stored.version) from None
        raise


def _snapshot(side: Side, naming: Naming) -> Snapshot:
    table = side.extents.sets(with_ids=True)
    lattice = Lattice(table.family, table.subjects)
    if side.class_property is None:
        return Snapshot(side.name, lattice, None)
    names = side.extents.names()
    profile = Profile(side.extents.profile().tables, lattice, names["prefixes"] | naming.prefixes, names["labels"])
    return Snapshot(side.name, lattice, profile)
