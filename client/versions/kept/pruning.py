"""Drops the statements of old versions, and deletes the files that no version needs."""

import shutil
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from ....base.errors import UsageError
from ....base.versions import Version
from ....cypher.database.schema import store_id
from ....cypher.queries import statements
from ...graph.stored_graph import StoredGraph, counts_name, extents_name, statements_name


def prune(graph: StoredGraph, names: Sequence[str], keep_last: int | None) -> list[Version]:
    """Drop the statements of these versions, or of all but the last few. Returns those that had any."""
    if bool(names) == (keep_last is not None):
        raise UsageError("Name the versions whose statements may go, or else give --keep-last.")
    if keep_last is not None and keep_last < 0:
        raise UsageError(f"Cannot keep the last {keep_last} versions. Give 0 or more.")
    if store_id(graph.database) is None:
        raise graph.no_versions_error()
    with graph.writing() as writer:
        before = graph.reader.versions()
        graph.find(None, before)  # refuses a graph without versions
        chosen = [graph.find(name, before) for name in names] or before[: max(len(before) - (keep_last or 0), 0)]
        writer.write(statements("versions")["prune"], keys=[version.key for version in chosen])
        drop_files(graph, graph.reader.versions(), before)
    return [replace(version, kept=0) for version in before if version in chosen and version.kept]


def drop_files(graph: StoredGraph, kept: Sequence[Version], earlier: Sequence[Version] | None) -> None:
    """Delete the files of the `earlier` versions that the `kept` ones do not need, or for None all that they do not.

    Other files are normally left alone: the database may be an older backup, whose original still needs them.
    """
    folder = graph.folder
    _drop(folder / "statements", statements_name, [version for version in kept if version.kept], earlier)
    _drop(folder / "counts", counts_name, kept, earlier)
    _drop(folder / "versions", extents_name, kept, earlier)
    if not any(folder.glob("versions/*")):
        shutil.rmtree(folder, ignore_errors=True)


def _drop(
    folder: Path, name_of: Callable[[Version], str], kept: Sequence[Version], earlier: Sequence[Version] | None
) -> None:
    names = {path.name for path in folder.glob("*")} if earlier is None else set(map(name_of, earlier))
    for name in names - set(map(name_of, kept)):
        shutil.rmtree(folder / name, ignore_errors=True)


def bytes_at_home(graph: StoredGraph, version: Version) -> int:
    """What a version's extents, statements and counts take in the home."""
    folders = (graph.extents(version).folder, graph.statements(version).folder, graph.counts(version).folder)
    return sum(path.stat().st_size for folder in folders for path in folder.rglob("*") if path.is_file())
