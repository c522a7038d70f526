"""Reviews two versions by what their statements say."""

from collections import Counter
from collections.abc import Sequence

from ..base.findings import BlankChanges, Change, Finding
from ..base.versions import Renaming
from ..base.wording.numbers import percentage
from ..loader.rdf.terms import iri_of
from ..loader.set_kinds import SetKind
from ..loader.statements import Description, Graph
from .changes import BlankTotals
from .finder import find_edits, gravest_first
from .kinds import BY_COUNTS, KINDS
from .renaming.evidence import Reviewer, Versions
from .settings import Settings
from .statements.changed import ChangedSubjects
from .statements.differences import Differences
from .versioning import declared_versions
from .vocabulary.declarations import classes_of
from .vocabulary.values import kind_of


class ValueReview:
    """The findings on some changed subjects, and their table of changes.

    `share` is that of all subjects which were looked at.
    """

    def __init__(self, changed: ChangedSubjects, share: float, versions: Versions, settings: Settings) -> None:
        heeded = ChangedSubjects(settings.heeded(changed.old), settings.heeded(changed.new))
        reviewer = Reviewer(heeded, versions, settings.choices)
        evidence = reviewer.evidence(share)
        assert evidence.statements is not None
        self.terms = evidence.statements.terms
        self.declared_versions = declared_versions(self.terms.as_written, self.terms.new)
        self._has_outline = versions.outline is not None
        self.share = share
        self.labels = reviewer.labels
        self.namespaces = [Renaming(move.old, move.new, move.subjects) for move in evidence.renames.namespaces]
        self._findings = find_edits(evidence)
        self._differences: Differences = reviewer.as_written
        self._class_properties = versions.class_properties

    def findings(self, by_counts: Sequence[Finding] = ()) -> list[Finding]:
        """All findings. A sample gives only those on values, and the counts of the whole versions give the rest."""
        if self.share == 1:
            return self._findings
        return gravest_first([*by_counts, *(each for each in self._findings if KINDS[each.kind] not in BY_COUNTS)])

    def not_checked(self) -> list[str]:
        """A sentence for each thing that the memory did not hold."""
        sentences = []
        if self.share < 1:
            sentences.append(
                f"Values were compared on only {percentage(self.share)} of the subjects: more changed than the memory "
                "holds. To compare all, raise --memory."
            )
        if not self._has_outline:
            sentences.append(
                "Links and the hierarchy were checked only among the terms that changed: there are more terms than "
                "the memory holds. To check all, raise --memory."
            )
        return sentences

    def changes(self, class_name: str | None) -> list[Change]:
        """The table of changes: all, or those to the members of a class and to the subjects that own one."""
        if class_name is None:
            return self._differences.changes
        revisions = self._differences.revisions
        owners = {
            one.owner for one in revisions if self._is_in(class_name, one.old) or self._is_in(class_name, one.new)
        }
        return [change for change in self._differences.changes if change.subject in owners]

    def linked_iris(self) -> set[str]:
        """The IRIs that were lost or gained as values."""
        values = (value for change in self._differences.changes for value in (change.old, change.new))
        return {iri_of(value) for value in values if value and kind_of(value) == "iri"}

    def blank_changes(self, totals: BlankTotals, class_name: str | None) -> BlankChanges:
        """What became of the blank nodes that the sets count as deleted."""
        blanks = [each for each in self._differences.revisions if each.is_blank and self._is_in(class_name, each.old)]
        staying = [each for each in blanks if not each.causes and self._is_in(class_name, each.new)]
        deleted = sum(bool(each.old) for each in blanks) - sum(bool(each.old) for each in staying)
        lost = Counter(iri for each in staying for iri in each.old.keys() - each.new.keys())
        # A node that growth gave an owner, or tied into a cycle, only seems to be gone.
        return BlankChanges(max(totals.deleted - (deleted if self._differences.rarer else 0), 0), dict(lost))

    def _is_in(self, class_name: str | None, description: Description) -> bool:
        return class_name is None or (
            bool(description) and class_name in classes_of(description, self._class_properties)
        )


def admitted(graph: Graph, kind: SetKind, class_properties: Sequence[str]) -> Graph:
    """A graph without the properties that --include and --exclude leave out. Its subjects keep their classes."""
    if not kind.include and not kind.exclude:
        return graph
    kept: Graph = {}
    for subject, description in graph.items():
        if any(map(kind.admits, description)):
            kept[subject] = {
                iri: values for iri, values in description.items() if kind.admits(iri) or iri in class_properties
            }
    return kept
