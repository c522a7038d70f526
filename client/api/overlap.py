"""The Python API over the overlap of a graph's datasets. The command line calls the methods of the same names."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Unpack

import pyarrow as pa

from ...algebra import Lattice, UsageError
from ...cypher import overlap as stored_overlap
from ...cypher.overlap import Dataset
from ..graph.consistency import consistent_reads
from ..graph.stored_graph import StoredGraph
from ..inputs.names import checked_name
from ..inputs.options import Options, PathLike, disk_errors
from ..overlap import entities as overlap_entities
from ..overlap import questions
from ..overlap.storage import OverlapStorage
from ..results.overlap import Common, Connection, Entity, Equivalent, LinkedClass, OverlapSummary, Pair, Prefix, Subset
from ..results.rows import Rows
from ..results.streamed import Streamed
from ..results.versions import Count

if TYPE_CHECKING:
    from ..overlap.loading import LoadedDataset

MOST_SUBSETS = 100_000_000
_TEXT, _TEXTS = pa.string(), pa.list_(pa.string())

consistent = consistent_reads(lambda self: self._graph, lambda graph: OverlapStorage(graph).read())


class Overlap:
    """Which entities the datasets of one graph have in common, once links are followed. Get it as `Store.overlap`."""

    def __init__(self, graph: StoredGraph) -> None:
        self._graph, self._storage = graph, OverlapStorage(graph)

    def __repr__(self) -> str:
        return f"<Overlap of the graph {self._graph.name!r}>"

    def load(
        self,
        *sources: PathLike,
        name: str | None = None,
        domain: str | None = None,
        link: Sequence[str] = (),
        links: Sequence[PathLike] = (),
        subjects_only: bool | None = None,
        replace: bool = False,
        **options: Unpack[Options],
    ) -> "Rows[LoadedDataset]":
        """Add each source as a dataset named after it, or all of them as the one dataset `name`.

        `link` are predicates to follow beside owl:sameAs, and `links` are files that only add links. `link` and
        `subjects_only` hold for the whole overlap, so a later load may leave them out.
        """
        from ..overlap.loading import DatasetLoad, load

        request = DatasetLoad(sources, _many(links), name, domain, _many(link), subjects_only, replace)
        with disk_errors(self._graph.home):
            return Rows(load(self._storage, request, options))

    def probe(
        self,
        url: str,
        *,
        name: str,
        domain: str | None = None,
        endpoint_graph: str | None = None,
        batch: int = 200,
        timeout: float = 60,
        retries: int = 3,
        **options: Unpack[Options],
    ) -> "LoadedDataset":
        """Add, or refresh, a dataset that is a SPARQL endpoint, by asking it about the other datasets' IRIs."""
        from ..overlap.probing import Probing, probe

        with disk_errors(self._graph.home):
            return probe(self._storage, name, domain, Probing(url, endpoint_graph, batch, timeout, retries), options)

    def remove(self, *names: str, **options: Unpack[Options]) -> None:
        """Take datasets, or files of links, out, and leave what a load without them would have left."""
        from ..overlap.loading import remove

        with disk_errors(self._graph.home):
            remove(self._storage, names, options)

    def set_domain(self, domain: str | None, *datasets: str) -> None:

        self._storage.require(datasets)
        with self._graph.writing() as writer:
            stored_overlap.set_domain(writer, datasets, checked_name("domain", domain) if domain else None)

    @consistent
    def summary(self) -> OverlapSummary:
        return questions.summary(self._storage)

    @consistent
    def datasets(self, *, mentioning: Sequence[str] = (), domain: str | None = None) -> Rows[Dataset]:
        """All, or those of a domain, or those that mention each of these IRIs or an equivalent one."""
        return questions.datasets(self._storage, _many(mentioning or ()), domain)

    @consistent
    def count(self, *datasets: str) -> Count:
        """The entities that are in exactly these datasets, and those that are in at least them: their common ones."""
        self._storage.require(datasets)
        return Count(**self._graph.reader.run("overlap_count", datasets=list(datasets))[0])

    @consistent
    def sets(self, *, limit: int | None = None) -> Rows[Subset]:
        """The direct counts: each set of two or more datasets, and the entities that are in exactly those."""
        return questions.sets(self._storage, limit)

    @consistent
    def lattice(self) -> Lattice:
        """The direct counts, those of single datasets too. Its "properties" are datasets, and "subjects" entities."""
        return questions.lattice(self._storage)

    @consistent
    def subsets(
        self,
        *,
        min_entities: int = 1,
        min_size: int = 2,
        max_size: int | None = None,
        within: Sequence[str] | None = None,
        around: Sequence[str] = (),
        distinct_domains: bool = False,
        limit: int | None = None,
        max_subsets: int = MOST_SUBSETS,
        method: str = "auto",
    ) -> Streamed[Subset]:
        """Each subset of the datasets with its common entities: in the order of their names, or the `limit` largest.

        They have all the datasets that they are `around`, and beside those only datasets `within`.
        """
        from ...algebra.overlap.subsets import SubsetFilter
        from ..overlap.subsets import subsets

        within, around = None if within is None else _many(within), _many(around)
        domains = {
            one.name: one.domain for one in self._storage.require([*(within or ()), *around]).datasets if one.domain
        }
        if distinct_domains and not (domains and domains.keys() >= set(around)):
            raise UsageError("Those datasets have no domain. Give them one with `kglattice overlap set-domain`.")
        wanted = SubsetFilter(
            least=min_entities,
            smallest=min_size,
            largest=max_size,
            within=within,
            around=around,
            groups=domains if distinct_domains else None,
            method=method,
        )
        return subsets(*self._storage.counts(self._storage.require()), wanted, limit, max_subsets)

    @consistent
    def connected(self, dataset: str, *, with_domain: str | None = None, limit: int | None = None) -> Rows[Connection]:
        """The datasets that share most with this one. The first K are also the K that give it most pluralism.

        `with_domain` adds, for each, the entities that it shares with any other dataset of that domain.
        """
        return questions.connected(self._storage, dataset, with_domain, limit)

    @consistent
    def pairs(self, *, by: str = "entities", only_closure: bool = False, limit: int | None = None) -> Rows[Pair]:
        """The connected pairs, by their "entities" or their "gain"; or only those that share no IRI as it stands."""
        return questions.pairs(self._storage, by, only_closure, limit)

    @consistent
    def entity(self, iri: str) -> Entity:
        """All the IRIs of the entity that has this one, and the datasets that mention each."""
        return overlap_entities.entities(self._storage, [iri])[0]

    def common(self, *datasets: str) -> Streamed[Common]:
        """The entities that two or more datasets all mention."""
        if len(set(datasets)) < 2:
            raise UsageError("One dataset has nothing in common with itself alone. Name two or more.")
        self._storage.require(datasets)
        schema = pa.schema([("entity", _TEXT), ("iris", _TEXTS)])
        return Streamed(schema, lambda: overlap_entities.common(self._storage, datasets))

    def equivalents(self, dataset: str) -> Streamed[Equivalent]:
        """Each IRI of this dataset, beside each other IRI of the same entity."""
        self._storage.require([dataset])
        schema = pa.schema([("iri", _TEXT), ("equivalent", _TEXT), ("datasets", _TEXTS)])
        return Streamed(schema, lambda: overlap_entities.equivalents(self._storage, dataset))

    @consistent
    def classes(self, *, limit: int | None = None) -> Rows[LinkedClass]:
        """The entities with most IRIs, up to a thousand. One wrong link can merge very many."""
        return Rows(overlap_entities.classes(self._storage, limit))

    def prefixes(self) -> Streamed[Prefix]:
        """The prefix index, from the prefix that most datasets have."""
        schema = pa.schema([("prefix", _TEXT), ("datasets", _TEXTS), ("iris", pa.list_(pa.int64()))])
        return Streamed(schema, lambda: overlap_entities.prefixes(self._storage))

    @consistent
    def export(self, path: PathLike, *, table: str | None = None) -> None:
        """Write VoID linksets to a .ttl file, or a table to .csv or .parquet: pairs, sets, datasets or elements."""
        from ..sharing.overlap import export

        export(self._storage, Path(path), table)

    @consistent
    def report(self, path: PathLike, *, limit: int = 20) -> None:
        """Write one HTML file with an UpSet plot of the `limit` largest sets, and a map of the connections."""
        from ..sharing.overlap import report_part
        from ..sharing.page import write_page

        write_page(Path(path), *report_part(self._storage, limit))


def _many(given: Any) -> list[Any]:
    return [given] if isinstance(given, str | os.PathLike) else list(given)
