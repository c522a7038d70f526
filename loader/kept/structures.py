"""Finds in DuckDB which blank nodes point to one another, and whose they are."""

from collections.abc import Collection
from pathlib import Path

import numpy as np
import pyarrow as pa

from ...algebra.arrays.ragged import to_arrow
from ...algebra.arrays.union_find import components
from ..rdf.terms import iri_term
from ..storage import duckdb_sql
from .files import BLANK, NO_ROWS

_TABLES = """
    CREATE TABLE owners AS
    SELECT side, object AS label, subject AS owner FROM of_named WHERE starts_with(object, '_:')
    UNION
    SELECT side, subject, regexp_extract(object, '<[^<>]*>') AS owner FROM of_blanks
    WHERE predicate IN ({annotating}) AND regexp_matches(object, '^(<<[(] )?<[^<]') AND {is_known};

    CREATE TABLE nodes AS
    SELECT side, label, (row_number() OVER () - 1)::INTEGER AS node
    FROM (SELECT DISTINCT side, subject AS label FROM of_blanks)"""

_TIES = """
    SELECT parent.node, child.node
    FROM of_blanks
    JOIN nodes AS parent ON parent.side = of_blanks.side AND parent.label = subject
    JOIN nodes AS child ON child.side = of_blanks.side AND child.label = object"""

_OWNED = """
    WITH tied AS (SELECT label, component FROM nodes JOIN components USING (node))
    SELECT * EXCLUDE (side) FROM of_blanks
    WHERE subject IN (
        SELECT label FROM tied WHERE component IN (SELECT component FROM owners JOIN tied USING (label))
    )"""


def find_structures(connection: duckdb_sql.Connection, annotating: Collection[str], *, is_sample: bool) -> None:
    """From the tables `of_named` and `of_blanks`, which have a `side` and a statement, make three more.

    `owners` has each blank node's `label` that an `owner` points to, or that annotates it by one of these properties.
    `nodes` numbers the blank nodes, and `components` the sets of nodes that point to one another. Memory takes a few
    numbers for each node.
    """
    listed = ", ".join(duckdb_sql.string_literal(iri_term(iri)) for iri in annotating)
    is_known = "owner IN (SELECT subject FROM of_named)" if is_sample else "true"
    connection.execute(_TABLES.format(annotating=listed, is_known=is_known))
    ((nodes,),) = connection.execute("SELECT count(*) FROM nodes").fetchall()
    parents, children = (np.asarray(column, np.int32) for column in connection.sql(_TIES).fetchnumpy().values())
    numbers = {"node": np.arange(nodes, dtype=np.int32), "component": components(nodes, parents, children)}
    connection.register("components", pa.table({name: to_arrow(column) for name, column in numbers.items()}))


def drop_unowned(folder: Path, annotating: Collection[str], memory: int, scratch: Path) -> None:
    """In an unfinished folder of statements, keep only the blank nodes that are tied to a subject with an IRI."""
    blank = list(folder.glob(f"{BLANK}*"))
    if not blank:
        return
    named = set(folder.iterdir()).difference(blank)
    with duckdb_sql.connect(memory, scratch) as connection:
        for name, files in (("of_named", named), ("of_blanks", blank)):
            connection.execute(f"CREATE VIEW {name} AS SELECT 0 AS side, * FROM {duckdb_sql.parquet(files, NO_ROWS)}")
        find_structures(connection, annotating, is_sample=True)
        duckdb_sql.save(connection, _OWNED, folder / f"{BLANK}owned.parquet")
    for path in blank:
        path.unlink()
