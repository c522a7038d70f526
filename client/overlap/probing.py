"""Adds a dataset that is only a SPARQL endpoint."""

from dataclasses import replace
from typing import NamedTuple

from ...algebra.base.errors import UsageError
from ...loader.overlap.endpoint import Endpoint
from ...loader.overlap.probing import Probe, prefixes_at
from ..inputs.names import checked_name
from ..inputs.options import Options, open_extractor, without_kind
from .loading import LoadedDataset, read_parts, store
from .publishing import Rules
from .storage import OverlapStorage


class Probing(NamedTuple):
    url: str
    graph: str | None
    batch: int
    timeout: float
    retries: int


def probe(storage: OverlapStorage, name: str, domain: str | None, how: Probing, options: Options) -> LoadedDataset:
    graph, overlap, domain = storage.graph, storage.require(link_files=True), domain and checked_name("domain", domain)
    others, rules = [one for one in overlap.parts if one.name != checked_name("dataset", name)], Rules.of(overlap)
    if any(one.name == name and one.probed_with is None for one in overlap.parts):
        raise UsageError(f"{name} was loaded from a file. Remove it first, or choose another name.")
    storage.require_files(others)
    with (
        graph.home.scratch() as scratch,
        open_extractor(
            {**without_kind(options), "allow_empty": True}, graph.home, scratch, graph.progress
        ) as extractor,
        Endpoint(how.url, how.graph, how.timeout, how.retries, graph.progress) as endpoint,
    ):
        with (found := scratch / "probed.nt").open("w", encoding="utf-8") as out, storage.elements(overlap) as elements:
            asking = Probe(endpoint, rules.mentions(1), how.batch, out, graph.progress)
            asking.run(elements.known_iris(list(map(storage.files, others)), prefixes_at(endpoint, graph.progress)))
        (part,), _ = read_parts(extractor, {name: [str(found)]}, rules.mentions(1), scratch)
        asked = sorted(one.key for one in others)
        dataset = replace(part.dataset, domain=domain or None, source=endpoint.name, probed_with=asked)
        return store(storage, extractor, [part._replace(dataset=dataset)], rules, True, scratch)[0]
