"""The Python API over the overlap of a graph's datasets. The command line calls the methods of the same names.

Loading, probing and sharing are imported by the methods that use them. They bring in DuckDB, pyoxigraph and plotly, for
which a simple question should not wait.
"""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Unpack

import pyarrow as pa

from ...algebra import Lattice, UsageError
from ...algebra.overlap.subsets import SubsetFilter
from ...base.arguments.checks import checked
from ...base.display.naming import named
from ...base.results.rows import Rows
from ...base.results.streamed import Streamed
from ...cypher.overlap import Dataset, set_domain
from ..graph.consistency import consistent_reads
from ..graph.stored_graph import StoredGraph
from ..inputs.names import checked_name
from ..inputs.options import FileOptions, PathLike, disk_errors
from ..overlap import entities, questions, totals
from ..overlap.storage import OverlapStorage
from ..overlap.subsets import subsets
from ..results.overlap import (
    ClosureGains,
    Common,
    Connection,
    DomainTotals,
    Entity,
    Equivalent,
    LinkedClass,
    OverlapSummary,
    Pair,
    Prefix,
    Subset,
)
from ..results.versions import Count

if TYPE_CHECKING:
    from ..overlap.loading import LoadedDataset

MOST_SUBSETS = 100_000_000

_STRINGS = pa.list_(pa.string())
_COMMON_SCHEMA = pa.schema([("entity", pa.string()), ("iris", _STRINGS)])
_EQUIVALENT_SCHEMA = pa.schema([("iri", pa.string()), ("equivalent", pa.string()), ("datasets", _STRINGS)])
_PREFIX_SCHEMA = pa.schema([("prefix", pa.string()), ("datasets", _STRINGS), ("iris", pa.list_(pa.int64()))])

# Runs a method again if the graph's datasets changed while it read.
consistent = consistent_reads(lambda self: self._graph, lambda graph: OverlapStorage(graph).read())


@checked
class Overlap:
    """Counts and lists the entities that the datasets of one graph have in common. Get it as `Store.overlap`.

    An entity is all the IRIs that chains of links, such as owl:sameAs, tie together. docs/overlap.md has the
    definitions. In the examples, `kg` holds examples/datasets and examples/links.ttl.

    Args:
        graph: The graph's name, server and home, as `connect` puts them together.

    >>> kg.overlap
    <Overlap of the graph 'films'>
    """

    def __init__(self, graph: StoredGraph) -> None:
        self._graph = graph
        self._storage = OverlapStorage(graph)
        self._namer = graph.naming.names  # an overlap keeps no prefixes, so these are the user's and the common ones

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
        **options: Unpack[FileOptions],
    ) -> "Rows[LoadedDataset]":
        """Add each source as a dataset named after it, and count the common entities again.

        `link` and `subjects_only` hold for the whole overlap, so a later load may leave them out.

        Args:
            sources: Files, folders, globs or URLs.
            name: Load all the sources as one dataset of this name. If there are only `links`, it names those.
            domain: The domain of these datasets, such as "places".
            link: Predicates to follow as links, beside owl:sameAs.
            links: Sources that only add links, and are not datasets.
            subjects_only: Whether a dataset mentions only its subjects, and not its objects.
            replace: Whether to overwrite a stored dataset that has the same name and other content.
            options: The options of `extract` for reading and for the engine.

        Returns:
            Each dataset and each file of links, with a `status` that says what the load did with it.

        >>> from kglattice.client import connect
        >>> with connect("two-datasets") as other:
        ...     loaded = other.overlap.load("examples/datasets/NYT.ttl", "examples/datasets/Yago.ttl")
        >>> [(item.dataset.name, item.status) for item in loaded]
        [('NYT', 'added'), ('Yago', 'added')]
        """
        from ..overlap.loading import DatasetLoad, load

        request = DatasetLoad(sources, _as_list(links), name, domain, _as_list(link), subjects_only, replace)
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
        **options: Unpack[FileOptions],
    ) -> "LoadedDataset":
        """Add or refresh a dataset that is a SPARQL endpoint, by sending it the other datasets' IRIs.

        Args:
            url: The endpoint's address.
            name: The dataset's name.
            domain: The dataset's domain.
            endpoint_graph: The IRI of the graph to ask at the endpoint. It defaults to the default graph there.
            batch: How many IRIs to send in one query.
            timeout: How many seconds to wait for an answer.
            retries: How often to repeat a query that timed out or met a passing failure.
            options: The engine that counts the common entities again. See `extract`.

        Returns:
            The dataset, with a `status` that says what the probe did with it.
        """
        from ..overlap.probing import Probing, probe

        probing = Probing(url, endpoint_graph, batch, timeout, retries)
        with disk_errors(self._graph.home):
            return probe(self._storage, name, domain, probing, options)

    def remove(self, *names: str, **options: Unpack[FileOptions]) -> None:
        """Remove datasets or files of links, and leave the overlap as if they had never been loaded.

        Args:
            names: Their names.
            options: The engine that counts the common entities again. See `extract`.
        """
        from ..overlap.loading import remove

        with disk_errors(self._graph.home):
            remove(self._storage, names, options)

    def set_domain(self, domain: str | None, *datasets: str) -> None:
        """Put datasets into a domain.

        Args:
            domain: The domain's name, such as "places". None leaves them without a domain.
            datasets: The datasets' names.
        """
        self._storage.require(datasets)
        with self._graph.writing() as writer:
            set_domain(writer, datasets, checked_name("domain", domain) if domain else None)

    @consistent
    def summary(self) -> OverlapSummary:
        """Return the overlap's totals, and the rules that it was loaded with.

        >>> summary = kg.overlap.summary()
        >>> summary.datasets, summary.shared, summary.link_files
        (4, 7, ('links',))
        """
        return questions.summary(self._storage)

    @consistent
    def gains(self) -> ClosureGains:
        """Count the links that the closure infers, and the pairs and triads of datasets that only it connects.

        >>> gains = kg.overlap.gains()
        >>> gains.pairs, gains.new_pairs, gains.triads, gains.new_triads
        (6, 1, 4, 3)
        """
        return totals.gains(self._storage)

    @consistent
    def domains(self) -> Rows[DomainTotals]:
        """Total the datasets of each domain, from the one with most IRIs.

        >>> [(total.domain, total.datasets) for total in kg.overlap.domains()]
        [('general', 2), ('news', 1), ('places', 1)]
        """
        return totals.domains(self._storage)

    @consistent
    def datasets(self, *, mentioning: Sequence[str] = (), domain: str | None = None) -> Rows[Dataset]:
        """List the datasets, or only those that meet these conditions.

        Args:
            mentioning: IRIs or prefixed names. A dataset must mention each of them, or an equivalent IRI.
            domain: The domain that a dataset must have.

        >>> [dataset.name for dataset in kg.overlap.datasets(domain="general")]
        ['DBpedia', 'Yago']
        """
        return questions.datasets(self._storage, _as_list(mentioning or ()), domain)

    @consistent
    def count(self, *datasets: str) -> Count:
        """Count the entities that are in exactly these datasets, and those in at least them: their common entities.

        Args:
            datasets: The datasets' names.

        >>> kg.overlap.count("NYT", "GeoNames")
        Count(exact=2, at_least=5)
        """
        self._storage.require(datasets)
        return Count(**self._graph.reader.run("overlap_count", datasets=list(datasets))[0])

    @consistent
    def sets(self, *, limit: int | None = None) -> Rows[Subset]:
        """List the direct counts, largest first: each set of two or more datasets, and the entities in exactly those.

        Args:
            limit: The most sets to return. None or 0 returns all.

        >>> kg.overlap.sets(limit=1)
        [Subset(datasets=('GeoNames', 'NYT'), entities=2)]
        """
        return questions.sets(self._storage, limit)

    @consistent
    def lattice(self) -> Lattice:
        """Read the direct counts into memory, those of single datasets too.

        Returns:
            A lattice whose "properties" are datasets, and whose "subjects" are entities.

        >>> kg.overlap.lattice().at_least("NYT", "GeoNames")
        5
        """
        return Lattice(*self._storage.counts(self._storage.require()))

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
        """List the subsets of the datasets, each with the number of entities that its datasets have in common.

        Args:
            min_entities: The fewest common entities that a subset may have.
            min_size: The fewest datasets that it may have.
            max_size: The most datasets that it may have.
            within: The datasets to choose from, beside those of `around`. It defaults to all.
            around: The datasets that every subset must have.
            distinct_domains: Whether each dataset of a subset must have a domain, and another one than the rest.
            limit: Return only so many, those with most entities first. Otherwise all come in the order of their names.
            max_subsets: Refuse to list more than this many, since an entity in n datasets is common to 2^n subsets.
            method: "auto", "bottom-up" or "top-down". It changes the speed, and not the result.

        >>> list(kg.overlap.subsets(around=["NYT"], min_entities=4))
        [Subset(datasets=('GeoNames', 'NYT'), entities=5), Subset(datasets=('NYT', 'Yago'), entities=4)]
        """
        within = None if within is None else _as_list(within)
        around = _as_list(around)
        overlap = self._storage.require([*(within or ()), *around])
        wanted = SubsetFilter(
            min_entities=min_entities,
            min_size=min_size,
            max_size=max_size,
            within=within,
            around=around,
            groups=_domains(overlap.datasets, around) if distinct_domains else None,
            method=method,
        )
        sets, counts = self._storage.counts(overlap)
        return subsets(sets, counts, wanted, limit, max_subsets)

    @consistent
    def connected(self, dataset: str, *, with_domain: str | None = None, limit: int | None = None) -> Rows[Connection]:
        """List the datasets that share most entities with one. The first K are also the K that give it most pluralism.

        Args:
            dataset: That dataset's name.
            with_domain: A domain. For each dataset listed, also count the entities that it shares with any other
                dataset of that domain.
            limit: The most datasets to return. None or 0 returns all.

        >>> [(other.dataset, other.entities) for other in kg.overlap.connected("NYT")]
        [('GeoNames', 5), ('Yago', 4), ('DBpedia', 3)]
        """
        return questions.connected(self._storage, dataset, with_domain, limit)

    @consistent
    def pairs(self, *, by: str = "entities", only_closure: bool = False, limit: int | None = None) -> Rows[Pair]:
        """List the pairs of datasets that share an entity, largest first.

        Args:
            by: Order them by their common "entities", or by their "gain": the entities that only links reveal.
            only_closure: Whether to keep only the pairs that share no IRI, so that only links connect them.
            limit: The most pairs to return. None or 0 returns all.

        >>> kg.overlap.pairs(only_closure=True)
        [Pair(datasets=('DBpedia', 'GeoNames'), entities=2, same_iri=0, gain=2)]
        """
        return questions.pairs(self._storage, by, only_closure, limit)

    @consistent
    def entity(self, iri: str) -> Entity:
        """Find all the IRIs of an entity, and the datasets that mention each.

        Args:
            iri: Any one of its IRIs, in full or as a prefixed name.

        >>> kg.overlap.entity("http://dbpedia.org/resource/Aristotle").iris
        (Mention(iri='http://dbpedia.org/resource/Aristotle', datasets=('DBpedia',)),
         Mention(iri='http://yago-knowledge.org/resource/Aristotle', datasets=('Yago',)))
        """
        return entities.entities(self._storage, [iri])[0]

    def common(self, *datasets: str) -> Streamed[Common]:
        """List the entities that some datasets all mention, each with its IRIs.

        Args:
            datasets: The names of two or more datasets.

        >>> [common.entity for common in kg.overlap.common("DBpedia", "GeoNames")]
        ['http://dbpedia.org/resource/Las_Vegas', 'http://dbpedia.org/resource/Texas']
        """
        if len(set(datasets)) < 2:
            raise UsageError("One dataset has nothing in common with itself alone. Name two or more.")
        self._storage.require(datasets)
        return named(Streamed(_COMMON_SCHEMA, lambda: entities.common(self._storage, datasets)), self._namer)

    def equivalents(self, dataset: str) -> Streamed[Equivalent]:
        """List each IRI of a dataset beside each other IRI of the same entity.

        Args:
            dataset: The dataset's name.

        >>> kg.overlap.equivalents("NYT").page(1)
        [Equivalent(iri='http://data.nytimes.com/jordan_michael',
                    equivalent='http://dbpedia.org/resource/Michael_Jordan', datasets=('DBpedia',))]
        """
        self._storage.require([dataset])
        return named(Streamed(_EQUIVALENT_SCHEMA, lambda: entities.equivalents(self._storage, dataset)), self._namer)

    @consistent
    def classes(self, *, limit: int | None = None) -> Rows[LinkedClass]:
        """List the entities with most IRIs, to help find a wrong link, of which one can merge very many.

        Args:
            limit: The most entities to return. None or 0 returns all that are recorded, which is up to a thousand.

        >>> kg.overlap.classes(limit=1)
        [LinkedClass(entity='http://data.nytimes.com/jordan_michael', iris=3, datasets=('DBpedia', 'NYT', 'Yago'))]
        """
        return named(Rows(entities.classes(self._storage, limit)), self._namer)

    def prefixes(self) -> Streamed[Prefix]:
        """List the prefixes of IRIs and the datasets that use each, starting with the prefix that most datasets use.

        >>> kg.overlap.prefixes().page(1, offset=1)
        [Prefix(prefix='http://dbpedia.org/', datasets=('NYT', 'Yago', 'DBpedia'), iris=(1, 1, 5))]
        """
        return Streamed(_PREFIX_SCHEMA, lambda: entities.prefixes(self._storage))

    @consistent
    def export(self, path: PathLike, *, table: str | None = None) -> None:
        """Write the connected pairs as VoID linksets, or write a table.

        Args:
            path: A .ttl file for the linksets, or a .csv or .parquet file for a table.
            table: "pairs" (the default), "sets", "datasets", or "elements" for the element index.
        """
        from ..sharing.overlap import export

        export(self._storage, Path(path), table)

    @consistent
    def report(self, path: PathLike, *, limit: int = 20) -> None:
        """Write one HTML file with an UpSet plot of the largest sets, and a map of the connections.

        Args:
            path: The file to write.
            limit: How many sets to plot, from 1 to 100.
        """
        from ..sharing.overlap import report_part
        from ..sharing.report.page import write_page

        write_page(Path(path), *report_part(self._storage, limit))


def _domains(datasets: Sequence[Dataset], required: Sequence[str]) -> dict[str, str]:
    """The domain of each dataset that has one. Some dataset must, and so must all that are `required`."""
    domains = {dataset.name: dataset.domain for dataset in datasets if dataset.domain}
    if not domains or any(name not in domains for name in required):
        raise UsageError("Those datasets have no domain. Give them one with `kglattice overlap set-domain`.")
    return domains


def _as_list(items: Any) -> list[Any]:
    """Take a lone name or path, where several may be given, for a list of one."""
    return [items] if isinstance(items, str | os.PathLike) else list(items)
