"""Reviews two versions by what their statements say."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from ..base.findings import INFO, NO_OWNER, BlankChanges, BlankTotals, Change, Finding, Review, Values
from ..base.results.rows import Rows
from ..base.versions import Renaming
from ..base.wording.numbers import percentage
from ..loader.rdf.terms import iri_of
from ..loader.statements import Description
from .changes import RAISE_MEMORY
from .evidence.figures import Figures
from .finder import find_edits, gravest_first
from .history.amounts import amounts_of
from .kinds import BY_COUNTS, KINDS, Kind
from .renaming.evidence import Reviewer, Versions
from .settings import Settings
from .statements.changed import ChangedSubjects, Found
from .statements.differences import Differences
from .versioning import declared_versions
from .vocabulary.declarations import classes_of
from .vocabulary.values import kind_of

# Counts show only the net change of these, so a sample may have one that they miss.
_MAY_CANCEL_OUT = (Kind.VALUE_KIND_CHANGED, Kind.LANGUAGE_LOST, Kind.NOW_MANY)


class ValueReview:
    """The findings on some changed subjects, and their table of changes."""

    def __init__(
        self, found: Found, figures: tuple[Figures, Figures], class_properties: Sequence[str], settings: Settings
    ) -> None:
        """`figures` are those of the whole old and new version."""
        heeded = ChangedSubjects(settings.heeded(found.changed.old), settings.heeded(found.changed.new))
        reviewer = Reviewer(heeded, Versions(*figures, class_properties, found.outline), settings.choices)
        self._share = found.kept * found.in_memory
        evidence = reviewer.evidence(self._share, found.lookups, settings.heeded)
        assert evidence.statements is not None
        self.terms = evidence.statements.terms
        self.namespaces = [Renaming(move.old, move.new, move.subjects) for move in evidence.renames.namespaces]
        self._findings = find_edits(evidence)
        self._not_checked = _not_checked(found)  # after the rules, whose searches may be cut short
        self._amounts = amounts_of(evidence, self._findings)
        self._differences: Differences = reviewer.as_written
        self._class_properties = class_properties

    def review(self, by_counts: Review, class_name: str | None = None) -> Review:
        """What the values make of a review by counts. With a class, the figures and the changes are its members'."""
        changes = self._changes(class_name)
        totals = by_counts.blank_totals
        is_whole = self._share == 1
        has_version = bool(self.terms.new.terms) and class_name is None
        return Review(
            findings=self._findings if is_whole else self._with_counts(by_counts.findings),
            not_checked=list(self._not_checked),
            blank_nodes=self._blank_changes(totals, class_name) if is_whole and totals else by_counts.blank_nodes,
            blank_totals=totals,
            values=Values(
                checked=self._share,
                added=sum(change.new is not None for change in changes),
                removed=sum(change.old is not None for change in changes),
                subjects_changed=len({change.subject for change in changes} - {NO_OWNER}),
            ),
            statements=changes,
            versions=declared_versions(self.terms.as_written, self.terms.new) if has_version else None,
            amounts=self._amounts,
        )

    def _with_counts(self, by_counts: Sequence[Finding]) -> list[Finding]:
        """A sample gives the findings on values. The counts give the rest, and the sample some rows for each."""
        rows = {_edit_of(finding): finding.affected for finding in self._findings}
        of_terms = {_edit_of(finding) for finding in self._findings if not finding.of_records}
        counted = {(finding.kind, finding.property) for finding in by_counts}
        findings = [
            finding
            for finding in self._findings
            if KINDS[finding.kind] not in BY_COUNTS
            or (KINDS[finding.kind] in _MAY_CANCEL_OUT and (finding.kind, finding.property) not in counted)
        ]
        thinned = {finding.property for finding in findings if KINDS[finding.kind] is Kind.VALUES_LOST}
        for finding in by_counts:
            if KINDS[finding.kind] is Kind.LANGUAGE_LOST and finding.property in thinned:
                continue
            its_rows = rows.get(_edit_of(finding), Rows())
            left_out = max(finding.subjects - len({row.subject for row in its_rows}), 0) if its_rows else 0
            of_records = finding.of_records and _edit_of(finding) not in of_terms
            findings.append(replace(finding, affected=its_rows, rows_left_out=left_out, of_records=of_records))
        return gravest_first(findings)

    def _changes(self, class_name: str | None) -> list[Change]:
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

    def _blank_changes(self, totals: BlankTotals, class_name: str | None) -> BlankChanges:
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


def _edit_of(finding: Finding) -> tuple[str | None, ...]:
    """What is the same for a finding by counts and the one on a sample. Only some kinds are about their class."""
    is_on_class = finding.kind in (Kind.CLASS_ADDED.label, Kind.CLASS_REMOVED.label)
    is_retired = finding.kind == Kind.SUBJECTS_DELETED.label and finding.severity == INFO
    return (
        finding.kind,
        finding.property,
        finding.old,
        finding.new,
        finding.of_class if is_on_class else None,
        str(is_retired),
    )


def _not_checked(found: Found) -> list[str]:
    """A sentence for each thing that was not kept, or that the memory did not hold."""
    sentences = []
    on_share = f"Values were compared on only {percentage(found.kept * found.in_memory)} of the subjects"
    if found.in_memory < 1:
        sentences.append(f"{on_share}: more changed than the memory holds. To compare all, {RAISE_MEMORY}")
    elif found.kept < 1:
        sentences.append(f"{on_share}: only a sample was kept. To keep more, load with --keep.")
    if found.outline is None:
        sentences.append(
            "Links and the hierarchy were checked only among the terms that changed: there are more terms than "
            f"the memory holds. To check all, {RAISE_MEMORY}"
        )
    if found.lookups.was_cut_short:
        sentences.append(
            "Dangling links and shared values were sought in only a part of the graph: there are more than the "
            f"memory holds. To check all, {RAISE_MEMORY}"
        )
    return sentences
