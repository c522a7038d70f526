"""A result as short HTML tables: one of its figures, and one for each collection of rows in it.

A class that should show other fields than those it declares gives them in a method `_notebook_fields`.
"""

import re
from collections.abc import Iterator, Sequence
from html import escape
from itertools import chain, islice
from numbers import Real
from typing import Any, NamedTuple

from ..wording.short_names import PREFIXES, Names, local_name
from .naming import fields_of, is_record, namer_of
from .reprs import cut

ROWS_ALONE = 20  # of a result that is one table
ROWS_IN_PART = 10  # of a table that is part of a result
_MOST_COLUMNS = 20
_ITEMS_IN_CELL = 20
_LONGEST_TEXT = 400
_SHORT_TEXT = 30
_SHORT_ID_LENGTH = 8

# An IRI, perhaps with the marks of an attribute; or as in N-Triples, where it may be a literal's datatype.
_BARE_IRI = re.compile(r"(?P<iri>[A-Za-z][\w+.-]*:[^\s<]+(<.*>)?)", re.DOTALL)
_BRACKETED_IRI = re.compile(r'(?P<literal>".*"\^\^)?<(?P<iri>[^\s<>]+)>', re.DOTALL)
_SET_ID = re.compile(r"[0-9a-f]{32}")

# Jupyter's own rules, which put all cells to the right, are more specific than these.
_STYLE = (
    "<style>.kglattice caption {caption-side: top; text-align: left; font-weight: bold; white-space: nowrap}"
    ".kglattice th, .kglattice td {text-align: left !important; vertical-align: top !important}"
    ".kglattice span {white-space: nowrap}"
    ".kglattice .number {text-align: right !important}</style>"
)


class Head(NamedTuple):
    """The first of `total` rows. Where that is not known, give more rows than are shown, unless there are no more."""

    rows: Sequence[Any]
    total: int | None


class _Cell(NamedTuple):
    """The items of a cell. Each is a run of texts, of which any may be an IRI that has yet to be shortened."""

    items: list[list[str]]
    is_number: bool


class _Table(NamedTuple):
    title: str
    columns: list[str]
    rows: list[list[_Cell]]
    notes: list[str]  # on what was left out


def as_html(result: Any) -> str:
    """The tables of a result, with its IRIs as prefixed names. All text is escaped, and whatever is cut says so."""
    tables = list(_tables(result))
    cells = [cell for table in tables for row in table.rows for cell in row]
    matches = (_iri_in(text) for cell in cells for item in cell.items for text in item)
    iris = {match["iri"] for match in matches if match}
    # Rows that are not shown may have https://schema.org/, so schema: must not be given to http for lack of it here.
    names = namer_of(result)({*iris, PREFIXES["schema"]})
    return f'<div class="kglattice">{_STYLE}{"".join(_table_html(table, names) for table in tables)}</div>'


def _tables(result: Any) -> Iterator[_Table]:
    if isinstance(result, list | dict):
        yield _table("", result, ROWS_ALONE)
        return
    fields = _shown_fields(result)
    parts = {name: value for name, value in fields.items() if _has_rows(value)}
    figures = {name: value for name, value in fields.items() if name not in parts}
    if figures:
        yield _table(type(result).__name__, [figures], 1)
    for name, rows in parts.items():
        yield _table(name, rows, ROWS_IN_PART if figures else ROWS_ALONE)


def _shown_fields(result: Any) -> dict[str, Any]:
    chosen_fields = getattr(result, "_notebook_fields", None)
    return chosen_fields() if chosen_fields else fields_of(result)


def _has_rows(value: object) -> bool:
    """Whether a field gets a table of its own. A tuple of names fits in a cell."""
    is_tuple_of_records = type(value) is tuple and any(map(is_record, value[:1]))
    return is_tuple_of_records or isinstance(value, list | dict | Head)


def _table(title: str, collection: Any, most: int) -> _Table:
    items, total = collection if isinstance(collection, Head) else (collection, len(collection))
    if isinstance(items, dict):
        key_title, value_title = getattr(items, "_titles", ("name", "value"))
        records = [{key_title: str(key)} | _columns(value, value_title) for key, value in islice(items.items(), most)]
    else:
        records = [_flattened(item) if isinstance(item, dict) else _columns(item, "") for item in islice(items, most)]

    notes = []
    if total is None and len(items) > most:
        notes.append(f"The first {most} rows. There are more.")
    elif total is not None and total > len(records):
        notes.append(f"The first {len(records)} of {total:,} rows.")
    columns = list(dict.fromkeys(chain.from_iterable(records)))
    if len(columns) > _MOST_COLUMNS:
        notes.append(f"The first {_MOST_COLUMNS} of {len(columns):,} columns.")
        del columns[_MOST_COLUMNS:]
    rows = [[_cell(column, record.get(column)) for column in columns] for record in records]
    return _Table(title, columns, rows, notes)


def _columns(value: object, title: str) -> dict[str, Any]:
    """A record has a column for each field, and any other value one with this title."""
    return _flattened(_shown_fields(value)) if is_record(value) else {title: value}


def _flattened(fields: dict[Any, Any]) -> dict[str, Any]:
    """The fields, with one that is itself a record spread over several columns, such as `version.name`."""
    columns: dict[str, Any] = {}
    for name, value in fields.items():
        if is_record(value) and not isinstance(value, Head):
            columns |= {f"{name}.{part}": item for part, item in _columns(value, "").items()}
        else:
            columns[str(name)] = value
    return columns


def _cell(column: str, value: Any) -> _Cell:
    if column == "id" and isinstance(value, str) and _SET_ID.fullmatch(value):
        value = value[:_SHORT_ID_LENGTH] + "..."
    return _Cell(_items(value, _ITEMS_IN_CELL), isinstance(value, Real) and not isinstance(value, bool))


def _items(value: Any, most: int) -> list[list[str]]:
    """A value as the items of a cell: one, or for a collection the first few and how many are left."""
    if isinstance(value, Head):
        value = value.rows
    if is_record(value):
        value = _shown_fields(value)
    if isinstance(value, list | tuple) and value and is_record(value[0]):
        return [["1 row" if len(value) == 1 else f"{len(value):,} rows"]]
    if isinstance(value, list | tuple | set | frozenset):
        items = [_texts(item, most) for item in islice(value, most)]
    elif hasattr(value, "items"):  # a mapping, or a node or a relationship of Neo4j
        items = [[str(key), ": ", *_texts(item, most)] for key, item in islice(value.items(), most)]
    else:
        return [[_text(value)]]
    if len(value) > most:
        items.append([f"... {len(value) - most:,} more"])
    return items


def _texts(value: Any, most: int) -> list[str]:
    """One item of a collection. If it is a collection itself, it is put in brackets, and fewer of its items show."""
    if not (isinstance(value, list | tuple | set | frozenset) or is_record(value) or hasattr(value, "items")):
        return [_text(value) or repr(value)]
    texts = [text for item in _items(value, most // 4) for text in (", ", *item)]
    return ["[", *texts[1:], "]"]


def _text(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.3g}" if abs(value) < 1 else f"{round(value, 2):,}"
    if isinstance(value, int) and not isinstance(value, bool):
        return f"{value:,}"
    return "" if value is None else str(value)


def _iri_in(text: str) -> re.Match[str] | None:
    """The match of a text that is an IRI or ends in one. A namespace has no shorter name, and so does not match."""
    match = _BARE_IRI.fullmatch(text) or _BRACKETED_IRI.fullmatch(text)
    return None if match is None or match["iri"].endswith(("/", "#")) else match


def _shortened(text: str, names: Names) -> str:
    """A text with its IRI, if any, as a prefixed name, and with that IRI's label."""
    match = _iri_in(text)
    if match is None:
        return text
    iri = match["iri"]
    short = names.short(iri)
    label = names.readable(iri).removeprefix(short)
    # A local name will not do, since an IRI that is not shown may have the same.
    if short in (iri, local_name(iri)):
        return text + label
    return (match.groupdict().get("literal") or "") + short + label


def _table_html(table: _Table, names: Names) -> str:
    if not table.rows:
        return f"<p><b>{escape(table.title)}</b>: no rows.</p>" if table.title else "<p>No rows.</p>"
    is_number = [any(cell.is_number for cell in column) for column in zip(*table.rows, strict=True)]

    def row_html(tag: str, contents: Iterator[str]) -> str:
        styles = (' class="number"' if number else "" for number in is_number)
        cells = (f"<{tag}{style}>{content}</{tag}>" for style, content in zip(styles, contents, strict=True))
        return f"<tr>{''.join(cells)}</tr>"

    caption = f"<caption>{escape(table.title)}</caption>" if table.title else ""
    titles = (escape(cut(column, _LONGEST_TEXT)) for column in table.columns)
    head = f"<thead>{row_html('th', titles)}</thead>" if any(table.columns) else ""
    body = "".join(row_html("td", (_cell_html(cell, names) for cell in row)) for row in table.rows)
    notes = f"<p>{' '.join(table.notes)}</p>" if table.notes else ""
    return f"<table>{caption}{head}<tbody>{body}</tbody></table>{notes}"


def _cell_html(cell: _Cell, names: Names) -> str:
    items = [escape("".join(cut(_shortened(text, names), _LONGEST_TEXT) for text in item)) for item in cell.items]
    # A browser would break a short name, such as a date, at its hyphens.
    return ", ".join(f"<span>{item}</span>" if "-" in item and len(item) <= _SHORT_TEXT else item for item in items)
