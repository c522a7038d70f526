"""Chooses the part of a map that fits a page.

A class that lies within another would repeat that one's arrows, so it is only named in its box.
"""

from collections import Counter
from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from ...base.wording.short_names import is_opaque
from ..arrays.ragged import Array
from .class_map import ClassMap, MapLink, MapNode
from .counts import OUTSIDE

BOXES = 10  # by default
_ARROWS_PER_BOX = 1.8
_MOST_ALIKE = 3  # arrows between two boxes, or of one property, unless more are needed to tie the boxes together
_OUTSIDE_LINKS = 5  # in a neighbourhood, or on a page that has no other arrows
_WITHIN = 0.9  # the share of a class's members that another must have, to include it
_SMALL_GROUPS = 3  # beside classes. A further group needs the share below of all subjects.
_LARGE_GROUP = 0.05
_CANDIDATES = 400  # at least: the nodes that are looked at
# A class such as owl:Thing has this share of the typed subjects, and this share of it is in classes within it.
_UMBRELLA = 0.8


class Page(NamedTuple):
    """Some nodes, largest first, and some of their links, and how many of each the whole map has."""

    nodes: list[MapNode]
    links: list[MapLink]
    all_classes: int
    all_groups: int
    all_links: int


def whole_map(whole: ClassMap, focus: Collection[int] = ()) -> Page:
    """Every node and link, or all the links that touch the nodes in `focus` with their other ends."""
    arrows = whole.counts.arrows
    rows = np.arange(len(arrows.sources))
    nodes = set(range(len(whole.ids)))
    if focus:
        rows = np.flatnonzero(_touching(whole, focus))
        nodes = {*focus, *arrows.sources[rows].tolist(), *arrows.targets[rows].tolist()} - {OUTSIDE}
    return _page(whole, [whole.node(number) for number in sorted(nodes)], whole.links(rows))


def page_of(whole: ClassMap, boxes: int = BOXES, focus: Collection[int] = ()) -> Page:
    """The most important nodes and links, or with `focus` the neighbourhood of those nodes."""
    includes = outermost(whole, focus, max(_CANDIDATES, boxes))
    chosen = list(includes) if focus or boxes > BOXES else _with_few_small_groups(whole, list(includes))
    del chosen[boxes:]
    links = whole.links_among(chosen)
    if focus:
        focused = {whole.ids[number] for number in focus}
        links = [link for link in links if focused & {link.source, link.target}]
    arrows = _main_arrows([link for link in links if link.target is not None], round(boxes * _ARROWS_PER_BOX))
    outside = [link for link in links if link.target is None][: _OUTSIDE_LINKS if focus or not arrows else 0]
    return _page(whole, [whole.node(number, includes[number]) for number in chosen], arrows + outside)


def outermost(whole: ClassMap, focus: Collection[int] = (), among: int = _CANDIDATES) -> dict[int, list[int]]:
    """The nodes that deserve a box, most important first, each with the classes within it."""
    importance = _importance(whole, focus)
    ranked = [number for number in np.argsort(-importance, kind="stable")[:among].tolist() if importance[number]]
    # Of classes with the same members, the one with a readable name comes first, and gets the box.
    nodes = sorted(ranked, key=lambda number: (-whole.sizes[number], is_opaque(whole.ids[number]), number))
    is_within = np.tril(whole.common_members(nodes) >= _WITHIN * whole.sizes[nodes][:, None], -1)  # row within column
    is_focus = np.isin(nodes, list(focus))
    is_umbrella = _umbrellas(whole, nodes, is_within) & ~is_focus
    has_box = (~is_within[:, ~is_umbrella].any(axis=1) & ~is_umbrella) | is_focus
    includes = {
        nodes[place]: [nodes[other] for other in np.flatnonzero(is_within[:, place] & ~has_box)]
        for place in np.flatnonzero(has_box)
    }
    return {number: includes[number] for number in ranked if number in includes}


def _page(whole: ClassMap, nodes: list[MapNode], links: list[MapLink]) -> Page:
    nodes.sort(key=lambda node: -node.subjects)
    return Page(nodes, links, len(whole.ids) - len(whole.groups), len(whole.groups), len(whole.counts.arrows.links))


def _touching(whole: ClassMap, nodes: Collection[int]) -> Array:
    arrows = whole.counts.arrows
    return np.asarray(np.isin(arrows.sources, list(nodes)) | np.isin(arrows.targets, list(nodes)))


def _importance(whole: ClassMap, focus: Collection[int]) -> Array:
    """Each node's members and links. With a `focus`, only the links to and from that count, and it comes first."""
    arrows = whole.counts.arrows
    is_counted = whole.is_plain_link & (arrows.targets != OUTSIDE)
    importance = np.zeros(len(whole.ids))
    if focus:
        is_counted &= _touching(whole, focus)
        importance[list(focus)] = np.inf
    else:
        importance += whole.sizes
    for ends in (arrows.sources, arrows.targets):
        importance += np.bincount(ends[is_counted], arrows.links[is_counted], len(whole.ids))
    return importance


def _umbrellas(whole: ClassMap, nodes: Sequence[int], is_within: Array) -> Array:
    """A mask of the classes whose box would hide nearly all the others."""
    typed = whole.members_of_any(range(len(whole.ids) - len(whole.groups)))
    sizes = whole.sizes[list(nodes)]
    is_umbrella = np.zeros(len(nodes), bool)
    for place in np.flatnonzero(sizes >= _UMBRELLA * typed):
        smaller = [nodes[other] for other in np.flatnonzero(is_within[:, place] & (sizes < sizes[place])).tolist()]
        is_umbrella[place] = whole.members_of_any(smaller) >= _UMBRELLA * sizes[place]
    return is_umbrella


def _main_arrows(links: Sequence[MapLink], most: int) -> list[MapLink]:
    """Of links that come largest first: those that tie the boxes together, and then the largest of the others."""
    part_of = {end: {end} for link in links for end in (link.source, link.target)}
    chosen = set()
    for link in links:
        if link.target not in part_of[link.source]:
            joined = part_of[link.source] | part_of[link.target]
            part_of |= dict.fromkeys(joined, joined)
            chosen.add(link)
    on_pair = Counter((link.source, link.target) for link in chosen)
    of_property: Counter[str] = Counter()  # among the larger arrows
    for link in links:
        is_repetitive = max(on_pair[link.source, link.target], of_property[link.property]) >= _MOST_ALIKE
        if len(chosen) < most and link not in chosen and not is_repetitive:
            on_pair[link.source, link.target] += 1
            chosen.add(link)
        of_property[link.property] += link in chosen
    return [link for link in links if link in chosen]


def _with_few_small_groups(whole: ClassMap, nodes: Sequence[int]) -> list[int]:
    """Where there are classes, the untyped are mostly strays, whose groups would crowd the page."""
    if len(whole.groups) == len(whole.ids):
        return list(nodes)
    large = _LARGE_GROUP * whole.counts.cells.subjects.sum()
    groups = [number for number in nodes if number in whole.groups]
    left_out = [number for number in groups[_SMALL_GROUPS:] if whole.sizes[number] < large]
    return [number for number in nodes if number not in left_out]
