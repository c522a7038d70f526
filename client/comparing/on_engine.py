"""Compares two sides by their extents and their kept statements. An engine reads those that are sources."""

from collections.abc import Sequence
from contextlib import nullcontext, suppress
from pathlib import Path

from ...algebra import Profile
from ...loader.counts.counting import TooManyLinks, count_statements
from ...loader.engines.syntax_retry import JobRunner
from ...loader.extents.files import Extents
from ...loader.extraction.extractor import Extractor, Input
from ...loader.extraction.keeping import extract_kept
from ...loader.extraction.sets import extract_named
from ...loader.kept.files import Kept, KeptStatements
from ...loader.kept.sample import bits_of
from ...loader.kept.value_profile import STATEMENTS_AT_A_GLANCE, Wanted, profile_values
from ...loader.naming import Naming
from ...review.changes import VALUES_NOT_STORED
from ...review.comparing import Means, Side, compare_members, compare_sides, side_of
from ...review.kept.changed import term_marks
from ...review.summary import narrowed
from .naming import ComparisonNames
from .request import NamedChanges, Request, Snapshot, Stored

_CLASSES = 200
_SETS_ONLY = "Values were not compared: --sets-only leaves them out."


def compare_on_engine(
    request: Request,
    given: Sequence[Input | Stored],
    extractor: Extractor,
    naming: Naming,
    scratch: Path,
    *,
    with_values: bool,
) -> NamedChanges:
    """Compare two sides, with what is read of the sources in `scratch`. A source keeps what a stored side keeps.

    `with_values` also profiles the values of both and counts their links, for a report.
    """
    runner = extractor.runner_for(side for side in given if isinstance(side, Input))
    stored = next((side for side in given if isinstance(side, Stored)), None)
    share = 0 if request.sets_only else 1 if stored is None else stored.version.kept
    old, new = (
        side_of(side.version, side.graph.extents(side.version), side.graph.statements(side.version))
        if isinstance(side, Stored)
        else _read(runner, side, share, scratch / f"side-{place}")
        for place, side in enumerate(given)
    )
    with nullcontext() if stored is None else stored.graph.naming_damage([stored.version]):
        snapshots = (_snapshot(old, naming), _snapshot(new, naming))
        properties = {iri for snapshot in snapshots for iri in snapshot.lattice.properties}
        classes = [iri for snapshot in snapshots if snapshot.profile for iri in snapshot.profile.tables.classes]
        names = ComparisonNames(request, naming, [old.extents, new.extents], properties, classes)
        compared = compare_sides(old, new, Means(runner.memory, scratch, runner.progress), request.settings)
        if with_values:
            snapshots = (
                _for_report(snapshots[0], old, snapshots[1], runner.memory, scratch),
                _for_report(snapshots[1], new, snapshots[1], runner.memory, scratch),
            )
        if names.of_class is not None:
            members = compare_members(old, new, names.of_class.iri, runner.memory, scratch)
            compared = narrowed(members, compared.review, compared.values, names.of_class.full_name)
    if request.sets_only:
        not_checked = [_SETS_ONLY if each == VALUES_NOT_STORED else each for each in compared.review.not_checked]
        compared = compared._replace(review=compared.review._replace(not_checked=not_checked))
    return names.named_changes([old.name, new.name], compared, snapshots)


def _read(runner: JobRunner, source: Input, share: float, folder: Path) -> Side:
    """Read a source, and keep the statements of a `share` of its subjects."""
    extents = Extents(folder / "extents")
    kept = KeptStatements(folder / "statements") if share else None
    if kept is None:
        extraction = extract_named(runner, source, extents)
    else:
        extraction = extract_kept(runner, source, extents, kept, bits_of(share), term_marks())
    reading = runner.reading
    return Side(source.label, extents, " ".join(reading.class_properties), kept, reading.kind, extraction.skipped)


def _for_report(snapshot: Snapshot, side: Side, latest: Snapshot, memory: int, scratch: Path) -> Snapshot:
    """A side's snapshot with its counts, and with the values of the classes that are largest in the `latest`."""
    if side.statements is None or side.class_property is None or latest.profile is None:
        return snapshot
    kept = Kept(side.statements, side.extents)
    wanted = Wanted(side.class_property.split(" "), latest.profile.tables.classes[:_CLASSES], STATEMENTS_AT_A_GLANCE)
    snapshot = snapshot._replace(values=profile_values(kept, wanted, memory, scratch))
    if side.kind.direction == "out":
        with suppress(TooManyLinks):
            return snapshot._replace(counts=count_statements(kept, wanted.class_properties, memory, scratch))
    return snapshot


def _snapshot(side: Side, naming: Naming) -> Snapshot:
    lattice = side.extents.lattice()
    if side.class_property is None:
        return Snapshot(side.name, lattice, None)
    names = side.extents.names()
    profile = Profile(side.extents.profile().tables, lattice, names["prefixes"] | naming.prefixes, names["labels"])
    return Snapshot(side.name, lattice, profile)
