"""Looks entities up in an element index."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any

import pyarrow as pa

from ..storage import duckdb_sql
from .dataset_files import PREFIX, DatasetFiles
from .element_index import ElementIndex

Mention = tuple[str, tuple[str, ...]]  # an IRI, and the datasets that use it


class Elements:
    def __init__(self, index: ElementIndex, connection: duckdb_sql.Connection) -> None:
        self._connection = connection
        self._table, self._prefixes = (duckdb_sql.parquet([index.path(name)]) for name in ("elements", "prefixes"))
        connection.execute("SET preserve_insertion_order = true")  # so that rows keep the file's order

    def linked_or_shared(self, iri: str) -> list[Mention]:
        """The IRIs of this one's entity, if the index has it."""
        found = self._connection.execute(f"SELECT entity FROM {self._table} WHERE iri = ? LIMIT 1", [iri]).fetchall()
        if not found:
            return []
        rows = self._connection.execute(f"SELECT iri, datasets FROM {self._table} WHERE entity = ?", found[0])
        return [(one, tuple(datasets)) for one, datasets in rows.fetchall()]

    def datasets_with_prefix_of(self, iri: str) -> list[str]:
        query = f"SELECT dataset FROM {self._prefixes} WHERE prefix = regexp_extract(?, ?)"
        return [name for (name,) in self._connection.execute(query, [iri, PREFIX]).fetchall()]

    def private(self, iri: str, datasets: Sequence[DatasetFiles]) -> list[Mention]:
        """An IRI that is not in the index, from the datasets' own files."""
        if not datasets:
            return []
        query = f"SELECT dataset FROM {duckdb_sql.parquet(files.iris for files in datasets)} WHERE iri = ?"
        return [(iri, (name,)) for (name,) in self._connection.execute(query, [iri]).fetchall()]

    def entities(self, set_ids: Sequence[str]) -> Iterator[tuple[str, list[Mention]]]:
        """The entities of these sets, in order, each with its IRIs."""
        query = f"SELECT entity, iri, datasets FROM {self._table} WHERE set IN (FROM chosen) ORDER BY entity, iri"
        self._connection.register("chosen", pa.table({"id": pa.array(set_ids, pa.string())}))
        for entity, own in groupby(self._rows(query), lambda row: row[0]):
            yield entity, [(iri, tuple(datasets)) for _, iri, datasets in own]

    def prefixes(self) -> Iterator[tuple[Any, ...]]:
        """Each prefix, its datasets from the one with fewest such IRIs, and those numbers. The most shared is first."""
        return self._rows(f"""
            SELECT prefix, list(dataset ORDER BY iris, dataset), list(iris ORDER BY iris, dataset)
            FROM {self._prefixes} GROUP BY prefix
            ORDER BY count(*) DESC, sum(iris) DESC, prefix""")

    def known_iris(self, datasets: Sequence[DatasetFiles], prefixes: Sequence[str] | None) -> Iterator[str]:
        """Those that these datasets mention or link, with one of the prefixes."""
        iris = duckdb_sql.parquet((files.iris for files in datasets), "'' AS iri")
        links = duckdb_sql.parquet((files.links for files in datasets), "'' AS first, '' AS second")
        every = f"SELECT iri FROM {iris} UNION SELECT unnest([first, second]) FROM {links}"
        self._connection.register("wanted", pa.table({"prefix": pa.array(prefixes or (), pa.string())}))
        chosen = "true" if prefixes is None else f"regexp_extract(iri, {duckdb_sql.text(PREFIX)}) IN (FROM wanted)"
        return (iri for (iri,) in self._rows(f"SELECT iri FROM ({every}) WHERE {chosen} ORDER BY iri"))

    def _rows(self, query: str) -> Iterator[tuple[Any, ...]]:
        result = self._connection.execute(query)
        while rows := result.fetchmany(10_000):
            yield from rows
