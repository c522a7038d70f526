"""The thresholds that let a diff gate a release."""

from ...algebra.base.errors import UsageError
from ...algebra.base.property_names import Names
from .versions import Changes


def violations(changes: Changes, names: Names, *, max_lost: str | None, max_deleted: str | None) -> list[str]:
    """The thresholds that are passed. `changes` must list every property."""
    found = []
    if max_lost is not None:
        allowed = _share(max_lost, "--max-lost")
        found += [
            f"{names.readable(one.property)} was lost by {one.lost:,} of its {one.before:,} subjects, "
            f"which is more than {100 * allowed:g}%."
            for one in changes.properties
            if one.lost > allowed * one.before * (1 + 1e-12)
        ]
    if max_deleted is not None:
        before = changes.stayed + changes.moved + changes.deleted
        most = int(max_deleted) if max_deleted.isdecimal() else _share(max_deleted, "--max-deleted") * before
        if changes.deleted > most * (1 + 1e-12):
            found.append(f"{changes.deleted:,} of {before:,} subjects were deleted, which is more than {max_deleted}.")
    return found


def _share(text: str, option: str) -> float:
    try:
        share = float(text.removesuffix("%")) / (100 if text.endswith("%") else 1)
    except ValueError:
        share = -1
    if not 0 <= share <= 1:
        raise UsageError(f"{option} {text} is not a share. Write it like 5% or 0.05.")
    return share
