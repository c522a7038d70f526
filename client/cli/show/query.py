"""Prints the library of Cypher queries, and the rows that a query returns."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

from ....base.results.rows import to_json_value
from ....cypher.queries import Query
from .printer import GraphPrinter, Printer


def library(out: Printer, queries: Sequence[Query]) -> None:
    """Print each query's name, the question that it answers, and its parameters."""
    if out.as_json:
        out.json([{"name": query.name, "question": query.question, "parameters": query.defaults} for query in queries])
        return
    table_rows = []
    for query in queries:
        parameters = [name for name in query.defaults if name != "graph"]  # that one is set by --graph
        table_rows.append([query.name, query.question, " ".join(parameters)])
    out.terminal.table(["Query", "Question", "Parameters"], table_rows)


def rows(out: GraphPrinter, returned: Sequence[Mapping[str, Any]], limit: int | None) -> None:
    """Print the first `limit` rows of a query's result, under the query's own column names."""
    shown = [to_json_value(row) for row in returned[:limit]]
    if out.as_json:
        out.json(shown)
        return
    if not shown:
        out.terminal.line("No rows.")
        return
    # The space keeps a name that itself ends in ">" from being taken for the mark of alignment.
    titles = [name + (">" if isinstance(value, int | float) else " ") for name, value in shown[0].items()]
    out.terminal.table(titles, ([_cell(out, column, value) for column, value in row.items()] for row in shown))
    out.note_if_cut(len(shown), len(returned), "row")


def _cell(out: GraphPrinter, column: str, value: object) -> object:
    """Properties and classes go by their short names, and what is no text or whole number is shown as JSON."""
    if isinstance(value, list) and all(isinstance(item, str) and item in out.names for item in value):
        return out.property_list(value)
    if isinstance(value, str):
        is_class = column == "class" and value.startswith(("http://", "https://"))
        return out.names.short(value) if is_class or value in out.names else value
    if value is None or isinstance(value, int):
        return value
    return json.dumps(value, ensure_ascii=False)
