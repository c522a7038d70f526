"""Orders patches by their headers `id` and `prev`, and refuses one that does not follow the patch before it."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import TypeVar

from ...base.errors import InputError
from ...loader.archive.patch_reader import Header

T = TypeVar("T")


def chained(headers: Mapping[T, Header], after: str | None) -> list[T]:
    """The keys in their own order, except that a patch comes directly after the one that it names.

    Those that name the id `after`, which is that of the last patch so far, come first.
    """
    ids = {header.id for header in headers.values()} - {None}
    followers: dict[str | None, list[T]] = defaultdict(list)
    for key, header in headers.items():
        followers[header.previous if header.previous in ids else None].append(key)
    waiting = sorted(followers.pop(None, []), key=lambda key: after is None or headers[key].previous != after)[::-1]
    order = []
    while waiting:
        order.append(waiting.pop())
        waiting += followers.pop(headers[order[-1]].id, [])[::-1]
    if len(order) < len(headers):
        raise InputError("The patches' headers `prev` go round in a circle. Mend them, or fetch the patches again.")
    return order


def last_id(patches: Sequence[tuple[str, Header]], before: str | None) -> str | None:
    """The id of the last of these named patches, each of which must follow the one `before` it, if both tell."""
    for name, header in patches:
        if None not in (before, header.previous) and header.previous != before:
            raise InputError(
                f"{name} follows the patch {header.previous}, and the patch before it here is {before}. "
                "Add the patches between them too."
            )
        before = header.id
    return before
