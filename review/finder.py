"""Puts the rules together. Each takes what those before it have not explained."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache

import numpy as np

from ..algebra.arrays.ragged import Array
from ..algebra.diff import Diff
from ..algebra.profile.tables import ProfileTables
from ..base.findings import Finding, gravest_first
from .evidence.changed import Evidence
from .evidence.figures import FigureIndex
from .evidence.renames import Rename, find_renames
from .evidence.terms import TermChanges
from .extents.groups import Movements
from .rules import structure, subjects
from .rules.values import ValueRules, points_at_things

# Gives the IRIs of some witnesses of a profile, by their hashes, as far as they are subjects of the new version.
WitnessFinder = Callable[[Array], Mapping[int, str]]


def find_edits(
    diff: Diff,
    movements: Movements,
    profiles: tuple[ProfileTables, ProfileTables] | None,
    find_witnesses: WitnessFinder | None = None,
) -> list[Finding]:
    """The findings from one version to another, gravest and largest first. `named` gives each its sentence.

    `profiles` are the old version's and the new one's. Without them, the findings are those that the sets show.

    >>> diff = Diff.from_moves([({"name", "fax"}, {"name", "email"}, 40), ({"name"}, (), 2)])
    >>> [(found.kind, found.old, found.subjects) for found in find_edits(diff, Movements.of_diff(diff), None)]
    [('property_renamed', 'fax', 40), ('subjects_deleted', None, 2)]
    """
    review = _Review(Evidence(diff, movements, profiles), profiles)
    findings = [
        *subjects.with_moved_namespaces(movements.namespaces, list(review.renamed())),
        *review.of_subjects(),
        *review.of_properties(),
        *review.of_classes(),
        *review.of_values(find_witnesses),
    ]
    return gravest_first(findings)


class _Review:
    """Holds what several rules share: the renames, and the deletions that were announced."""

    def __init__(self, evidence: Evidence, profiles: tuple[ProfileTables, ProfileTables] | None) -> None:
        self._evidence = evidence
        self._profiles = profiles
        self._old = FigureIndex(profiles[0]) if profiles else None
        self._new = FigureIndex(profiles[1]) if profiles else None
        self._points_at_things = cache(points_at_things)
        self._property_renames = find_renames(evidence.properties, evidence.groups.subjects, self._could_replace)
        self._class_renames = find_renames(evidence.classes, evidence.groups.subjects)
        self._is_retired = subjects.retired_groups(evidence, self._new)

        # The classes tell what became of their property, unless that itself came or went. Then it tells of them all.
        terms = evidence.properties
        class_properties = profiles[0].class_properties if profiles else ()
        numbers = [number for number, iri in enumerate(terms.names) if iri in class_properties]
        is_replaced = any(rename.old in numbers for rename in self._property_renames)
        self._tells_classes = not is_replaced and (not numbers or bool(terms.after[numbers].any()))
        self._class_properties = set(numbers) if self._tells_classes else set()
        self._class_property = next((terms.names[number] for number in numbers), next(iter(class_properties), ""))

    def _could_replace(self, old: str, new: str) -> bool:
        return self._points_at_things(self._old, old) == self._points_at_things(self._new, new)

    def renamed(self) -> Iterator[Finding]:
        yield from structure.renamed(self._evidence, self._evidence.properties, self._property_renames)
        yield from structure.renamed(self._evidence, self._evidence.classes, self._class_renames)

    def of_subjects(self) -> Iterator[Finding]:
        yield from subjects.deleted(self._evidence, self._is_retired)
        yield from subjects.created(self._evidence)

    def of_properties(self) -> Iterator[Finding]:
        evidence = self._evidence
        replaced = {rename.old for rename in self._property_renames}
        replacements = {rename.new for rename in self._property_renames}
        yield from structure.removed(evidence, evidence.properties, replaced, self._is_retired)
        yield from structure.added(evidence, evidence.properties, replacements)
        yield from structure.lost_properties(evidence, replaced | self._class_properties, self._old)
        yield from structure.gained_properties(evidence, replacements | self._class_properties)

    def of_classes(self) -> Iterator[Finding]:
        if not self._tells_classes:
            return
        evidence = self._evidence
        replaced = {rename.old for rename in self._class_renames}
        replacements = {rename.new for rename in self._class_renames}
        yield from structure.removed(evidence, evidence.classes, replaced, self._is_retired)
        yield from structure.added(evidence, evidence.classes, replacements)
        yield from structure.left_classes(evidence, replaced, self._class_property)
        yield from structure.joined_classes(evidence, replacements, self._class_property)

    def of_values(self, find_witnesses: WitnessFinder | None) -> Iterator[Finding]:
        """A term that was wholly renamed is compared with its successor."""
        if self._profiles is None or self._new is None:
            return
        evidence = self._evidence
        terms = evidence.properties
        leaving = (terms.lost + terms.deleted).T @ evidence.groups.subjects
        leavers = dict(zip(terms.names, leaving.tolist(), strict=True))
        whole_renames = _whole(terms, self._property_renames)
        for old, new, rows in whole_renames:
            leavers[terms.names[new]] = leavers[terms.names[old]] - evidence.size(rows)
        successors = {terms.names[old]: terms.names[new] for old, new, _ in whole_renames}
        classes = evidence.classes
        successors |= {classes.names[old]: classes.names[new] for old, new, _ in _whole(classes, self._class_renames)}

        found = list(ValueRules(evidence, FigureIndex(self._profiles[0], successors), self._new, leavers).findings())
        hashes = np.array([witness for _, witnesses in found for witness in witnesses if witness], np.int64)
        iris = find_witnesses(hashes) if find_witnesses and len(hashes) else {}
        for finding, witnesses in found:
            examples = dict.fromkeys(iris[witness] for witness in witnesses if witness in iris)
            yield replace(finding, examples=tuple(examples))


def _whole(terms: TermChanges, renames: Sequence[Rename]) -> list[Rename]:
    """The renames of one term that is gone to one that is new."""
    olds = Counter(rename.old for rename in renames)
    news = Counter(rename.new for rename in renames)
    one_to_one = (rename for rename in renames if olds[rename.old] == news[rename.new] == 1)
    return [rename for rename in one_to_one if not terms.after[rename.old] and not terms.before[rename.new]]
