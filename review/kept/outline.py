"""Reads the terms of the new version from the tables that `large.py` has made."""

from collections import Counter
from collections.abc import Iterable

from ...base.wording.short_names import RDF_TYPE
from ...loader.rdf.terms import iri_term
from ...loader.statements import Graph, add_statement
from ...loader.storage import duckdb_sql
from ..thresholds import MIN_DEFINED_BY
from ..vocabulary.declarations import DEFINED_BY, ONTOLOGY, SORT_OF_TYPE, term_properties
from ..vocabulary.roles import Role, properties_for
from ..vocabulary.terms import Choices, Outline

_ROWS_AT_ONCE = 20_000

# This takes in all that `Vocabulary` could take for a term or a header, and `namespace` is the twin of `namespace_of`.
_DECLARED = r"""
    CREATE MACRO namespace(term) AS regexp_replace(term[2:-2], '([/#:])(?:([A-Za-z]+_)[0-9]+|[^/#:]*)$', '\1\2');

    CREATE TABLE markers AS
    SELECT side, subject, predicate, object FROM statements
    WHERE NOT starts_with(subject, '_:')
      AND (predicate IN ({properties}) OR (predicate = {type} AND object IN ({types})));

    CREATE TABLE declared AS
    SELECT DISTINCT side, subject FROM markers
    QUALIFY predicate <> {defined_by} OR count(*) OVER (PARTITION BY side, predicate, object) >= {min_defined_by}"""

_CHOSEN = """
    CREATE TABLE named AS
    SELECT side, subject, namespace(subject) AS namespace
    FROM (SELECT DISTINCT side, subject FROM statements WHERE NOT starts_with(subject, '_:'));

    CREATE TABLE sizes AS
    SELECT side, namespace, count(*) AS subjects, count(declared.subject) AS terms
    FROM named LEFT JOIN declared USING (side, subject) GROUP BY ALL;

    CREATE TABLE chosen AS
    SELECT subject FROM declared
    UNION
    SELECT subject FROM named
    WHERE side = 1 AND ({is_given} OR namespace IN (SELECT namespace FROM sizes WHERE 2 * terms >= subjects))"""

_STATEMENTS = """
    WITH tied AS (SELECT label, component FROM nodes JOIN components USING (node) WHERE side = 1)
    SELECT subject, predicate, object FROM statements SEMI JOIN chosen USING (subject) WHERE side = 1
    UNION ALL
    SELECT subject, predicate, object FROM of_blanks JOIN tied ON label = subject
    WHERE side = 1 AND component IN (
        SELECT component FROM owners JOIN tied USING (label) JOIN chosen ON chosen.subject = owner WHERE side = 1
    )
    LIMIT {limit}"""

_SIZES = """
    SELECT namespace, subjects FROM sizes WHERE side = 1 AND namespace IN (SELECT namespace(subject) FROM chosen)"""


def read_outline(connection: duckdb_sql.Connection, choices: Choices, room: int) -> Outline | None:
    """The outline, or None if it has more statements than there is `room` for."""
    marking = {*term_properties(), *properties_for(Role.VERSION), DEFINED_BY}
    connection.execute(
        _DECLARED.format(
            properties=_listed(map(iri_term, marking)),
            type=_listed([iri_term(RDF_TYPE)]),
            types=_listed([*SORT_OF_TYPE, ONTOLOGY]),
            defined_by=_listed([iri_term(DEFINED_BY)]),
            min_defined_by=MIN_DEFINED_BY,
        )
    )
    starts = [""] if choices.records is False else choices.namespaces
    if not starts and not connection.execute("FROM declared LIMIT 1").fetchall():
        return Outline({}, Counter())
    is_given = " OR ".join(f"starts_with(subject, {_listed(['<' + start])})" for start in starts)
    connection.execute(_CHOSEN.format(is_given=is_given or "false"))
    connection.execute("CREATE TABLE outline AS" + _STATEMENTS.format(limit=room + 1))
    ((statements,),) = connection.execute("SELECT count(*) FROM outline").fetchall()
    if statements > room:
        return None
    graph: Graph = {}
    for batch in connection.sql("FROM outline").to_arrow_reader(_ROWS_AT_ONCE):
        for subject, predicate, value in zip(*(column.to_pylist() for column in batch.columns), strict=True):
            add_statement(graph, subject, predicate, value)
    return Outline(graph, Counter(dict(connection.execute(_SIZES).fetchall())))


def _listed(texts: Iterable[str]) -> str:
    return ", ".join(map(duckdb_sql.string_literal, sorted(texts)))
