"""Summarises a diff as `Changes`."""

from dataclasses import replace

from ..algebra import Diff
from ..algebra.arrays.ragged import sum_by_row
from ..base.findings import Review
from ..base.results.rows import Rows
from .changes import Changes, PropertyChange
from .comparing import Compared
from .verdict import touches_class


def changes_of(old_name: str, new_name: str, compared: Compared, limit: int | None) -> Changes:
    """Summarise a diff in memory, with every property that changed and the `limit` largest moves."""
    diff, renamed, review = compared
    changes = Changes(
        old=old_name,
        new=new_name,
        stayed=int(diff.stayed),
        moved=int(diff.moved),
        created=int(diff.created),
        deleted=int(diff.deleted),
        pairs=int((diff.source != diff.target).sum()),
        moves=Rows(diff.moves(limit)),
        properties=_property_changes(diff),
        renamed=renamed,
    )
    return with_review(changes, review)


def with_review(changes: Changes, review: Review) -> Changes:
    """The summary with these findings."""
    findings, not_checked, blank_nodes = review
    return replace(changes, findings=Rows(findings), not_checked=not_checked, blank_nodes=blank_nodes)


def narrowed(members: Compared, whole: Review, class_name: str) -> Compared:
    """A comparison of a class's members, with those findings on the whole versions that touch the class."""
    findings = [finding for finding in whole.findings if touches_class(finding, class_name)]
    return members._replace(review=Review(findings, whole.not_checked, members.review.blank_nodes))


def _property_changes(diff: Diff) -> Rows[PropertyChange]:
    """The properties that changed, in the order that the library's query `property_changes` gives them."""
    before = diff.family.totals(sum_by_row(diff.source, diff.counts, len(diff.family))).tolist()
    after = diff.family.totals(sum_by_row(diff.target, diff.counts, len(diff.family))).tolist()
    gained = diff.gained
    lost = diff.lost
    every_property = (
        PropertyChange(iri, before[number], after[number], int(gained.get(iri, 0)), int(lost.get(iri, 0)))
        for number, iri in enumerate(diff.family.properties)
    )
    return Rows(sorted(filter(_amount_of_change, every_property), key=_amount_of_change, reverse=True))


def _amount_of_change(change: PropertyChange) -> int:
    """The subjects that gained or lost a property, plus the net number that were created or deleted with it."""
    net_created = change.after - change.before - change.gained + change.lost
    return change.gained + change.lost + abs(net_created)
