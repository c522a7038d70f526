"""Looks entities up in an element index."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from operator import itemgetter
from typing import Any

import pyarrow as pa

from ..storage import duckdb_sql
from .dataset_files import PREFIX, DatasetFiles
from .element_index import ElementIndex

Mention = tuple[str, tuple[str, ...]]  # an IRI, and the datasets that use it

_ELEMENTS_OF_SETS = """
    SELECT entity, iri, datasets
    FROM {elements}
    WHERE set IN (FROM chosen)
    ORDER BY entity, iri"""

_PREFIX_INDEX = """
    SELECT prefix, list(dataset ORDER BY iris, dataset), list(iris ORDER BY iris, dataset)
    FROM {prefixes}
    GROUP BY prefix
    ORDER BY count(*) DESC, sum(iris) DESC, prefix"""

_KNOWN_IRIS = """
    WITH known AS (
        SELECT iri FROM {iris}
        UNION
        SELECT unnest([first, second]) FROM {links}
    )
    SELECT iri
    FROM known
    WHERE {condition}
    ORDER BY iri"""

# A link and its reverse are one, and a link from an IRI to itself is none.
_DISTINCT_LINKS = """
    SELECT count(*)
    FROM (SELECT DISTINCT least(first, second), greatest(first, second) FROM {links} WHERE first <> second)"""

_LINKED_ENTITIES = """
    WITH linked AS (
        SELECT count(*) AS iris FROM {elements} GROUP BY entity HAVING iris > 1
    )
    SELECT count(*), coalesce(sum(iris), 0), coalesce(sum(iris * (iris - 1) // 2), 0)
    FROM linked"""


class Elements:
    """Queries on an element index and its prefix index, through a DuckDB connection."""

    def __init__(self, index: ElementIndex, connection: duckdb_sql.Connection) -> None:
        self._connection = connection
        self._elements = duckdb_sql.parquet([index.path("elements")])
        self._prefixes = duckdb_sql.parquet([index.path("prefixes")])
        connection.execute("SET preserve_insertion_order = true")  # so that rows keep the file's order

    def linked_or_shared(self, iri: str) -> list[Mention]:
        """All IRIs of this IRI's entity. There are none unless it is linked or in two datasets, and so in the index."""
        entities = self._fetch(f"SELECT entity FROM {self._elements} WHERE iri = ? LIMIT 1", iri)
        if not entities:
            return []
        ((entity,),) = entities
        rows = self._fetch(f"SELECT iri, datasets FROM {self._elements} WHERE entity = ?", entity)
        return [(equivalent, tuple(datasets)) for equivalent, datasets in rows]

    def datasets_with_prefix_of(self, iri: str) -> list[str]:
        """The datasets that mention some IRI with this IRI's prefix. No others can mention it."""
        query = f"SELECT dataset FROM {self._prefixes} WHERE prefix = regexp_extract(?, ?)"
        return [name for (name,) in self._fetch(query, iri, PREFIX)]

    def private(self, iri: str, datasets: Sequence[DatasetFiles]) -> list[Mention]:
        """Look up an IRI that is not in the index, in these datasets' own files."""
        if not datasets:
            return []
        query = f"SELECT dataset FROM {duckdb_sql.parquet(files.iris for files in datasets)} WHERE iri = ?"
        return [(iri, (name,)) for (name,) in self._fetch(query, iri)]

    def entities(self, set_ids: Sequence[str]) -> Iterator[tuple[str, list[Mention]]]:
        """The entities of these sets, in order, each with its IRIs."""
        self._connection.register("chosen", pa.table({"id": pa.array(set_ids, pa.string())}))
        rows = self._stream(_ELEMENTS_OF_SETS.format(elements=self._elements))
        for entity, entity_rows in groupby(rows, itemgetter(0)):
            yield entity, [(iri, tuple(datasets)) for _, iri, datasets in entity_rows]

    def prefixes(self) -> Iterator[tuple[Any, ...]]:
        """Rows of a prefix, its datasets, and how many IRIs with it each has. The most shared prefix is first.

        A row's datasets start with the one that has fewest such IRIs.
        """
        return self._stream(_PREFIX_INDEX.format(prefixes=self._prefixes))

    def known_iris(self, datasets: Sequence[DatasetFiles], prefixes: Sequence[str] | None) -> Iterator[str]:
        """The IRIs that these datasets mention or link, in order: those with one of the prefixes, or all for None."""
        iris = duckdb_sql.parquet((files.iris for files in datasets), "'' AS iri")
        links = duckdb_sql.parquet((files.links for files in datasets), "'' AS first, '' AS second")
        self._connection.register("wanted", pa.table({"prefix": pa.array(prefixes or (), pa.string())}))
        condition = (
            "true" if prefixes is None else f"regexp_extract(iri, {duckdb_sql.string_literal(PREFIX)}) IN (FROM wanted)"
        )
        query = _KNOWN_IRIS.format(iris=iris, links=links, condition=condition)
        return (iri for (iri,) in self._stream(query))

    def distinct_links(self, parts: Sequence[DatasetFiles]) -> int:
        """The number of pairs of IRIs that these datasets and files of links state to be the same."""
        links = duckdb_sql.parquet((files.links for files in parts), "'' AS first, '' AS second")
        return int(self._fetch(_DISTINCT_LINKS.format(links=links))[0][0])

    def linked_entities(self) -> tuple[int, int, int]:
        """Of the entities that have several IRIs: their number, their IRIs, and the pairs of IRIs within them."""
        entities, iris, pairs = self._fetch(_LINKED_ENTITIES.format(elements=self._elements))[0]
        return entities, iris, pairs

    def sets_with_one_iri(self, least: int) -> list[list[str]]:
        """The distinct sets of at least so many datasets that mention one same IRI."""
        query = f"SELECT DISTINCT datasets FROM {self._elements} WHERE len(datasets) >= {least:d}"
        return [datasets for (datasets,) in self._stream(query)]

    def _fetch(self, query: str, *parameters: str) -> list[tuple[Any, ...]]:
        return self._connection.execute(query, parameters).fetchall()

    def _stream(self, query: str) -> Iterator[tuple[Any, ...]]:
        result = self._connection.execute(query)
        while rows := result.fetchmany(10_000):
            yield from rows
