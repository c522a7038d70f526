"""All that the rules may read of two versions."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from ...base.findings import Affected
from .figures import Profiles
from .groups import Groups, Selection
from .revisions import Statements
from .terms import NamespaceMove, Rename, TermChanges


class Renames(NamedTuple):
    """The namespaces, properties and classes that got other names."""

    namespaces: Sequence[NamespaceMove] = ()
    properties: Sequence[Rename] = ()
    classes: Sequence[Rename] = ()


@dataclass(frozen=True, kw_only=True)
class Evidence:
    """What changed from one version to another, beside the `renames`.

    Without `profiles`, nothing is known of classes or values. Without `statements`, values are known only by counts.
    """

    renames: Renames
    groups: Groups
    properties: TermChanges
    all_classes: TermChanges
    retired: Selection  # the deleted groups whose removal had been announced
    profiles: Profiles | None
    statements: Statements | None = None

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
    def classes(self) -> TermChanges:
        """What became of the classes, unless what became of their property tells of them all."""
        return self.all_classes if self.class_properties else TermChanges()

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
