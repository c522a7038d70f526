"""Gives blank nodes labels that depend on the structure that they are in, and not on the labels that they had.

A structure is the statements that blank nodes tie together. Its nodes are told apart by colour refinement, and numbered
by a walk. That is canonical for trees, lists among them, and for all but highly symmetric graphs. Any numbering is a
renaming, so where it is not canonical, a structure is only stored twice. For the same reason a short hash will do.
"""

import hashlib
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from itertools import chain, groupby, islice
from operator import itemgetter

import numpy as np
import pyarrow as pa

from ...algebra.arrays.union_find import components
from ..rdf.terms import with_nodes
from ..storage import duckdb_sql

LARGEST_STRUCTURE = 100_000  # statements; a larger one keeps its labels
_MAX_ROUNDS = 20  # of colour refinement
_DIGEST_DIGITS = 12
# No key has a line break, so one can mark a spot in it.
_COPY = "\n"  # stands where a label says which of a version's identical structures it is in
_GAP = "\n"  # stands where a blank node was taken out

_Shape = tuple[str, ...]  # the pieces of text around a statement's blank nodes
# Where a node occurs: the rank of the statement's shape, the node's index among the statement's nodes, and those nodes.
_Use = tuple[int, int, list[str]]

# A condition on `subject`, which holds a whole statement: its four terms with tabs between.
# A literal inside a triple term can make it true of a statement with no blank node, which does no harm.
HAS_BLANK_NODE = """(
    starts_with(subject, '_:')
    OR contains(subject, chr(9) || '_:')
    OR (contains(subject, chr(9) || '<<(') AND contains(subject, ' _:'))
)"""

# Each statement with the labels of its blank nodes. Inside a triple term, it is spaces that part the terms.
_CREATE_LABELLED = """
    CREATE OR REPLACE TABLE labelled AS
    SELECT
        subject AS key,
        list_filter(
            string_split(
                CASE WHEN contains(subject, chr(9) || '<<(') THEN replace(subject, ' ', chr(9)) ELSE subject END,
                chr(9)
            ),
            lambda term: starts_with(term, '_:')
        ) AS labels
    FROM ({statements})"""

_CREATE_NODES = """
    CREATE OR REPLACE TABLE nodes AS
    SELECT label, (row_number() OVER () - 1)::INTEGER AS node
    FROM (SELECT DISTINCT unnest(labels) AS label FROM labelled)"""

# A statement ties its first blank node to each of its others.
_TIES = """
    WITH tied_labels AS (
        SELECT labels[1] AS first_label, unnest(labels[2:]) AS second_label
        FROM labelled
        WHERE len(labels) > 1
    )
    SELECT first_node.node AS first, second_node.node AS second
    FROM tied_labels
    JOIN nodes AS first_node ON first_node.label = first_label
    JOIN nodes AS second_node ON second_node.label = second_label"""

_KEYS_BY_STRUCTURE = """
    SELECT structure, key
    FROM labelled
    JOIN nodes ON label = labels[1]
    JOIN structures USING (node)
    ORDER BY structure"""

# Identical structures have one digest. The labels of the second end in c2, those of the third in c3, and so on.
_WITH_COPY_NUMBERS = """
    WITH copies AS (
        SELECT key, dense_rank() OVER (PARTITION BY digest ORDER BY structure) AS copy
        FROM relabelled
    )
    SELECT replace(key, chr(10), CASE WHEN copy = 1 THEN '' ELSE 'c' || copy END) AS key
    FROM copies"""


def relabel(connection: duckdb_sql.Connection, statements: str) -> str:
    """Relabel one version's blank nodes, and return a query for its new statements, as `key`.

    `statements` is a query for those with blank nodes, as `subject`. The returned query is valid until the next call.
    Memory takes a few numbers for each blank node.
    """
    connection.execute(_CREATE_LABELLED.format(statements=statements))
    connection.execute(_CREATE_NODES)
    _register_structures(connection)
    with connection.cursor() as writing:
        writing.execute("CREATE OR REPLACE TABLE relabelled (structure INTEGER, digest VARCHAR, key VARCHAR)")
        rows = _relabelled_rows(connection.sql(_KEYS_BY_STRUCTURE).to_arrow_reader(10_000))
        while chunk := list(islice(rows, 50_000)):
            columns = list(zip(*chunk, strict=True))
            writing.from_arrow(pa.table(columns, ["structure", "digest", "key"])).insert_into("relabelled")
    return _WITH_COPY_NUMBERS


def archived_keys(keys: Iterable[str], copy: int) -> list[str]:
    """A structure's statements with the labels that `relabel` gives to its `copy`th occurrence in a version, from 1."""
    _, relabelled = _relabel_structure(iter(keys))
    return [key.replace(_COPY, "" if copy == 1 else f"c{copy}") for key in relabelled]


def _register_structures(connection: duckdb_sql.Connection) -> None:
    """Make the table `structures`, which gives each node the number of its structure."""
    ((count,),) = connection.execute("SELECT count(*) FROM nodes").fetchall()
    ties = connection.execute(_TIES).fetchnumpy()
    structures = components(count, np.asarray(ties["first"], np.int32), np.asarray(ties["second"], np.int32))
    connection.register("structures", pa.table({"node": np.arange(count, dtype=np.int32), "structure": structures}))


def _relabelled_rows(batches: pa.RecordBatchReader) -> Iterator[tuple[int, str, str]]:
    """Turn rows of (structure, key), sorted by structure, into rows of (structure, digest, new key)."""
    rows = chain.from_iterable(
        zip(batch["structure"].to_pylist(), batch["key"].to_pylist(), strict=True) for batch in batches
    )
    for structure, structure_rows in groupby(rows, itemgetter(0)):
        digest, new_keys = _relabel_structure(key for _, key in structure_rows)
        for key in new_keys:
            yield structure, digest, key


def _relabel_structure(keys: Iterator[str]) -> tuple[str, Iterable[str]]:
    """The digest of a structure, and its statements with their new labels. One that is too large has no digest."""
    head = list(islice(keys, LARGEST_STRUCTURE + 1))
    if len(head) > LARGEST_STRUCTURE:
        return "", (with_nodes(key, _kept_label) for key in chain(head, keys))
    statements = [shape_and_nodes(key) for key in head]
    numbers = _number_nodes(statements)
    canonical = [(shape, [numbers[node] for node in nodes]) for shape, nodes in statements]
    canonical.sort()
    # Stored labels hold this digest, so the repr that it is made from must never change.
    digest = hashlib.sha256(repr(canonical).encode()).hexdigest()[:_DIGEST_DIGITS]
    return digest, (_with_labels(shape, digest, node_numbers) for shape, node_numbers in canonical)


def _kept_label(node: str) -> str:
    """A blank node's old label behind a "k", so that it cannot clash with a new one. An IRI stays as it is."""
    return "_:k" + node.removeprefix("_:") if node.startswith("_:") else node


def _with_labels(shape: _Shape, digest: str, node_numbers: list[int]) -> str:
    """The statement of this shape, with a new label in each gap."""
    key = shape[0]
    for number, following in zip(node_numbers, shape[1:], strict=True):
        key += f"_:b{digest}n{number}{_COPY}{following}"
    return key


def shape_and_nodes(key: str) -> tuple[_Shape, list[str]]:
    """The text around a statement's blank nodes, and the nodes."""
    nodes: list[str] = []

    def take_out(node: str) -> str:
        if not node.startswith("_:"):
            return node
        nodes.append(node)
        return _GAP

    return tuple(with_nodes(key, take_out).split(_GAP)), nodes


def _number_nodes(statements: list[tuple[_Shape, list[str]]]) -> dict[str, int]:
    """Number the blank nodes of a structure from 0, by a breadth-first walk that starts at the rarest colour."""
    shapes = sorted({shape for shape, _ in statements})
    rank_of_shape = {shape: rank for rank, shape in enumerate(shapes)}
    uses: dict[str, list[_Use]] = defaultdict(list)
    for shape, nodes in statements:
        for index, node in enumerate(nodes):
            uses[node].append((rank_of_shape[shape], index, nodes))
    if len(uses) < 2:
        return dict.fromkeys(uses, 0)

    colours = _refined_colours(uses)
    nodes_of_colour = Counter(colours.values())
    numbers: dict[str, int] = {}
    for start in sorted(uses, key=lambda node: (nodes_of_colour[colours[node]], colours[node])):
        queue = [start]
        for node in queue:
            if node not in numbers:
                numbers[node] = len(numbers)
                for _, _, neighbours in sorted(uses[node], key=lambda use: _coloured(use, colours)):
                    queue += neighbours
    return numbers


def _refined_colours(uses: dict[str, list[_Use]]) -> dict[str, int]:
    """Colour refinement: in each round, two nodes keep one colour only if their uses look alike."""
    colours = dict.fromkeys(uses, 0)
    colour_count = 1
    for _ in range(_MAX_ROUNDS):
        signatures = {}
        for node, node_uses in uses.items():
            signatures[node] = (colours[node], *sorted([_coloured(use, colours) for use in node_uses]))
        palette = {signature: colour for colour, signature in enumerate(sorted(set(signatures.values())))}
        colours = {node: palette[signature] for node, signature in signatures.items()}
        if len(palette) in (colour_count, len(uses)):  # no colour was split, or none can be
            break
        colour_count = len(palette)
    return colours


def _coloured(use: _Use, colours: dict[str, int]) -> tuple[int, ...]:
    """A use with colours in place of its nodes, so that it can be compared whatever their labels."""
    shape_rank, index, nodes = use
    return shape_rank, index, *map(colours.__getitem__, nodes)
