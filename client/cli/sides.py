"""Tells whether each side of a comparison is a source or a stored version."""

from pathlib import Path
from typing import TYPE_CHECKING

from . import lazy
from .options import has_reading_options, is_source
from .sources import are_sources, refuse_mistaken_source

if TYPE_CHECKING:
    from ..inputs.options import Options
    from ..review.sources import Stored
    from ..versions.catalog import Catalog


def both_are_sources(old: str, new: str) -> bool:
    """Whether no database is needed: one name is plainly a source, and the other is a path too."""
    if not (is_source(old) or is_source(new)):
        return False
    return all(Path(name).exists() or are_sources([name]) for name in (old, new))


def sides_of(catalog: "Catalog", old: str | None, new: str | None) -> "tuple[str | Stored, str | Stored] | None":
    """The two sides if one is a source, and otherwise None. A source alone is the new side, after the latest version.

    A name is a source only if no version has it.
    """
    names = [name for name in (old, new) if name is not None]
    if not any(map(is_source, names)):
        return None
    for name in names:
        if not is_source(name):
            refuse_mistaken_source(name, catalog.graph)
    versions = {version.name for version in catalog.versions()}
    sources = [name for name in names if is_source(name) and name not in versions]
    if not sources:
        return None

    def side(name: str | None) -> "str | Stored":
        return name if name is not None and name in sources else lazy.Stored(catalog.graph, catalog.find(name))

    return (side(None), side(old)) if new is None else (side(old), side(new))


def refuse_reading_options(options: "Options", class_property: str | None) -> None:
    """Refuse the options for reading files, where both sides are stored versions."""
    if has_reading_options(options) or class_property is not None:
        raise lazy.UsageError("Reading options apply to files, not to stored versions. Give them to `load`.")
