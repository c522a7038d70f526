"""A result that may be too long to hold."""

import os
from collections.abc import Callable, Generator, Iterator
from contextlib import closing
from itertools import islice
from pathlib import Path
from typing import Any, Generic, TypeVar

import pyarrow as pa

from ..arguments.checks import checked
from ..display.naming import named_like
from ..display.shown import Shown
from ..display.tables import ROWS_ALONE, Head
from .files import refuse_to_overwrite, write_table
from .rows import Rows, to_json_value

T = TypeVar("T")
ROWS_PER_BATCH = 10_000


class Streamed(Shown, Generic[T]):
    """Rows that are computed as they are iterated over, and anew each time.

    Args:
        schema: The columns of the rows as a table.
        rows: Starts an iteration over the rows.
        batches: Starts an iteration over the same rows as Arrow batches. By default they are converted from `rows`.
        source: The file that the rows are read from, which `save` refuses to overwrite.
    """

    def __init__(
        self,
        schema: pa.Schema,
        rows: Callable[[], Iterator[T]],
        batches: Callable[[], Iterator[pa.RecordBatch]] | None = None,
        source: Path | None = None,
    ) -> None:
        self.schema = schema
        self.batches = batches or self._batches_of_rows
        self._rows = rows
        self._source = source

    def __iter__(self) -> Generator[T, None, None]:
        yield from self._rows()

    def __repr__(self) -> str:
        return f"<Streamed rows of {', '.join(self.schema.names)}>"

    @checked
    def page(self, limit: int | None, offset: int = 0) -> Rows[T]:
        """Some of the rows, as a list.

        Args:
            limit: The most rows to return. None or 0 returns all.
            offset: How many rows to skip first.
        """
        end = offset + limit if limit else None
        with closing(self.__iter__()) as rows:  # releases the files that an unfinished iteration has open
            return named_like(Rows(islice(rows, offset, end)), self)

    @checked
    def save(self, path: str | os.PathLike[str]) -> int:
        """Write all rows to a file, and return their number.

        Args:
            path: A .csv or .parquet file, or "-" for CSV on standard output.
        """
        refuse_to_overwrite(self._source, Path(path))
        return write_table(Path(path), self.schema, self.batches())

    @checked
    def to_arrow(self) -> pa.Table:
        """All rows as an Arrow table, in memory."""
        return pa.Table.from_batches(self.batches(), self.schema)

    @checked
    def to_pandas(self) -> Any:
        """All rows as a pandas DataFrame, in memory."""
        return self.to_arrow().to_pandas()

    def _notebook_fields(self) -> dict[str, Head]:
        return {"": Head(self.page(ROWS_ALONE + 1), None)}

    def _batches_of_rows(self) -> Iterator[pa.RecordBatch]:
        rows = iter(self)
        while batch := list(islice(rows, ROWS_PER_BATCH)):
            yield pa.RecordBatch.from_pylist(list(map(to_json_value, batch)), self.schema)
