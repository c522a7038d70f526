"""A result that may be too long to hold."""

import os
from collections.abc import Callable, Iterator
from contextlib import closing
from itertools import islice
from pathlib import Path
from typing import Any, Generic, TypeVar

import pyarrow as pa

from .files import spare, write_table
from .rows import Rows, plain

T = TypeVar("T")


class Streamed(Generic[T]):
    """Its rows are found as they are asked for, and anew each time that it is gone through."""

    def __init__(
        self,
        schema: pa.Schema,
        rows: Callable[[], Iterator[T]],
        batches: Callable[[], Iterator[pa.RecordBatch]] | None = None,
        source: Path | None = None,
    ) -> None:
        self._source = source
        self.schema, self._rows, self.batches = schema, rows, batches or self._batches_of_rows

    def __iter__(self) -> Iterator[T]:
        yield from self._rows()

    def __repr__(self) -> str:
        return f"<Streamed rows of {', '.join(self.schema.names)}>"

    def page(self, limit: int | None, offset: int = 0) -> Rows[T]:
        with closing(row for row in self) as rows:
            return Rows(islice(rows, offset, offset + limit if limit else None))

    def save(self, path: str | os.PathLike[str]) -> int:
        """Write a .csv or .parquet file, and give the number of rows."""
        spare(self._source, Path(path))
        return write_table(Path(path), self.schema, self.batches())

    def to_arrow(self) -> pa.Table:
        return pa.Table.from_batches(self.batches(), self.schema)

    def to_pandas(self) -> Any:
        return self.to_arrow().to_pandas()

    def _repr_html_(self) -> str:
        return self.page(20)._repr_html_()

    def _batches_of_rows(self) -> Iterator[pa.RecordBatch]:
        rows = iter(self)
        while some := list(islice(rows, 10_000)):
            yield pa.RecordBatch.from_pylist(list(map(plain, some)), self.schema)
