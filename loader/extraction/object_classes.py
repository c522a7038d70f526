"""Finds the classes of the nodes that each class's members point to, by a join of the kept statements in DuckDB."""

from collections.abc import Collection, Sequence
from pathlib import Path

import numpy as np
import pyarrow as pa

from ...algebra.arrays.ragged import binary, offsets_of, to_arrow
from ...algebra.profile.shapes import ObjectClasses
from ...algebra.profile.tables import Figures, ProfileTables
from ..kept.files import NO_ROWS, KeptStatements
from ..rdf.terms import iri_term
from ..storage import duckdb_sql

# Those whose object is a node. A literal starts with a quote, and a triple term with two angle brackets.
_STATEMENTS = """
    CREATE VIEW statements AS
    SELECT subject, predicate, object FROM {files}
    WHERE NOT starts_with(object, '"') AND NOT starts_with(object, '<<')
"""

# A node's classes are summed as hashes, because DuckDB cannot spill lists. The combinations are numbered from 1.
_NODES = """
    CREATE TABLE members AS
    SELECT DISTINCT subject AS node, classes.number AS class, hash(object) AS class_hash
    FROM statements JOIN classes ON object = classes.term
    WHERE predicate IN (SELECT term FROM class_properties);

    CREATE TABLE sums AS SELECT node, sum(class_hash) AS total FROM members GROUP BY node;

    CREATE TABLE combinations AS
    SELECT total, row_number() OVER ()::INTEGER AS combination FROM (SELECT DISTINCT total FROM sums);

    CREATE VIEW nodes AS SELECT node, combination FROM sums JOIN combinations USING (total);
"""

_COMBINATIONS = "SELECT DISTINCT combination, class FROM nodes JOIN members USING (node) ORDER BY ALL"

_LINKS = """
    SELECT class, property, combination, count(*) AS subjects
    FROM (
        SELECT DISTINCT subject, properties.number AS property, coalesce(combination, 0) AS combination
        FROM statements
        JOIN properties ON predicate = properties.term
        LEFT JOIN nodes ON object = nodes.node
    )
    JOIN members ON subject = members.node
    GROUP BY ALL
    ORDER BY ALL
"""


def find_object_classes(kept: KeptStatements, tables: ProfileTables, memory: int, scratch: Path) -> ObjectClasses:
    """From all statements of the version that has this profile. What does not fit in `memory` goes to `scratch`."""
    with duckdb_sql.connect(memory, scratch) as connection:
        connection.register("classes", _numbered_terms(tables.classes, without=[None]))
        connection.register("class_properties", _numbered_terms(tables.class_properties, without=[]))
        connection.register("properties", _numbered_terms(tables.properties, without=tables.class_properties))
        connection.execute(_STATEMENTS.format(files=duckdb_sql.parquet(kept.files(), NO_ROWS)))
        connection.execute(_NODES)
        combinations, classes = duckdb_sql.columns(connection, _COMBINATIONS)
        links = Figures(*duckdb_sql.columns(connection, _LINKS))
    return ObjectClasses(links, offsets_of(np.bincount(combinations, minlength=1)), classes)


def _numbered_terms(iris: Sequence[str | None], without: Collection[str | None]) -> pa.Table:
    """A table of each IRI's `term`, as statements spell it, and its `number`."""
    numbers = [number for number, iri in enumerate(iris) if iri not in without]
    terms = binary(*(iri_term(str(iris[number])).encode() for number in numbers))
    return pa.table({"term": terms.view(pa.large_string()), "number": to_arrow(np.array(numbers, np.int32))})
