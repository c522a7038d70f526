"""Adds a dataset that is only a SPARQL endpoint."""

from dataclasses import replace
from typing import NamedTuple

from ...base.errors import UsageError
from ...loader.overlap.probing import Probe, prefixes_at
from ...loader.sources.endpoint import Endpoint
from ..inputs.names import checked_name
from ..inputs.options import FileOptions
from .loading import LoadedDataset, read_parts, store
from .publishing import open_workspace
from .rules import Rules
from .storage import OverlapStorage

_ADVICE = "raise --timeout or --retries, or lower --batch"


class Probing(NamedTuple):
    """Which endpoint to ask, and how. `graph` is a named graph there, and `batch` the number of IRIs in a query."""

    url: str
    graph: str | None
    batch: int
    timeout: float
    retries: int


def probe(
    storage: OverlapStorage, name: str, domain: str | None, probing: Probing, options: FileOptions
) -> LoadedDataset:
    """Ask an endpoint about the other parts' IRIs, and store what it knows of them as the dataset `name`."""
    graph = storage.graph
    overlap = storage.require(link_files=True)
    domain = checked_name("domain", domain) if domain else None
    checked = checked_name("dataset", name)
    other_parts = [part for part in overlap.parts if part.name != checked]
    if any(part.name == name and part.probed_with is None for part in overlap.parts):
        raise UsageError(f"{name} was loaded from a file. Remove it first, or choose another name.")
    storage.require_files(other_parts)
    rules = Rules.of(overlap)
    mentions = rules.mentions(dataset_count=1)
    with (
        open_workspace(storage, {**options, "allow_empty": True}) as work,
        Endpoint(probing.url, probing.graph, probing.timeout, probing.retries, graph.progress, _ADVICE) as endpoint,
    ):
        # The answers are written as a small dump, which is then loaded like any other.
        dump = work.scratch / "probed.nt"
        with dump.open("w", encoding="utf-8") as file, storage.elements(overlap) as elements:
            prober = Probe(endpoint, mentions, probing.batch, file, graph.progress)
            other_files = [storage.files(part) for part in other_parts]
            prober.run(elements.known_iris(other_files, prefixes_at(endpoint, graph.progress)))
        (probed,), _ = read_parts(work, {name: [str(dump)]}, mentions)
        other_keys = sorted(part.key for part in other_parts)
        dataset = replace(probed.dataset, domain=domain, source=endpoint.name, probed_with=other_keys, triples=None)
        (loaded,) = store(work, [probed._replace(dataset=dataset)], rules, overwrite=True)
        return loaded
