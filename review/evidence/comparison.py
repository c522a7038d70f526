"""All that the rules may read of two versions, with the renames between them worked out."""

from collections import Counter
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

from ...algebra.profile.tables import KIND, with_mark
from ...base.wording.short_names import PREFIXES
from .figures import Figures
from .groups import Groups
from .renames import find_renames
from .retired import retired_groups
from .terms import NamespaceMove, Rename, TermChanges

_POINTERS = ("iri", "blank", PREFIXES["xsd"] + "anyURI")


class Profiles(NamedTuple):
    """The figures of both versions, and the properties whose values are a subject's classes."""

    old: Figures
    new: Figures
    class_properties: Sequence[str]


class Evidence:
    """What changed from one version to another. Without `profiles`, nothing is known of classes or values."""

    def __init__(
        self,
        groups: Groups,
        properties: TermChanges,
        classes: TermChanges,
        namespaces: Sequence[NamespaceMove],
        profiles: Profiles | None,
    ) -> None:
        self.groups = groups
        self.properties = properties
        self.namespaces = namespaces
        self.profiles = profiles
        self.property_renames = find_renames(properties, groups, self._hold_the_same_sort)
        self.class_renames = find_renames(classes, groups)
        self.retired = retired_groups(groups, properties, classes, profiles.new if profiles else None)
        self.all_classes = classes

        # The classes tell what became of their property, unless that itself came or went. Then it tells of them all.
        declared = profiles.class_properties if profiles else ()
        used = sorted(iri for iri in declared if properties.before[iri] or properties.after[iri])
        is_replaced = any(rename.old in used for rename in self.property_renames)
        is_removed = bool(used) and not any(properties.after[iri] for iri in used)
        self.classes = TermChanges() if is_replaced or is_removed else classes
        self.class_properties = () if is_replaced or is_removed else used
        self.class_property = next(iter(used or declared), "")

    @cached_property
    def replaced(self) -> set[str]:
        """The old names of the renamed properties and classes."""
        return {rename.old for rename in self.property_renames + self.class_renames}

    @cached_property
    def replacements(self) -> set[str]:
        """The new names of the renamed properties and classes."""
        return {rename.new for rename in self.property_renames + self.class_renames}

    @cached_property
    def aligned_profiles(self) -> Profiles | None:
        """The profiles, where a term that was wholly renamed has its new name in both."""
        if self.profiles is None:
            return None
        renames = [*self._whole_renames.values(), *_whole(self.all_classes, self.class_renames)]
        return self.profiles._replace(old=self.profiles.old.renamed({old: new for old, new, _ in renames}))

    def leavers(self, iri: str) -> int:
        """How many subjects had a property of `aligned_profiles`, and lost it or were deleted."""
        rename = self._whole_renames.get(iri)
        if rename is None:
            return self.groups.size(self.properties.leavers(iri))
        return self.groups.size(self.properties.leavers(rename.old) - rename.groups)

    @cached_property
    def _whole_renames(self) -> dict[str, Rename]:
        return {rename.new: rename for rename in _whole(self.properties, self.property_renames)}

    def _hold_the_same_sort(self, old: str, new: str) -> bool:
        """Whether two properties both mostly point at things, or both mostly hold literals."""
        if self.profiles is None:
            return True
        return _points_at_things(self.profiles.old, old) == _points_at_things(self.profiles.new, new)


def _points_at_things(figures: Figures, iri: str) -> bool:
    commonest_first = with_mark(KIND, figures.totals.get(iri, {}))
    return next(iter(commonest_first), None) in _POINTERS


def _whole(terms: TermChanges, renames: Sequence[Rename]) -> list[Rename]:
    """The renames of one term that is gone to one that is new."""
    olds = Counter(rename.old for rename in renames)
    news = Counter(rename.new for rename in renames)
    one_to_one = (rename for rename in renames if olds[rename.old] == news[rename.new] == 1)
    return [rename for rename in one_to_one if not terms.after[rename.old] and not terms.before[rename.new]]
