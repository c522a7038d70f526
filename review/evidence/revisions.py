"""The subjects whose statements changed, each as it was and as it is, where the statements are known."""

from collections.abc import Iterable, Mapping, Sequence, Set
from dataclasses import dataclass, field, replace
from enum import Enum
from functools import cached_property
from typing import NamedTuple

from ...base.findings import Affected, Change
from ...loader.statements import Description
from ..meaning.effects import Effect
from ..vocabulary.declarations import is_of_schema
from ..vocabulary.roles import Role, role_of
from ..vocabulary.values import FIRST, REST, is_respelling
from .groups import Selection
from .terms import Terms

# No IRI has an angle bracket, so these are no real properties.
ANNOTATIONS = "<annotations>"
OWNERLESS = "<ownerless>"
_ON_DATA = (None, Effect.LABEL, Effect.DEFINITION, Effect.NOTE, Effect.MAPPING)


@dataclass(slots=True)
class Revision:
    """A subject or a blank node in both versions. It has no description in one that lacks it."""

    owner: str  # the subject itself, or one that the blank node belongs to
    old_name: str | None  # its IRI or label in the old version
    is_blank: bool
    old: Description
    new: Description
    changes: dict[str, list[Change]] = field(default_factory=dict)  # by its own property
    causes: list[Change] = field(default_factory=list)  # for a blank node that came or went, the change that did it
    repeats: list[Change] = field(default_factory=list)  # those that add a structure which it already had

    def changes_of(self, iri: str) -> list[Change]:
        """The changes to one of its properties."""
        return self.changes.get(iri) or self.causes

    def without(self, explained: Set[Change]) -> "Revision":
        """The revision with only its other changes."""
        changes = {iri: [each for each in some if each not in explained] for iri, some in self.changes.items()}
        causes = [each for each in self.causes if each not in explained]
        return Revision(self.owner, self.old_name, self.is_blank, self.old, self.new, changes, causes, self.repeats)


class Basis(Enum):
    """How it is known that one subject took another's place."""

    NAMED = "what the data names as successor"
    EQUAL = "equal statements"
    ALIKE = "similar statements and links"


class Succession(NamedTuple):
    """A subject that is gone, and those that took its place."""

    old: str
    label: str | None
    new: tuple[str, ...]
    basis: Basis
    classes: tuple[str, ...]
    is_retired: bool
    links: Sequence[Change] = ()  # of other subjects, which now lead to a successor


@dataclass(kw_only=True)
class Statements:
    """The changes that are left once the renames are applied. Each revision is the group with its number."""

    revisions: Sequence[Revision]
    labels: Mapping[str, str]
    changes: Sequence[Change]
    unexplained: Sequence[Change]  # those of the subjects that are in both versions, less the `explained`
    terms: Terms
    explained: Set[Change] = frozenset()  # by the rules of an earlier stage
    successions: Sequence[Succession] = ()
    guesses: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # what deleted subjects may have become
    share: float = 1  # of the subjects that were compared

    def without(self, explained: Set[Change]) -> "Statements":
        """What is left once these changes are explained too."""
        subjects = {change.subject for change in explained}
        return replace(
            self,
            revisions=[each.without(explained) if each.owner in subjects else each for each in self.revisions],
            unexplained=[change for change in self.unexplained if change not in explained],
            explained=self.explained | explained,
        )

    def with_effect(self, *effects: Effect) -> list[Change]:
        """The changes to terms that have any of these effects, and are not yet explained."""
        changes = (change for effect in effects for change in self.terms.by_effect.get(effect, ()))
        return [change for change in changes if change not in self.explained]

    def is_to_data(self, change: Change) -> bool:
        """Whether a change is to a value or an annotation, and not to logic, a header, a version or a spelling."""
        if change.old and change.new and is_respelling(change.old, change.new):
            return False
        if role_of(change.property or "") is Role.VERSION:
            return False
        return self.terms.effects.get(change) in _ON_DATA

    def rows(self, selection: Selection, iri: str) -> list[Affected]:
        """The changes to one property of these groups."""
        return rows_of(change for group in selection for change in self.revisions[group].changes_of(iri))

    def subject_rows(self, selection: Selection) -> list[Affected]:
        """A row for each of these groups as a whole."""
        subjects = (self.revisions[group].owner for group in selection)
        return [Affected(iri, self.labels.get(iri), guesses=self.guesses.get(iri, ())) for iri in subjects]

    @cached_property
    def group_of(self) -> dict[str, int]:
        """The group of each subject that is no blank node."""
        return {revision.owner: group for group, revision in enumerate(self.revisions) if not revision.is_blank}

    @cached_property
    def changed_groups(self) -> dict[str, list[int]]:
        """For each property, the groups that now have it and had other values for it, or none.

        Lists are left out, and so is how a new term is defined and described. Only its data can be out of line.
        """
        groups: dict[str, list[int]] = {}
        for group, revision in enumerate(self.revisions):
            is_new_term = revision.owner in self.terms.created
            if is_new_term and is_of_schema(self.terms.new.description(revision.owner)):
                continue
            for iri in revision.new:
                if revision.changes_of(iri) and iri not in (FIRST, REST) and not (is_new_term and role_of(iri)):
                    groups.setdefault(iri, []).append(group)
        return groups


def own_statements(description: Description) -> Description:
    """A subject's description without the structures that only annotate it, or have no owner."""
    if ANNOTATIONS not in description and OWNERLESS not in description:
        return description
    return {iri: values for iri, values in description.items() if iri not in (ANNOTATIONS, OWNERLESS)}


def rows_of(changes: Iterable[Change]) -> list[Affected]:
    """Some changes as the rows of a finding."""
    return [Affected(*change) for change in changes]
