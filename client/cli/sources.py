"""Tells whether the arguments of a command are sources or stored versions."""

import re
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from ...base.errors import UsageError

if TYPE_CHECKING:
    from ..graph.stored_graph import StoredGraph

# A slash, a glob's wildcard, or an extension. The endings of versions such as 2.x and 1.0.rc1 are none.
_LIKE_A_PATH = re.compile(r"[/*?]|\.([a-z]{2,8}|bz2|n3)$")


def is_source(name: str) -> bool:
    """Whether it is a URL, a pipe, REF:PATH, a file or a folder. That needs a slash, as a version may have its name."""
    from ...loader.sources.git import ref_and_path
    from ...loader.sources.supplied import is_pipe

    if "://" in name or is_pipe(name) or (":" in name and ref_and_path(name)):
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


def refuse_mistaken_source(name: str, graph: "StoredGraph") -> None:
    """Refuse a name that was taken for a version, where it is no version and a source may have been meant."""
    is_folder = Path(name).is_dir()
    never_loaded = graph.server is not None and not graph.server.has_run()
    if is_folder and (never_loaded or all(version.name != name for version in graph.reader.versions())):
        raise UsageError(f"There is no version {name!r}. To read the folder of that name, write {name}/.")
    if never_loaded:
        raise UsageError(f"There is no file or folder {name!r}, and nothing has been loaded. Check the path.")
