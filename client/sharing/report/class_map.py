"""The report's map: a page of the new version's schema, with the links that the release changed."""

from typing import Any

from markupsafe import Markup

from ....algebra.schema.class_map import MapLink, MapNode
from ....algebra.schema.link_changes import LinkChange, MapChanges, changes_between
from ....algebra.schema.page import page_of
from ....base.drawing.boxes import size_of, to_svg
from ...mapping.picture import OUTSIDE_NAME, fan_out_text, links_text, picture_of, summary_of, title_of
from ...mapping.reading import Mapped

_DRAWN_CHANGES = 6
_LISTED_CHANGES = 50
_LEAST_SCALE = 0.7  # of the picture on a narrow screen, beyond which it scrolls


def map_of(new: Mapped, old: Mapped | None) -> dict[str, Any]:
    """What map.html shows. Without an `old` map, no link is marked."""
    counts = new.whole.counts
    page = page_of(new.whole)
    changes, ends = MapChanges([], {}) if old is None else changes_between(old.whole, new.whole)
    names = new.names if old is None else new.names.including(old.names)
    on_page = {node.id: node for node in page.nodes}
    titles: dict[str | None, str] = {node.id: title_of(node) for node in (ends | on_page).values()}

    marks = dict.fromkeys(page.links, "")
    for place, change in enumerate(changes):
        if place < _DRAWN_CHANGES or change.link in marks:
            marks[change.link] = change.kind
    nodes: dict[str, MapNode] = dict(on_page)
    for link in marks:
        nodes |= {end: ends[end] for end in (link.source, link.target) if end is not None and end not in nodes}
    is_estimate = counts.share < 1
    picture = picture_of(
        list(nodes.values()),
        list(marks.items()),
        names,
        heading="",
        hidden=counts.class_properties,
        is_estimate=is_estimate,
    )
    svg = to_svg(picture)

    def row(link: MapLink, change: LinkChange | None = None) -> dict[str, Any]:
        former = change and change.former
        return {
            "source": titles[link.source],
            "property": names.readable(link.property),
            "target": titles.get(link.target, OUTSIDE_NAME),
            "links": links_text(link, is_estimate=is_estimate),
            "fan_out": fan_out_text(link),
            "change": change and change.kind,
            "former": former and titles.get(former.target, OUTSIDE_NAME),
        }

    shown = page._replace(
        nodes=[node for node in nodes.values() if node.subjects],
        links=[link for link, mark in marks.items() if mark != "dropped"],
    )
    return {
        "svg": Markup(svg),
        "least_width": round(size_of(svg)[0] * _LEAST_SCALE),
        "summary": summary_of(shown, counts.share),
        "links": list(map(row, shown.links)),
        "is_compared": old is not None,
        "changes": [row(change.link, change) for change in changes[:_LISTED_CHANGES]],
        "all_changes": len(changes),
    }
