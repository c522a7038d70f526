"""Adds datasets to an overlap, and removes them. All is read, and every refusal made, before anything is written.

A "part" of an overlap is a dataset or a file of links.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from ...base.display.shown import shown
from ...base.errors import UsageError
from ...base.progress import Progress
from ...base.wording.short_names import expansions
from ...cypher.overlap import Dataset, StoredOverlap
from ...loader.extraction.by_source import group_by_source
from ...loader.extraction.extractor import Extractor
from ...loader.overlap.dataset_files import DatasetFiles, write_datasets
from ...loader.rdf.ntriples import escaped
from ...loader.rdf.terms import iri_term
from ...loader.scan.statements.group_keys import Mentions
from ..inputs.names import checked_name
from ..inputs.options import FileOptions, PathLike
from ..inputs.source_names import name_sources, recorded
from .publishing import Workspace, key_of, open_workspace, parts_without, publish
from .rules import Rules
from .storage import OverlapStorage

_SourcesByName = dict[str, list[str]]


@shown
class LoadedDataset(NamedTuple):
    """What a load did with one dataset, or with a file of links if `links_only`.

    `status` is added, replaced, restored (its files were lost) or unchanged.
    """

    dataset: Dataset
    status: str
    links_only: bool


class ReadPart(NamedTuple):
    """A dataset, or a file of links, that has just been read. Its files are still in the scratch folder."""

    dataset: Dataset
    files: DatasetFiles
    links_only: bool


class DatasetLoad(NamedTuple):
    """The arguments of `Overlap.load`. `links` are files of links, and `link` are further link predicates."""

    sources: Sequence[PathLike]
    links: Sequence[PathLike]
    name: str | None
    domain: str | None
    link: Sequence[str]
    subjects_only: bool | None
    replace: bool


def load(storage: OverlapStorage, request: DatasetLoad, options: FileOptions) -> list[LoadedDataset]:
    """Read the datasets and files of links of a request, and publish the overlap with them."""
    graph = storage.graph
    domain = checked_name("domain", request.domain) if request.domain else None
    with open_workspace(storage, options) as work:
        datasets, link_files = _name_parts(work.extractor, request)
        stored = storage.read() if graph.may_hold_data() else None
        rules = Rules.of(stored, request.link, request.subjects_only)
        rules.check_against(stored, [*datasets, *link_files])  # now, before a long read, and again under the lock
        parts, predicates = read_parts(work, datasets | link_files, rules.mentions(len(datasets)))
        for name in request.link:
            if predicates.isdisjoint(iri_term(escaped(iri)) for iri in expansions(name)):
                graph.progress.warn(f"No source of this load has the link predicate {name}.")
        parts = [part._replace(dataset=replace(part.dataset, domain=domain)) for part in parts]
        return store(work, parts, rules, overwrite=request.replace)


def remove(storage: OverlapStorage, names: Sequence[str], options: FileOptions) -> None:
    """Publish the overlap without the named datasets and files of links."""
    storage.require(names, link_files=True)  # now, before anything is written, and again under the lock
    with open_workspace(storage, options) as work, storage.graph.writing("overlap_schema") as writer:
        stored = storage.require(names, link_files=True)
        publish(work, writer, Rules.of(stored), *parts_without(stored, names))


def read_parts(work: Workspace, sources_by_name: _SourcesByName, mentions: Mentions) -> tuple[list[ReadPart], set[str]]:
    """Read all the sources in one job. Returns the parts, and all the predicates that their sources use."""
    _, extractor, scratch = work
    names = list(sources_by_name)
    inputs = [extractor.find(sources) for sources in sources_by_name.values()]
    runner = extractor.runner_for(inputs)
    grouping = group_by_source(runner, inputs, replace(mentions, names=tuple(names)), scratch / "mentions")
    written = write_datasets(grouping.groups, names, scratch / "datasets", extractor.memory // 2)
    parts = []
    for number, (name, files) in enumerate(zip(names, written, strict=True)):
        facts = files.facts()
        links_only = number >= mentions.datasets
        dataset = Dataset(
            name=name,
            domain=None,
            iris=facts["iris"],
            entities=0,  # this and `shared` are counted when the overlap is published
            shared=0,
            links=facts["links"],
            skipped=grouping.skipped[number],
            source=recorded(sources_by_name[name]),
            key=key_of(name, str(links_only), facts["digest"]),
            triples=grouping.statements[number],
        )
        parts.append(ReadPart(dataset, files, links_only))
    return parts, grouping.predicates


def store(work: Workspace, parts: list[ReadPart], rules: Rules, *, overwrite: bool) -> list[LoadedDataset]:
    """Move the parts' files into the home, and publish the overlap of these parts and the other stored ones.

    `overwrite` lets a part replace a stored one that has its name and other content.
    """
    storage = work.storage
    names = [part.dataset.name for part in parts]
    for part in parts:
        _warn_of_content(part, storage.graph.progress)
    with storage.graph.writing("overlap_schema") as writer:
        stored = storage.read()
        rules.check_against(stored, names)
        _check_roles(stored, parts)
        stored_parts = _parts_by_name(stored)
        rules_changed = rules.differ_from(stored)
        statuses = [
            _status(storage, part, stored_parts.get(part.dataset.name), overwrite, rules_changed) for part in parts
        ]
        datasets, link_files = parts_without(stored, names)
        _move_files_home(storage, parts, statuses, untouched=[*datasets, *link_files])
        for part in parts:
            if part.links_only:
                link_files.append(replace(part.dataset, domain=None))
            else:
                previous = stored_parts.get(part.dataset.name, part.dataset)
                datasets.append(replace(part.dataset, domain=part.dataset.domain or previous.domain))
        published = _parts_by_name(publish(work, writer, rules, datasets, link_files))
    return [
        LoadedDataset(published[part.dataset.name], status, part.links_only)
        for part, status in zip(parts, statuses, strict=True)
    ]


def _name_parts(extractor: Extractor, request: DatasetLoad) -> tuple[_SourcesByName, _SourcesByName]:
    """The sources of the datasets, and of the files of links. `request.name` goes to the datasets, if there are any."""
    if request.links and not request.sources:
        return {}, name_sources(extractor.expand(request.links), request.name, "dataset")
    datasets = name_sources(extractor.expand(request.sources), request.name, "dataset")
    link_files = name_sources(extractor.expand(request.links), None, "dataset") if request.links else {}
    clashes = datasets.keys() & link_files.keys()
    if clashes:
        raise UsageError(f"{min(clashes)!r} would name a dataset and a file of links. Give it once, or rename one.")
    return datasets, link_files


def _warn_of_content(part: ReadPart, progress: Progress) -> None:
    name = part.dataset.name
    if part.links_only and not part.dataset.links:
        progress.warn(f"{name} has no links. If it uses another predicate, pass --link.")
    relative_iris = part.files.facts()["relative"]
    if relative_iris:
        progress.warn(
            f"{name} has relative IRIs ({relative_iris:,}), which match no other dataset's. "
            "Load it by itself with --base IRI."
        )


def _parts_by_name(overlap: StoredOverlap | None) -> dict[str, Dataset]:
    return {part.name: part for part in overlap.parts} if overlap else {}


def _role(dataset: Dataset, links_only: bool) -> str:
    if links_only:
        return "a file of links"
    return "a dump" if dataset.probed_with is None else "an endpoint"


def _check_roles(stored: StoredOverlap | None, parts: list[ReadPart]) -> None:
    """Refuse to turn a stored dump, endpoint or file of links into another of those."""
    if stored is None:
        return
    old_roles = {part.name: _role(part, links_only=part in stored.link_files) for part in stored.parts}
    for dataset, _, links_only in parts:
        new_role = _role(dataset, links_only)
        old_role = old_roles.get(dataset.name, new_role)
        if old_role != new_role:
            raise UsageError(
                f"{dataset.name} is {old_role}, and would become {new_role}. Remove it, or choose another --name."
            )


def _status(
    storage: OverlapStorage, part: ReadPart, previous: Dataset | None, overwrite: bool, rules_changed: bool
) -> str:
    """What loading a part does to `previous`, the stored one of its name. Raises if it may not replace that."""
    if previous is None:
        return "added"
    if previous.key == part.dataset.key:
        return "unchanged" if storage.files(previous).is_whole() else "restored"
    is_read_by_new_rules = rules_changed and previous.source == part.dataset.source
    if not (overwrite or is_read_by_new_rules):
        raise UsageError(
            f"The overlap of the graph {storage.graph.name!r} already has other content as {previous.name}. "
            "Pass --replace to overwrite it, or choose another name with --name."
        )
    return "replaced"


def _move_files_home(
    storage: OverlapStorage, parts: list[ReadPart], statuses: list[str], untouched: list[Dataset]
) -> None:
    """New content needs the files of the `untouched` parts too, since the overlap must then be counted again."""
    new_parts = []
    for part, status in zip(parts, statuses, strict=True):
        if status == "restored":  # before any refusal, so that lost files can come back one command at a time
            storage.files(part.dataset).replace_with(part.files)
        elif status in ("added", "replaced"):
            new_parts.append(part)
    if new_parts:
        storage.require_files(untouched)
    for part in new_parts:
        storage.files(part.dataset).replace_with(part.files)
