"""Where the versions of a load go among those that a graph has."""

import re
from collections.abc import Sequence

from ...base.errors import UsageError
from ...loader.sources.paths import natural_key

# A version number, with any mark of a pre-release: 7, 2024-06-01, 1.2.0-rc1.
_VERSION_NUMBER = re.compile(r"[0-9]+([-._][0-9]+)*(?i:[-._~]?(alpha|beta|rc|pre|dev|snapshot)[-._]?[0-9]*)?")


def order_versions(stored: Sequence[str], loaded: Sequence[str], *, before: str | None, after: str | None) -> list[str]:
    """The names of all versions in their new order, once those `loaded` have joined those `stored`.

    With `before` or `after`, the loaded versions go there, in their own order. Otherwise a stored version keeps its
    position. A new one goes to its natural position if all names are in natural order and differ from its own only
    in their numbers. Failing that, it goes before the next loaded version that is stored, or else last.
    """
    if before is not None and after is not None:
        raise UsageError("A version cannot be placed both ways. Give either --before or --after.")
    anchor = before if after is None else after
    if anchor is None:
        return _order_by_names(stored, loaded)
    if anchor in loaded:
        raise UsageError(f"Version {anchor} cannot be placed beside itself. Name another version.")
    others = [name for name in stored if name not in loaded]
    position = others.index(anchor)
    if after is not None:
        position += 1
    return [*others[:position], *loaded, *others[position:]]


def _order_by_names(stored: Sequence[str], loaded: Sequence[str]) -> list[str]:
    order = list(stored)
    loaded_naturally = _is_in_natural_order(loaded)
    for number, name in enumerate(loaded):
        if name in order:
            continue
        if loaded_naturally and _is_in_natural_order(order) and _differs_only_in_numbers(name, order):
            order = sorted([*order, name], key=natural_key)
        else:
            following = next((later for later in loaded[number + 1 :] if later in order), None)
            position = len(order) if following is None else order.index(following)
            order.insert(position, name)
    return order


def _is_in_natural_order(names: Sequence[str]) -> bool:
    return list(names) == sorted(names, key=natural_key)


def _differs_only_in_numbers(name: str, others: Sequence[str]) -> bool:
    pattern = _VERSION_NUMBER.sub("0", name)
    return all(_VERSION_NUMBER.sub("0", other) == pattern for other in others)
