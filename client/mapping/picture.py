"""Words and draws a page of the map."""

import math
import textwrap
from collections import defaultdict
from collections.abc import Iterable, Sequence

from ...algebra.schema.class_map import MapLink, MapNode
from ...algebra.schema.page import Page
from ...base.drawing.boxes import Arrow, Box, BoxPicture, Style
from ...base.wording.numbers import counted, percentage
from ...base.wording.short_names import UNTYPED, Names

OUTSIDE_NAME = "(outside)"
_PROPERTIES_IN_A_BOX = 4
_INCLUDED_IN_A_BOX = 2
_LONGEST_NAME = 38
_HEADING_WIDTH = 110
_CLASS = Style("class", "#3b78b5", "#1a1a1a", "#dbe9f7")
_GROUP = Style("group", "#7a8794", "#1a1a1a", "#eef2f7", is_dashed=True)
_GONE = Style("dropped", "#a5281f", "#a5281f", "#fdecea", is_dashed=True)
# By what a release did to the link.
_ARROW_STYLES = {
    "": Style("link", "#7f96ad", "#1f5288"),
    "added": Style("added", "#27662b", "#27662b"),
    "dropped": _GONE,
    "redirected": Style("redirected", "#b36b00", "#805300"),
}


def summary_of(page: Page, share: float) -> str:
    """Some sentences on how much of the map a page shows, and on the `share` of the subjects that was counted."""
    drawn = {node.of_class for node in page.nodes if node.of_class}
    included = {iri for node in page.nodes for iri in node.includes}
    groups = len(page.nodes) - len(drawn)
    shown = _listed(_sizes(len(drawn), groups, len(page.links))) or "nothing"
    sentences = [f"It shows {shown}."]
    if included:
        sentences.append(f"The boxes include {counted(len(included), 'more class', 'more classes')}.")
    left_out = _sizes(
        page.all_classes - len(drawn | included), page.all_groups - groups, page.all_links - len(page.links)
    )
    if left_out:
        sentences.append(f"It leaves out {_listed(left_out)}.")
    if share < 1:
        sentences.append(f"The links are estimates, from {percentage(share)} of the subjects.")
    return " ".join(sentences)


def title_of(node: MapNode) -> str:
    """What a node is called in a sentence or a table."""
    return node.name if node.of_class else f"{UNTYPED}: {node.name}"


def links_text(link: MapLink, *, is_estimate: bool) -> str:
    """A link's number of statements, which is marked if it comes from a sample."""
    return f"{'~' * is_estimate}{link.links:,}"


def fan_out_text(link: MapLink) -> str:
    """The statements for each subject, in a few digits."""
    return f"{link.fan_out:,.0f}" if link.fan_out >= 10 else f"{link.fan_out:.1f}".removesuffix(".0")


def main_properties(
    nodes: Sequence[MapNode], links: Iterable[MapLink], hidden: Sequence[str], most: int
) -> dict[str, list[tuple[str, str]]]:
    """For each node by id, some properties with their coverage: common ones, but rather not those that all nodes have.

    The `hidden` ones are left out, and so are those of its `links`.
    """
    linking = {(link.source, link.property) for link in links}
    usual: dict[str, float] = defaultdict(float)
    for node in nodes:
        for iri, subjects in node.properties.items():
            usual[iri] += subjects / node.subjects / len(nodes)
    main = {}
    for node in nodes:
        coverage = {iri: subjects / node.subjects for iri, subjects in node.properties.items()}
        merit = {
            iri: share - usual[iri] / 2
            for iri, share in coverage.items()
            if iri not in hidden and (node.id, iri) not in linking
        }
        chosen = sorted(merit, key=merit.__getitem__, reverse=True)[:most]
        main[node.id] = [(iri, coverage_text(share)) for iri, share in coverage.items() if iri in chosen]
    return main


def picture_of(
    nodes: Sequence[MapNode],
    links: Sequence[tuple[MapLink, str]],
    names: Names,
    *,
    heading: str,
    hidden: Sequence[str],
    is_estimate: bool,
) -> BoxPicture:
    """Draw nodes and links. Each link comes with what a release did to it, or with "". No box lists the `hidden`."""
    places: dict[str | None, int] = {node.id: place for place, node in enumerate(nodes)}
    main = main_properties(nodes, (link for link, _ in links), hidden, _PROPERTIES_IN_A_BOX)
    boxes = [_box(node, main[node.id], names) for node in nodes]
    if any(link.target is None for link, _ in links):
        places[None] = len(boxes)
        boxes.append(Box(OUTSIDE_NAME, "", ["no subjects of this version"], [], "", _GROUP))

    bundles: dict[tuple[int, int, str], list[MapLink]] = defaultdict(list)
    for link, change in links:
        bundles[places[link.source], places[link.target], change].append(link)
    most = max((sum(link.links for link in bundle) for bundle in bundles.values()), default=1)
    arrows = []
    for (tail, head, change), bundle in bundles.items():
        rows = [(_fitted(names.readable(link.property)), _figures(link, change, is_estimate)) for link in bundle]
        width = 1 + 2 * math.sqrt(sum(link.links for link in bundle) / most)
        arrows.append(Arrow(tail, head, rows, _ARROW_STYLES[change], width))
    return BoxPicture(textwrap.wrap(heading, _HEADING_WIDTH), boxes, arrows)


def _box(node: MapNode, properties: Sequence[tuple[str, str]], names: Names) -> Box:
    rows = [(_fitted(names.readable(iri)), coverage) for iri, coverage in properties]
    # One with the same members is only another name for the class, and says less than a smaller one.
    included = sorted(node.includes, key=lambda iri: node.includes[iri] == node.subjects)
    notes = [f"incl. {_fitted(names.readable(iri))} {node.includes[iri]:,}" for iri in included[:_INCLUDED_IN_A_BOX]]
    if len(included) > _INCLUDED_IN_A_BOX:
        notes.append(f"and {counted(len(included) - _INCLUDED_IN_A_BOX, 'more class', 'more classes')}")
    tooltip = node.of_class or title_of(node)
    if not node.subjects:
        return Box(_fitted(title_of(node)), "gone", [], [], tooltip, _GONE)
    if node.of_class is None:
        return Box(_fitted(node.name), f"{node.subjects:,}", [UNTYPED], rows, tooltip, _GROUP)
    return Box(_fitted(node.name), f"{node.subjects:,}", notes, rows, tooltip, _CLASS)


def _figures(link: MapLink, change: str, is_estimate: bool) -> str:
    fan_out = fan_out_text(link)
    words = [
        links_text(link, is_estimate=is_estimate),
        "" if fan_out == "1" else f"\N{MULTIPLICATION SIGN}{fan_out}",
        change,
    ]
    return " ".join(filter(None, words))


def coverage_text(share: float) -> str:
    """A whole percentage, which never rounds to all or to none."""
    return "<1%" if share < 0.01 else f"{share if share == 1 else min(share, 0.99):.0%}"


def _fitted(name: str) -> str:
    """A long name loses its middle, since similar names mostly differ at one end."""
    if len(name) <= _LONGEST_NAME:
        return name
    return name[: _LONGEST_NAME // 2 - 1] + "…" + name[-_LONGEST_NAME // 2 :]


def _sizes(classes: int, groups: int, links: int) -> list[str]:
    nouns = [("class", "classes"), ("group of untyped subjects", "groups of untyped subjects"), ("link", "links")]
    return [counted(number, *noun) for number, noun in zip((classes, groups, links), nouns, strict=True) if number]


def _listed(parts: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(parts[:-1]), *parts[-1:]]))
