"""Verifies a stored graph against its definitions and its extents."""

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from ...algebra.lattice import Lattice
from ...algebra.order.family import Family
from ...cypher.database.lock import Writer
from ...cypher.diagram.nodes import BOTTOM_ID, positions
from ...cypher.diagram.stored import StoredDiagram
from ...cypher.queries import statements
from ...cypher.versions import publishing
from ...cypher.versions.records import Version
from ..graph.diagram_cache import HomeDiagramCache
from ..graph.edge_check import REPAIR, wrong_edges
from ..graph.stored_graph import StoredGraph
from ..results.versions import Problem
from .storing import drop_extents


def has_versions(graph: StoredGraph, writer: Writer) -> bool:
    """Whether the graph has versions, or what an interrupted command left of some."""
    return bool(graph.reader.versions()) or publishing.unfinished_task(writer) is not None


def check_versions(graph: StoredGraph, writer: Writer, *, repair: bool) -> list[Problem]:
    """What is wrong with the versions' diagram, counts, extents and diffs."""
    versions = graph.reader.versions()
    if repair:
        publishing.repair(writer, HomeDiagramCache(graph.folder), versions)
        drop_extents(graph, versions, None)
    if (task := publishing.unfinished_task(writer)) is not None:
        cause = f"A {task.split()[0]} was interrupted. The published versions still answer rightly."
        return [Problem(cause, "Run that command again, or clear up with `kglattice check --repair`.")]
    stored = StoredDiagram(writer)
    family = stored.read_family()
    counts = {v.name: _read(writer, "counts", version=v.name) for v in versions}
    problems = list(_check_diagram(stored, family))
    for version in versions:
        problems += _check_version(graph, version, versions, family, counts[version.name])
    for old, new in pairwise(versions):
        problems += _check_diff(graph, writer, old, new, versions, counts)
    return problems


def _read(writer: Writer, statement: str, **parameters: str) -> Counter[str]:
    totals: Counter[str] = Counter()
    for row in writer.database.stream(statements("reading")[statement], graph=writer.graph, **parameters):
        totals[row["id"]] += row["subjects"]
    return totals


def _check_diagram(stored: StoredDiagram, family: Family) -> Iterator[Problem]:
    rehashed = Family(family.properties, family.offsets, family.members).ids
    if wrong := np.count_nonzero(rehashed != family.ids):
        cause = f"{wrong:,} sets have other properties than their ids say."
        yield Problem(cause, "Remove every version and load them again, or restore a backup.")
        return
    if unused := len(stored.unused()):
        yield Problem(f"{unused:,} sets belong to no version.", REPAIR)
    yield from wrong_edges(stored, family)


def _reload(version: Version, versions: list[Version]) -> str:
    following = versions[versions.index(version) + 1 :]
    place = f" --before {following[0].name}" if following else ""
    options = f"--version {version.name}{place} and its first options"
    return f"Remove version {version.name}, then load {version.source} with {options}."


def _check_version(
    graph: StoredGraph, version: Version, versions: list[Version], family: Family, counts: Counter[str]
) -> Iterator[Problem]:
    extents = graph.extents(version)
    rows = positions(np.array(list(counts), "S32"), family.ids)
    lattice = Lattice(family.take(rows[rows >= 0]), np.array(list(counts.values()), np.int64)[rows >= 0])
    used = {row["property"]: row["subjects"] for row in graph.reader.run("properties", version=version.name, limit=0)}
    figures = (lattice.subjects, len(lattice.properties), len(lattice), lattice.property_counts())
    agrees = figures == (version.subjects, version.properties, version.sets, used)
    if extents.is_readable():
        table = extents.sets(with_ids=True)
        agrees &= counts == dict(zip(table.family.ids.astype(str).tolist(), table.subjects.tolist(), strict=True))
    else:
        remedy = f"Load {version.source} again with --version {version.name} and its first options."
        yield Problem(f"The extents of version {version.name} are missing or damaged.", remedy)
    if not agrees:
        yield Problem(f"The counts of version {version.name} do not match its extents.", _reload(version, versions))


def _check_diff(
    graph: StoredGraph,
    writer: Writer,
    old: Version,
    new: Version,
    versions: list[Version],
    counts: dict[str, Counter[str]],
) -> Iterator[Problem]:
    left, arrived, kinds = Counter[str](), Counter[str](), Counter[str]()
    moves = writer.database.stream(statements("reading")["moves"], graph=graph.name, old=old.name, new=new.name)
    for source, target, subjects in moves:
        left[source] += subjects
        arrived[target] += subjects
        kinds["stayed" if source == target else "moved"] += subjects * (BOTTOM_ID not in (source, target))
    kinds["created"], kinds["deleted"] = left.pop(BOTTOM_ID, 0), arrived.pop(BOTTOM_ID, 0)
    summary = graph.reader.run("diff_summary", old=old.name, new=new.name)
    summed = summary and all(summary[0][kind] == kinds[kind] for kind in ("stayed", "moved", "created", "deleted"))
    if not summed or left != counts[old.name] or arrived != counts[new.name]:
        yield Problem(f"The diff from {old.name} to {new.name} does not balance.", _reload(new, versions))
