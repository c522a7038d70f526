"""Tells whether each side of a comparison is a source or a stored version."""

from pathlib import Path
from typing import TYPE_CHECKING

from ...base.errors import UsageError
from .. import lazy
from .sources import are_sources, is_source, refuse_mistaken_source

if TYPE_CHECKING:
    from ..comparing.sources import Stored
    from ..inputs.options import Options
    from ..versions.catalog import Catalog


def two_sources(old: str | None, new: str | None, options: "Options", *, has_graph: bool) -> tuple[str, str] | None:
    """The two sides if no database is needed: one name is plainly a source, and the other is a path too.

    With --tags or --every they are the paths to read in the last two commits, which may be one path twice.
    """
    names = _with_endpoint(old, new, options)
    if options.get("tags") or options.get("every"):
        if not names:
            raise UsageError("--git needs paths within the repository. Name files or folders, or . for all of it.")
        return names[0], names[-1]
    if has_graph or len(names) < 2 or not any(map(is_source, names)):
        return None
    return (names[0], names[1]) if all(Path(name).exists() or are_sources([name]) for name in names) else None


def sides_of(
    catalog: "Catalog", old: str | None, new: str | None, options: "Options"
) -> "tuple[str | Stored, str | Stored] | None":
    """The two sides if one is a source, and otherwise None. A source alone is the new side, after the latest version.

    A name is a source only if no version has it.
    """
    names = _with_endpoint(old, new, options)
    in_repository = bool(options.get("git"))
    if not (in_repository or any(map(is_source, names))):
        return None
    for name in names:
        if not (in_repository or is_source(name)):
            refuse_mistaken_source(name, catalog.graph)
    versions = {version.name for version in catalog.versions()}
    sources = [name for name in names if (in_repository or is_source(name)) and name not in versions]
    if not sources:
        return None

    def side(name: str | None) -> "str | Stored":
        return name if name is not None and name in sources else lazy.Stored(catalog.graph, catalog.find(name))

    return (side(None), side(names[0])) if len(names) == 1 else (side(names[0]), side(names[1]))


def _with_endpoint(old: str | None, new: str | None, options: "Options") -> list[str]:
    """The names that were given. The endpoint of --endpoint is the new side."""
    names = [name for name in (old, new, options.get("endpoint")) if name is not None]
    if len(names) > 2:
        raise UsageError("--endpoint is the new side. Name only the old one beside it.")
    return names


def refuse_reading_options(options: "Options", class_property: str | None) -> None:
    """Refuse the options for reading files, where both sides are stored versions."""
    if lazy.has_reading_options(options) or class_property is not None:
        raise UsageError("Reading options apply to files, not to stored versions. Give them to `load`.")
