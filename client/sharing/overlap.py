"""Exports an overlap as tables or VoID linksets, and gathers its part of the report."""

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from ...base.errors import UsageError
from ...base.results.files import STANDARD_OUTPUT, write_chunks, write_table
from ...base.results.rows import to_json_value
from ...loader.storage.manifest import open_for_arrow
from ..overlap import entities, questions
from ..overlap.storage import OverlapStorage
from ..results.overlap import Pair
from .void_shacl import linksets

MAX_PLOTTED_SETS = 100
MAPPED_PAIRS = 300
LISTED_PAIRS = 10
LISTED_CLASSES = 5
_ROWS_IN_A_BATCH = 50_000

_TEXT = pa.string()
_NUMBER = pa.int64()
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
    """Write VoID linksets to a .ttl file, or a table (by default the pairs) to a .csv or .parquet file."""
    stored = storage.require()
    suffix = ".csv" if path == STANDARD_OUTPUT else path.suffix.lower()
    if suffix == ".ttl" and table is None:
        write_chunks(path, [linksets(stored, questions.pairs(storage)).encode()])
    elif suffix not in (".csv", ".parquet"):
        raise UsageError(f"Cannot write that as {path}. End its name in .csv or .parquet, or for VoID in .ttl.")
    elif table == "elements":
        with open_for_arrow(storage.require_index(stored).path("elements")) as file:
            elements = pq.ParquetFile(file)
            write_table(path, elements.schema_arrow, elements.iter_batches(_ROWS_IN_A_BATCH))
    else:
        _write_answers(storage, path, table or "pairs")


def _write_answers(storage: OverlapStorage, path: Path, table: str) -> None:
    """Write one of the tables that hold the answer to a question."""
    if table not in _COLUMNS:
        raise UsageError(f"There is no table {table!r}. Choose one of: {', '.join(_COLUMNS)}, elements.")
    rows = to_json_value(_QUESTIONS[table](storage))
    if table == "pairs":
        for row in rows:
            row["first"], row["second"] = row["datasets"]
    schema = pa.schema(_COLUMNS[table])
    write_table(path, schema, pa.Table.from_pylist(rows, schema).to_batches(_ROWS_IN_A_BATCH))


def report_part(storage: OverlapStorage, limit: int) -> tuple[dict[str, Any], dict[str, Any]]:
    """The overlap's `page` and `data` for `write_page`, with an UpSet plot of the `limit` largest sets."""
    if not 0 < limit <= MAX_PLOTTED_SETS:
        raise UsageError(
            f"An UpSet plot cannot show {limit} sets. Give 1 to {MAX_PLOTTED_SETS}, or export them as a table."
        )
    summary = questions.summary(storage)
    pairs = questions.pairs(storage)
    sets = _plotted_sets(storage, limit)
    datasets = questions.datasets(storage)
    mapped_pairs = list(_pairs_to_map(pairs))
    pairs_by_gain = sorted((pair for pair in pairs if pair.gain), key=lambda pair: -pair.gain)
    has_index = storage.index(storage.require().index).is_whole()
    page = {
        "graph": storage.graph.name,
        "overlap": summary,
        "datasets": sorted(datasets, key=lambda dataset: -dataset.shared),
        "pairs": len(pairs),
        "mapped": len(mapped_pairs),
        "by_links_only": len([pair for pair in pairs if not pair.same_iri]),
        "gains": pairs_by_gain[:LISTED_PAIRS],
        "classes": entities.classes(storage, LISTED_CLASSES) if has_index else [],
    }
    positions = _map_positions(mapped_pairs)
    nodes = [
        {"name": dataset.name, "domain": dataset.domain, "shared": dataset.shared, "at": positions.get(dataset.name)}
        for dataset in datasets
    ]
    return page, {"overlap": {"sets": sets, "datasets": nodes, "pairs": mapped_pairs}}


def _plotted_sets(storage: OverlapStorage, limit: int) -> list[dict[str, Any]]:
    """The largest sets of datasets. `common` counts the entities that are in at least those datasets."""
    all_sets, counts = storage.counts(storage.require())
    sets = []
    for subset in questions.sets(storage, limit):
        _, at_least = all_sets.exact_and_at_least(counts, set(subset.datasets))
        sets.append(subset._asdict() | {"common": at_least})
    return sets


def _pairs_to_map(pairs: list[Pair]) -> Iterator[Pair]:
    """The largest pairs, and each dataset's largest. `pairs` come largest first."""
    seen_datasets: set[str] = set()
    for rank, pair in enumerate(pairs):
        if rank < MAPPED_PAIRS or not seen_datasets.issuperset(pair.datasets):
            yield pair
        seen_datasets.update(pair.datasets)


def _map_positions(pairs: list[Pair]) -> dict[str, list[float]]:
    """Each dataset's x and y. Datasets that share more lie nearer, and groups that share nothing lie apart."""
    import networkx as nx  # slow to import, and the exports do not need it

    graph: nx.Graph[str] = nx.Graph()
    log_largest = np.log1p(max((pair.entities for pair in pairs), default=1))
    for pair in pairs:
        first, second = pair.datasets
        # An edge's length runs from 1, for the largest pair, towards 2 for the smallest.
        graph.add_edge(first, second, weight=2 - np.log1p(pair.entities) / log_largest)

    path_lengths = dict(nx.all_pairs_dijkstra_path_length(graph))
    longest = max((max(lengths.values()) for lengths in path_lengths.values()), default=1)
    distances = {}
    for name in graph:
        distances[name] = {other: path_lengths[name].get(other, longest + 1) for other in graph}
    layout = nx.kamada_kawai_layout(graph, distances)
    return {name: [round(float(x), 4), round(float(y), 4)] for name, (x, y) in layout.items()}
