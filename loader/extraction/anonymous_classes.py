"""Finds the subjects that are members of a class only through a subclass that is a blank node."""

from pathlib import Path

import pyarrow as pa

from ...algebra.profile.tables import KIND, ProfileTables
from ...base.wording.short_names import PREFIXES, RDF_TYPE
from ..kept.files import NO_ROWS, KeptStatements
from ..kept.reading import column_of
from ..rdf.terms import iri_term
from ..storage import duckdb_sql

_MEMBERS = """
    WITH RECURSIVE edges AS (
        SELECT DISTINCT subject, object FROM kept WHERE predicate = $subclass_of
    ), typed AS (
        SELECT DISTINCT subject, object AS class FROM kept WHERE predicate = $type AND starts_with(object, '_:')
    ), above(class, ancestor) AS (
        SELECT class, class FROM typed
        UNION
        SELECT class, object FROM above JOIN edges ON subject = ancestor
    )
    SELECT DISTINCT subject, ancestor FROM typed JOIN above USING (class) SEMI JOIN classes ON ancestor = term"""


def has_anonymous_classes(tables: ProfileTables) -> bool:
    """Whether the classes are those of rdf:type, and some subject has a blank node as its type."""
    blank = KIND + "blank"
    if tables.class_properties != (RDF_TYPE,) or RDF_TYPE not in tables.properties or blank not in tables.figure_names:
        return False
    figures = tables.figures
    is_of_type = figures.properties == tables.properties.index(RDF_TYPE)
    return bool((is_of_type & (figures.figures == tables.figure_names.index(blank))).any())


def implied_types(kept: KeptStatements, tables: ProfileTables, memory: int, scratch: Path) -> list[tuple[str, ...]]:
    """The statements that would give those subjects their classes directly, as far as the profile has the classes."""
    terms = {"type": iri_term(RDF_TYPE), "subclass_of": iri_term(PREFIXES["rdfs"] + "subClassOf")}
    with duckdb_sql.connect(memory, scratch) as connection:
        connection.register("classes", pa.table({"term": column_of(map(iri_term, filter(None, tables.classes)))}))
        connection.execute(f"CREATE VIEW kept AS FROM {duckdb_sql.parquet(kept.files(), NO_ROWS)}")
        return [(subject, terms["type"], iri) for subject, iri in connection.execute(_MEMBERS, terms).fetchall()]
