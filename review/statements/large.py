"""Finds the changed subjects of input that may not fit in memory, from the statements that an engine has grouped.

DuckDB drops the subjects that plainly stayed as they were, and sorts the others into partitions by a hash. A partition
also gets the blank nodes that its subjects lead to, so it can be compared just as small input is.
"""

from collections.abc import Callable, Iterable, Iterator
from itertools import groupby
from operator import itemgetter
from pathlib import Path

import numpy as np
import pyarrow as pa

from ...algebra.arrays.ragged import to_arrow
from ...algebra.arrays.union_find import components
from ...base.findings import NO_OWNER
from ...loader.rdf.terms import iri_of, iri_term
from ...loader.statements import Graph, add_statement
from ...loader.storage import duckdb_sql
from ...loader.storage.groups import SourceGroups
from ..vocabulary.roles import ANNOTATED
from ..vocabulary.terms import Choices, Outline
from .changed import ChangedSubjects, Partition
from .outline import read_outline

MEMORY_PER_STATEMENT = 1500  # bytes, for a statement of a changed subject and all that a review makes of it
_PARTITIONS_IN_MEMORY = 8
_ROWS_AT_ONCE = 20_000
# A partition, a side, whether its subject may be an ownerless root, and a statement or only an owner.
_Row = tuple[int, int, bool, str, str | None, str]

# A statement has a row for each side that has it: 0 for the old version, and 1 for the new.
_PREPARE = """
    CREATE VIEW statements AS
    SELECT source AS side, terms[1] AS subject, terms[2] AS predicate, terms[3] AS object, sides = 1 AS is_on_one_side
    FROM (SELECT string_split(subject, chr(9)) AS terms, set FROM {items})
    JOIN (SELECT set, source, count(*) OVER (PARTITION BY set) AS sides FROM membership) USING (set);

    CREATE TABLE of_blanks AS SELECT side, subject, predicate, object FROM statements WHERE starts_with(subject, '_:');

    CREATE TABLE owners AS
    SELECT side, object AS label, subject AS owner FROM statements
    WHERE starts_with(object, '_:') AND NOT starts_with(subject, '_:')
    UNION
    SELECT side, subject, regexp_extract(object, '<[^<>]*>') FROM of_blanks
    WHERE predicate IN ({annotated}) AND regexp_matches(object, '^(<<[(] )?<[^<]');

    CREATE TABLE suspects AS
    SELECT subject FROM statements WHERE is_on_one_side AND NOT starts_with(subject, '_:')
    UNION SELECT owner FROM owners;

    CREATE TABLE nodes AS
    SELECT side, label, (row_number() OVER () - 1)::INTEGER AS node
    FROM (SELECT DISTINCT side, subject AS label FROM of_blanks)"""

_TIES = """
    SELECT parent.node, child.node
    FROM of_blanks
    JOIN nodes AS parent ON parent.side = of_blanks.side AND parent.label = subject
    JOIN nodes AS child ON child.side = of_blanks.side AND child.label = object"""

_COUNT = (
    "SELECT (SELECT count(*) FROM statements SEMI JOIN suspects USING (subject)) + (SELECT count(*) FROM of_blanks)"
)

# Tied blank nodes go to each of their owners' partitions, and without an owner to one that their content chooses.
# Only in the first, their home, are any of them taken for structures that have no owner.
_ROWS = """
    WITH tied AS (
        SELECT side, label, component FROM nodes JOIN components USING (node)
    ), owned AS (
        SELECT DISTINCT component, hash(owner) % {count} AS partition FROM owners JOIN tied USING (side, label)
    ), ownerless AS (
        SELECT component, sum(hash(predicate, if(starts_with(object, '_:'), '', object))) % {count} AS partition
        FROM of_blanks JOIN tied ON tied.side = of_blanks.side AND label = subject
        ANTI JOIN owned USING (component)
        GROUP BY component
    ), placed AS (
        SELECT *, partition = min(partition) OVER (PARTITION BY component) AS is_home
        FROM (FROM owned UNION ALL FROM ownerless)
    )
    SELECT (hash(subject) % {count})::INTEGER AS partition, side, false AS is_root, subject, predicate, object
    FROM statements SEMI JOIN suspects USING (subject)
    UNION ALL
    SELECT DISTINCT (hash(owner) % {count})::INTEGER, 0, false, owner, NULL, '' FROM owners
    UNION ALL
    SELECT partition::INTEGER, tied.side, is_home AND owned_nodes.label IS NULL, subject, predicate, object
    FROM of_blanks
    JOIN tied ON tied.side = of_blanks.side AND tied.label = subject
    JOIN placed USING (component)
    LEFT JOIN (SELECT DISTINCT side, label FROM owners) AS owned_nodes
        ON owned_nodes.side = tied.side AND owned_nodes.label = subject
    ORDER BY partition"""


def read_groups(
    groups: SourceGroups, admitted: Callable[[Graph], Graph], choices: Choices, memory: int, scratch: Path
) -> tuple[ChangedSubjects, float, Outline | None]:
    """The subjects that differ between the sources 0 and 1, the share of all that was looked at, and an outline of 1.

    That share is below 1 if more changed than `memory` holds. `admitted` leaves out what is not to be compared.
    """
    room = memory // MEMORY_PER_STATEMENT
    with duckdb_sql.connect(memory // 2, scratch) as connection:
        connection.register("membership", groups.membership())
        annotated = ", ".join(duckdb_sql.string_literal(iri_term(iri)) for iri in ANNOTATED)
        connection.execute(_PREPARE.format(items=groups.items_sql, annotated=annotated))
        _register_components(connection)
        outline = read_outline(connection, choices, room)
        if outline is not None:
            outline = outline._replace(graph=admitted(outline.graph))
        return *_changed_subjects(connection, admitted, room), outline


def _changed_subjects(
    connection: duckdb_sql.Connection, admitted: Callable[[Graph], Graph], room: int
) -> tuple[ChangedSubjects, float]:
    changed = ChangedSubjects()
    ((statements,),) = connection.execute(_COUNT).fetchall()
    count = partitions_for(statements, room)
    for partition, rows in groupby(_rows(connection, count), itemgetter(0)):
        if changed.statements > room:
            changed.old.pop(NO_OWNER, None)  # their partitions change with their content
            changed.new.pop(NO_OWNER, None)
            return changed, partition / count
        old, new, contents = _read_partition(rows)
        changed.add(admitted(old), admitted(new), contents)
    return changed, 1


def partitions_for(statements: int, room: int) -> int:
    """The number of partitions for so many statements, where memory has `room` for so many."""
    return 1 if statements <= room else _PARTITIONS_IN_MEMORY * statements // room


def _read_partition(rows: Iterable[_Row]) -> tuple[Graph, Graph, Partition]:
    graphs: tuple[Graph, Graph] = ({}, {})
    partition = Partition(set(), (set(), set()))
    for _, side, is_root, subject, predicate, value in rows:
        if predicate is None:
            partition.subjects.add(iri_of(subject))
            continue
        add_statement(graphs[side], subject, predicate, value)
        if is_root:
            partition.roots[side].add(subject)
    return *graphs, partition


def _register_components(connection: duckdb_sql.Connection) -> None:
    """Number the sets of blank nodes that point to one another. Memory takes a few numbers for each node."""
    ((nodes,),) = connection.execute("SELECT count(*) FROM nodes").fetchall()
    parents, children = (np.asarray(column, np.int32) for column in connection.sql(_TIES).fetchnumpy().values())
    numbers = {"node": np.arange(nodes, dtype=np.int32), "component": components(nodes, parents, children)}
    connection.register("components", pa.table({name: to_arrow(column) for name, column in numbers.items()}))


def _rows(connection: duckdb_sql.Connection, count: int) -> Iterator[_Row]:
    for batch in connection.sql(_ROWS.format(count=count)).to_arrow_reader(_ROWS_AT_ONCE):
        yield from zip(*(column.to_pylist() for column in batch.columns), strict=True)
