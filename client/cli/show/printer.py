"""What every command prints with: JSON for programs, or lines and tables for people."""

import json
import sys
from collections.abc import Callable, Iterable, Sized
from itertools import islice
from pathlib import Path
from typing import Any

from ...results.rows import Rows, plain
from ...results.streamed import Streamed
from ...results.wording import counted
from .tables import Terminal

ROWS_SHOWN = 20


class Printer:
    def __init__(self, as_json: bool) -> None:
        self._as_json, self.terminal = as_json, Terminal()

    def printed(self, value: object) -> bool:
        if self._as_json:
            print(json.dumps(value, indent=2 if sys.stdout.isatty() else None))
        return self._as_json

    def more(self, shown: int, total: int, noun: str) -> None:
        if shown < total:
            self.terminal.line(f"Showing {shown:,} of {counted(total, noun)}. --limit 0 shows all.", "dim")

    def result(self, value: object, sentence: str) -> None:
        if not self.printed(value):
            self.terminal.line(sentence)

    def table(
        self,
        rows: Iterable[Any],
        limit: int | None,
        path: Path | None = None,
        cell: Callable[[str, Any], object] = lambda column, value: value,
    ) -> None:
        """Print records as they come, or write them to `path`. `limit` is the option as the user gave it."""
        limit = limit and min(limit, sys.maxsize)
        if path is not None:
            schema = rows.schema if isinstance(rows, Streamed) else Rows(rows).to_arrow().schema
            some = Streamed(schema, lambda: islice(rows, limit or None))
            count = (rows if isinstance(rows, Streamed) and not limit else some).save(path)
            self.result({"file": str(path), "rows": count}, f"Wrote {counted(count, 'row')} to {path}.")
        elif self._as_json:
            self._json_rows(islice(rows, limit or None))
        else:
            self._text_rows(rows, ROWS_SHOWN if limit is None else limit, cell)

    def _json_rows(self, rows: Iterable[Any]) -> None:
        lead, each = "[", iter(rows)
        while some := list(islice(each, 2000)):
            print(lead, ",\n".join(json.dumps(plain(row)) for row in some), sep="", end="")
            lead = ",\n"
        print("[]" if lead == "[" else "]")

    def _text_rows(self, rows: Iterable[Any], limit: int, cell: Callable[[str, Any], object]) -> None:
        each, shown = iter(rows), 0
        # A long result is laid out a page at a time, so that it need not be held.
        while some := list(islice(each, min(limit - shown, 1000) if limit else 1000)):
            page = [{key: cell(key, value) for key, value in plain(row).items()} for row in some]
            columns = [key for key in page[0] if any(row[key] is not None for row in page)] or list(page[0])
            numeric = {key for key in columns if any(type(row[key]) in (int, float) for row in page)}
            self.terminal.table(
                [_title(key) + ">" * (key in numeric) for key in columns],
                ([_flat(row[key]) for key in columns] for row in page),
            )
            shown += len(page)
        if not shown:
            self.terminal.line("No rows.")
        elif isinstance(rows, Sized):
            self.more(shown, len(rows), "row")
        elif next(each, None) is not None:
            self.terminal.line(f"Showing the first {shown:,}. --limit 0 shows all.", "dim")


def _title(key: str) -> str:
    words = " ".join({"iri": "IRI", "iris": "IRIs"}.get(word, word) for word in key.split("_"))
    return words[:1].upper() + words[1:]


def _flat(value: object) -> object:
    if not isinstance(value, list):
        return value
    return ", ".join(f"{one:,}" if isinstance(one, int) else str(one) for one in value)
