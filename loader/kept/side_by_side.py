"""Shows DuckDB those statements of two versions that can be compared."""

from collections.abc import Sequence

from ..storage import duckdb_sql
from .files import BLANK, NAMED, NO_ROWS, TERMS, Kept
from .sample import buckets_of

_ROWS = "SELECT {side} AS side, subject, predicate, object FROM {files} WHERE {condition}"

# A term that one side does not keep is gone only if that side's extents lack it too. They spell an IRI that has an
# escape otherwise, so such a term is left out.
_DROP_UNKNOWN = """
    CREATE OR REPLACE TABLE unkept AS
    SELECT subject FROM terms EXCEPT SELECT subject FROM {files} SEMI JOIN terms USING (subject);

    DELETE FROM terms WHERE subject IN (FROM unkept) AND contains(subject, '\\')"""

_DROP_PRESENT = """
    DELETE FROM terms WHERE subject[2:-2] IN (
        SELECT subject FROM read_parquet($files, hive_partitioning = false)
        WHERE subject IN (SELECT subject[2:-2] FROM unkept)
    )"""


def create_views(connection: duckdb_sql.Connection, sides: Sequence[Kept]) -> int:
    """Create `of_named`, `of_blanks` and their union `statements`, each with a `side` from 0 and a statement.

    They have the smaller of the two samples, whose bits are returned, and the terms that are known on both sides.
    """
    bits = max(side.statements.summary().bits for side in sides)
    condition = f"bucket < {buckets_of(bits)}" if bits else "true"
    if term_files := [path for side in sides for path in side.statements.files(TERMS)]:
        connection.execute(f"CREATE TABLE terms AS SELECT DISTINCT subject FROM {duckdb_sql.parquet(term_files)}")
        for side in sides:
            _drop_unknown_terms(connection, side)
        condition += " OR subject IN (FROM terms)"
    for name, starts, its_condition in (("of_named", (NAMED, TERMS), condition), ("of_blanks", (BLANK,), "true")):
        parts = (
            _ROWS.format(side=number, files=_files(side, *starts), condition=its_condition)
            for number, side in enumerate(sides)
        )
        connection.execute(f"CREATE VIEW {name} AS {' UNION ALL '.join(parts)}")
    connection.execute("CREATE VIEW statements AS FROM of_named UNION ALL FROM of_blanks")
    return bits


def _drop_unknown_terms(connection: duckdb_sql.Connection, side: Kept) -> None:
    if side.statements.summary().bits:
        connection.execute(_DROP_UNKNOWN.format(files=_files(side, NAMED, TERMS)))
        if connection.execute("FROM unkept LIMIT 1").fetchall() and (files := side.extents.subject_files()):
            connection.execute(_DROP_PRESENT, {"files": files})


def _files(side: Kept, *starts: str) -> str:
    return duckdb_sql.parquet(side.statements.files(*starts), NO_ROWS)
