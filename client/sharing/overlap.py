"""An overlap for others: tables, VoID linksets, and its part of the report."""

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from ...algebra.base.errors import UsageError
from ...loader.storage.manifest import opened
from ..overlap import entities, questions
from ..overlap.storage import OverlapStorage
from ..results.files import write_chunks, write_table
from ..results.overlap import Pair
from ..results.rows import plain
from .void_shacl import linksets

MAPPED_PAIRS, LISTED_PAIRS = 300, 10
_TEXT, _NUMBER = pa.string(), pa.int64()
_COLUMNS = {
    "pairs": {"first": _TEXT, "second": _TEXT, "entities": _NUMBER, "same_iri": _NUMBER, "gain": _NUMBER},
    "sets": {"datasets": pa.list_(_TEXT), "entities": _NUMBER},
    "datasets": {"name": _TEXT, "domain": _TEXT} | dict.fromkeys(("iris", "entities", "shared", "links"), _NUMBER),
}
_QUESTIONS: dict[str, Callable[[OverlapStorage], object]] = {
    "pairs": questions.pairs,
    "sets": questions.sets,
    "datasets": questions.datasets,
}


def export(storage: OverlapStorage, path: Path, table: str | None) -> None:
    stored = storage.require()
    if path.suffix.lower() == ".ttl" and table is None:
        write_chunks(path, [linksets(stored, questions.pairs(storage)).encode()])
    elif path.suffix.lower() not in (".csv", ".parquet"):
        raise UsageError(f"Cannot write that as {path}. End its name in .csv or .parquet, or for VoID in .ttl.")
    elif table == "elements":
        with opened(storage.whole_index(stored).path("elements")) as file:
            elements = pq.ParquetFile(file)
            write_table(path, elements.schema_arrow, elements.iter_batches(50_000))
    elif (table := table or "pairs") in _COLUMNS:
        rows = plain(_QUESTIONS[table](storage))
        if table == "pairs":
            rows = [row | dict(zip(("first", "second"), row["datasets"], strict=True)) for row in rows]
        write_table(path, schema := pa.schema(_COLUMNS[table]), pa.Table.from_pylist(rows, schema).to_batches(50_000))
    else:
        raise UsageError(f"There is no table {table!r}. Choose one of: {', '.join(_COLUMNS)}, elements.")


def report_part(storage: OverlapStorage, limit: int) -> tuple[dict[str, Any], dict[str, Any]]:
    """What the page says, and what it draws."""
    if not 0 < limit <= 100:
        raise UsageError(f"An UpSet plot cannot show {limit} sets. Give 1 to 100, or export them as a table.")
    summary, pairs, lattice = questions.summary(storage), questions.pairs(storage), questions.lattice(storage)
    sets = [
        one._asdict() | {"common": lattice.family.exact_and_at_least(lattice.counts, set(one.datasets))[1]}
        for one in questions.sets(storage, limit)
    ]
    mapped, datasets = list(_strongest(pairs)), questions.datasets(storage)
    places = _places(mapped)
    page = {
        "graph": storage.graph.name,
        "overlap": summary,
        "datasets": sorted(datasets, key=lambda one: -one.shared),
        "pairs": len(pairs),
        "mapped": len(mapped),
        "by_links_only": sum(not one.same_iri for one in pairs),
        "gains": sorted((one for one in pairs if one.gain), key=lambda one: -one.gain)[:LISTED_PAIRS],
        "classes": entities.classes(storage, 5) if storage.index(storage.require().index).is_whole() else [],
    }
    nodes = [
        {"name": one.name, "domain": one.domain, "shared": one.shared, "at": places.get(one.name)} for one in datasets
    ]
    return page, {"overlap": {"sets": sets, "datasets": nodes, "pairs": mapped}}


def _strongest(pairs: list[Pair]) -> Iterator[Pair]:
    """The largest pairs, and each dataset's largest."""
    met: set[str] = set()
    for number, pair in enumerate(pairs):
        if number < MAPPED_PAIRS or not met.issuperset(pair.datasets):
            yield pair
        met.update(pair.datasets)


def _places(pairs: list[Pair]) -> dict[str, list[float]]:
    """Datasets that share more lie nearer, and groups that share nothing lie apart."""
    import networkx as nx

    graph: nx.Graph[str] = nx.Graph()
    most = np.log1p(max((pair.entities for pair in pairs), default=1))
    graph.add_weighted_edges_from(
        (pair.datasets[0], pair.datasets[1], 2 - np.log1p(pair.entities) / most) for pair in pairs
    )
    lengths = dict(nx.all_pairs_dijkstra_path_length(graph))
    farthest = max((length for own in lengths.values() for length in own.values()), default=1)
    apart = {one: {other: lengths[one].get(other, farthest + 1) for other in graph} for one in graph}
    return {name: [round(float(value), 4) for value in at] for name, at in nx.kamada_kawai_layout(graph, apart).items()}
