"""Finds the links between classes that a release added, dropped or redirected."""

import math
from collections import defaultdict
from collections.abc import Mapping
from typing import Literal, NamedTuple

from .class_map import ClassMap, MapLink, MapNode
from .page import outermost

_MOST_NODES = 100  # of each version, among which the links are compared
_SWING = 10  # a link that grows by this factor, while a sibling shrinks by it, was redirected
_SAME_GROUP = 0.5  # the least cosine between the coverages of an old group and of the new one that it has become


class LinkChange(NamedTuple):
    """A link as it is, or if it was dropped as it was. `former` is the old link in place of a redirected one."""

    kind: Literal["added", "dropped", "redirected"]
    link: MapLink
    former: MapLink | None = None


class MapChanges(NamedTuple):
    """The changes, most links first, and the nodes at their ends by id. One that is gone has no subjects."""

    changes: list[LinkChange]
    nodes: dict[str, MapNode]


def changes_between(old: ClassMap, new: ClassMap) -> MapChanges:
    """Compare the links among the nodes that deserve a box in the new version, and those that it has lost."""
    new_ids = _ids_in_new(old, new)
    numbers = {node_id: number for number, node_id in enumerate(new.ids)}
    boxes = outermost(new)
    nodes = {new.ids[number]: new.node(number, boxes[number]) for number in list(boxes)[:_MOST_NODES]}
    for number in list(outermost(old))[:_MOST_NODES]:
        node_id = new_ids[old.ids[number]]
        if node_id not in numbers:
            nodes[node_id] = old.node(number)._replace(id=node_id, subjects=0, properties={})

    before: dict[tuple[str, str], dict[str | None, MapLink]] = defaultdict(dict)
    after: dict[tuple[str, str], dict[str | None, MapLink]] = defaultdict(dict)
    for link in old.links_among([number for number, node_id in enumerate(old.ids) if new_ids[node_id] in nodes]):
        renamed = link._replace(source=new_ids[link.source], target=link.target and new_ids[link.target])
        before[renamed.source, link.property].setdefault(renamed.target, renamed)
    for link in new.links_among([numbers[node_id] for node_id in nodes if node_id in numbers]):
        after[link.source, link.property][link.target] = link
    changes = [change for key in sorted({*before, *after}) for change in _of_one_property(before[key], after[key])]
    return MapChanges(sorted(changes, key=lambda change: -change.link.links), nodes)


def _of_one_property(before: Mapping[str | None, MapLink], after: Mapping[str | None, MapLink]) -> list[LinkChange]:
    """The changes to one node's links by one property, which are given by their targets, largest first."""

    def swung(links: Mapping[str | None, MapLink], others: Mapping[str | None, MapLink]) -> list[MapLink]:
        return [link for end, link in links.items() if end not in others or link.links >= _SWING * others[end].links]

    grown = swung(after, before)
    shrunk = swung(before, after)
    changes = []
    if grown and shrunk:
        changes.append(LinkChange("redirected", grown.pop(0), shrunk.pop(0)))
    # A link that leads outside has no arrow. The findings tell if its property came or went.
    changes += [LinkChange("added", link) for link in grown if link.target and link.target not in before]
    changes += [LinkChange("dropped", link) for link in shrunk if link.target and link.target not in after]
    return changes


def _ids_in_new(old: ClassMap, new: ClassMap) -> dict[str, str]:
    """The id that each old node has now. A group becomes the most similar new one, if any is similar enough."""
    ids = {node_id: node_id for node_id in old.ids}
    coverages = {new.ids[number]: new.coverage(number) for number in new.groups}
    for number in old.groups:
        own = old.coverage(number)
        likeness = {node_id: _cosine(own, coverage) for node_id, coverage in coverages.items()}
        similar = [node_id for node_id in likeness if likeness[node_id] >= _SAME_GROUP]
        ids[old.ids[number]] = max(similar, key=likeness.__getitem__, default=f"former-{old.ids[number]}")
    return ids


def _cosine(one: Mapping[str, float], other: Mapping[str, float]) -> float:
    product = sum(share * other.get(iri, 0) for iri, share in one.items())
    return product and product / math.hypot(*one.values()) / math.hypot(*other.values())
