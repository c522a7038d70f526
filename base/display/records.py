"""Reads the fields of a record: a named tuple or a dataclass."""

from dataclasses import fields, is_dataclass
from typing import Any


def is_record(value: object) -> bool:
    """Whether a value is a named tuple, or an instance of a dataclass."""
    return is_dataclass(type(value)) or (isinstance(value, tuple) and hasattr(value, "_fields"))


def fields_of(record: Any) -> dict[str, Any]:
    """A record's fields by name, without those that a dataclass keeps out of its repr."""
    if is_dataclass(record):
        return {field.name: getattr(record, field.name) for field in fields(record) if field.repr}
    return dict(record._asdict())
