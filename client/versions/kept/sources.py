"""Stored versions as sources, which an archive can take without the files that they came from."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from ....base.errors import StoreError
from ....loader.kept.files import KeptStatements, StatementsDamaged
from ....loader.kept.reading import write_lines
from ....loader.sources.supplied import Supplied, saved_by
from ...graph.stored_graph import StoredGraph


def stored_sources(graph: StoredGraph, names: Sequence[str]) -> list[Supplied]:
    """The versions of these names, or all, in the graph's order. Each must keep all its statements."""
    versions = graph.reader.versions()
    graph.find(None, versions)  # refuses a graph without versions
    named = {graph.find(name, versions) for name in names}
    sources = []
    for version in (version for version in versions if version in named or not names):
        if version.kept < 1:
            raise graph.too_few_statements_error(version, "An archive needs all")
        write = partial(_write, graph.statements(version), graph.statements_lost_error(version))
        label = f"version {version.name}"
        sources.append(Supplied(label, version.name, saved_by(write, label), in_history=True))
    return sources


def _write(kept: KeptStatements, if_lost: StoreError, path: Path) -> None:
    try:
        write_lines(kept, path)
    except StatementsDamaged:
        raise if_lost from None
