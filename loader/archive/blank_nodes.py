"""Gives blank nodes labels that depend on the structure that they are in, and not on the labels that they had.

A structure is the statements that blank nodes tie together. Its nodes are told apart by colour refinement, and numbered
by a walk. That is canonical for trees, lists among them, and for all but highly symmetric graphs. Any numbering is a
renaming, so where it is not canonical, a structure is only stored twice. For the same reason a short hash will do.
"""

import hashlib
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from itertools import chain, groupby, islice

import numpy as np
import pyarrow as pa

from ...algebra.base.union_find import components
from ..rdf.terms import with_nodes
from ..storage import duckdb_sql

LARGEST_STRUCTURE = 100_000  # statements; a larger one keeps its labels
_ROUNDS = 20
_COPY = "\n"  # stands where a label says which of a version's identical structures it is in

# A literal inside a triple term can make this true of a statement with no blank node, which does no harm.
HAS_BLANK_NODE = """
    (starts_with(subject, '_:') OR contains(subject, chr(9) || '_:')
     OR (contains(subject, chr(9) || '<<(') AND contains(subject, ' _:')))"""
_NODES = """
    CREATE OR REPLACE TABLE own AS SELECT subject AS key, list_filter(string_split(
        CASE WHEN contains(subject, chr(9) || '<<(') THEN replace(subject, ' ', chr(9)) ELSE subject END, chr(9)
    ), lambda term: starts_with(term, '_:')) AS labels FROM ({});
    CREATE OR REPLACE TABLE nodes AS
    SELECT label, (row_number() OVER () - 1)::INTEGER AS node FROM (SELECT DISTINCT unnest(labels) AS label FROM own)"""
_TIES = """
    SELECT a.node AS first, b.node AS second
    FROM (SELECT labels[1] AS one, unnest(labels[2:]) AS other FROM own WHERE len(labels) > 1)
    JOIN nodes AS a ON a.label = one JOIN nodes AS b ON b.label = other"""
_BY_STRUCTURE = """
    SELECT structure, key FROM own JOIN nodes ON label = labels[1] JOIN structures USING (node) ORDER BY structure"""
_COPIES = """
    SELECT replace(key, chr(10), CASE WHEN copy = 1 THEN '' ELSE 'c' || copy END) AS key
    FROM (SELECT key, dense_rank() OVER (PARTITION BY digest ORDER BY structure) AS copy FROM relabelled)"""


def relabel(connection: duckdb_sql.Connection, statements: str) -> str:
    """SQL for one version's statements with their new labels, as `key`. It holds until the next call.

    `statements` is SQL for those with blank nodes, as `subject`. Memory takes a few numbers for each blank node.
    """
    connection.execute(_NODES.format(statements))
    ((count,),) = connection.execute("SELECT count(*) FROM nodes").fetchall()
    ties = connection.execute(_TIES).fetchnumpy()
    found = components(count, np.asarray(ties["first"], np.int32), np.asarray(ties["second"], np.int32))
    connection.register("structures", pa.table({"node": np.arange(count, dtype=np.int32), "structure": found}))
    with connection.cursor() as writing:
        writing.execute("CREATE OR REPLACE TABLE relabelled (structure INTEGER, digest VARCHAR, key VARCHAR)")
        batches = connection.sql(_BY_STRUCTURE).to_arrow_reader(10_000)
        rows = (row for batch in batches for row in zip(*batch.to_pydict().values(), strict=True))
        relabelled = (
            (structure, *row)
            for structure, own in groupby(rows, lambda row: row[0])
            for row in _relabelled(key for _, key in own)
        )
        while some := list(islice(relabelled, 50_000)):
            writing.from_arrow(pa.table(list(zip(*some, strict=True)), ["a", "b", "c"])).insert_into("relabelled")
    return _COPIES


def _relabelled(keys: Iterator[str]) -> Iterable[tuple[str, str]]:
    """The digest of a structure, beside each of its statements."""
    first = list(islice(keys, LARGEST_STRUCTURE + 1))
    if len(first) > LARGEST_STRUCTURE:
        return (
            ("", with_nodes(key, lambda node: node.replace("_:", "_:k", node[0] == "_"))) for key in chain(first, keys)
        )
    rows = list(map(_shape, first))
    numbers = _numbered(rows)
    plain = sorted((shape, [numbers[node] for node in nodes]) for shape, nodes in rows)
    digest = hashlib.sha256(repr(plain).encode()).hexdigest()[:12]
    return (
        (digest, "".join(chain(*zip(shape, [*(f"_:b{digest}n{node}{_COPY}" for node in nodes), ""], strict=True))))
        for shape, nodes in plain
    )


def _shape(key: str) -> tuple[tuple[str, ...], list[str]]:
    """The text around a statement's blank nodes, and the nodes."""
    nodes: list[str] = []

    def taken_out(node: str) -> str:
        if not node.startswith("_:"):
            return node
        nodes.append(node)
        return "\n"

    return tuple(with_nodes(key, taken_out).split("\n")), nodes


def _numbered(rows: list[tuple[tuple[str, ...], list[str]]]) -> dict[str, int]:
    places = defaultdict(list)
    rank = {shape: number for number, shape in enumerate(sorted({shape for shape, _ in rows}))}
    for shape, nodes in rows:
        for place, node in enumerate(nodes):
            places[node].append((rank[shape], place, nodes))
    colours, distinct = dict.fromkeys(places, 0), 1
    if len(places) < 2:
        return colours

    def view(use: tuple[int, int, list[str]]) -> tuple[int, ...]:
        return use[0], use[1], *map(colours.__getitem__, use[2])

    for _ in range(_ROUNDS):
        views = {node: (colours[node], *sorted(map(view, uses))) for node, uses in places.items()}
        palette = {one: number for number, one in enumerate(sorted(set(views.values())))}
        colours = {node: palette[one] for node, one in views.items()}
        if len(palette) in (distinct, len(places)):
            break
        distinct = len(palette)
    alike, numbers = Counter(colours.values()), dict[str, int]()
    for start in sorted(places, key=lambda node: (alike[colours[node]], colours[node])):
        queue = [start]
        for node in queue:
            if node not in numbers:
                numbers[node] = len(numbers)
                queue += [other for use in sorted(places[node], key=view) for other in use[2]]
    return numbers
