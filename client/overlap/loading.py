"""Adds datasets to an overlap, and removes them. All is read, and every refusal made, before anything is written."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from ...algebra.base.errors import UsageError
from ...algebra.base.property_names import expansions
from ...cypher.overlap import Dataset, StoredOverlap
from ...loader.extraction.by_source import group_by_source
from ...loader.extraction.extractor import Extractor
from ...loader.overlap.dataset_files import DatasetFiles, write_datasets
from ...loader.rdf.ntriples import escaped
from ...loader.rdf.terms import iri_term
from ...loader.scan.group_keys import Mentions
from ..inputs.names import checked_name
from ..inputs.options import Options, PathLike, open_extractor, without_kind
from ..inputs.source_names import name_sources, recorded
from .publishing import Rules, key_of, publish, rebuild
from .storage import OverlapStorage


class LoadedDataset(NamedTuple):
    """`status` is added, replaced, restored (its files were lost) or unchanged."""

    dataset: Dataset
    status: str
    links_only: bool


class Part(NamedTuple):
    """A dataset, or a file of links, that has just been read."""

    dataset: Dataset
    files: DatasetFiles
    links_only: bool


class DatasetLoad(NamedTuple):
    sources: Sequence[PathLike]
    links: Sequence[PathLike]
    name: str | None
    domain: str | None
    link: Sequence[str]
    subjects_only: bool | None
    replace: bool


def load(storage: OverlapStorage, request: DatasetLoad, options: Options) -> list[LoadedDataset]:
    graph = storage.graph
    domain = request.domain and checked_name("domain", request.domain)
    with (
        graph.home.scratch() as scratch,
        open_extractor(without_kind(options), graph.home, scratch, graph.progress) as extractor,
    ):
        only_links, datasets, link_files = request.links and not request.sources, {}, {}
        if not only_links:
            datasets = name_sources(extractor.expand(request.sources), request.name, "dataset")
        if request.links:
            link_files = name_sources(extractor.expand(request.links), request.name if only_links else None, "dataset")
        if both := datasets.keys() & link_files.keys():
            raise UsageError(f"{min(both)!r} would name a dataset and a file of links. Give it once, or rename one.")
        stored = storage.read() if graph.was_used() else None
        rules = Rules.of(stored, request.link, request.subjects_only)
        _check_rules(stored, rules, [*datasets, *link_files])
        parts, predicates = read_parts(extractor, datasets | link_files, rules.mentions(len(datasets)), scratch)
        for name in request.link:
            if not predicates & {iri_term(escaped(iri)) for iri in expansions(name)}:
                graph.progress.warn(f"No source of this load has the link predicate {name}.")
        parts = [part._replace(dataset=replace(part.dataset, domain=domain or None)) for part in parts]
        return store(storage, extractor, parts, rules, request.replace, scratch)


def read_parts(
    extractor: Extractor, named: dict[str, list[str]], mentions: Mentions, scratch: Path
) -> tuple[list[Part], set[str]]:
    """The parts, and all the predicates that their sources use."""
    inputs = [extractor.find(sources) for sources in named.values()]
    found, parts = (
        group_by_source(
            extractor.runner_for(inputs), inputs, replace(mentions, names=tuple(named)), scratch / "mentions"
        ),
        [],
    )
    written = write_datasets(found.held, list(named), scratch / "datasets", extractor.memory // 2)
    for number, ((name, sources), files) in enumerate(zip(named.items(), written, strict=True)):
        facts, links_only = files.facts(), number >= mentions.datasets
        key = key_of(name, str(links_only), facts["digest"])
        figures = facts["iris"], 0, 0, facts["links"], found.skipped[number]
        parts.append(Part(Dataset(name, None, *figures, recorded(sources), key), files, links_only))
    return parts, found.predicates


def _check_rules(stored: StoredOverlap | None, rules: Rules, loaded: Sequence[str]) -> None:
    if stored and rules != Rules.of(stored) and (left := [one.name for one in stored.parts if one.name not in loaded]):
        words = [f"--link {iri}" for iri in stored.link_predicates] + ["--subjects-only"] * stored.subjects_only
        raise UsageError(
            f"The stored datasets were read with {' '.join(words)}, and {left[0]} is not in this load. "
            "Leave those options out, or use another --graph, or load all datasets again in one command, once any "
            "that were probed are removed."
        )


def store(
    storage: OverlapStorage, extractor: Extractor, parts: list[Part], rules: Rules, overwrite: bool, scratch: Path
) -> list[LoadedDataset]:
    for part in parts:
        if part.links_only and not part.dataset.links:
            storage.graph.progress.warn(f"{part.dataset.name} has no links. If it uses another predicate, pass --link.")
        if relative := part.files.facts()["relative"]:
            storage.graph.progress.warn(
                f"{part.dataset.name} has relative IRIs ({relative:,}), which match no other dataset's. "
                "Load it by itself with --base IRI."
            )
    with storage.graph.writing("overlap_schema") as writer:
        stored = storage.read()
        _check_rules(stored, rules, [part.dataset.name for part in parts])
        known = {one.name: one for one in stored.parts} if stored else {}
        relinked = stored is not None and rules != Rules.of(stored)
        if stored is not None:
            _check_roles(stored, parts)
        statuses = [_status(storage, part, known.get(part.dataset.name), overwrite, relinked) for part in parts]
        for part, status in zip(parts, statuses, strict=True):
            if status == "restored":  # at once, so that lost files can come back one command at a time
                storage.files(part.dataset).replace_with(part.files)
        names = {part.dataset.name for part in parts}
        datasets = [one for one in (stored.datasets if stored else ()) if one.name not in names]
        link_files = [one for one in (stored.link_files if stored else ()) if one.name not in names]
        if {"added", "replaced"} & set(statuses):
            storage.require_files([*datasets, *link_files])
        for (dataset, files, links_only), status in zip(parts, statuses, strict=True):
            domain = None if links_only else dataset.domain or known.get(dataset.name, dataset).domain
            (link_files if links_only else datasets).append(replace(dataset, domain=domain))
            if status in ("added", "replaced"):
                storage.files(dataset).replace_with(files)
        published = publish(storage, writer, extractor, rules, datasets, link_files, scratch)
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


def _status(storage: OverlapStorage, part: Part, known: Dataset | None, overwrite: bool, relinked: bool) -> str:
    if known is None:
        return "added"
    files = storage.files(known)
    if known.key == part.dataset.key:
        return "unchanged" if files.is_whole() else "restored"
    if not (overwrite or (relinked and known.source == part.dataset.source)):
        raise UsageError(
            f"The overlap of the graph {storage.graph.name!r} already has other content as {known.name}. "
            "Pass --replace to overwrite it, or choose another name with --name."
        )
    return "replaced"


def remove(storage: OverlapStorage, names: Sequence[str], options: Options) -> None:
    graph = storage.graph
    storage.require(names, link_files=True)
    with (
        graph.home.scratch() as scratch,
        open_extractor(without_kind(options), graph.home, scratch, graph.progress) as extractor,
        graph.writing("overlap_schema") as writer,
    ):
        stored = storage.require(names, link_files=True)
        rebuild(storage, writer, extractor, stored, lambda one: one.name not in names, scratch)
