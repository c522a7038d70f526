"""What the queries over kept statements share in DuckDB."""

from ..statements import STRING_DATATYPE
from ..storage import duckdb_sql
from .files import NAMED, NO_ROWS, Kept

_ONLY_ESCAPED_IN_TERMS = ' "{}|^`'

_MACROS = r"""
    CREATE MACRO is_iri(term) AS starts_with(term, '<') AND NOT starts_with(term, '<<');
    CREATE MACRO is_node(term) AS is_iri(term) OR starts_with(term, '_:');
    CREATE MACRO text_of(term) AS regexp_extract(term, '^"(.*)"[^"]*$', 1);
    CREATE MACRO normalised(term) AS CASE
        WHEN NOT starts_with(term, '"') THEN term
        WHEN suffix(term, {string_type}) THEN term[:-{string_type_length} - 1]
        WHEN regexp_matches(term, '"@[a-z0-9-]*[A-Z][^"]*$')
        THEN '"' || text_of(term) || lower(regexp_extract(term, '"[^"]*$'))
        ELSE term
    END;
    CREATE MACRO unescaped(node) AS CASE WHEN contains(node, '\') THEN {unescaped} ELSE node END;
    CREATE MACRO bracketed(subject) AS CASE WHEN starts_with(subject, '_:') THEN subject ELSE '<' || subject || '>' END
"""


def define_term_macros(connection: duckdb_sql.Connection) -> None:
    """Define the macros above. A kept node that is `unescaped` equals the extents' subject that is `bracketed`."""
    unescaped = "node"
    for character in _ONLY_ESCAPED_IN_TERMS:
        unescaped = rf"replace({unescaped}, '\u{ord(character):04X}', '{character}')"
    string_type = duckdb_sql.string_literal('"' + STRING_DATATYPE)
    connection.execute(
        _MACROS.format(string_type=string_type, string_type_length=len(STRING_DATATYPE), unescaped=unescaped)
    )


def all_subjects(kept: Kept) -> str:
    """A table that has each subject with an IRI as an `unescaped` term. Beyond a sample, the extents know them."""
    if kept.statements.summary().bits:
        files = duckdb_sql.parquet(kept.extents.verified("subjects"), "'' AS subject")
        return f"(SELECT bracketed(subject) AS term FROM {files})"
    files = duckdb_sql.parquet(kept.statements.files(NAMED), NO_ROWS)
    return f"(SELECT unescaped(subject) AS term FROM {files})"
