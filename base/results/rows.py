"""A list of results that is also a table."""

from dataclasses import fields, is_dataclass
from typing import Any, TypeVar

import numpy as np
import pyarrow as pa

from ..display.shown import Listing

T = TypeVar("T")


class Rows(Listing[T]):
    """A list of records that converts to a table, and shows as one in a notebook."""

    _schema: pa.Schema | None = None

    def to_arrow(self) -> pa.Table:
        """The records as an Arrow table, with a column for each field."""
        return pa.Table.from_pylist(list(map(_table_row, self)), self._schema)

    def to_pandas(self) -> Any:
        """The records as a pandas DataFrame, with a column for each field."""
        return self.to_arrow().to_pandas()


def with_schema(rows: Rows[T], schema: pa.Schema) -> Rows[T]:
    """The same rows, whose table has these columns whatever the rows hold."""
    vars(rows)["_schema"] = schema
    return rows


def _table_row(record: Any) -> Any:
    """A record as JSON has it, unless it has a method `_table_row`."""
    return record._table_row() if hasattr(record, "_table_row") else to_json_value(record)


def to_json_value(value: Any) -> Any:
    """Convert a result or a Cypher value to the types that JSON has.

    A node or a relationship becomes its properties, and a path a list of those. The driver's types are told by their
    attributes, so that it need not be imported.
    """
    if value is None or type(value) is str:
        return value
    if hasattr(value, "_json_value"):  # a record whose fields have other names in JSON
        return value._json_value()
    if is_dataclass(value) and not isinstance(value, type):
        return {field.name: to_json_value(getattr(value, field.name)) for field in fields(value)}
    if hasattr(value, "_asdict"):  # a named tuple
        return to_json_value(value._asdict())
    if hasattr(value, "items"):  # a mapping, a node or a relationship
        return {key: to_json_value(item) for key, item in value.items()}
    if hasattr(value, "relationships"):  # a path
        steps = zip(value.relationships, value.nodes[1:], strict=True)
        return to_json_value([value.start_node, *(part for step in steps for part in step)])
    if hasattr(value, "iso_format"):  # a date, a time or a duration
        return value.iso_format()
    if isinstance(value, list | tuple | bytes):
        return list(map(to_json_value, value))
    if isinstance(value, float) and not np.isfinite(value):
        return str(value)
    return value if value is None or isinstance(value, str | int | float) else str(value)
