"""Gives a graph's first load to Neo4j's bulk importer: the local server's, or through files the user's own."""

import shlex
from pathlib import Path

from ...algebra.order.family import Family
from ...base.errors import UsageError
from ...cypher.database import schema
from ...cypher.diagram.set_diagram import SetDiagram
from ...cypher.versions import bulk_import
from ...cypher.versions.import_files import OPTIONS_FILE, FirstLoad, import_task, write_import_files
from ...cypher.versions.set_names import leads_of
from ..graph.stored_graph import StoredGraph, profile_in
from .storing import Extracted, Imported


def import_if_possible(graph: StoredGraph, in_order: list[Extracted], scratch: Path) -> Imported | None:
    """Import a large first load if the local server holds nothing yet, or take up an import that was made before."""
    task = import_task([item.version for item in in_order])
    may_hold_data = graph.may_hold_data()
    if may_hold_data and graph.reader.unfinished_task() == task:
        return Imported(task, _first_load(graph, in_order))
    if max(item.version.sets for item in in_order) < bulk_import.WORTHWHILE_SETS:
        return None
    if may_hold_data and not schema.holds_nothing(graph.database):
        return None
    if graph.server is None:
        graph.progress.note("This database is empty. --importer-files would fill it sooner than Bolt does.")
        return None
    first_load = _first_load(graph, in_order)
    graph.disconnect()
    was_imported = bulk_import.import_diagram(graph.server, graph.name, first_load, task, scratch, graph.progress)
    return Imported(task, first_load) if was_imported else None


def claim_folder(folder: Path) -> None:
    """Make the folder for the importer's files, or refuse it, before the reading and not after."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        is_empty = not any(folder.iterdir())
    except OSError as error:
        raise UsageError(f"Cannot write the importer's files to {folder}: {error.strerror}. Name another.") from None
    if not is_empty:
        raise UsageError(f"The folder {folder} is not empty. Name a new one for the importer's files.")


def write_files(graph: StoredGraph, in_order: list[Extracted], folder: Path) -> None:
    """Write the importer's files for these versions, and say what to do with them."""
    first_load = _first_load(graph, in_order)
    with graph.progress.stage("Writing the importer's files"):
        write_import_files(folder, graph.name, first_load, import_task([item.version for item in in_order]))
    graph.progress.warn(
        "Nothing is loaded yet. The importer fills only a new database. With Neo4j stopped, run\n"
        f"  cd {shlex.quote(str(folder))} && neo4j-admin database import full neo4j @{OPTIONS_FILE}\n"
        "Then start Neo4j, and repeat this load with all its options but --importer-files."
    )


def _first_load(graph: StoredGraph, in_order: list[Extracted]) -> FirstLoad:
    with graph.progress.stage("Ordering the sets"):
        new_versions = [item.read_sets() for item in in_order]
        no_sets, _ = Family.of([])
        diagram = SetDiagram.of(no_sets).with_sets([new.lattice.family for new in new_versions])
        extents = {item.version.name: item.extents for item in in_order}
        versions = [item.version for item in in_order]
        leads = leads_of(diagram.family.ids, versions, lambda version: profile_in(extents[version.name]))
    return FirstLoad(new_versions, diagram, leads)
