"""All that the rules may read of two versions."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Sequence, Set
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from ...algebra.profile.tables import SUBJECTS
from ...base.findings import Affected, Change
from ..thresholds import MIN_OF_A_CLASS, MIN_PATTERN, are_few_withdrawn, is_many
from ..vocabulary.values import FIRST, NIL
from .columns import Column, Entry
from .figures import Cell, Profiles
from .groups import Edited, Groups, Selection
from .revisions import Statements
from .surroundings import Surroundings
from .uses import NamespaceMove, Rename, Uses


class Renames(NamedTuple):
    """The namespaces, properties and classes that got other names."""

    namespaces: Sequence[NamespaceMove] = ()
    properties: Sequence[Rename] = ()
    classes: Sequence[Rename] = ()
    headers: Sequence[Affected] = ()  # whose IRIs have the version in them, and the links that followed those


@dataclass(frozen=True, kw_only=True)
class Evidence:
    """What changed from one version to another, beside the `renames`.

    Without `profiles`, nothing is known of classes or values. Without `statements`, values are known only by counts.
    """

    renames: Renames
    groups: Groups
    properties: Uses
    all_classes: Uses
    retired: Selection  # the deleted groups whose removal had been announced
    profiles: Profiles | None
    statements: Statements | None = None
    surroundings: Surroundings | None = None  # where the statements are known
    columns_left: Sequence[Column] | None = None  # of those that an earlier stage has already built

    @cached_property
    def replaced(self) -> set[str]:
        """The old names of the renamed properties and classes."""
        return {rename.old for rename in (*self.renames.properties, *self.renames.classes)}

    @cached_property
    def replacements(self) -> set[str]:
        """The new names of the renamed properties and classes."""
        return {rename.new for rename in (*self.renames.properties, *self.renames.classes)}

    @cached_property
    def class_properties(self) -> list[str]:
        """The properties of which the classes tell. There are none if they were themselves renamed or removed."""
        declared = self.profiles.class_properties if self.profiles else ()
        used = sorted(iri for iri in declared if self.properties.before[iri] or self.properties.after[iri])
        is_removed = not any(self.properties.after[iri] for iri in used)
        return [] if is_removed or not self.replaced.isdisjoint(used) else used

    @property
    def classes(self) -> Uses:
        """What became of the classes, unless what became of their property tells of them all."""
        return self.all_classes if self.class_properties else Uses()

    @property
    def share(self) -> float:
        """That of the subjects which the groups are taken from."""
        return 1 if self.statements is None else self.statements.share

    @cached_property
    def columns(self) -> Sequence[Column]:
        """The changes that are not yet explained, for each property. They have no types, lists or logic of terms."""
        if self.statements is None or self.columns_left is not None:
            return self.columns_left or ()
        entries = defaultdict(list)
        for group, revision in enumerate(self.statements.revisions):
            for iri, all_changes in revision.changes.items() if revision.old else ():
                if iri in revision.old and iri in revision.new and NIL not in revision.new[iri]:
                    changes = list(filter(self.statements.is_to_data, all_changes))
                    if any(change.old for change in changes):
                        entries[iri].append(Entry(group, self.groups.old.classes_of_group[group], changes))
        return [self._column(iri, entries[iri]) for iri in sorted(entries.keys() - {FIRST, *self.class_properties})]

    def _column(self, iri: str, entries: Sequence[Entry]) -> Column:
        return Column(
            property=iri,
            entries=entries,
            holders=self.properties.before[iri] * self.share,
            holders_by_class=self.sizes({name for entry in entries for name in entry.classes}, iri),
            has_terms=2 * len(self.terms_among(entry.group for entry in entries)) > len(entries),
        )

    def terms_among(self, groups: Iterable[int]) -> set[int]:
        """Those of these groups that are known to be terms, or their structures."""
        statements = self.statements
        if statements is None or not (statements.terms.old.terms or statements.terms.new.terms):
            return set()
        return {group for group in groups if statements.terms.has(statements.revisions[group].owner)}

    def outbreak(self, iri: str, is_faulty: Callable[[str], bool]) -> int:
        """The number of new subjects with a faulty value, in the classes where far fewer of the old ones had any."""
        intakes = self.surroundings.intakes if self.surroundings else ()
        return len(set().union(*(intake.outbreak(iri, is_faulty) for intake in intakes)))

    def sizes(self, classes: Collection[str], iri: str | None = None) -> dict[str, float]:
        """How many members of each class were compared. With a property, only those that had it are counted."""
        if iri is None or self.profiles is None:
            return {name: self.groups.old.class_sizes.get(name, 0) * self.share for name in classes}
        cells = self.profiles.aligned.by_class(iri, SUBJECTS, among=classes)
        return {name: cells.get(name, Cell()).subjects * self.share for name in classes}

    def are_many(self, edited: Edited, iri: str | None = None) -> bool:
        """Whether these are many of the subjects that had a property, or of those in one class."""
        if iri is not None and is_many(edited.subjects, self.properties.before[iri] * self.share):
            return True
        sizes = self.sizes(edited.classes, iri)
        return any(count >= MIN_OF_A_CLASS and is_many(count, sizes[name]) for name, count in edited.classes.items())

    def are_few(self, edited: Edited, iri: str | None = None) -> bool:
        """Whether these are as few records as ordinary life edits: in all, and in each class that has several."""
        all_subjects = sum(self.groups.old.class_sizes.values()) * self.share
        if not edited.classes or not are_few_withdrawn(edited.subjects, all_subjects):
            return False
        holders = self.properties.before[iri] * self.share if iri else all_subjects
        if edited.subjects >= MIN_PATTERN and not are_few_withdrawn(edited.subjects, holders):
            return False
        sizes = self.sizes(edited.classes, iri)
        return all(
            count < MIN_PATTERN or are_few_withdrawn(count, sizes[name]) for name, count in edited.classes.items()
        )

    def without(self, explained: Set[Change]) -> "Evidence":
        """What is left for later rules, once these changes are explained."""
        if self.statements is None or not explained:
            return self
        statements = self.statements.without(explained)
        revisions = statements.revisions
        class_properties = self.profiles.class_properties if self.profiles else ()

        def is_property_left(group: int, iri: str) -> bool:
            return bool(revisions[group].changes_of(iri))

        def is_class_left(group: int, iri: str) -> bool:
            changes = (change for each in class_properties for change in revisions[group].changes_of(each))
            return any(f"<{iri}>" in f"{change.old} {change.new}" for change in changes)

        properties = self.properties.where(is_property_left)
        classes = self.all_classes.where(is_class_left)
        built = vars(self).get("columns", self.columns_left)
        columns = built and [left for column in built if (left := column.unexplained(explained)).entries]
        return replace(self, statements=statements, properties=properties, all_classes=classes, columns_left=columns)

    def lives_on(self, uses: Uses, iri: str) -> bool:
        """Whether a property or a class is still used, under its name or another, or is known to be still defined."""
        is_defined = self.statements is not None and iri in self.statements.terms.new.terms
        return bool(uses.after[iri]) or iri in self.replaced or is_defined

    def go_with_their_subjects(self, selection: Selection) -> bool:
        """Whether these groups are all deleted subjects with an IRI, or their structures."""
        if self.statements is None:
            return selection <= self.groups.deleted and selection.isdisjoint(self.groups.blank)
        terms = self.statements.terms
        owners = (self.statements.revisions[group].owner for group in selection)
        return all(owner in terms.old and owner not in terms.new for owner in owners)

    def come_with_new_terms(self, selection: Selection) -> bool:
        """Whether these groups are known to be all new terms, or their structures."""
        if self.statements is None:
            return False
        terms = self.statements.terms
        owners = (self.statements.revisions[group].owner for group in selection)
        return all(owner in terms.new.terms and owner not in terms.old for owner in owners)

    def own(self, selection: Selection) -> Selection:
        """These groups without the blank nodes, and without the mere declarations of other vocabularies' terms."""
        named = selection - self.groups.blank
        if self.statements is None:
            return named
        return named - {self.statements.group_of[iri] for iri in self.statements.terms.borrowed}

    def noun_for(self, selection: Selection) -> str:
        """What a sentence calls the subjects of these groups."""
        if self.statements is None:
            return "subject"
        owners = (self.statements.revisions[group].owner for group in selection)
        return "term" if all(map(self.statements.terms.has, owners)) else "subject"

    def rows(self, selection: Selection, iri: str) -> list[Affected]:
        """The changes to one property of these groups, where the statements are known."""
        return self.statements.rows(selection, iri) if self.statements else []

    def class_rows(self, selection: Selection, class_iri: str) -> list[Affected]:
        """The changes by which these groups left or joined a class, where the statements are known."""
        rows = (row for iri in self.class_properties for row in self.rows(selection, iri))
        return [row for row in rows if f"<{class_iri}>" in f"{row.old} {row.new}"]

    def subject_rows(self, selection: Selection) -> list[Affected]:
        """A row for each subject of these groups, where the statements are known."""
        return self.statements.subject_rows(selection) if self.statements else []
