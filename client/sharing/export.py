"""Exports a version or a forecast as a diagram or a table, or a version as VoID or SHACL."""

import io
from pathlib import Path
from typing import NamedTuple

import pyarrow as pa

from ...algebra import Forecast, Lattice, UsageError
from ...algebra.layout import draw_concepts, draw_sets, with_bottom, with_top
from ...algebra.order.concepts import Context
from ...base.drawing.languages import to_dot, to_mermaid
from ...base.drawing.picture import Drawing
from ...base.drawing.svg import to_svg
from ...base.results.files import STANDARD_OUTPUT, replacing, write_csv, write_table
from ...base.results.rows import Rows
from ...loader.set_kinds import SetKind
from ..graph.set_classes import ClassFinder
from ..versions.catalog import Catalog
from ..versions.forecasts import saved as saved_forecasts
from .void_shacl import class_partitions, shacl, void

SETS_IN_A_PICTURE = 30
_MOST_CONCEPTS = 10_000  # without a limit. There can be exponentially many.
_ROWS_IN_A_BATCH = 10_000

_PICTURE_WRITERS = {"svg": to_svg, "dot": to_dot, "mermaid": to_mermaid}
_TABLE_FORMATS = ("csv", "parquet")
_RDF_FORMATS = ("void", "shacl")
_DIAGRAM_FORMATS = (*_PICTURE_WRITERS, "graphml")
FORMATS = (*_DIAGRAM_FORMATS, *_TABLE_FORMATS, *_RDF_FORMATS)
_FORMAT_BY_EXTENSION = {"gv": "dot", "mmd": "mermaid"}  # any other extension is its format's name

FORECAST_TABLES = ("sets", "properties")
TABLES = (*FORECAST_TABLES, "moves", "versions")


class ExportRequest(NamedTuple):
    """What to export: the keyword arguments of `Store.export`."""

    format: str | None
    version: str | None
    forecast: Forecast | str | None
    table: str
    limit: int | None
    min_support: int
    bounds: bool
    concepts: bool


def export(catalog: Catalog, path: Path | None, request: ExportRequest) -> str | None:
    """Write the export to `path`, or with no path or "-" return its text. Parquet needs a file."""
    if path == STANDARD_OUTPUT:
        path = None
        request = request._replace(format=request.format or "csv")
    format_name = _format_name(path, request)
    title, lattice = _title_and_lattice(catalog, request)
    if format_name in _TABLE_FORMATS:
        table = _table(catalog, lattice, request)[: request.limit or None]
        batches = table.to_batches(_ROWS_IN_A_BATCH)
        if path is not None:
            write_table(path, table.schema, batches, format_name)
            return None
        buffer = io.BytesIO()
        write_csv(buffer, table.schema, batches)
        return buffer.getvalue().decode()
    if format_name in _RDF_FORMATS:
        text = _rdf(catalog, lattice, title, format_name, request)
    else:
        text = _diagram(catalog, lattice, title, format_name, request)
    if path is None:
        return text
    with replacing(path) as temporary:
        temporary.write_text(text, encoding="utf-8")
    return None


def _format_name(path: Path | None, request: ExportRequest) -> str:
    """The format that is asked for, or else that of the path's extension. It must suit what is exported."""
    extension = path.suffix[1:].lower() if path else ""
    format_name = request.format or _FORMAT_BY_EXTENSION.get(extension, extension)
    if format_name not in FORMATS:
        raise UsageError(f"Cannot tell what to export. Pass --format with one of: {', '.join(FORMATS)}.")
    if format_name == "parquet" and path is None:
        raise UsageError("Parquet goes to a file. Give one with --output, or choose --format csv.")
    if request.forecast is not None and (request.version is not None or format_name in _RDF_FORMATS):
        raise UsageError("A forecast is exported as a diagram or a table, and not with --version. Leave one out.")
    if (request.bounds or request.concepts) and format_name not in _DIAGRAM_FORMATS:
        raise UsageError(f"--bounds and --concepts are for diagrams. Choose one of: {', '.join(_DIAGRAM_FORMATS)}.")
    if request.concepts and request.forecast is not None:
        raise UsageError("Concepts are drawn of a version, and not of a forecast. Leave one out.")
    return format_name


def _title_and_lattice(catalog: Catalog, request: ExportRequest) -> tuple[str, Lattice]:
    if isinstance(request.forecast, Forecast):
        return f"{catalog.graph.name}, forecast by {request.forecast.model}.", request.forecast
    if request.forecast is not None:
        saved = saved_forecasts.find(catalog.graph, request.forecast)
        return f"{catalog.graph.name}, forecast {saved.name}.", catalog.graph.reader.predicted(saved)
    version = catalog.find(request.version)
    return f"{catalog.graph.name}, version {version.name}.", catalog.lattice(version)


def _sets_with_support(lattice: Lattice, min_support: int) -> int:
    """The number of sets that have at least `min_support` subjects."""
    return int((lattice.counts >= min_support).sum())


def _table(catalog: Catalog, lattice: Lattice, request: ExportRequest) -> pa.Table:
    choices = TABLES if request.forecast is None else FORECAST_TABLES
    if request.table not in choices:
        raise UsageError(f"There is no table {request.table!r} of that. Choose one of: {', '.join(choices)}.")
    if request.table == "sets":
        largest_first = lattice.to_arrow()
        return largest_first[: _sets_with_support(lattice, request.min_support)]
    if request.table == "properties":
        subjects = lattice.property_counts()
        iris = sorted(subjects, key=lambda iri: -subjects[iri])
        return pa.table({"property": iris, "subjects": [subjects[iri] for iri in iris]})
    if request.table == "moves":
        return catalog.diff(None, request.version).to_arrow()
    return Rows(catalog.versions()).to_arrow().drop_columns(["key", "kind", "profile", "class_property"])


def _rdf(catalog: Catalog, lattice: Lattice, title: str, format_name: str, request: ExportRequest) -> str:
    version = catalog.find(request.version)
    kind = SetKind.from_json(version.kind)
    if kind.needs_objects:
        raise UsageError(
            f"{format_name} describes plain properties, and this graph's kind is {kind.as_options()}. Load another."
        )
    if format_name == "void":
        return void(lattice, title, class_partitions(catalog, version, request.limit, request.min_support))
    return shacl(catalog.graph, version, request.min_support, request.limit)


def _diagram(catalog: Catalog, lattice: Lattice, title: str, format_name: str, request: ExportRequest) -> str:
    """The largest sets or concepts as a picture, or as GraphML, which by default has all of them."""
    limit = request.limit
    if limit is None and format_name in _PICTURE_WRITERS:
        limit = SETS_IN_A_PICTURE
    draw = _concept_drawing if request.concepts else _set_drawing
    drawing = draw(catalog, lattice, limit, request)
    if request.bounds:
        top_subjects, _ = lattice.family.exact_and_at_least(lattice.counts, lattice.properties)
        drawing = with_top(drawing, lattice.properties, top_subjects)
    if request.bounds and not request.concepts:  # the broadest concept is always there
        drawing = with_bottom(drawing, lattice.subjects)
    if format_name == "graphml":
        return _graphml(drawing)
    return _PICTURE_WRITERS[format_name](drawing, title)


def _set_drawing(catalog: Catalog, lattice: Lattice, limit: int | None, request: ExportRequest) -> Drawing:
    set_count = _sets_with_support(lattice, request.min_support)
    if not set_count:
        raise UsageError(f"No set has {request.min_support:,} subjects. Lower --min-support.")
    classes = None
    if versions := catalog.versions():  # a forecast has the classes of the latest version, if the graph has any left
        classes = ClassFinder(catalog.graph, versions).in_version(catalog.graph.find(request.version, versions))
    return draw_sets(
        lattice.family,
        lattice.counts,
        catalog.names(),
        min(limit or set_count, set_count),
        classes=classes,
        transitive_counts=None if request.forecast is None else lattice.transitive_counts,
    )


def _concept_drawing(catalog: Catalog, lattice: Lattice, limit: int | None, request: ExportRequest) -> Drawing:
    context = Context(lattice.family, lattice.counts)
    concepts, is_whole = context.largest(request.min_support, limit or _MOST_CONCEPTS, whole_only=not limit)
    if not concepts.concepts:
        raise UsageError(f"No concept has {request.min_support:,} subjects. Lower --min-support.")
    if not (limit or is_whole):
        raise UsageError(f"There are over {_MOST_CONCEPTS:,} concepts. Give a --limit, or raise --min-support.")
    return draw_concepts(concepts, catalog.names(), is_whole=is_whole and request.min_support == 1)


def _graphml(drawing: Drawing) -> str:
    import networkx as nx  # slow to import, and no other format needs it

    graph: nx.DiGraph[str] = nx.DiGraph()
    for node in drawing.nodes:
        graph.add_node(
            node.id,
            label=" ".join(node.lines),
            properties="\n".join(node.properties),
            subjects=node.subjects,
            at_least=node.at_least,
            size=len(node.properties),
        )
        if node.leading_class:
            graph.nodes[node.id].update({"class": node.leading_class.iri, "class_share": node.leading_class.share})
    graph.add_edges_from((drawing.nodes[lower].id, drawing.nodes[upper].id) for lower, upper in drawing.edges)
    buffer = io.BytesIO()
    nx.write_graphml(graph, buffer)
    return buffer.getvalue().decode()
