"""Works out in DuckDB what the values of each class and property look like, from a version's kept statements."""

from collections.abc import Collection, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import pyarrow as pa

from ...algebra.profile.values import Spread, ValueProfile
from ...base.wording.short_names import PREFIXES
from ..rdf.terms import iri_of, iri_term
from ..storage import duckdb_sql
from .files import NO_ROWS, Kept
from .reading import column_of
from .sample import MOST_STATEMENTS, thinning_to
from .sql import all_subjects, define_term_macros

STATEMENTS_AT_A_GLANCE = 500_000
_COMMONEST = 5
_LONGEST_VALUE = 200  # characters of a common value
_YEAR_DIGITS = 12

# A date is ordered by a key that starts with its year, in a fixed width and never negative.
_MACROS = r"""
    CREATE MACRO has_type(term, names) AS
        starts_with(term, '"') AND suffix(term, '>') AND regexp_matches(term, '"\^\^<{xsd}(' || names || ')>$');
    CREATE MACRO number_of(term) AS CASE
        WHEN has_type(term, 'decimal|double|float|int|long|short|byte|\w*[iI]nteger|unsigned\w+')
        THEN TRY_CAST(text_of(term) AS DOUBLE)
    END;
    CREATE MACRO date_key_of(term) AS CASE
        WHEN has_type(term, 'date|dateTime|dateTimeStamp|gYear|gYearMonth')
        THEN (TRY_CAST(regexp_extract(term, '^"([+-]?\d{{4,11}})\b', 1) AS BIGINT) + {year_offset}) || text_of(term)
    END;
    CREATE MACRO length_of(term) AS CASE
        WHEN NOT starts_with(term, '"') OR suffix(term, '>') THEN NULL
        WHEN contains(term, '\') THEN length(regexp_replace(text_of(term), '\\u....|\\.', '?', 'g'))
        ELSE length(term) - instr(reverse(term), '"') - 1
    END"""

_TYPED = """
    CREATE TABLE typed AS
    SELECT DISTINCT subject, object AS class FROM kept
    WHERE list_contains($class_properties, predicate) AND is_iri(object)"""

_UNTYPED = "INSERT INTO typed SELECT DISTINCT subject, '' FROM kept ANTI JOIN typed USING (subject)"

_TABLES = """
    CREATE TABLE said AS
    SELECT class, predicate, object FROM (
        SELECT DISTINCT class, subject, predicate, normalised(object) AS object
        FROM kept JOIN (FROM typed SEMI JOIN wanted USING (class)) USING (subject)
        WHERE NOT starts_with(object, '_:')
    );

    CREATE TABLE targets AS SELECT DISTINCT unescaped(object) AS term FROM said WHERE is_iri(object);
    CREATE TABLE present AS SELECT DISTINCT term FROM {subjects} SEMI JOIN targets USING (term)"""

_PROFILES = """
    WITH counted AS (
        SELECT class, predicate, object, count(*) AS members FROM said GROUP BY ALL
    ), of_values AS (
        SELECT class, predicate, sum(members)::BIGINT AS statements, count(*) AS different,
               min_by((object, members), (-members, object), {commonest}) FILTER (members > 1) AS commonest,
               coalesce(sum(members) FILTER (is_iri(object)), 0)::BIGINT AS links,
               coalesce(sum(members) FILTER (term IS NOT NULL), 0)::BIGINT AS resolving
        FROM counted LEFT JOIN present ON term = unescaped(object) GROUP BY ALL
    ), spreads AS (
        SELECT class, predicate,
               quantile_disc(number, {quartiles}) FILTER (isfinite(number)) AS numbers,
               quantile_disc(date_key_of(object), {quartiles}) AS dates,
               quantile_disc(length_of(object), {quartiles}) AS lengths
        FROM (SELECT *, number_of(object) AS number FROM said WHERE starts_with(object, '"')) GROUP BY ALL
    )
    SELECT class, predicate, statements, different, commonest, links, resolving, numbers, dates, lengths
    FROM of_values LEFT JOIN spreads USING (class, predicate)
    ORDER BY statements DESC, class, predicate LIMIT {limit}"""


class Wanted(NamedTuple):
    """The classes to profile, of which None is the untyped, and the most statements to read and rows to give."""

    class_properties: Sequence[str]
    classes: Collection[str | None]
    most_statements: int = MOST_STATEMENTS
    most_rows: int | None = None


def profile_values(kept: Kept, wanted: Wanted, memory: int, scratch: Path) -> list[ValueProfile]:
    """A row for each class and property, most statements first. Of too many statements, a sample is read."""
    summary = kept.statements.summary()
    every = thinning_to(wanted.most_statements, summary.statements)
    files = duckdb_sql.parquet(kept.statements.files(), NO_ROWS)
    with duckdb_sql.connect(memory, scratch) as connection:
        define_term_macros(connection)
        connection.execute(_MACROS.format(xsd=PREFIXES["xsd"], year_offset=5 * 10 ** (_YEAR_DIGITS - 1)))
        connection.execute(
            f"CREATE {'VIEW' if every == 1 else 'TABLE'} kept AS FROM {files} WHERE bucket % {every} = 0"
        )
        classes = column_of("" if iri is None else iri_term(iri) for iri in wanted.classes)
        connection.register("wanted", pa.table({"class": classes}))
        connection.execute(_TYPED, {"class_properties": list(map(iri_term, wanted.class_properties))})
        if None in wanted.classes:
            connection.execute(_UNTYPED)
        connection.execute(_TABLES.format(subjects=all_subjects(kept)))
        query = _PROFILES.format(
            commonest=_COMMONEST, quartiles=[0, 0.25, 0.5, 0.75, 1], limit=wanted.most_rows or "ALL"
        )
        return [_profile_of(row, summary.share / every) for row in connection.execute(query).fetchall()]


def _profile_of(row: Sequence[Any], share: float) -> ValueProfile:
    class_term, predicate, statements, distinct, commonest, links, resolving, numbers, dates, lengths = row
    return ValueProfile(
        of_class=iri_of(class_term) if class_term else None,
        property=iri_of(predicate),
        share=share,
        statements=statements,
        distinct=distinct,
        commonest={_abridged(value): members for value, members in commonest or ()},
        numbers=numbers and Spread(*numbers),
        dates=dates and Spread(*(key[_YEAR_DIGITS:] for key in dates)),
        lengths=lengths and Spread(*lengths),
        links=links,
        resolved=resolving / links if links else None,
    )


def _abridged(value: str) -> str:
    return value if len(value) <= _LONGEST_VALUE else value[:_LONGEST_VALUE] + "..."
