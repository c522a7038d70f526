"""What every command prints with: JSON for programs, or lines and tables for people."""

import json
import sys
from collections.abc import Callable, Iterable, Sequence, Sized
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import Any

from ....algebra import Move
from ....base.results.rows import Rows, to_json_value
from ....base.results.streamed import Streamed
from ....base.wording.numbers import counted
from ....base.wording.short_names import Names
from ..options import DEFAULT_ROWS, is_standard_output
from .tables import Terminal

# How many characters of a set's id a table shows.
SHORT_ID_LENGTH = 8
# A long result is printed a page at a time, so that it need not be held in memory.
_JSON_PAGE_ROWS = 2000
_TEXT_PAGE_ROWS = 1000

# From a field's name and value, what a table shows for it.
CellFormat = Callable[[str, Any], object]


class Printer:
    """Prints one command's result to standard output: as JSON if `as_json`, and otherwise on its `terminal`."""

    def __init__(self, as_json: bool) -> None:
        self.as_json = as_json
        self.terminal = Terminal()

    def json(self, value: object) -> None:
        """Print JSON: indented on a terminal, and elsewhere on one line."""
        print(json.dumps(value, indent=2 if sys.stdout.isatty() else None))

    def result(self, value: object, sentence: str) -> None:
        """Print `value` as JSON, or else the sentence."""
        if self.as_json:
            self.json(value)
        else:
            self.terminal.sentence(sentence)

    def verbatim(self, value: object, text: str) -> None:
        """Print `value` as JSON, or else the text exactly as it is."""
        if self.as_json:
            self.json(value)
        else:
            print(text, end="")

    def wrote(self, path: Path | None) -> None:
        """Say that the result went to a file."""
        self.result({"file": str(path)}, f"Wrote {path}.")

    def note_if_cut(self, shown: int, total: int, noun: str) -> None:
        """Under a table that shows only part of its rows, say how to see all."""
        if shown < total:
            self.terminal.sentence(f"Showing {shown:,} of {counted(total, noun)}. --limit 0 shows all.", "dim")

    def records(
        self,
        rows: Iterable[Any],
        limit: int | None,
        path: Path | None = None,
        format_cell: CellFormat = lambda field, value: value,
    ) -> int:
        """Print records as they come, with a column for each field, or write them to `path`. Return their number.

        `limit` is the option as the user gave it: 0 for all, and None for the default.
        """
        if limit is not None:
            limit = min(limit, sys.maxsize)  # the most that islice takes
        if path is not None and is_standard_output(path, self.as_json):
            return _save(rows, limit, path)
        if path is not None:
            written = _save(rows, limit, path)
            self.result({"file": str(path), "rows": written}, f"Wrote {counted(written, 'row')} to {path}.")
            return written
        if self.as_json:
            return _print_json_array(islice(rows, limit or None))
        return self._print_pages(rows, DEFAULT_ROWS if limit is None else limit, format_cell)

    def _print_pages(self, rows: Iterable[Any], limit: int, format_cell: CellFormat) -> int:
        remaining = iter(rows)
        wanted = islice(remaining, limit or None)
        shown = 0
        while page := list(islice(wanted, _TEXT_PAGE_ROWS)):
            self._print_page(page, format_cell)
            shown += len(page)
        if not shown:
            self.terminal.line("No rows.")
        elif isinstance(rows, Sized):
            self.note_if_cut(shown, len(rows), "row")
        elif next(remaining, None) is not None:
            self.terminal.sentence(f"Showing the first {shown:,}. --limit 0 shows all.", "dim")
        return shown

    def _print_page(self, page: Sequence[Any], format_cell: CellFormat) -> None:
        """Print one table, without the columns that are None throughout, unless all are."""
        records = [{field: format_cell(field, value) for field, value in to_json_value(row).items()} for row in page]
        columns = {field: [record[field] for record in records] for field in records[0]}
        filled = [field for field, values in columns.items() if any(value is not None for value in values)]
        fields = filled or list(columns)
        titles = [_title(field, columns[field]) for field in fields]
        self.terminal.table(titles, ([_joined(record[field]) for field in fields] for record in records))


class GraphPrinter(Printer):
    """A printer that gives properties their short names. It calls `get_names` only if a result needs them."""

    def __init__(self, as_json: bool, get_names: Callable[[], Names]) -> None:
        super().__init__(as_json)
        self._get_names = get_names

    @cached_property
    def names(self) -> Names:
        """The short names of the graph's properties."""
        return self._get_names()

    def property_list(self, iris: Iterable[str], sign: str = "") -> str:
        """The properties' names, each after `sign`, sorted and joined by spaces."""
        return " ".join(sorted(sign + self.names.readable(iri) for iri in iris))

    def describe_move(self, move: Move) -> str:
        """Either "created", "deleted", or the properties gained and lost, as in "+ex:title -ex:name"."""
        if not move.new:
            return "deleted"
        if not move.old:
            return "created"
        return f"{self.property_list(move.adds, '+')} {self.property_list(move.drops, '-')}".strip()


def _save(rows: Iterable[Any], limit: int | None, path: Path) -> int:
    """Write the first `limit` rows, or all, as CSV or Parquet, and give their number."""
    if isinstance(rows, Streamed) and not limit:
        return rows.save(path)
    if isinstance(rows, Streamed):
        schema = rows.schema
    else:
        schema = (rows if isinstance(rows, Rows) else Rows(rows)).to_arrow().schema
    return Streamed(schema, lambda: islice(rows, limit or None)).save(path)


def _print_json_array(rows: Iterable[Any]) -> int:
    """Print a row to a line, and count them. Nothing is printed before the first page, so an error leaves no "["."""
    remaining = iter(rows)
    printed = 0
    while page := list(islice(remaining, _JSON_PAGE_ROWS)):
        lines = ",\n".join(json.dumps(to_json_value(row)) for row in page)
        print(",\n" if printed else "[", lines, sep="", end="")
        printed += len(page)
    print("]" if printed else "[]")
    return printed


def _title(field: str, values: Sequence[object]) -> str:
    """A column's title, such as "Same IRI>" for the field same_iri. Numbers are aligned to the right."""
    words = " ".join({"iri": "IRI", "iris": "IRIs"}.get(word, word) for word in field.split("_"))
    title = words[:1].upper() + words[1:]
    has_numbers = any(type(value) in (int, float) for value in values)  # isinstance would take booleans too
    return f"{title}>" if has_numbers else title


def _joined(value: object) -> object:
    """A list as one text, and any other value as it is."""
    if not isinstance(value, list):
        return value
    return ", ".join(f"{item:,}" if isinstance(item, int) else str(item) for item in value)
