"""Prints each command's result: as JSON for programs, or as sentences and tables for people.

A module here is imported when it is first used, for the reason that `cli.lazy` gives.
"""

from importlib import import_module
from typing import TYPE_CHECKING

__all__ = [
    "archive",
    "changelog",
    "db",
    "diff",
    "forecasts",
    "overlap",
    "profile",
    "query",
    "stats",
    "subjects",
    "versions",
]

if TYPE_CHECKING:
    from . import archive, db, forecasts, overlap, profile, query, stats, subjects, versions
    from .changes import changelog, diff
else:

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        folder = ".changes" if name in ("changelog", "diff") else ""
        return import_module(f"{folder}.{name}", __name__)
