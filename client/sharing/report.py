"""Gathers what the report says, and draws, of a graph."""

from collections import ChainMap, Counter
from itertools import pairwise
from pathlib import Path
from typing import Any

from ...algebra import Forecast, UsageError
from ...algebra.base.property_names import Names
from ...algebra.drawing import Drawing
from ...cypher.versions.records import Version
from ...loader.extents.files import ExtentsDamaged
from ..overlap.storage import OverlapStorage
from ..results.versions import Changes
from ..versions import forecasts
from ..versions.catalog import Catalog
from .overlap import report_part
from .page import write_page
from .sentences import describe, record_sentence, sentences

MOVES, PAIRS, PROPERTIES, FORECAST_ROWS = 12, 24, 15, 10


def write_report(catalog: Catalog, path: Path, old: str | None, new: str | None, limit: int) -> None:
    if not 0 < limit <= 500:
        raise UsageError(f"A report cannot draw {limit} sets. Give 1 to 500, or export the diagram as GraphML.")
    storage = OverlapStorage(catalog.graph)
    has_overlap, parts = storage.read() is not None, []
    if catalog.versions() or not has_overlap or old is not None or new is not None:
        parts.append(_versions_part(catalog, old, new, limit))
    if has_overlap:
        parts.append(report_part(storage, min(limit, 20)))
    write_page(path, *(dict(ChainMap(*own)) for own in zip(*parts, strict=True)))


def _versions_part(
    catalog: Catalog, old: str | None, new: str | None, limit: int
) -> tuple[dict[str, Any], dict[str, Any]]:
    versions, names, shown = catalog.recent(None), catalog.names(), catalog.find(new)
    lattice = catalog.lattice(shown)
    drawing = Drawing.of(lattice.family, lattice.counts, names, limit)
    nodes = [node._asdict() | {"names": sorted(map(names.readable, node.properties))} for node in drawing.nodes]
    page: dict[str, Any] = {
        "graph": catalog.graph.name,
        "version": shown,
        "summary": drawing.summary,
        "versions": versions,
    }
    data: dict[str, Any] = {"nodes": nodes, "edges": drawing.edges, "flows": []}
    data["versions"] = [{"name": v.name, "subjects": v.subjects, "sets": v.sets} for v in versions]
    if old is not None or shown != versions[0]:
        first, second, _ = catalog.pair(old, shown.name)
        changes = catalog.changes(first.name, second.name, MOVES, every_property=True)
        others = [pair for pair in pairwise(versions) if pair != (first, second)][-PAIRS:]
        data["flows"] = [
            _flow(one, names) for one in (changes, *(catalog.changes(a.name, b.name, MOVES) for a, b in others[::-1]))
        ]
        page |= {"changes": changes, "sentences": sentences(changes, names)}
        page["properties"] = _properties(catalog, changes, first, second, names)
    if len(versions) > 1:
        predicted = forecasts.forecast(catalog, "auto", forecasts.DEFAULT_WINDOW, steps=1, until=None)
        page |= _forecast(catalog, predicted, names) | {"after": versions[-1].name}
        data["next"] = predicted.estimate()._asdict()
    return page, data


def _flow(changes: Changes, names: Names) -> dict[str, Any]:
    frequency = Counter(iri for source in {move.old for move in changes.moves} for iri in source)
    moves = [
        {
            "ids": move.ids,
            "sizes": [len(move.old), len(move.new)],
            "subjects": move.subjects,
            "text": describe(move, names),
        }
        | {"adds": sorted(map(names.readable, move.adds)), "drops": sorted(map(names.readable, move.drops))}
        | {"telling": [names.readable(iri) for iri in sorted(move.old, key=frequency.__getitem__)[:2]]}
        for move in changes.moves
    ]
    changed = changes.moved + changes.created + changes.deleted
    return {"old": changes.old, "new": changes.new, "moves": moves, "pairs": changes.pairs, "changed": changed}


def _properties(catalog: Catalog, changes: Changes, old: Version, new: Version, names: Names) -> list[dict[str, Any]]:
    from ...loader.extents.queries import changed_examples

    graph = catalog.graph
    try:
        with graph.home.scratch() as scratch:
            examples = changed_examples(graph.extents(old), graph.extents(new), scratch)
    except ExtentsDamaged:
        graph.progress.warn(f"The report has no example subjects, since the extents are not in {graph.home.path}.")
        examples = {}
    moved = sorted(
        (one for one in changes.properties if one.gained or one.lost), key=lambda one: -one.gained - one.lost
    )
    return [
        one._asdict()
        | {"name": names.readable(one.property)}
        | {
            "examples": [
                ("gained" if gained else "lost", iri)
                for gained in (True, False)
                for iri in examples.get((one.property, gained), ())
            ]
        }
        for one in moved[:PROPERTIES]
    ]


def _forecast(catalog: Catalog, predicted: Forecast, names: Names) -> dict[str, Any]:
    sets = sorted(predicted.estimates(1000), key=lambda one: -abs(one.exact.subjects - one.now))[:FORECAST_ROWS]
    rows = [one._asdict() | {"names": ", ".join(sorted(map(names.readable, one.properties)))} for one in sets]
    return {
        "forecast": predicted,
        "total": predicted.estimate(),
        "predictions": rows,
        "record": record_sentence(forecasts.record(catalog, predicted.model, forecasts.DEFAULT_WINDOW)),
    }
