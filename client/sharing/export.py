"""A version or a forecast as a diagram, a table, or RDF about it."""

import io
from pathlib import Path
from typing import NamedTuple

import pyarrow as pa

from ...algebra import Forecast, Lattice, UsageError
from ...algebra.drawing import Drawing, to_dot, to_mermaid, to_svg
from ...loader.set_kinds import SetKind
from ..results.files import replacing, write_table
from ..results.rows import Rows
from ..versions import forecasts as predicting
from ..versions.catalog import Catalog
from .void_shacl import shacl, void

SETS_IN_A_PICTURE = 30
_PICTURES = {"svg": to_svg, "dot": to_dot, "mermaid": to_mermaid}
FORMATS = (*_PICTURES, "graphml", "csv", "parquet", "void", "shacl")
TABLES = ("sets", "properties", "moves", "versions")
_BY_EXTENSION = {"gv": "dot", "mmd": "mermaid"}


class ExportRequest(NamedTuple):
    format: str | None
    version: str | None
    forecast: Forecast | str | None
    table: str
    limit: int | None
    min_support: int


def export(catalog: Catalog, path: Path | None, request: ExportRequest) -> str | None:
    suffix = path.suffix[1:].lower() if path else ""
    form = request.format or _BY_EXTENSION.get(suffix, suffix)
    if form not in FORMATS:
        raise UsageError(f"Cannot tell what to export. Pass --format with one of: {', '.join(FORMATS)}.")
    if request.forecast is not None and (request.version is not None or form in ("void", "shacl")):
        raise UsageError("A forecast is exported as a diagram or a table, and not with --version. Leave one out.")
    title, lattice = _chosen(catalog, request)
    if form in ("csv", "parquet"):
        if path is None:
            raise UsageError("A table goes to a file. Give one with --output.")
        table = _table(catalog, lattice, request)[: request.limit or None]
        write_table(path, table.schema, table.to_batches(10_000), form)
        return None
    if form in ("void", "shacl"):
        version = catalog.find(request.version)
        if (kind := SetKind.from_json(version.kind)).needs_objects:
            raise UsageError(
                f"{form} describes plain properties, and this graph's kind is {kind.as_options()}. Load another."
            )
        text = (
            void(lattice, title)
            if form == "void"
            else shacl(catalog.graph, version, request.min_support, request.limit)
        )
    else:
        limit = SETS_IN_A_PICTURE if request.limit is None and form != "graphml" else request.limit
        enough = int((lattice.counts >= request.min_support).sum())
        if not enough:
            raise UsageError(f"No set has {request.min_support:,} subjects. Lower --min-support.")
        drawing = Drawing.of(lattice.family, lattice.counts, catalog.names(), min(limit or enough, enough))
        text = _graphml(drawing) if form == "graphml" else _PICTURES[form](drawing, title)
    if path is None:
        return text
    with replacing(path) as temporary:
        temporary.write_text(text, encoding="utf-8")
    return None


def _chosen(catalog: Catalog, request: ExportRequest) -> tuple[str, Lattice]:
    if isinstance(request.forecast, Forecast):
        return f"{catalog.graph.name}, forecast by {request.forecast.model}.", request.forecast
    if request.forecast is not None:
        saved = predicting.find(catalog.graph, request.forecast)
        return f"{catalog.graph.name}, forecast {saved.name}.", catalog.graph.reader.predicted(saved)
    version = catalog.find(request.version)
    return f"{catalog.graph.name}, version {version.name}.", catalog.lattice(version)


def _table(catalog: Catalog, lattice: Lattice, request: ExportRequest) -> pa.Table:
    if request.table == "sets":
        return lattice.to_arrow()[: int((lattice.counts >= request.min_support).sum())]
    if request.table == "properties":
        totals = sorted(lattice.property_counts().items(), key=lambda item: -item[1])
        return pa.table({"property": [iri for iri, _ in totals], "subjects": [count for _, count in totals]})
    if request.table not in TABLES or request.forecast is not None:
        choice = TABLES if request.forecast is None else TABLES[:2]
        raise UsageError(f"There is no table {request.table!r} of that. Choose one of: {', '.join(choice)}.")
    if request.table == "moves":
        return catalog.diff(None, request.version).to_arrow()
    return Rows(catalog.versions()).to_arrow().drop_columns(["key", "kind"])


def _graphml(drawing: Drawing) -> str:
    import networkx as nx

    graph: nx.DiGraph[str] = nx.DiGraph()
    for node in drawing.nodes:
        facts = {"subjects": node.subjects, "at_least": node.at_least, "size": len(node.properties)}
        graph.add_node(node.id, label=" ".join(node.caption), properties="\n".join(node.properties), **facts)
    graph.add_edges_from((drawing.nodes[lower].id, drawing.nodes[upper].id) for lower, upper in drawing.edges)
    nx.write_graphml(graph, written := io.BytesIO())
    return written.getvalue().decode()
