"""Where the versions of a load go among those that a graph has."""

import re
from collections.abc import Sequence

from ...algebra.base.errors import UsageError
from ...loader.sources.paths import natural_key


def order_versions(stored: Sequence[str], loaded: Sequence[str], *, before: str | None, after: str | None) -> list[str]:
    """The names of all versions, in their new order. `loaded` keep theirs.

    Unless it is told otherwise, a version keeps its place. A new one goes last, or to its natural order_versions
    if all names are in natural order and differ from its own only in their numbers.
    """
    if before is not None and after is not None:
        raise UsageError("A version cannot be placed both ways. Give either --before or --after.")
    if (anchor := before if after is None else after) is not None:
        if anchor in loaded:
            raise UsageError(f"Version {anchor} cannot be placed beside itself. Name another version.")
        order = [name for name in stored if name not in loaded]
        at = order.index(anchor) + (after is not None)
        return [*order[:at], *loaded, *order[at:]]
    order, natural = list(stored), list(loaded) == sorted(loaded, key=natural_key)
    for number, name in enumerate(loaded):
        if name in order:
            continue
        if (
            natural
            and order == sorted(order, key=natural_key)
            and {_pattern(other) for other in order} <= {_pattern(name)}
        ):
            order = sorted([*order, name], key=natural_key)
        else:
            following = next((later for later in loaded[number + 1 :] if later in order), None)
            order.insert(len(order) if following is None else order.index(following), name)
    return order


def _pattern(name: str) -> str:
    return re.sub(r"[0-9]+([-._][0-9]+)*(?i:[-._~]?(alpha|beta|rc|pre|dev|snapshot)[-._]?[0-9]*)?", "0", name)
