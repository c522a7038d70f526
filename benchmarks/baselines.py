"""What a competent user would write without kglattice."""

import hashlib
import os
import time
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from itertools import islice
from pathlib import Path
from typing import Any

from .measuring import timed


def fingerprint(rows: Iterable[object]) -> str:
    return hashlib.sha256("\n".join(sorted(map(repr, rows))).encode()).hexdigest()


def _fetched(fetch: Callable[[], Iterable[Any]]) -> tuple[float, str]:
    """A finished result's fingerprint, and the time that taking it took, which is not the baseline's to pay."""
    return timed(lambda: fingerprint((sorted(iri[1:-1] for iri in iris), count) for iris, count in fetch()))


def sets_by_duckdb(path: str) -> tuple[float, str]:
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
    return _fetched(duckdb.table("sets").fetchall)


def sets_by_spark_sql(path: str) -> tuple[float, str]:
    from pyspark.sql import SparkSession

    settings = {"spark.driver.memory": "8g", "spark.sql.shuffle.partitions": 8, "spark.ui.enabled": False}
    settings |= {"spark.driver.host": "127.0.0.1", "spark.driver.bindAddress": "127.0.0.1"}
    spark = SparkSession.builder.master("local[*]").config(map=settings).getOrCreate()
    spark.read.text(path).createTempView("lines")
    sets = spark.sql(
        """
        WITH terms AS (SELECT split(value, ' ', 3) AS t FROM lines),
             subjects AS (SELECT sort_array(collect_set(t[1])) AS properties FROM terms GROUP BY t[0])
        SELECT properties, count(*) FROM subjects GROUP BY properties
        """
    ).localCheckpoint()
    return _fetched(sets.collect)


def algorithm_1(sets: list[frozenset[int]]) -> list[tuple[int, int]]:
    """Algorithm 1 of Gonzalez and Hogan (WWW 2018), with RemoveOne between adjacent levels and RareJoin otherwise."""
    row = {one: number for number, one in enumerate(sets)}
    frequency = Counter(p for one in sets for p in one)
    rarest = {one: min(one, key=frequency.__getitem__) for one in sets}
    levels, having = defaultdict(list), defaultdict(lambda: defaultdict(list))
    for one in sets:
        levels[len(one)].append(one)
        for p in one:
            having[len(one)][p].append(one)
    below = defaultdict(list)
    for size in sorted(levels):
        for upper in levels[size]:
            below[upper] += [lower for p in upper if (lower := upper - {p}) in row]
        for smaller in range(size - 2, 0, -1):
            for lower in levels.get(smaller, ()):
                for upper in having[size].get(rarest[lower], ()):
                    # It is reachable exactly if it lies within a set already known to be directly below.
                    if lower < upper and not any(map(lower.issubset, below[upper])):
                        below[upper].append(lower)
    return [(row[lower], row[upper]) for upper in sets for lower in below[upper]]


def write_by_plain_cypher(dump: str) -> float:
    """UNWIND rows, MATCH both ends by index, CREATE. Only the writing is timed."""
    import neo4j
    from kglattice.client import extract

    lattice = extract(Path(dump), engine="local").lattice
    family, edges = lattice.family, lattice.edges
    ids = family.ids.astype(str).tolist()
    minimal = set(range(len(ids))) - set(edges[:, 1].tolist())
    subset = "MATCH (a:CharSet {graph: 'g', id: r[0]}), (b:CharSet {graph: 'g', id: r[1]}) CREATE (a)-[:SUBSET_OF]->(b)"
    has = "MATCH (s:CharSet {graph: 'g', id: r[0]}), (p:Property {graph: 'g', iri: r[1]}) CREATE (s)-[:HAS]->(p)"
    held = "MATCH (s:CharSet {graph: 'g', id: r[0]}), (v:Version {graph: 'g', name: 'v1'}) "
    steps = [
        ("CREATE (:Version {graph: 'g', name: r})", ["v1"]),
        ("CREATE (:Property {graph: 'g', iri: r})", lattice.properties),
        (
            "CREATE (:CharSet {graph: 'g', id: r[0], size: r[1]})",
            [*zip(ids, family.sizes.tolist(), strict=True), ("", 0)],
        ),
        (has, ((ids[row], iri) for row, properties in enumerate(family) for iri in properties)),
        (subset, ((ids[a], ids[b]) for a, b in edges.tolist())),
        (subset, (("", ids[row]) for row in minimal)),
        (held + "CREATE (s)-[:IN_VERSION {subjects: r[1]}]->(v)", zip(ids, lattice.counts.tolist(), strict=True)),
    ]
    with neo4j.GraphDatabase.driver(os.environ["NEO4J_URI"], auth=("neo4j", os.environ["NEO4J_PASSWORD"])) as driver:
        start = time.perf_counter()
        for cypher, rows in steps:
            source = iter(rows)
            while batch := list(islice(source, 10_000)):
                driver.execute_query(f"UNWIND $rows AS r {cypher}", rows=batch)
        return time.perf_counter() - start
