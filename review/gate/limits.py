"""The limits that --max-lost and --max-deleted set on a release."""

from contextlib import suppress

from ...base.errors import UsageError
from ...base.wording.short_names import Names
from ..changes import Changes

# Keeps a count that is exactly at its threshold from exceeding it through a rounding error.
_ROUNDING_MARGIN = 1 + 1e-12


def violations(changes: Changes, names: Names, *, max_lost: str | None, max_deleted: str | None) -> list[str]:
    """A sentence for each threshold that is exceeded. `changes` must list every property.

    `max_lost` is a share of a property's subjects, like "5%" or "0.05". `max_deleted` is a share or a number. Blank
    nodes that only changed their set have lost properties, and are not deleted.
    """
    sentences = []
    if max_lost is not None:
        allowed_share = _parse_share(max_lost, "--max-lost")
        for change in changes.properties:
            lost = change.lost + changes.blank_nodes.lost.get(change.property, 0)
            if lost > allowed_share * change.before * _ROUNDING_MARGIN:
                sentences.append(
                    f"{names.readable(change.property)} was lost by {lost:,} of its {change.before:,} subjects, "
                    f"which is more than {100 * allowed_share:g}%."
                )
    if max_deleted is not None:
        before = changes.stayed + changes.moved + changes.deleted
        allowed = int(max_deleted) if max_deleted.isdecimal() else _parse_share(max_deleted, "--max-deleted") * before
        deleted = changes.deleted - changes.blank_nodes.moved
        if deleted > allowed * _ROUNDING_MARGIN:
            sentences.append(f"{deleted:,} of {before:,} subjects were deleted, which is more than {max_deleted}.")
    return sentences


def _parse_share(text: str, option: str) -> float:
    with suppress(ValueError):
        share = float(text.removesuffix("%")) / (100 if text.endswith("%") else 1)
        if 0 <= share <= 1:
            return share
    raise UsageError(f"{option} {text} is not a share. Write it like 5% or 0.05.")
