"""The limits that --max-lost and --max-deleted set on a release."""

from contextlib import suppress

from ...base.errors import UsageError
from ...base.wording.short_names import Names
from ..changes import Changes

# Keeps a count that is exactly at its threshold from exceeding it through a rounding error.
_ROUNDING_MARGIN = 1 + 1e-12


class Limits:
    """The two thresholds, which are checked at once.

    `max_lost` is a share of a property's subjects, like "5%" or "0.05". `max_deleted` is a share or a number.
    """

    def __init__(self, max_lost: str | None, max_deleted: str | None) -> None:
        self.are_set = max_lost is not None or max_deleted is not None
        self._lost_share = None if max_lost is None else _parse_share(max_lost, "--max-lost")
        self._max_deleted = max_deleted
        is_share = max_deleted is not None and not max_deleted.isdecimal()
        self._deleted_share = _parse_share(str(max_deleted), "--max-deleted") if is_share else None

    def violations(self, changes: Changes, names: Names) -> list[str]:
        """A sentence for each threshold that is exceeded. `changes` must list every property.

        Blank nodes that only changed their set have lost properties, and are not deleted.
        """
        sentences = []
        if self._lost_share is not None:
            for change in changes.properties:
                lost = change.lost + changes.blank_nodes.lost.get(change.property, 0)
                if lost > self._lost_share * change.before * _ROUNDING_MARGIN:
                    sentences.append(
                        f"{names.readable(change.property)} was lost by {lost:,} of its {change.before:,} subjects, "
                        f"which is more than {100 * self._lost_share:g}%."
                    )
        if self._max_deleted is not None:
            before = changes.stayed + changes.moved + changes.deleted
            allowed = float(self._max_deleted) if self._deleted_share is None else self._deleted_share * before
            deleted = changes.deleted - changes.blank_nodes.moved
            if deleted > allowed * _ROUNDING_MARGIN:
                sentences.append(
                    f"{deleted:,} of {before:,} subjects were deleted, which is more than {self._max_deleted}."
                )
        return sentences


def _parse_share(text: str, option: str) -> float:
    with suppress(ValueError):
        share = float(text.removesuffix("%")) / (100 if text.endswith("%") else 1)
        if 0 <= share <= 1:
            return share
    raise UsageError(f"{option} {text or '(empty)'} is not a share. Write it like 5% or 0.05.")
