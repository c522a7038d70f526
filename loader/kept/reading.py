"""Reads kept statements into memory, or writes them out as N-Quads."""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from itertools import chain
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ...algebra.arrays.ragged import binary, from_arrow, to_arrow
from ..rdf.terms import iri_term, with_nodes
from ..statements import Graph, add_statement, graph_name, is_blank
from ..storage.hash_prefixes import hash_digits
from .files import BLANK, NAMED, QUAD, TERMS, TRIPLE, KeptStatements
from .sample import buckets_of


def whole_graph(kept: KeptStatements) -> Graph:
    """All the statements."""
    graph: Graph = {}
    for batch in kept.batches(TRIPLE):
        _add(graph, batch)
    return graph


def named_graphs(kept: KeptStatements, bits: int = 0) -> Counter[str]:
    """The number of statements in each graph, with their repeats, by `graph_name`. `bits` takes a smaller sample."""
    sizes: Counter[str] = Counter()
    for batch in kept.batches(["graph", "bucket"], NAMED) if bits else kept.batches(["graph"]):
        graphs = batch["graph"]
        if bits:
            graphs = graphs.take(to_arrow(np.flatnonzero(from_arrow(batch["bucket"], np.uint16) < buckets_of(bits))))
        for count in graphs.value_counts().to_pylist():
            sizes[graph_name(count["values"])] += count["counts"]
    return sizes


def is_sampled(iri: str, bits: int) -> bool:
    """Whether a sample has the subject with this IRI, if the version has it."""
    return "1" not in hash_digits(iri.encode())[:bits]


def descriptions(kept: KeptStatements, iris: Collection[str]) -> Graph:
    """The statements of these subjects, as far as they are kept, without their structures."""
    bits = kept.summary().bits
    starts = (NAMED, TERMS) if any(is_sampled(iri, bits) for iri in iris) else (TERMS,)
    wanted = column_of(map(iri_term, iris))
    graph: Graph = {}
    for batch in kept.batches(TRIPLE, *starts):
        _add(graph, batch.filter(pc.is_in(batch["subject"], wanted)))
    return graph


def described(kept: KeptStatements, iri: str, annotating: Collection[str]) -> Graph:
    """One subject's statements, with its structures and those that point to it by an `annotating` property."""
    graph = descriptions(kept, [iri])
    batches = list(kept.batches(TRIPLE, BLANK)) if graph else []
    if not batches:
        return graph
    blanks = pa.Table.from_batches(batches)
    is_annotating = pc.is_in(blanks["predicate"], column_of(map(iri_term, annotating)))
    is_annotation = pc.and_(is_annotating, pc.is_in(blanks["object"], column_of([iri_term(iri)])))
    waiting = [*blanks["subject"].filter(is_annotation).to_pylist(), *_blank_values(graph, iri)]
    if waiting:
        blanks = blanks.take(pc.sort_indices(blanks["subject"]))
    while waiting:
        label = waiting.pop()
        if label not in graph:
            first, end = (find(blanks["subject"], label, key=str) for find in (bisect_left, bisect_right))
            _add(graph, blanks[first:end])
            waiting += _blank_values(graph, label)
    return graph


def write_lines(kept: KeptStatements, path: Path, more: Iterable[tuple[str, ...]] = ()) -> None:
    """Write the statements as N-Quads, and `more` after them."""
    with path.open("w", encoding="utf-8", newline="\n") as file:
        for rows in chain(map(_rows, kept.batches(QUAD)), [more]):
            lines = (" ".join(filter(None, terms)) + " .\n" for terms in rows)
            file.writelines(with_nodes(line, _with_valid_label) if "_:" in line else line for line in lines)


def _with_valid_label(node: str) -> str:
    """A label may start with a hyphen where it is kept, but not in a document."""
    return "_:b" + node.removeprefix("_:") if is_blank(node) else node


def _blank_values(graph: Graph, subject: str) -> Iterator[str]:
    return (value for values in graph.get(subject, {}).values() for value in values if is_blank(value))


def column_of(terms: Iterable[str]) -> pa.Array:
    """Some terms as a column like those of the files."""
    return binary(*map(str.encode, terms)).view(pa.large_string())


def _rows(batch: pa.RecordBatch | pa.Table) -> Iterator[tuple[str, ...]]:
    return zip(*(column.to_pylist() for column in batch.columns), strict=True)


def _add(graph: Graph, batch: pa.RecordBatch | pa.Table) -> None:
    for subject, predicate, value in _rows(batch):
        add_statement(graph, subject, predicate, value)
