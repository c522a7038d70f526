"""Summarises a diff as `Changes`."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from ..algebra import Diff, Move
from ..algebra.arrays.ragged import sum_by_row
from ..base.findings import Change, Review, table_of
from ..base.results.rows import Rows
from .changes import Changes, PropertyChange
from .comparing import Compared
from .settings import Settings
from .values import ValueReview
from .verdict import touches_class
from .versioning import bump_of, numbering_of

_FEW_MOVES = 10_000  # adding up so many takes less time than importing scipy, with which a `Diff` does it


def changes_of(old_name: str, new_name: str, compared: Compared, limit: int | None, settings: Settings) -> Changes:
    """Summarise a diff in memory, with every property that changed and the `limit` largest moves."""
    diff, renamed, review, _ = compared
    moves = diff.moves(limit)
    changes = Changes(
        old=old_name,
        new=new_name,
        stayed=int(diff.stayed),
        moved=int(diff.moved),
        created=int(diff.created),
        deleted=int(diff.deleted),
        pairs=int((diff.source != diff.target).sum()),
        moves=Rows(moves),
        properties=_property_changes(diff, moves if limit is None and len(moves) < _FEW_MOVES else None),
        renamed=renamed,
    )
    return with_review(changes, review, settings)


def with_review(changes: Changes, review: Review, settings: Settings) -> Changes:
    """The summary with these findings, which the settings have judged, and with what is known of the values."""
    return replace(
        changes,
        findings=Rows(review.findings),
        not_checked=review.not_checked,
        blank_nodes=review.blank_nodes,
        blank_totals=review.blank_totals,
        values=review.values,
        statements=table_of(Change, review.statements),
        numbering=review.versions and numbering_of(*review.versions, bump_of(review.findings)),
        settings=settings.source,
        unusual=list(review.unusual),
    )


def narrowed(members: Compared, whole: Review, values: ValueReview | None, class_name: str) -> Compared:
    """A comparison of a class's members, with those findings on the `whole` versions that touch the class."""
    findings = [finding for finding in whole.findings if touches_class(finding, class_name)]
    review = members.review if values is None else values.review(members.review, class_name)
    review = review._replace(findings=findings, not_checked=whole.not_checked, amounts=whole.amounts)
    return members._replace(review=review, values=values)


def _property_changes(diff: Diff, all_moves: Sequence[Move] | None) -> Rows[PropertyChange]:
    """The properties that changed, in the order that the library's query `property_changes` gives them."""
    before = diff.family.totals(sum_by_row(diff.source, diff.counts, len(diff.family))).tolist()
    after = diff.family.totals(sum_by_row(diff.target, diff.counts, len(diff.family))).tolist()
    gained, lost = (diff.gained, diff.lost) if all_moves is None else _gained_and_lost(all_moves)
    every_property = (
        PropertyChange(iri, before[number], after[number], int(gained.get(iri, 0)), int(lost.get(iri, 0)))
        for number, iri in enumerate(diff.family.properties)
    )
    return Rows(sorted(filter(_amount_of_change, every_property), key=_amount_of_change, reverse=True))


def _gained_and_lost(moves: Sequence[Move]) -> tuple[dict[str, float], dict[str, float]]:
    gained: dict[str, float] = defaultdict(float)
    lost: dict[str, float] = defaultdict(float)
    for move in moves:
        if move.old and move.new:
            for iri in move.adds:
                gained[iri] += move.subjects
            for iri in move.drops:
                lost[iri] += move.subjects
    return gained, lost


def _amount_of_change(change: PropertyChange) -> int:
    """The subjects that gained or lost a property, plus the net number that were created or deleted with it."""
    net_created = change.after - change.before - change.gained + change.lost
    return change.gained + change.lost + abs(net_created)
