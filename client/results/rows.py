"""A list of results that is also a table."""

from dataclasses import asdict, is_dataclass
from html import escape
from typing import Any, TypeVar

import numpy as np
import pyarrow as pa

T = TypeVar("T")
ROWS_IN_NOTEBOOK = 50


class Rows(list[T]):
    def to_arrow(self) -> pa.Table:
        return pa.Table.from_pylist(list(map(plain, self)))

    def to_pandas(self) -> Any:
        return self.to_arrow().to_pandas()

    def _repr_html_(self) -> str:
        rows = list(map(plain, self[:ROWS_IN_NOTEBOOK]))
        head = "".join(f"<th>{escape(name)}</th>" for name in (rows[0] if rows else ()))
        cells = ((" ".join(map(str, v)) if isinstance(v, list) else str(v) for v in row.values()) for row in rows)
        body = "".join("<tr>" + "".join(f"<td>{escape(cell)}</td>" for cell in row) + "</tr>" for row in cells)
        more = f"<p>{len(rows)} of {len(self):,} rows</p>" if len(rows) < len(self) else ""
        return f"<table><tr>{head}</tr>{body}</table>{more}"


def plain(value: Any) -> Any:
    """A result or a Cypher value as JSON can hold it. A node or relationship is its properties; a path lists those."""
    if is_dataclass(value) and not isinstance(value, type):
        return plain(asdict(value))
    if hasattr(value, "_asdict"):
        return plain(value._asdict())
    if hasattr(value, "items"):
        return {key: plain(item) for key, item in value.items()}
    if hasattr(value, "relationships"):
        steps = zip(value.relationships, value.nodes[1:], strict=True)
        return plain([value.start_node, *(part for step in steps for part in step)])
    if hasattr(value, "iso_format"):
        return value.iso_format()
    if isinstance(value, list | tuple | bytes):
        return list(map(plain, value))
    if isinstance(value, float) and not np.isfinite(value):
        return str(value)
    return value if value is None or isinstance(value, str | int | float) else str(value)
