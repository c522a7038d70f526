"""The report's classes: what the members of each look like, how it has grown, and what a release did to it."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import NamedTuple

from markupsafe import Markup

from ....algebra import ClassProfile, Profile, PropertyProfile
from ....algebra.profile.values import ValueProfile
from ....base.findings import INFO, Finding, verdict_of
from ....base.wording.short_names import Names
from ....review.verdict import touches_class
from ...results.named_class import NamedClass
from ..sentences import describe_class, kind_name
from .findings import Edits, edits_of
from .page import as_code
from .values import Values, values_of

LARGEST_CLASSES = 100
OTHER_EDITED_CLASSES = 50  # smaller ones, which a finding above info names
PROPERTIES_OF_A_CLASS = 50
EDITS_OF_A_CLASS = 10
LANGUAGES_OF_A_PROPERTY = 6
_LEAST_SHIFT = 0.02  # in the share of members that have a property, for the old share to be shown
# The box of a class's line of growth, as classes.html gives it.
_LINE_WIDTH = 100
_LINE_HEIGHT = 20

# The number of members of each class in one version. The class None stands for the untyped.
Sizes = Mapping[str | None, int]


class PropertyRow(NamedTuple):
    """A property of a class. `was` is the members that had it and all members in the old version, if that differs."""

    name: str
    use: PropertyProfile
    was: tuple[int, int] | None
    kinds: list[tuple[str, int]]
    languages: list[tuple[str, int]]
    values: Values | None


class Growth(NamedTuple):
    """A class's members by version, and the points of a line that draws them from zero up."""

    members: dict[str, int]
    points: str


class ClassRow(NamedTuple):
    """A class. `before` is its size in the old version, if that is known, and `level` the verdict on its edits."""

    named: NamedClass
    profile: ClassProfile
    before: int | None
    growth: Growth | None
    sentences: list[Markup]
    level: str
    edits: Edits
    properties: list[PropertyRow]


class Classes(NamedTuple):
    """The classes that a report lists, of `total`. The untyped count as one."""

    rows: list[ClassRow]
    total: int


def classes_of(
    new: Profile,
    old: Profile | None,
    sizes: Mapping[str, Sizes],
    findings: Sequence[Finding],
    names: Names,
    class_names: Names,
    values: tuple[Sequence[ValueProfile], Sequence[ValueProfile]],
) -> Classes:
    """The classes that were removed, the largest of `new`, and smaller ones that were edited.

    `sizes` are by version, oldest first. `values` are those of the old version and of the new one, where known.
    """
    if old is not None and old.tables.class_properties != new.tables.class_properties:
        old = None
    old_values, new_values = ({each[:2]: each for each in side} for side in values)

    def values_for(iri: str | None, used: PropertyProfile) -> Values | None:
        now = None if used.property in new.tables.class_properties else new_values.get((iri, used.property))
        return now and values_of(now, None if old is None else old_values.get((iri, used.property)), names)

    old_classes = set() if old is None else set(old.tables.classes)
    rows = []
    new_classes = set(new.tables.classes)
    removed = [] if old is None else [iri for iri in old.tables.classes if iri not in new_classes]
    for iri in [*removed[:OTHER_EDITED_CLASSES], *listed_classes(new, findings)]:
        named = NamedClass.of(iri, class_names)
        described = new[iri] if iri in new_classes else ClassProfile(iri, 0, [])
        before = None
        if old is not None:
            before = old[iri] if iri in old_classes else ClassProfile(iri, 0, [])
        sentences = ["It has no members any more."]
        if described.subjects:
            sentences = describe_class(described, lambda iri: str(as_code(names.readable(iri))))
        touching = [finding for finding in findings if touches_class(finding, named.full_name)]
        rows.append(
            ClassRow(
                named=named,
                profile=described,
                before=None if before is None else before.subjects,
                growth=_growth({version: size.get(iri, 0) for version, size in sizes.items()}),
                sentences=list(map(Markup, sentences)),
                level=verdict_of(touching),
                edits=edits_of(touching, EDITS_OF_A_CLASS),
                properties=_property_rows(described, before, names, partial(values_for, iri)),
            )
        )
    return Classes(rows, len(new_classes) + len(removed))


def listed_classes(profile: Profile, findings: Sequence[Finding]) -> list[str | None]:
    """The classes that a report has."""
    classes = profile.tables.classes
    edited = {finding.of_class for finding in findings if finding.severity != INFO and finding.of_class}
    smaller = [iri for iri in classes[LARGEST_CLASSES:] if iri in edited]
    return [*classes[:LARGEST_CLASSES], *smaller[:OTHER_EDITED_CLASSES]]


def _growth(members: dict[str, int]) -> Growth | None:
    """None where there are too few versions for a line to say more than the change does."""
    if len(members) < 3:
        return None
    step = _LINE_WIDTH / (len(members) - 1)
    scale = _LINE_HEIGHT / max(*members.values(), 1)
    points = (f"{place * step:.1f},{_LINE_HEIGHT - size * scale:.1f}" for place, size in enumerate(members.values()))
    return Growth(members, " ".join(points))


def _property_rows(
    described: ClassProfile,
    before: ClassProfile | None,
    names: Names,
    values_for: Callable[[PropertyProfile], Values | None],
) -> list[PropertyRow]:
    had = {} if before is None else {used.property: used.subjects for used in before.properties}
    has = {used.property for used in described.properties}
    lost = [PropertyProfile(iri, 0, 0, {}, {}) for iri in had if iri not in has]
    rows = []
    for used in [*described.properties[:PROPERTIES_OF_A_CLASS], *lost[:PROPERTIES_OF_A_CLASS]]:
        was = None
        if before is not None and before.subjects:
            holders = had.get(used.property, 0)
            if not used.subjects or abs(holders / before.subjects - used.subjects / described.subjects) >= _LEAST_SHIFT:
                was = (holders, before.subjects)
        kinds = [(kind_name(kind, names), members) for kind, members in used.kinds.items()]
        languages = list(used.languages.items())[:LANGUAGES_OF_A_PROPERTY]
        rows.append(PropertyRow(names.readable(used.property), used, was, kinds, languages, values_for(used)))
    return rows
