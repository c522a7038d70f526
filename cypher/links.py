"""Adds a published version's map to its classes: their links, and the groups of the untyped."""

import re
from collections.abc import Sequence

import numpy as np

from ..algebra.arrays.ragged import largest_first
from ..algebra.schema.class_map import ClassMap, MapLink, MapNode
from ..algebra.schema.page import page_of
from ..base.versions import Version
from ..base.wording.short_names import Names, local_name
from .database.connection import Row
from .database.lock import Writer
from .diagram.nodes import in_words
from .queries import statements

MAX_LINKS = 5000  # of a version: the largest, beside those of its page
_CYPHER = statements("links")


def without_links(writer: Writer) -> set[str]:
    """The names of the versions that have or had statements, and whose classes have no map of those yet."""
    return {row["name"] for row in writer.read(_CYPHER["lacking"])}


def link_steps(version: Version, whole: ClassMap, classes: Sequence[str], names: Names) -> list[tuple[str, Row]]:
    """The statements that replace a version's map. Neo4j has nodes for these `classes`, which are its largest."""
    page = page_of(whole)
    numbers = [*range(len(classes)), *whole.groups]
    places: dict[str | None, int] = {whole.ids[number]: place for place, number in enumerate(numbers)}
    arrows = whole.counts.arrows
    rows = np.flatnonzero(np.isin(arrows.sources, numbers) & np.isin(arrows.targets, numbers))
    largest = largest_first(arrows.links[rows], MAX_LINKS, lambda tied: [ends[rows[tied]] for ends in arrows[:3]])
    drawn = [link for link in page.links if link.source in places and link.target in places]
    links = [
        [places[link.source], places[link.target], _link_values(link, rank, link in drawn, whole, names)]
        for rank, link in enumerate(dict.fromkeys([*whole.links(rows[largest]), *drawn]), 1)
    ]
    on_page = [node.id for node in page.nodes]
    groups = [_group_values(whole.node(number), rank, on_page) for rank, number in enumerate(whole.groups, 1)]
    added: Row = {"version": version.name, "on_page": on_page, "groups": groups, "links": links}
    added["captions"] = {iri: in_words(names.label(iri) or local_name(iri)) for iri in classes}
    return [(_CYPHER["drop"], {"version": version.name}), (_CYPHER["add"], added)]


def _link_values(link: MapLink, rank: int, on_page: bool, whole: ClassMap, names: Names) -> Row:
    return {
        "property": link.property,
        "name": names.readable(link.property),
        "caption": names.label(link.property) or local_name(link.property),
        "links": link.links,
        "subjects": link.subjects,
        "fan_out": round(link.fan_out, 2),
        "estimated": whole.counts.share < 1,
        "rank": rank,
        "on_page": on_page,
    }


def _group_values(group: MapNode, rank: int, on_page: Sequence[str]) -> Row:
    core = sorted(iri for iri, subjects in group.properties.items() if subjects == group.subjects)
    values = {"id": group.id, "name": group.name, "rank": rank, "subjects": group.subjects, "core": core}
    return values | {"on_page": group.id in on_page, "caption": in_words(re.sub(r"[\w-]+:", "", group.name))}
