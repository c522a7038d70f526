"""The sets of a dump in SQL, their Hasse edges in Python, and their load in plain Cypher."""

import hashlib
import os
import time
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from itertools import chain, islice
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..measuring import timed

if TYPE_CHECKING:
    from kglattice.algebra import Lattice

ROWS_PER_BATCH = 10_000

_CREATE_VERSION = "CREATE (:Version {graph: 'g', name: r})"
_CREATE_PROPERTY = "CREATE (:Property {graph: 'g', iri: r})"
_CREATE_SET = "CREATE (:CharSet {graph: 'g', id: r[0], size: r[1]})"
_CREATE_HAS = """
    MATCH (s:CharSet {graph: 'g', id: r[0]}), (p:Property {graph: 'g', iri: r[1]})
    CREATE (s)-[:HAS]->(p)"""
_CREATE_SUBSET_OF = """
    MATCH (a:CharSet {graph: 'g', id: r[0]}), (b:CharSet {graph: 'g', id: r[1]})
    CREATE (a)-[:SUBSET_OF]->(b)"""
_CREATE_IN_VERSION = """
    MATCH (s:CharSet {graph: 'g', id: r[0]}), (v:Version {graph: 'g', name: 'v1'})
    CREATE (s)-[:IN_VERSION {subjects: r[1]}]->(v)"""


def fingerprint(rows: Iterable[object]) -> str:
    """A hash of the rows that does not depend on their order."""
    return hashlib.sha256("\n".join(sorted(map(repr, rows))).encode()).hexdigest()


def _timed_fingerprint(fetch: Callable[[], Iterable[Any]]) -> tuple[float, str]:
    """The seconds to fetch and fingerprint a finished result, which the baseline does not pay, and the fingerprint."""

    def bare(iris: Iterable[str]) -> list[str]:
        return sorted(iri[1:-1] for iri in iris)  # without the angle brackets

    return timed(lambda: fingerprint((bare(iris), count) for iris, count in fetch()))


def sets_by_duckdb(path: str) -> tuple[float, str]:
    """Count the sets of a dump in DuckDB. Returns the seconds spent on fetching them, and their fingerprint."""
    import duckdb

    duckdb.execute("SET enable_progress_bar = false")
    duckdb.execute(
        """
        CREATE TABLE sets AS
        WITH pairs AS (
            SELECT DISTINCT s, p FROM read_csv(?, delim = ' ', quote = '', escape = '', header = false,
                auto_detect = false, strict_mode = false, columns = {'s': 'VARCHAR', 'p': 'VARCHAR'})
        )
        SELECT properties, count(*) FROM (SELECT list_sort(list(p)) AS properties FROM pairs GROUP BY s) GROUP BY ALL
        """,
        [path],
    )
    return _timed_fingerprint(duckdb.table("sets").fetchall)


def sets_by_spark_sql(path: str) -> tuple[float, str]:
    """Like `sets_by_duckdb`, in Spark SQL."""
    from pyspark.sql import SparkSession

    settings = {
        "spark.driver.memory": "8g",
        "spark.sql.shuffle.partitions": 8,
        "spark.ui.enabled": False,
        "spark.driver.host": "127.0.0.1",
        "spark.driver.bindAddress": "127.0.0.1",
    }
    spark = SparkSession.builder.master("local[*]").config(map=settings).getOrCreate()
    spark.read.text(path).createTempView("lines")
    sets = spark.sql(
        """
        WITH terms AS (SELECT split(value, ' ', 3) AS t FROM lines),
             subjects AS (SELECT sort_array(collect_set(t[1])) AS properties FROM terms GROUP BY t[0])
        SELECT properties, count(*) FROM subjects GROUP BY properties
        """
    ).localCheckpoint()
    return _timed_fingerprint(sets.collect)


def algorithm_1(sets: list[frozenset[int]]) -> list[tuple[int, int]]:
    """The Hasse edges, as (lower, upper) positions in `sets`, by Algorithm 1 of Gonzalez and Hogan (WWW 2018).

    It uses their RemoveOne between adjacent levels, and their RareJoin otherwise. A level is the sets of one size.
    """
    row_of = {properties: row for row, properties in enumerate(sets)}
    frequency = Counter(chain.from_iterable(sets))
    rarest = {properties: min(properties, key=frequency.__getitem__) for properties in sets}
    levels = defaultdict(list)
    having = defaultdict(lambda: defaultdict(list))  # the sets, by size and then by each of their properties
    for properties in sets:
        levels[len(properties)].append(properties)
        for number in properties:
            having[len(properties)][number].append(properties)
    below = defaultdict(list)
    for size in sorted(levels):
        for upper in levels[size]:
            for number in upper:
                lower = upper - {number}
                if lower in row_of:
                    below[upper].append(lower)
        for smaller in range(size - 2, 0, -1):
            for lower in levels.get(smaller, ()):
                for upper in having[size].get(rarest[lower], ()):
                    # It is reachable exactly if it lies within a set already known to be directly below.
                    if lower < upper and not any(map(lower.issubset, below[upper])):
                        below[upper].append(lower)
    return [(row_of[lower], row_of[upper]) for upper in sets for lower in below[upper]]


def write_by_plain_cypher(dump: str) -> float:
    """The seconds to write a dump's lattice in batches: UNWIND rows, MATCH both ends by index, CREATE."""
    import neo4j
    from kglattice.client import extract

    steps = _cypher_steps(extract(Path(dump), engine="local").lattice)
    with neo4j.GraphDatabase.driver(os.environ["NEO4J_URI"], auth=("neo4j", os.environ["NEO4J_PASSWORD"])) as driver:
        start = time.perf_counter()
        for cypher, rows in steps:
            remaining = iter(rows)
            while batch := list(islice(remaining, ROWS_PER_BATCH)):
                driver.execute_query(f"UNWIND $rows AS r {cypher}", rows=batch)
        return time.perf_counter() - start


def _cypher_steps(lattice: "Lattice") -> list[tuple[str, Iterable[object]]]:
    """Each statement that storing a lattice takes, with its rows."""
    family = lattice.family
    ids = family.ids.astype(str).tolist()
    bottom_id = ""
    _, uppers = lattice.edges.T
    minimal_rows = set(range(len(ids))) - set(uppers.tolist())
    return [
        (_CREATE_VERSION, ["v1"]),
        (_CREATE_PROPERTY, lattice.properties),
        (_CREATE_SET, [*zip(ids, family.sizes.tolist(), strict=True), (bottom_id, 0)]),
        (_CREATE_HAS, ((ids[row], iri) for row, properties in enumerate(family) for iri in properties)),
        (_CREATE_SUBSET_OF, ((ids[lower], ids[upper]) for lower, upper in lattice.edges.tolist())),
        (_CREATE_SUBSET_OF, ((bottom_id, ids[row]) for row in minimal_rows)),
        (_CREATE_IN_VERSION, zip(ids, lattice.counts.tolist(), strict=True)),
    ]
