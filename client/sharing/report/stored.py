"""Gathers the figures of a graph's HTML report: those of its versions here, and its overlap's in `overlap`."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from ...algebra import Forecast, UsageError
from ...algebra.base.property_names import Names
from ...algebra.drawing import Drawing, Node, SetClass, SetClasses
from ...algebra.order.family import ID_DTYPE
from ...cypher.versions.records import Version
from ...loader.extents.files import ExtentsDamaged
from ..graph.set_classes import ClassFinder
from ..overlap.storage import OverlapStorage
from ..results.changes import Changes
from ..versions import forecasts
from ..versions.catalog import Catalog
from .overlap import report_part
from .page import write_page
from .sentences import describe_changes, describe_move, record_sentence

MAX_DRAWN_SETS = 500
PLOTTED_OVERLAP_SETS = 20
MOVES_IN_A_FLOW = 12
OTHER_FLOWS = 24  # beside the chosen pair of versions, those of the latest consecutive pairs
PROPERTIES_IN_A_LABEL = 2
LISTED_PROPERTIES = 15
# Of this many largest sets, the forecast's table lists those that are expected to change most.
FORECAST_CANDIDATES = 1000
FORECAST_ROWS = 10

# Subjects, by a property and whether they gained it (True) or lost it (False).
Examples = Mapping[tuple[str, bool], Sequence[str]]


def write_report(catalog: Catalog, path: Path, old: str | None, new: str | None, limit: int) -> None:
    """Write the report on a graph's versions, its overlap, or both.

    It leads with the change from `old` to `new`, and draws the `limit` largest sets of `new`.
    """
    if not 0 < limit <= MAX_DRAWN_SETS:
        raise UsageError(
            f"A report cannot draw {limit} sets. Give 1 to {MAX_DRAWN_SETS}, or export the diagram as GraphML."
        )
    storage = OverlapStorage(catalog.graph)
    has_overlap = storage.read() is not None
    page: dict[str, Any] = {}
    data: dict[str, Any] = {}
    # A graph without versions is refused here, unless it has an overlap and no version was asked for.
    if catalog.versions() or not has_overlap or old is not None or new is not None:
        page, data = _versions_part(catalog, old, new, limit)
    if has_overlap:
        overlap_page, overlap_data = report_part(storage, min(limit, PLOTTED_OVERLAP_SETS))
        page |= overlap_page
        data |= overlap_data
    write_page(path, page, data)


def _versions_part(
    catalog: Catalog, old: str | None, new: str | None, limit: int
) -> tuple[dict[str, Any], dict[str, Any]]:
    """The versions' `page` and `data` for `write_page`."""
    versions = catalog.recent(None)
    names = catalog.names()
    shown = catalog.find(new)
    lattice = catalog.lattice(shown)
    finder = ClassFinder(catalog.graph, versions)
    classes = {version.name: finder.in_version(version) for version in versions}
    drawing = Drawing.of(lattice.family, lattice.counts, names, limit, classes=classes[shown.name])
    page: dict[str, Any] = {
        "graph": catalog.graph.name,
        "version": shown,
        "summary": drawing.summary,
        "has_classes": any(node.leading_class for node in drawing.nodes),
        "versions": versions,
    }
    data: dict[str, Any] = {
        "nodes": [_node(node, names) for node in drawing.nodes],
        "edges": drawing.edges,
        "flows": [],
        "versions": [
            {"name": version.name, "subjects": version.subjects, "sets": version.sets} for version in versions
        ],
    }
    if old is not None or shown != versions[0]:
        first, second, _ = catalog.pair(old, shown.name)
        changes = catalog.changes(first.name, second.name, MOVES_IN_A_FLOW, every_property=True)
        other_changes = _other_changes(catalog, versions, (first, second))
        data["flows"] = _flows([changes, *other_changes], names, classes)
        page["changes"] = changes
        page["sentences"] = describe_changes(changes, names)
        page["properties"] = _property_rows(changes, _example_subjects(catalog, first, second), names)
    if len(versions) > 1:
        predicted = forecasts.forecast(catalog, "auto", forecasts.DEFAULT_WINDOW, steps=1, until=None)
        page |= _forecast_section(catalog, predicted, names, classes[versions[-1].name])
        page["after"] = versions[-1].name
        data["next"] = predicted.estimate()._asdict()
    return page, data


def _sorted_names(iris: Iterable[str], names: Names) -> list[str]:
    return sorted(map(names.readable, iris))


def _node(node: Node, names: Names) -> dict[str, Any]:
    """The data for one set of the diagram."""
    return node._asdict() | {
        "names": _sorted_names(node.properties, names),
        "leading_class": _class_data(node.leading_class),
    }


def _class_data(leading: SetClass | None) -> dict[str, str] | None:
    """A class's name apart from its share, so that the scripts can cut the one and keep the other."""
    return {"name": leading.name, "share": leading.share_text} if leading else None


def _other_changes(catalog: Catalog, versions: list[Version], chosen: tuple[Version, Version]) -> list[Changes]:
    """The diffs of the latest consecutive versions, newest first, without that of the `chosen` pair."""
    pairs = [pair for pair in pairwise(versions) if pair != chosen]
    return [catalog.changes(old.name, new.name, MOVES_IN_A_FLOW) for old, new in reversed(pairs[-OTHER_FLOWS:])]


def _flows(diffs: list[Changes], names: Names, classes: Mapping[str, SetClasses]) -> list[dict[str, Any]]:
    """The data for the flow charts. `classes` are by the names of the versions, and each is asked once."""
    ids_by_version: dict[str, list[str]] = defaultdict(list)
    for changes in diffs:
        for move in changes.moves:
            old_id, new_id = move.ids
            ids_by_version[changes.old].append(old_id)
            ids_by_version[changes.new].append(new_id)
    by_version = {name: classes[name](np.array(ids, ID_DTYPE)) for name, ids in ids_by_version.items()}
    return [_flow(changes, names, by_version) for changes in diffs]


def _flow(changes: Changes, names: Names, classes: Mapping[str, Mapping[str, SetClass]]) -> dict[str, Any]:
    """The data for the flow chart of one diff. `classes` are by a version's name, and then by a set's id."""
    source_sets = {move.old for move in changes.moves}
    frequency = Counter(iri for source_set in source_sets for iri in source_set)
    moves = []
    for move in changes.moves:
        # A set is labelled with the properties that best tell it from the other sources: its rarest.
        rarest = sorted(move.old, key=lambda iri: frequency[iri])[:PROPERTIES_IN_A_LABEL]
        old_id, new_id = move.ids
        moves.append(
            {
                "ids": [old_id, new_id],
                "classes": [
                    _class_data(classes[changes.old].get(old_id)),
                    _class_data(classes[changes.new].get(new_id)),
                ],
                "sizes": [len(move.old), len(move.new)],
                "subjects": move.subjects,
                "text": describe_move(move, names),
                "adds": _sorted_names(move.adds, names),
                "drops": _sorted_names(move.drops, names),
                "telling": [names.readable(iri) for iri in rarest],
            }
        )
    changed = changes.moved + changes.created + changes.deleted
    return {"old": changes.old, "new": changes.new, "moves": moves, "pairs": changes.pairs, "changed": changed}


def _example_subjects(catalog: Catalog, old: Version, new: Version) -> Examples:
    """A few subjects that gained or lost each property. There are none, and a warning, if the extents are lost."""
    from ...loader.extents.queries import changed_examples  # imports duckdb, which a report without a diff can spare

    graph = catalog.graph
    try:
        with graph.home.scratch() as scratch:
            return changed_examples(graph.extents(old), graph.extents(new), scratch)
    except ExtentsDamaged:
        graph.progress.warn(f"The report has no example subjects, since the extents are not in {graph.home.path}.")
        return {}


def _property_rows(changes: Changes, examples: Examples, names: Names) -> list[dict[str, Any]]:
    """The properties that most subjects gained or lost, each with its examples."""
    affected = [change for change in changes.properties if change.gained or change.lost]
    affected.sort(key=lambda change: -(change.gained + change.lost))
    rows = []
    for change in affected[:LISTED_PROPERTIES]:
        gained = [("gained", iri) for iri in examples.get((change.property, True), ())]
        lost = [("lost", iri) for iri in examples.get((change.property, False), ())]
        rows.append(change._asdict() | {"name": names.readable(change.property), "examples": gained + lost})
    return rows


def _forecast_section(catalog: Catalog, predicted: Forecast, names: Names, classes: SetClasses) -> dict[str, Any]:
    """The template's variables for the forecast. `classes` are those of the latest version."""
    candidates = predicted.estimates(FORECAST_CANDIDATES)
    by_change = sorted(candidates, key=lambda candidate: -abs(candidate.exact.subjects - candidate.now))
    listed = by_change[:FORECAST_ROWS]
    class_of = classes(np.array([predicted_set.id for predicted_set in listed], ID_DTYPE))
    rows = []
    for predicted_set in listed:
        property_names = ", ".join(_sorted_names(predicted_set.properties, names))
        rows.append(
            predicted_set._asdict() | {"names": property_names, "leading_class": class_of.get(predicted_set.id)}
        )
    return {
        "forecast": predicted,
        "total": predicted.estimate(),
        "predictions": rows,
        "record": record_sentence(forecasts.record(catalog, predicted.model, forecasts.DEFAULT_WINDOW)),
    }
