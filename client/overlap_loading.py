"""Adds datasets to an overlap, and removes them. All is read, and every refusal made, before anything is written."""

import hashlib
import shutil
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
import psutil

from ..algebra.errors import UsageError
from ..algebra.names import expansions
from ..cypher import overlap as stored_overlap
from ..cypher.lock import Writer
from ..cypher.overlap import Counts, Dataset, StoredOverlap
from ..loader import closure
from ..loader.careful import escaped
from ..loader.dataset_files import DatasetFiles, write_datasets
from ..loader.element_index import ElementIndex
from ..loader.extraction import Extractor
from ..loader.spelling import iri_term
from ..loader.things import SAME_AS, Mentions
from .extracting import Options, PathLike, label_of, open_extractor, without_kind
from .loading import writing
from .names import checked_name
from .overlap_site import OverlapSite
from .source_names import name_sources, recorded


class LoadedDataset(NamedTuple):
    """`status` is added, replaced, restored (its files were lost) or unchanged."""

    dataset: Dataset
    status: str
    links_only: bool


class Rules(NamedTuple):
    """What counts as a link and as a mention. It is the same for all datasets of an overlap."""

    link_predicates: list[str]
    subjects_only: bool

    @classmethod
    def of(cls, stored: StoredOverlap | None, link: Sequence[str] = (), subjects_only: bool | None = None) -> "Rules":
        given = sorted({SAME_AS, *(escaped(iri) for one in link for iri in expansions(one))})
        return cls(
            stored.link_predicates if stored and not link else given,
            bool(stored and stored.subjects_only) if subjects_only is None else subjects_only,
        )

    def mentions(self, datasets: int) -> Mentions:
        return Mentions(tuple(map(iri_term, self.link_predicates)), self.subjects_only, datasets)


class Part(NamedTuple):
    """A dataset, or a file of links, that has just been read."""

    dataset: Dataset
    files: DatasetFiles
    links_only: bool


class Request(NamedTuple):
    sources: Sequence[PathLike]
    links: Sequence[PathLike]
    name: str | None
    domain: str | None
    link: Sequence[str]
    subjects_only: bool | None
    replace: bool


def load(place: OverlapSite, request: Request, options: Options) -> list[LoadedDataset]:
    site = place.site
    domain = request.domain and checked_name("domain", request.domain)
    with (
        site.home.scratch() as scratch,
        open_extractor(without_kind(options), site.home, scratch, site.progress) as extractor,
    ):
        only_links = request.links and not request.sources
        datasets = {} if only_links else name_sources(extractor.expand(request.sources), request.name, "dataset")
        link_files = (
            name_sources(extractor.expand(request.links), request.name if only_links else None, "dataset")
            if request.links
            else {}
        )
        if both := datasets.keys() & link_files.keys():
            raise UsageError(f"{min(both)!r} would name a dataset and a file of links. Give it once, or rename one.")
        stored = place.read() if site.was_used() else None
        rules = Rules.of(stored, request.link, request.subjects_only)
        _check_rules(stored, rules, [*datasets, *link_files])
        parts, predicates = read_parts(extractor, datasets | link_files, rules.mentions(len(datasets)), scratch)
        for name in request.link:
            if not predicates & {iri_term(escaped(iri)) for iri in expansions(name)}:
                site.progress.warn(f"No source of this load has the link predicate {name}.")
        parts = [part._replace(dataset=replace(part.dataset, domain=domain or None)) for part in parts]
        return store(place, extractor, parts, rules, request.replace, scratch)


def read_parts(
    extractor: Extractor, named: dict[str, list[str]], mentions: Mentions, scratch: Path
) -> tuple[list[Part], set[str]]:
    """The parts, and all the predicates that their sources use."""
    labelled = [(label_of(sources), extractor.files(sources)) for sources in named.values()]
    extractor.choose_engine([file for _, files in labelled for file in files])
    found, parts = extractor.group(labelled, replace(mentions, names=tuple(named)), scratch / "mentions"), []
    written = write_datasets(found.held, list(named), scratch / "datasets", extractor.memory // 2)
    for number, ((name, sources), files) in enumerate(zip(named.items(), written, strict=True)):
        facts, links_only = files.facts(), number >= mentions.datasets
        key = _hash(name, str(links_only), facts["digest"])
        figures = facts["iris"], 0, 0, facts["links"], found.skipped[number]
        parts.append(Part(Dataset(name, None, *figures, recorded(sources), key), files, links_only))
    return parts, found.predicates


def _hash(*words: str) -> str:
    return hashlib.sha256("\n".join(words).encode()).hexdigest()[:32]


def _check_rules(stored: StoredOverlap | None, rules: Rules, loaded: Sequence[str]) -> None:
    if stored and rules != Rules.of(stored) and (left := [one.name for one in stored.parts if one.name not in loaded]):
        words = [f"--link {iri}" for iri in stored.link_predicates] + ["--subjects-only"] * stored.subjects_only
        raise UsageError(
            f"The stored datasets were read with {' '.join(words)}, and {left[0]} is not in this load. "
            "Leave those options out, or use another --graph, or load all datasets again in one command, once any "
            "that were probed are removed."
        )


def store(
    place: OverlapSite, extractor: Extractor, parts: list[Part], rules: Rules, overwrite: bool, scratch: Path
) -> list[LoadedDataset]:
    for part in parts:
        if part.links_only and not part.dataset.links:
            place.site.progress.warn(f"{part.dataset.name} has no links. If it uses another predicate, pass --link.")
        if relative := part.files.facts()["relative"]:
            place.site.progress.warn(
                f"{part.dataset.name} has relative IRIs ({relative:,}), which match no other dataset's. "
                "Load it by itself with --base IRI."
            )
    with writing(place.site, "overlap_schema") as writer:
        stored = place.read()
        _check_rules(stored, rules, [part.dataset.name for part in parts])
        known = {one.name: one for one in stored.parts} if stored else {}
        relinked = stored is not None and rules != Rules.of(stored)
        if stored is not None:
            _check_roles(stored, parts)
        statuses = [_status(place, part, known.get(part.dataset.name), overwrite, relinked) for part in parts]
        for part, status in zip(parts, statuses, strict=True):
            if status == "restored":  # at once, so that lost files can come back one command at a time
                _move(part.files.folder, place.files(part.dataset).folder)
        names = {part.dataset.name for part in parts}
        kept = [
            [one for one in own if one.name not in names]
            for own in ((stored.datasets, stored.link_files) if stored else ((), ()))
        ]
        if {"added", "replaced"} & set(statuses):
            place.require_files([*kept[0], *kept[1]])
        for (dataset, files, links_only), status in zip(parts, statuses, strict=True):
            earlier = known.get(dataset.name, dataset)
            kept[links_only].append(replace(dataset, domain=None if links_only else dataset.domain or earlier.domain))
            if status in ("added", "replaced"):
                _move(files.folder, place.files(dataset).folder)
        published = _publish(place, writer, extractor, rules, kept[0], kept[1], scratch)
    now = {one.name: one for one in published.parts} if published else {}
    return [
        LoadedDataset(now[one.dataset.name], status, one.links_only)
        for one, status in zip(parts, statuses, strict=True)
    ]


def _check_roles(stored: StoredOverlap, parts: list[Part]) -> None:
    def role(dataset: Dataset, links_only: bool) -> str:
        return "a file of links" if links_only else "a dump" if dataset.probed_with is None else "an endpoint"

    roles = {one.name: role(one, one in stored.link_files) for one in stored.parts}
    for dataset, _, links_only in parts:
        if (was := roles.get(dataset.name, now := role(dataset, links_only))) != now:
            raise UsageError(f"{dataset.name} is {was}, and would become {now}. Remove it, or choose another --name.")


def _status(place: OverlapSite, part: Part, known: Dataset | None, overwrite: bool, relinked: bool) -> str:
    if known is None:
        return "added"
    files = place.files(known)
    if known.key == part.dataset.key:
        return "unchanged" if files.is_whole() else "restored"
    if not (overwrite or (relinked and known.source == part.dataset.source)):
        raise UsageError(
            f"The overlap of the graph {place.site.graph!r} already has other content as {known.name}. "
            "Pass --replace to overwrite it, or choose another name with --name."
        )
    return "replaced"


def remove(place: OverlapSite, names: Sequence[str], options: Options) -> None:
    site = place.site
    place.require(names, link_files=True)
    with (
        site.home.scratch() as scratch,
        open_extractor(without_kind(options), site.home, scratch, site.progress) as extractor,
        writing(site, "overlap_schema") as writer,
    ):
        rebuild(
            place, writer, extractor, place.require(names, link_files=True), lambda one: one.name not in names, scratch
        )


def rebuild(
    place: OverlapSite,
    writer: Writer,
    extractor: Extractor,
    stored: StoredOverlap,
    keep: Callable[[Dataset], bool],
    scratch: Path,
) -> None:
    datasets, link_files = list(filter(keep, stored.datasets)), list(filter(keep, stored.link_files))
    _publish(place, writer, extractor, Rules.of(stored), datasets, link_files, scratch)


def _publish(
    place: OverlapSite,
    writer: Writer,
    extractor: Extractor,
    rules: Rules,
    datasets: list[Dataset],
    link_files: list[Dataset],
    scratch: Path,
) -> StoredOverlap | None:
    before, parts = place.read(), [*datasets, *link_files]
    overlap, counts = None, Counts.none()
    if parts:
        index = place.index(key := _hash(*sorted(one.key for one in parts)))
        if not index.is_whole():
            place.require_files(parts)
            catalog, built = _catalog(place, extractor, parts, scratch / "catalog"), ElementIndex(scratch / "index")
            with place.site.progress.stage("Building the element index"):
                built.build({one.name: place.files(one) for one in datasets}, catalog, extractor.memory, scratch)
            _move(built.folder, index.folder)
        counts = counts_in(index)
        shared = counts.entities * (counts.sets.sizes > 1)
        own, together = (
            dict(zip(counts.sets.properties, counts.sets.totals(one).tolist(), strict=True))
            for one in (counts.entities, shared)
        )
        datasets = [replace(one, entities=own[one.name], shared=together[one.name]) for one in datasets]
        figures = index.facts()["iris"], int(counts.entities.sum()), int(shared.sum()), int(np.count_nonzero(shared))
        overlap = StoredOverlap(key, *rules, datasets, link_files, *figures)
    stored_overlap.replace(writer, overlap, counts)
    place.drop_files(overlap, before.parts if before else [])
    place.warn_of_stale(overlap)
    return overlap


def counts_in(index: ElementIndex) -> Counts:
    return Counts(*index.counts(), list(zip(*index.read("pairs").to_pydict().values(), strict=True)))


def _catalog(place: OverlapSite, extractor: Extractor, parts: list[Dataset], folder: Path) -> list[Path]:
    linking = [place.files(one) for one in parts if one.links]
    files, links = [one.links for one in linking], sum(one.links for one in parts)
    size = sum(one.facts()["link_bytes"] for one in linking)
    room = max(extractor.memory, psutil.virtual_memory().available // 2)
    if links and (spark := extractor.spark_if(closure.memory_for(links, size) > room)):
        from ..loader.spark_closure import write_catalog_on_spark

        write_catalog_on_spark(spark, files, size, room, folder)
    else:
        folder.mkdir()
        with place.site.progress.stage("Closing the links"):
            closure.write_catalog(files, links, size, folder / "catalog.parquet")
    return sorted(folder.iterdir())


def _move(source: Path, target: Path) -> None:
    shutil.rmtree(target, ignore_errors=True)
    target.parent.mkdir(parents=True, exist_ok=True)
    shutil.move(source, target)
