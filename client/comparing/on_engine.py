"""Compares two sides by their extents, and two sources by their statements too. An engine reads the sources."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path

from ...algebra import Profile
from ...base.findings import Review
from ...base.progress import StagesOnly
from ...base.wording.numbers import counted
from ...loader.engines.syntax_retry import JobRunner
from ...loader.extents.files import Extents, ExtentsDamaged
from ...loader.extraction.by_source import group_by_source
from ...loader.extraction.extractor import Extractor, Input
from ...loader.extraction.in_memory import Read
from ...loader.extraction.sets import extract_named
from ...loader.naming import Naming
from ...loader.scan.statements.group_keys import ComparedTriples
from ...review.comparing import Side, compare_members, compare_sides, side_of
from ...review.extents.figures import FigureIndex
from ...review.renaming.evidence import Versions
from ...review.settings import Settings
from ...review.statements.changed import ChangedSubjects
from ...review.statements.large import read_groups
from ...review.values import ValueReview, admitted
from ...review.vocabulary.terms import Outline
from .naming import ComparisonNames
from .request import NamedChanges, Request, Snapshot, Stored

_SETS_ONLY = "Values were not compared: --sets-only leaves them out."


def compare_on_engine(
    request: Request,
    given: Sequence[Input | Stored],
    in_memory: Sequence[Read] | None,
    extractor: Extractor,
    naming: Naming,
    scratch: Path,
) -> NamedChanges:
    """Compare two sides, with the sources' extents in `scratch`. Their statements may be `in_memory` already."""
    inputs = [side for side in given if isinstance(side, Input)]
    runner = extractor.runner_for(inputs)
    sides = []
    skipped = 0
    for place, side in enumerate(given):
        if isinstance(side, Stored):
            sides.append(side_of(side.version, side.graph.extents(side.version)))
        else:
            extents = Extents(scratch / f"side-{place}")
            skipped += extract_named(runner, side, extents).skipped
            sides.append(Side(side.label, extents, " ".join(runner.reading.class_properties)))
    old, new = sides

    with _naming_lost_version(given):
        snapshots = (_snapshot(old, naming), _snapshot(new, naming))
        properties = {iri for snapshot in snapshots for iri in snapshot.lattice.properties}
        classes = [iri for snapshot in snapshots if snapshot.profile for iri in snapshot.profile.tables.classes]
        names = ComparisonNames(request, naming, [old.extents, new.extents], properties, classes)
        compared = compare_sides(old, new, runner.memory, scratch)
        findings, not_checked, _ = compared.review
        if names.of_class is not None:
            compared = compare_members(old, new, names.of_class.iri, runner.memory, scratch)

    values = None
    blank_changes = compared.review.blank_nodes
    if len(inputs) == 2 and request.sets_only:
        not_checked = [_SETS_ONLY]
    elif len(inputs) == 2:
        values = _review_values(inputs, in_memory, sides, replace(runner, scratch=scratch), request.settings)
        findings = values.findings(by_counts=findings)
        not_checked = values.not_checked()
        if values.share == 1 and compared.blank_totals is not None:
            blank_changes = values.blank_changes(compared.blank_totals, names.class_name)
    if skipped:
        not_checked.append(f"{counted(skipped, 'bad line')} could not be compared: --skip-bad-lines left them out.")
    compared = compared._replace(review=Review(findings, not_checked, blank_changes))
    return names.named_changes([old.name, new.name], compared, values, snapshots)


def _review_values(
    inputs: Sequence[Input],
    in_memory: Sequence[Read] | None,
    sides: Sequence[Side],
    runner: JobRunner,
    settings: Settings,
) -> ValueReview:
    class_properties = runner.reading.class_properties
    keep = partial(admitted, kind=runner.reading.kind, class_properties=class_properties)
    grouping = None
    if in_memory is None:
        second_pass = replace(runner, progress=StagesOnly(runner.progress))
        grouping = group_by_source(second_pass, inputs, ComparedTriples(), runner.scratch / "statements")
    with runner.progress.stage("Comparing the values"):
        changed = ChangedSubjects()
        share = 1.0
        outline = None
        if grouping is not None:
            read = read_groups(grouping.groups, keep, settings.choices, runner.memory, runner.scratch)
            changed, share, outline = read
        elif in_memory is not None:
            outline = Outline.whole(keep(in_memory[1].graph))
            changed.add(keep(in_memory[0].graph), outline.graph)
        old, new = (FigureIndex(side.extents.profile().tables) for side in sides)
        return ValueReview(changed, share, Versions(old, new, class_properties, outline), settings)


@contextmanager
def _naming_lost_version(sides: Sequence[Input | Stored]) -> Iterator[None]:
    try:
        yield
    except ExtentsDamaged as error:
        for side in sides:
            if isinstance(side, Stored) and side.graph.extents(side.version).folder == error.folder:
                raise side.graph.extents_lost_error(side.version) from None
        raise


def _snapshot(side: Side, naming: Naming) -> Snapshot:
    lattice = side.extents.lattice()
    if side.class_property is None:
        return Snapshot(side.name, lattice, None)
    names = side.extents.names()
    profile = Profile(side.extents.profile().tables, lattice, names["prefixes"] | naming.prefixes, names["labels"])
    return Snapshot(side.name, lattice, profile)
