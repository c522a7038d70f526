"""Verifies a stored graph against its definitions and its extents."""

import shutil
from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from ...algebra.lattice import Lattice
from ...algebra.order.family import Family
from ...base.versions import Version
from ...cypher.database.lock import Writer
from ...cypher.diagram.nodes import BOTTOM_ID, positions
from ...cypher.diagram.stored import StoredDiagram
from ...cypher.queries import statements
from ...cypher.versions import publishing
from ...cypher.versions.findings import first_rows, published_reviews
from ...cypher.versions.records import StepReview, review_key
from ...cypher.versions.set_names import SetNames
from ...review.settings import Settings
from ...review.versioning import bump_of
from ..graph.diagram_cache import HomeDiagramCache
from ..graph.edge_check import REPAIR, wrong_edges
from ..graph.stored_graph import StoredGraph
from ..results.versions import Problem
from .extents import compare_at_home
from .forecasts import default as default_forecast
from .kept.pruning import drop_files

Counts = Counter[str]  # subjects, by the id of their set


def check_versions(graph: StoredGraph, writer: Writer, *, repair: bool) -> list[Problem]:
    """What is wrong with the versions' diagram, counts, extents, diffs, findings and classes, after any `repair`."""
    versions = graph.reader.versions()
    if repair:
        from .kept.derived import store_missing  # DuckDB is slow to import

        publishing.repair(
            writer, HomeDiagramCache(graph.folder), graph.read_profile, versions, _missing_reviews(graph, versions)
        )
        drop_files(graph, versions, None)
        for version in versions:
            if _has_damaged_counts(graph, version):
                shutil.rmtree(graph.counts(version).folder)
        store_missing(graph, writer)
        default_forecast.store_if_cheap(graph, writer, anew=True)
    task = graph.reader.unfinished_task()
    if task is not None:
        action = task.split()[0]
        cause = f"A {action} was interrupted. The published versions still answer rightly."
        return [Problem(cause, "Run that command again, or clear up with `kglattice check --repair`.")]
    diagram = StoredDiagram(writer)
    family = diagram.read_family()
    counts = {version.name: _stored_counts(writer, version) for version in versions}
    problems = list(_check_diagram(diagram, family))
    for version in versions:
        problems += _check_version(graph, version, versions, family, counts[version.name])
    for old, new in pairwise(versions):
        if not _diff_balances(graph, writer, old, new, counts):
            cause = f"The diff from {old.name} to {new.name} does not balance."
            problems.append(Problem(cause, _how_to_reload(new, versions)))
    published = published_reviews(writer.database, graph.name)
    for old, new in pairwise(versions):
        if not published.get(review_key(old, new), {"whole": True})["whole"]:
            problems.append(Problem(f"Some findings from {old.name} to {new.name} are missing.", REPAIR))
    for version in publishing.with_wrong_classes(writer, graph.read_profile, versions):
        problems.append(Problem(f"The classes of version {version.name} do not match its profile.", REPAIR))
    if not problems:  # names and the forecast follow from all of the above, so they would only repeat their faults
        misnamed = sum(
            map(len, SetNames(diagram, family, None, versions, graph.read_profile).wrong(writer, may_be_cut=True))
        )
        if misnamed:
            problems.append(Problem(f"{misnamed:,} sets are not named after their classes and properties.", REPAIR))
        if default_forecast.is_wrong(graph, writer):
            problems.append(Problem("The stored forecast is not the one that the versions give.", REPAIR))
    return problems


def _missing_reviews(graph: StoredGraph, versions: list[Version]) -> list[StepReview]:
    """The findings of the steps that lack some or all, as far as the home has their extents."""
    whole = {key for key, row in published_reviews(graph.database, graph.name).items() if row["whole"]}
    missing = [(old, new) for old, new in pairwise(versions) if review_key(old, new) not in whole]
    readable = [pair for pair in missing if all(_is_readable(graph, version) for version in pair)]
    reviews = (compare_at_home(graph, old, new, Settings()).review for old, new in readable)
    return [
        StepReview(*pair, first_rows(review), bump_of(review.findings))
        for pair, review in zip(readable, reviews, strict=True)
    ]


def _is_readable(graph: StoredGraph, version: Version) -> bool:
    return graph.extents(version).is_whole() and (not version.kept or graph.statements(version).is_whole())


def _has_damaged_counts(graph: StoredGraph, version: Version) -> bool:
    return graph.counts(version).folder.exists() and not graph.counts(version).is_whole()


def _stored_counts(writer: Writer, version: Version) -> Counts:
    counts = Counts()
    for row in writer.database.stream(statements("reading")["counts"], graph=writer.graph, version=version.name):
        counts[row["id"]] += row["subjects"]
    return counts


def _check_diagram(diagram: StoredDiagram, family: Family) -> Iterator[Problem]:
    recomputed_ids = Family(family.properties, family.offsets, family.members).ids
    wrong_count = np.count_nonzero(recomputed_ids != family.ids)
    if wrong_count:
        cause = f"{wrong_count:,} sets have other properties than their ids say."
        yield Problem(cause, "Remove every version and load them again, or restore a backup.")
        return
    unused_count = len(diagram.unused_ids())
    if unused_count:
        yield Problem(f"{unused_count:,} sets belong to no version.", REPAIR)
    yield from wrong_edges(diagram, family)


def _check_version(
    graph: StoredGraph, version: Version, versions: list[Version], family: Family, counts: Counts
) -> Iterator[Problem]:
    """Check a version's stored counts against its stored totals, and against its extents."""
    agrees = _totals_agree(graph, version, family, counts)
    extents = graph.extents(version)
    remedy = f"Load {version.source} again with --version {version.name} and its first options."
    if extents.is_whole_with_names():
        table = extents.sets(with_ids=True)
        counts_in_extents = dict(zip(table.family.ids.astype(str).tolist(), table.subjects.tolist(), strict=True))
        agrees = agrees and counts == counts_in_extents
        if version.kept and not graph.statements(version).is_whole():
            yield Problem(f"The statements of version {version.name} are missing or damaged.", remedy)
    else:
        yield Problem(f"The extents of version {version.name} are missing or damaged.", remedy)
    if _has_damaged_counts(graph, version):
        yield Problem(f"The counts behind the map of version {version.name} are damaged.", REPAIR)
    if not agrees:
        cause = f"The counts of version {version.name} do not match its extents."
        yield Problem(cause, _how_to_reload(version, versions))


def _totals_agree(graph: StoredGraph, version: Version, family: Family, counts: Counts) -> bool:
    """Whether the counts of a version's sets add up to the totals stored for the version and for each property."""
    rows = positions(np.array(list(counts), "S32"), family.ids)  # an id is 32 hexadecimal digits
    in_diagram = rows >= 0
    subjects = np.array(list(counts.values()), np.int64)
    lattice = Lattice(family.take(rows[in_diagram]), subjects[in_diagram])
    property_rows = graph.reader.run("properties", version=version.name, limit=0)
    return (
        lattice.subjects == version.subjects
        and len(lattice.properties) == version.properties
        and len(lattice) == version.sets
        and lattice.property_counts() == {row["property"]: row["subjects"] for row in property_rows}
    )


def _diff_balances(graph: StoredGraph, writer: Writer, old: Version, new: Version, counts: dict[str, Counts]) -> bool:
    """Whether the stored moves lead from the old counts to the new ones, and add up to the stored summary."""
    left = Counts()
    arrived = Counts()
    totals = {"stayed": 0, "moved": 0}
    moves = writer.database.stream(statements("reading")["moves"], graph=graph.name, old=old.name, new=new.name)
    for source, target, subjects in moves:
        left[source] += subjects
        arrived[target] += subjects
        if BOTTOM_ID not in (source, target):
            totals["stayed" if source == target else "moved"] += subjects
    totals["created"] = left.pop(BOTTOM_ID, 0)
    totals["deleted"] = arrived.pop(BOTTOM_ID, 0)
    summaries = graph.reader.run("diff_summary", old=old.name, new=new.name)
    if not summaries or any(summaries[0][kind] != total for kind, total in totals.items()):
        return False
    return left == counts[old.name] and arrived == counts[new.name]


def _how_to_reload(version: Version, versions: list[Version]) -> str:
    following = versions[versions.index(version) + 1 :]
    before_option = f" --before {following[0].name}" if following else ""
    options = f"--version {version.name}{before_option} and its first options"
    return f"Remove version {version.name}, then load {version.source} with {options}."
