"""Tells whether the arguments of a command are sources or stored versions."""

import re
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from ...base.errors import UsageError
from .. import lazy
from .options import names_sources

if TYPE_CHECKING:
    from ..comparing.request import Stored
    from ..graph.stored_graph import StoredGraph
    from ..inputs.options import Options
    from ..versions.catalog import Catalog

# A slash, a glob's wildcard, or an extension. The endings of versions such as 2.x and 1.0.rc1 are none.
_LIKE_A_PATH = re.compile(r"[/*?]|\.([a-z]{2,8}|bz2|n3)$")


def is_source(name: str) -> bool:
    """Whether it is a URL, a pipe, REF:PATH, ARCHIVE@VERSION, a file or a folder.

    A folder needs a slash, as a version may have its name.
    """
    from ...loader.sources.git.repository import ref_and_path
    from ...loader.sources.supplied import archive_and_version, is_pipe

    if "://" in name or is_pipe(name) or archive_and_version(name) or (":" in name and ref_and_path(name)):
        return True
    with suppress(OSError):
        return Path(name).is_file() or ("/" in name and Path(name).is_dir())
    return False


def are_sources(names: list[str]) -> bool:
    """Whether the arguments are sources. One that only looks like a path is refused, and starts no server."""
    if len(names) > 1 or is_source(names[0]):
        return True
    name = names[0]
    if not _LIKE_A_PATH.search(name):
        return False
    if not re.search(r"[*?[]|^~|^file:", name) and not Path(name).exists():
        raise UsageError(f"There is no file or folder {name!r}. Check the path, or for a version give --graph.")
    return True


def reads_sources(names: list[str], options: "Options", class_property: str | None, graph: str | None) -> bool:
    """Whether a command on one version is to read sources. If not, whatever suits only sources is refused."""
    has_options = lazy.has_reading_options(options) or class_property is not None
    if graph is None and (names_sources(options) or (names and (has_options or are_sources(names)))):
        return True
    if has_options:
        raise UsageError("Reading options apply to sources, not to stored versions. Give them to `load`.")
    if len(names) > 1:
        raise UsageError("This command takes one version. Name one, or leave out --graph to read these as files.")
    return False


def refuse_mistaken_source(name: str, graph: "StoredGraph") -> None:
    """Refuse a name that was taken for a version, where it is no version and a source may have been meant."""
    is_folder = Path(name).is_dir()
    never_loaded = graph.server is not None and not graph.server.has_run()
    if is_folder and (never_loaded or all(version.name != name for version in graph.reader.versions())):
        raise UsageError(f"There is no version {name!r}. To read the folder of that name, write {name}/.")
    if never_loaded:
        raise UsageError(f"There is no file or folder {name!r}, and nothing has been loaded. Check the path.")


def two_sources(old: str | None, new: str | None, options: "Options", *, has_graph: bool) -> tuple[str, str] | None:
    """The two sides if no database is needed: one name is plainly a source, and the other is a path too.

    With --tags or --every they are the paths to read in the last two commits, which may be one path twice.
    """
    names = _with_endpoint(old, new, options)
    if "tags" in options or "every" in options:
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
    in_repository = "git" in options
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
