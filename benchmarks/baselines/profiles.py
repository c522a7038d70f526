"""The profile of a dump's classes in DuckDB SQL, and as sheXer's shapes."""

import re
from typing import Any

# The one pass over the file. Subjects and values are only compared, so their hashes stand for them, which is quicker.
# It is no parser: this dump has no blank nodes and no escapes, and "> " only ever ends an IRI.
_TRIPLES = """
    CREATE TABLE triples AS
    WITH terms AS (
        SELECT string_split(line, '> ') AS parts, parts[1] AS s, parts[2] AS p, parts[3] AS o
        FROM read_csv($path, delim = '\t', quote = '', escape = '', header = false, auto_detect = false,
            columns = {'line': 'VARCHAR'})
    )
    SELECT hash(s) AS s, p, hash(o) AS o,
        CASE WHEN prefix(o, '<') THEN 'iri'
             WHEN suffix(o, '" .') THEN 'http://www.w3.org/2001/XMLSchema#string'
             WHEN suffix(o, ' .') THEN 'http://www.w3.org/1999/02/22-rdf-syntax-ns#langString'
             ELSE split_part(o, '"^^<', 2) END AS kind,
        CASE WHEN suffix(o, ' .') AND NOT suffix(o, '" .') THEN o[strpos(o, '"@') + 2:-3] END AS language,
        CASE WHEN p = $class_property AND prefix(o, '<') THEN o[2:] END AS class
    FROM terms"""
_MEMBERS = """
    CREATE TABLE members AS
    SELECT s, class
    FROM (SELECT DISTINCT s FROM triples)
    LEFT JOIN (SELECT DISTINCT s, class FROM triples WHERE class NOTNULL) USING (s)"""
_FIGURES = {
    "classes": "SELECT class, count(*) FROM members GROUP BY ALL",
    "properties": """
        SELECT class, p[2:], count(*), count(*) FILTER (many)
        FROM (SELECT s, p, min(o) <> max(o) AS many FROM triples GROUP BY s, p) JOIN members USING (s)
        GROUP BY class, p""",
    "kinds": """
        SELECT class, p[2:], kind, count(*)
        FROM (SELECT DISTINCT s, p, kind FROM triples) JOIN members USING (s)
        GROUP BY class, p, kind""",
    "languages": "SELECT p[2:], language, count(DISTINCT s) FROM triples WHERE language NOTNULL GROUP BY p, language",
}


def profile_by_duckdb(path: str, class_property: str) -> dict[str, list[tuple[Any, ...]]]:
    """The rows of a dump's profile, from DuckDB on all cores: its classes, properties, kinds and languages."""
    import duckdb

    duckdb.execute("SET enable_progress_bar = false")
    duckdb.execute("SET preserve_insertion_order = false")
    duckdb.execute(_TRIPLES, {"path": path, "class_property": f"<{class_property}"})
    duckdb.execute(_MEMBERS)
    return {name: duckdb.execute(query).fetchall() for name, query in _FIGURES.items()}


def shapes_by_shexer(path: str) -> list[int]:
    """Have sheXer make a shape for each class of a dump. Returns the classes' numbers of members, largest first."""
    from shexer.consts import ABSOLUTE_INSTANCES, NT
    from shexer.shaper import Shaper

    shaper = Shaper(
        graph_file_input=path, input_format=NT, all_classes_mode=True, instances_report_mode=ABSOLUTE_INSTANCES
    )
    shapes = shaper.shex_graph(string_output=True)
    return sorted(map(int, re.findall(r"^\S+ +# (\d+) instances?\.$", shapes, re.MULTILINE)), reverse=True)
