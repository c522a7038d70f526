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
from ...cypher.diagram.shape import Shape, ShapeCache
from ...cypher.versions import bulk_import, publishing
from ...cypher.versions.records import NewVersion, Renaming, Step, Version, diff_key, version_key
from ...loader.extents.diff import compare
from ...loader.extents.files import Extents, ExtentsDamaged
from ...loader.extraction.extractor import Extractor
from ...loader.options import EngineOptions
from ...loader.set_kinds import Kind
from ...loader.sources.paths import date_in
from ..graph import Site
from ..inputs.options import Options, PathLike, kind_for, label_of, open_extractor, other_kind
from ..inputs.prefixes import Naming
from ..inputs.source_names import name_sources, recorded
from ..inputs.version_order import place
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
    site: Site, sources: Sequence[PathLike], name: str | None, placement: Placement, options: Options
) -> list[Loaded]:
    with site.home.scratch() as scratch:
        with open_extractor(options, site.home, scratch, site.progress) as extractor:
            named = name_sources(extractor.expand(sources), name)
            stored = site.reader.versions() if site.was_used() else []
            _order(site, stored, list(named), placement)
            if placement.date is not None and len(named) > 1:
                raise UsageError(
                    "One --date cannot serve several versions. Load them one by one, or put it in their names."
                )
            extractor.use_kind(kind := kind_for(options, Kind.from_json(stored[0].kind) if stored else None))
            extracted = _extract(extractor, named, kind, site.naming, scratch)
        task, imported = (None, None) if stored else _import_if_possible(site, extracted, scratch)
        with writing(site) as writer:
            if publishing.unfinished_task(writer) != task:
                imported = None
            memory = parse_size(options.get("memory") or EngineOptions.memory)
            results = _store(site, writer, extracted, placement, imported, memory, scratch)
    if site.server is not None:
        site.server.set_tour(site.graph)
    return results


def remove(site: Site, name: str) -> None:
    if schema.store_id(site.database) is None:
        site.find(name, [])
    with site.home.scratch() as scratch, writing(site) as writer:
        before, task = site.reader.versions(), f"remove {name}"
        if (interrupted := publishing.unfinished_task(writer)) != task:
            site.find(name, before)
        after = [version for version in before if version.name != name]
        extents = {version.key: site.extents(version) for version in after}
        steps = _steps(site, writer, after, extents, parse_size(EngineOptions.memory), scratch)
        publishing.update(writer, ShapeCache(site.folder), task, before, after, steps=steps)
        drop_extents(site, after, None if interrupted else before)


@contextmanager
def writing(site: Site, *schemas: str) -> Iterator[Writer]:
    try:
        database = site.database
        with site.progress.stage("Preparing the indexes"):
            schema.prepare(database, *schemas)
        with exclusive(site.database, site.graph, site.progress) as writer:
            yield writer
    except ServerFault:
        if site.server is not None:  # the next command starts it again, and it recovers
            site.disconnect()
            site.server.stop(at_once=True)
        raise


def _order(site: Site, stored: list[Version], names: list[str], placement: Placement) -> list[str]:
    for anchor in {placement.before, placement.after} - {None}:
        site.find(anchor, stored)
    return place([version.name for version in stored], names, before=placement.before, after=placement.after)


def _extract(
    extractor: Extractor, named: dict[str, list[str]], kind: Kind, naming: Naming, scratch: Path
) -> list[Extracted]:
    files = {name: extractor.files(sources, name) for name, sources in named.items()}
    extractor.choose_engine([file for listed in files.values() for file in listed])
    extracted = []
    for number, (name, sources) in enumerate(named.items()):
        extents = Extents(scratch / f"version-{number}")
        found = extractor.extract(files[name], label_of(sources), extents)
        extents.add_names(found.prefixes, extractor.labels(files[name], found.lattice.properties))
        extents.add_names(naming.prefixes, naming.labels_of(found.lattice.properties))
        key = version_key(name, found.digest)
        figures, day = (found.subjects, found.properties, found.sets, found.skipped), date_in(name)
        version = Version(name, *figures, recorded(sources), key, day.isoformat() if day else None, kind.to_json())
        extracted.append(Extracted(version, extents))
    return extracted


def _import_if_possible(site: Site, extracted: list[Extracted], scratch: Path) -> tuple[str | None, Shape | None]:
    if site.server is None or max(one.version.sets for one in extracted) < bulk_import.WORTHWHILE_SETS:
        return None, None
    if site.server.has_run() and not schema.holds_nothing(site.database):
        return None, None
    with site.progress.stage("Ordering the sets"):
        new = [NewVersion(one.version, one.lattice()) for one in extracted]
        shape = Shape.of(Family.of([])[0]).with_sets([one.lattice.family for one in new])
    site.disconnect()
    task = bulk_import.import_diagram(site.server, site.graph, shape, new, scratch, site.progress)
    return task, shape if task else None


def _store(
    site: Site,
    writer: Writer,
    extracted: list[Extracted],
    placement: Placement,
    imported: Shape | None,
    memory: int,
    scratch: Path,
) -> list[Loaded]:
    before = site.reader.versions()
    stored = {version.name: version for version in before}
    new = [one for one in extracted if one.version.key not in {version.key for version in before}]
    if not placement.replace and (taken := [one.version.name for one in new if one.version.name in stored]):
        raise UsageError(
            f"The graph {site.graph!r} already has other content as version {', '.join(taken)}. "
            "Pass --replace to overwrite it, or choose another name with --version."
        )
    if before and before[0].kind != extracted[0].version.kind:
        raise other_kind(Kind.from_json(before[0].kind))
    versions = stored | {one.version.name: one.version for one in new}
    for name in (one.version.name for one in extracted):
        known = stored[name].date if name in stored else None
        versions[name] = replace(versions[name], date=placement.date or known or versions[name].date)
    after = [versions[name] for name in _order(site, before, [one.version.name for one in extracted], placement)]
    extents = {version.key: site.extents(version) for version in after} | {e.version.key: e.extents for e in extracted}
    steps = _steps(site, writer, after, extents, memory, scratch)
    results = [Loaded(versions[one.version.name], _status(site, one.version, before, after)) for one in extracted]
    lattices = [NewVersion(one.version, one.lattice()) for one in new]
    for one, result in zip(extracted, results, strict=True):
        if one in new or result.status == "restored":
            _keep(site, one)
        else:
            site.extents(one.version).add_names(**one.extents.names())
    interrupted = publishing.unfinished_task(writer) is not None
    if after != before or interrupted:
        publishing.update(writer, ShapeCache(site.folder), "load", before, after, lattices, steps, imported=imported)
    drop_extents(site, after, None if interrupted else before)
    if placement.before is placement.after is None:
        for earlier, later in pairwise(after):
            if earlier.name not in stored and later.name in stored:
                site.progress.note(f"By its name, {earlier.name} goes before {later.name}. --after would move it.")
    return results


def _status(site: Site, version: Version, before: list[Version], after: list[Version]) -> str:
    if version.key not in {stored.key for stored in before}:
        return "replaced" if version.name in {stored.name for stored in before} else "added"
    if not site.extents(version).is_readable():
        return "restored"
    if {v.date for v in before if v.key == version.key} != {v.date for v in after if v.key == version.key}:
        return "dated"
    old_keys = [stored.key for stored in before]
    kept = [stored.key for stored in after if stored.key in old_keys]
    return "unchanged" if kept.index(version.key) == [k for k in old_keys if k in kept].index(version.key) else "moved"


def _keep(site: Site, one: Extracted) -> None:
    target = site.extents(one.version).folder
    shutil.rmtree(target, ignore_errors=True)
    target.parent.mkdir(parents=True, exist_ok=True)
    shutil.move(one.extents.folder, target)


def drop_extents(site: Site, kept: list[Version], earlier: list[Version] | None) -> None:
    """Delete those of the `earlier` versions that are gone, or with None all but those kept.

    Others are normally left alone: the database may be an older backup, whose original still needs them.
    """
    folder = site.folder
    keys = {path.name for path in folder.glob("versions/*")} if earlier is None else {one.key for one in earlier}
    for key in keys - {version.key for version in kept}:
        shutil.rmtree(folder / "versions" / key, ignore_errors=True)
    if not any(folder.glob("versions/*")):
        shutil.rmtree(folder, ignore_errors=True)


def _steps(
    site: Site, writer: Writer, after: list[Version], extents: dict[str, Extents], memory: int, scratch: Path
) -> list[Step]:
    """The diffs of the consecutive versions that have none yet."""
    published = publishing.published_diffs(writer)
    pairs = [pair for pair in pairwise(after) if diff_key(site.graph, *pair) not in published]
    return [step_between(site, old, new, extents, memory, scratch) for old, new in pairs]


def step_between(
    site: Site, old: Version, new: Version, extents: dict[str, Extents], memory: int, scratch: Path
) -> Step:
    for version in (old, new):
        if not extents[version.key].is_whole():
            raise site.extents_lost(version)
    try:
        with site.progress.stage(f"Comparing {old.name} with {new.name}"):
            diff, renamed = compare(extents[old.key], extents[new.key], memory=memory, scratch=scratch)
    except ExtentsDamaged as error:
        raise site.extents_lost(old if error.folder == extents[old.key].folder else new) from None
    return Step(old, new, diff, [Renaming(*one) for one in renamed])
