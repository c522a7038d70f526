"""Finds the changed subjects of two versions whose kept statements may not fit in memory.

DuckDB drops the subjects that plainly stayed as they were, and sorts the others into partitions by a hash. A partition
also gets the blank nodes that its subjects lead to, so it can be compared just as small input is.
"""

from collections.abc import Callable, Iterable, Iterator
from itertools import groupby
from operator import itemgetter

from ...base.findings import NO_OWNER
from ...loader.kept.sample import share_of
from ...loader.kept.side_by_side import create_views
from ...loader.kept.structures import find_structures
from ...loader.rdf.terms import iri_of
from ...loader.statements import Graph, add_statement
from ...loader.storage import duckdb_sql
from ..statements.changed import ChangedSubjects, Found, Partition
from ..vocabulary.roles import ANNOTATED
from ..vocabulary.terms import Choices, Outline
from .lookups import KeptLookups
from .outline import read_outline

_PARTITIONS_IN_MEMORY = 8
_ROWS_AT_ONCE = 20_000
# A partition, a side, whether its subject may be an ownerless root, and a statement or only an owner.
_Row = tuple[int, int, bool, str, str | None, str]

# A repeated statement, or another spelling, only makes a subject a suspect.
# DuckDB's hash of two columns is not mixed well enough to be summed, so it is hashed again.
_SUSPECTS = """
    CREATE TABLE suspects AS
    SELECT subject FROM of_named GROUP BY subject
    HAVING sum((2 * side - 1) * hash(hash(predicate, object))::HUGEINT) <> 0
    UNION SELECT owner FROM owners;

    CREATE TABLE of_suspects AS SELECT * FROM of_named SEMI JOIN suspects USING (subject)"""

_COUNT = "SELECT (SELECT count(*) FROM of_suspects) + (SELECT count(*) FROM of_blanks)"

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
    FROM of_suspects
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


def read_changes(sides: KeptLookups, choices: Choices) -> Found:
    """Compare the old and the new side, until as many statements have changed as there is room for."""
    with duckdb_sql.connect(sides.memory, sides.scratch) as connection:
        bits = create_views(connection, (sides.old, sides.new))
        find_structures(connection, ANNOTATED, is_sample=bits > 0)
        outline = read_outline(connection, choices, sides.room)
        if outline is not None:
            outline = Outline(sides.admit(outline.graph), None if bits else outline.sizes)
        changed, in_memory = _changed_subjects(connection, sides.admit, sides.room)
    if bits or in_memory < 1:  # which structures without an owner were read changes with their content
        changed.old.pop(NO_OWNER, None)
        changed.new.pop(NO_OWNER, None)
    return Found(changed, outline, sides, share_of(bits), in_memory)


def _changed_subjects(
    connection: duckdb_sql.Connection, admit: Callable[[Graph], Graph], room: int
) -> tuple[ChangedSubjects, float]:
    changed = ChangedSubjects()
    connection.execute(_SUSPECTS)
    ((statements,),) = connection.execute(_COUNT).fetchall()
    count = partitions_for(statements, room)
    for partition, rows in groupby(_rows(connection, count), itemgetter(0)):
        if changed.statements > room:
            return changed, partition / count
        old, new, contents = _read_partition(rows)
        changed.add(admit(old), admit(new), contents)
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


def _rows(connection: duckdb_sql.Connection, count: int) -> Iterator[_Row]:
    for batch in connection.sql(_ROWS.format(count=count)).to_arrow_reader(_ROWS_AT_ONCE):
        yield from zip(*(column.to_pylist() for column in batch.columns), strict=True)
