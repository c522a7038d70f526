"""Prints a map, and groups of sets."""

from collections.abc import Iterable, Sequence

from ....algebra.schema.class_map import MapLink, MapNode
from ....base.wording.numbers import counted, share_of_all
from ...mapping.document import SchemaMap
from ...mapping.picture import OUTSIDE_NAME, coverage_text, fan_out_text, links_text, main_properties, title_of
from ...results.versions import SetGroup
from ..show.printer import GraphPrinter

_LISTED = 4  # properties or classes on one line
_LISTED_IN_A_CORE = 12
_INDENT = "  "


def print_map(out: GraphPrinter, part: SchemaMap, class_properties: Sequence[str]) -> None:
    """Print each node with its main properties, and below them a table of the links."""
    if out.as_json:
        out.json(part.to_dict())
        return
    links = part.links
    titles: dict[str | None, str] = {node.id: title_of(node) for node in part.nodes}
    from_node: dict[str, list[MapLink]] = {node.id: [] for node in part.nodes}
    for link in links:
        from_node[link.source].append(link)
    main = main_properties(part.nodes, links, class_properties, _LISTED)
    out.terminal.sentence(f"The schema of {part.title}.\n")
    out.terminal.table(
        ["Class", "Subjects>", "Other main properties"],
        ([title_of(node), node.subjects, _about(out, node, main[node.id])] for node in part.nodes),
        whole_names=True,
    )
    if links:
        out.terminal.line()
        out.terminal.table(
            ["From", "Property", "To", "Links>", "Subjects>", "Fan-out>"],
            (
                [
                    "" if place else titles[link.source],
                    out.names.readable(link.property),
                    titles.get(link.target, OUTSIDE_NAME),
                    links_text(link, is_estimate=part.estimated),
                    link.subjects,
                    fan_out_text(link),
                ]
                for own in from_node.values()
                for place, link in enumerate(own)
            ),
        )
    is_cut = any(part.to_dict()["left_out"].values())
    hint = " --class shows one class's neighbours, and --limit 0 everything." if is_cut else ""
    out.terminal.sentence(f"\n{part.summary}{hint}", "dim")


def print_groups(out: GraphPrinter, groups: Sequence[SetGroup], where: str, *, full: bool) -> None:
    """Print each group with its core and its optional properties: all if `full`, and otherwise the commonest."""
    if out.as_json:
        out.json([group._asdict() for group in groups])
        return
    total = sum(group.subjects for group in groups)
    sets = counted(sum(len(group.sets) for group in groups), "set")
    out.terminal.sentence(f"The {sets} of {where}, in {counted(len(groups), 'group')}.")
    for group in groups:
        out.terminal.sentence(f"\n{group.name}", "bold")
        size = f"{counted(group.subjects, 'subject')} ({share_of_all(group.subjects, total)})"
        out.terminal.indented(f"{size} in {counted(len(group.sets), 'set')}", _INDENT)
        core = _abridged(map(out.names.readable, group.core), None if full else _LISTED_IN_A_CORE)
        out.terminal.indented(f"Core: {core or 'none'}", _INDENT)
        optional = (
            f"{out.names.readable(iri)} {coverage_text(subjects / group.subjects)}"
            for iri, subjects in zip(group.optional, group.optional_subjects, strict=True)
        )
        if group.optional:
            out.terminal.indented(f"Optional: {_abridged(optional, None if full else _LISTED)}", _INDENT)


def _about(out: GraphPrinter, node: MapNode, properties: Sequence[tuple[str, str]]) -> str:
    text = ", ".join(f"{out.names.readable(iri)} {coverage}" for iri, coverage in properties)
    included = (f"{out.names.readable(iri)} ({members:,})" for iri, members in node.includes.items())
    return ". ".join(filter(None, [text, f"Includes {_abridged(included, _LISTED)}" if node.includes else ""]))


def _abridged(parts: Iterable[str], most: int | None) -> str:
    texts = list(parts)
    more = len(texts[most:]) if most else 0
    return ", ".join(texts[:most]) + (f" and {more:,} more" if more else "")
