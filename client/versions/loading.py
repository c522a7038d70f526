"""Loads and removals. Every source is read, and every refusal made, before anything is written."""

import shutil
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from ...algebra.base.errors import UsageError
from ...algebra.base.machine import parse_size
from ...algebra.lattice import Lattice
from ...algebra.order.family import Family
from ...cypher.database import schema
from ...cypher.database.connection import ServerFault
from ...cypher.database.lock import Writer, exclusive
from ...cypher.diagram.set_diagram import SetDiagram
from ...cypher.versions import bulk_import, publishing
from ...cypher.versions.records import NewVersion, Renaming, Version, VersionDiff, diff_key, version_key
from ...loader.extents.diff import compare
from ...loader.extents.files import Extents, ExtentsDamaged
from ...loader.extraction.extractor import Extractor
from ...loader.extraction.sets import extract_named
from ...loader.options import EngineOptions
from ...loader.set_kinds import SetKind
from ...loader.sources.paths import date_in
from ..graph.diagram_cache import HomeDiagramCache
from ..graph.stored_graph import StoredGraph
from ..inputs.options import Options, PathLike, kind_for, open_extractor, other_kind
from ..inputs.prefixes import Naming
from ..inputs.source_names import name_sources, recorded
from ..inputs.version_order import order_versions
from ..results.versions import Loaded


class Placement(NamedTuple):
    before: str | None
    after: str | None
    replace: bool
    date: str | None


class Extracted(NamedTuple):
    version: Version
    extents: Extents

    def lattice(self) -> Lattice:
        table = self.extents.sets(with_ids=True)
        return Lattice(table.family, table.subjects)


def load(
    graph: StoredGraph, sources: Sequence[PathLike], name: str | None, placement: Placement, options: Options
) -> list[Loaded]:
    with graph.home.scratch() as scratch:
        with open_extractor(options, graph.home, scratch, graph.progress) as extractor:
            named = name_sources(extractor.expand(sources), name)
            stored = graph.reader.versions() if graph.was_used() else []
            _order(graph, stored, list(named), placement)
            if placement.date is not None and len(named) > 1:
                raise UsageError(
                    "One --date cannot serve several versions. Load them one by one, or put it in their names."
                )
            kind = kind_for(options, SetKind.from_json(stored[0].kind) if stored else None)
            extracted = _extract(extractor, named, kind, graph.naming, scratch)
        task, imported = (None, None) if stored else _import_if_possible(graph, extracted, scratch)
        with writing(graph) as writer:
            if publishing.unfinished_task(writer) != task:
                imported = None
            memory = parse_size(options.get("memory") or EngineOptions.memory)
            results = _store(graph, writer, extracted, placement, imported, memory, scratch)
    if graph.server is not None:
        graph.server.set_tour(graph.name)
    return results


def remove(graph: StoredGraph, name: str) -> None:
    if schema.store_id(graph.database) is None:
        graph.find(name, [])
    with graph.home.scratch() as scratch, writing(graph) as writer:
        before, task = graph.reader.versions(), f"remove {name}"
        if (interrupted := publishing.unfinished_task(writer)) != task:
            graph.find(name, before)
        after = [version for version in before if version.name != name]
        extents = {version.key: graph.extents(version) for version in after}
        steps = _steps(graph, writer, after, extents, parse_size(EngineOptions.memory), scratch)
        publishing.update(writer, HomeDiagramCache(graph.folder), task, before, after, steps=steps)
        drop_extents(graph, after, None if interrupted else before)


@contextmanager
def writing(graph: StoredGraph, *schemas: str) -> Iterator[Writer]:
    try:
        database = graph.database
        with graph.progress.stage("Preparing the indexes"):
            schema.prepare(database, *schemas)
        with exclusive(graph.database, graph.name, graph.progress) as writer:
            yield writer
    except ServerFault:
        if graph.server is not None:  # the next command starts it again, and it recovers
            graph.disconnect()
            graph.server.stop(at_once=True)
        raise


def _order(graph: StoredGraph, stored: list[Version], names: list[str], placement: Placement) -> list[str]:
    for anchor in {placement.before, placement.after} - {None}:
        graph.find(anchor, stored)
    return order_versions([version.name for version in stored], names, before=placement.before, after=placement.after)


def _extract(
    extractor: Extractor, named: dict[str, list[str]], kind: SetKind, naming: Naming, scratch: Path
) -> list[Extracted]:
    inputs = {name: extractor.find(sources, name) for name, sources in named.items()}
    runner = extractor.runner_for(inputs.values(), kind)
    extracted = []
    for number, (name, sources) in enumerate(named.items()):
        extents = Extents(scratch / f"version-{number}")
        found = extract_named(runner, inputs[name], extents)
        extents.add_names(naming.prefixes, naming.labels_of(found.lattice.properties))
        key = version_key(name, found.digest)
        figures, day = (found.subjects, found.properties, found.sets, found.skipped), date_in(name)
        version = Version(name, *figures, recorded(sources), key, day.isoformat() if day else None, kind.to_json())
        extracted.append(Extracted(version, extents))
    return extracted


def _import_if_possible(
    graph: StoredGraph, extracted: list[Extracted], scratch: Path
) -> tuple[str | None, SetDiagram | None]:
    if graph.server is None or max(one.version.sets for one in extracted) < bulk_import.WORTHWHILE_SETS:
        return None, None
    if graph.server.has_run() and not schema.holds_nothing(graph.database):
        return None, None
    with graph.progress.stage("Ordering the sets"):
        new = [NewVersion(one.version, one.lattice()) for one in extracted]
        shape = SetDiagram.of(Family.of([])[0]).with_sets([one.lattice.family for one in new])
    graph.disconnect()
    task = bulk_import.import_diagram(graph.server, graph.name, shape, new, scratch, graph.progress)
    return task, shape if task else None


def _store(
    graph: StoredGraph,
    writer: Writer,
    extracted: list[Extracted],
    placement: Placement,
    imported: SetDiagram | None,
    memory: int,
    scratch: Path,
) -> list[Loaded]:
    before = graph.reader.versions()
    stored = {version.name: version for version in before}
    new = [one for one in extracted if one.version.key not in {version.key for version in before}]
    if not placement.replace and (taken := [one.version.name for one in new if one.version.name in stored]):
        raise UsageError(
            f"The graph {graph.name!r} already has other content as version {', '.join(taken)}. "
            "Pass --replace to overwrite it, or choose another name with --version."
        )
    if before and before[0].kind != extracted[0].version.kind:
        raise other_kind(SetKind.from_json(before[0].kind))
    versions = stored | {one.version.name: one.version for one in new}
    for name in (one.version.name for one in extracted):
        known = stored[name].date if name in stored else None
        versions[name] = replace(versions[name], date=placement.date or known or versions[name].date)
    after = [versions[name] for name in _order(graph, before, [one.version.name for one in extracted], placement)]
    extents = {version.key: graph.extents(version) for version in after} | {e.version.key: e.extents for e in extracted}
    steps = _steps(graph, writer, after, extents, memory, scratch)
    results = [Loaded(versions[one.version.name], _status(graph, one.version, before, after)) for one in extracted]
    lattices = [NewVersion(one.version, one.lattice()) for one in new]
    for one, result in zip(extracted, results, strict=True):
        if one in new or result.status == "restored":
            graph.extents(one.version).replace_with(one.extents)
        else:
            graph.extents(one.version).add_names(**one.extents.names())
    interrupted = publishing.unfinished_task(writer) is not None
    if after != before or interrupted:
        publishing.update(
            writer, HomeDiagramCache(graph.folder), "load", before, after, lattices, steps, imported=imported
        )
    drop_extents(graph, after, None if interrupted else before)
    if placement.before is placement.after is None:
        for earlier, later in pairwise(after):
            if earlier.name not in stored and later.name in stored:
                graph.progress.note(f"By its name, {earlier.name} goes before {later.name}. --after would move it.")
    return results


def _status(graph: StoredGraph, version: Version, before: list[Version], after: list[Version]) -> str:
    if version.key not in {stored.key for stored in before}:
        return "replaced" if version.name in {stored.name for stored in before} else "added"
    if not graph.extents(version).is_readable():
        return "restored"
    if {v.date for v in before if v.key == version.key} != {v.date for v in after if v.key == version.key}:
        return "dated"
    old_keys = [stored.key for stored in before]
    kept = [stored.key for stored in after if stored.key in old_keys]
    return "unchanged" if kept.index(version.key) == [k for k in old_keys if k in kept].index(version.key) else "moved"


def drop_extents(graph: StoredGraph, kept: list[Version], earlier: list[Version] | None) -> None:
    """Delete those of the `earlier` versions that are gone, or with None all but those kept.

    Others are normally left alone: the database may be an older backup, whose original still needs them.
    """
    folder = graph.folder
    keys = {path.name for path in folder.glob("versions/*")} if earlier is None else {one.key for one in earlier}
    for key in keys - {version.key for version in kept}:
        shutil.rmtree(folder / "versions" / key, ignore_errors=True)
    if not any(folder.glob("versions/*")):
        shutil.rmtree(folder, ignore_errors=True)


def _steps(
    graph: StoredGraph, writer: Writer, after: list[Version], extents: dict[str, Extents], memory: int, scratch: Path
) -> list[VersionDiff]:
    """The diffs of the consecutive versions that have none yet."""
    published = publishing.published_diffs(writer)
    pairs = [pair for pair in pairwise(after) if diff_key(graph.name, *pair) not in published]
    return [step_between(graph, old, new, extents, memory, scratch) for old, new in pairs]


def step_between(
    graph: StoredGraph, old: Version, new: Version, extents: dict[str, Extents], memory: int, scratch: Path
) -> VersionDiff:
    for version in (old, new):
        if not extents[version.key].is_whole():
            raise graph.extents_lost(version)
    try:
        with graph.progress.stage(f"Comparing {old.name} with {new.name}"):
            diff, renamed = compare(extents[old.key], extents[new.key], memory=memory, scratch=scratch)
    except ExtentsDamaged as error:
        raise graph.extents_lost(old if error.folder == extents[old.key].folder else new) from None
    return VersionDiff(old, new, diff, [Renaming(*one) for one in renamed])
