"""Builds the prefix index and the element index of some datasets, and from those their direct counts.

prefixes.parquet   prefix, dataset, iris
elements.parquet   entity, iri, datasets (that mention this IRI), set (the id of those that mention the entity), sorted.
                   It has each IRI that is linked, or is in two datasets. An entity goes by its first IRI.
sets.parquet       id, datasets, entities: the direct counts. Each dataset is a set by itself, if only with 0.
pairs.parquet      first, second, entities, same_iri
classes.parquet    entity, iris, set: the largest classes of linked IRIs
manifest.json      the figures, and the files' checksums

The engine's grouping runs twice: IRIs by their datasets, and then entities by their IRIs' sets. The second keeps which
datasets use one same IRI, from which a pair's gain follows.
"""

import tempfile
from collections.abc import Iterator, Mapping
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from ...algebra.base.arrays import Array, from_arrow, offsets_of, to_binary
from ...algebra.order.family import Family
from ...algebra.overlap.pairs import entity_sets, pairs
from ..engines.local import group_runs
from ..scan.runs import make_runs
from ..storage import duckdb_sql
from ..storage.groups import SourceGroups
from ..storage.manifest import CheckedFolder, opened
from .dataset_files import DatasetFiles

CLASSES_KEPT = 1000

_CANDIDATES = """
    WITH shared AS (SELECT prefix FROM prefixes GROUP BY prefix HAVING count(*) > 1)
    SELECT iri, number FROM mentions JOIN datasets USING (dataset) WHERE prefix IN (FROM shared)
    UNION ALL
    SELECT iri, number FROM mentions JOIN datasets USING (dataset) SEMI JOIN catalog USING (iri)
    WHERE prefix NOT IN (FROM shared)"""
_ELEMENTS = """
    SELECT coalesce(entity, iri) AS entity, iri, own.row
    FROM (SELECT subject AS iri, row, size FROM {} JOIN iri_sets USING (set)) AS own FULL JOIN catalog USING (iri)
    WHERE entity IS NOT NULL OR size > 1"""
_INDEX = """
    SELECT entity, iri, coalesce(datasets, []) AS datasets, id AS set
    FROM (SELECT entity, iri, row, id FROM elements
          LEFT JOIN (SELECT subject AS entity, id FROM {} JOIN entity_sets USING (set)) USING (entity))
    LEFT JOIN (SELECT row, datasets FROM iri_sets) USING (row)
    ORDER BY entity, iri"""
_INDEXED = "SELECT row, count(*) FROM elements WHERE row IS NOT NULL GROUP BY row"
_LARGEST = f"""
    SELECT entity, count(*) AS iris, min(set) AS set FROM {{}}
    GROUP BY entity HAVING iris > 1 ORDER BY iris DESC, entity LIMIT {CLASSES_KEPT}"""


class ElementIndex(CheckedFolder):
    def path(self, table: str) -> Path:
        return self.folder / f"{table}.parquet"

    def read(self, table: str) -> pa.Table:
        with opened(self.path(table)) as file:
            return pq.ParquetFile(file).read()

    def counts(self) -> tuple[Family, Array]:
        """The sets of datasets, and their direct counts."""
        ids, lists, entities = (column.combine_chunks() for column in self.read("sets").columns)
        names = tuple(sorted(pc.unique(lists.flatten()).to_pylist()))
        members = from_arrow(pc.index_in(lists.flatten(), pa.array(names, pa.string())), np.int32)
        offsets = offsets_of(from_arrow(pc.list_value_length(lists)))
        return Family(names, offsets, members, from_arrow(ids.cast(pa.binary(32)), "S32")), from_arrow(entities)

    def _write(self, name: str, table: pa.Table) -> None:
        with self.path(name).open("wb") as file:
            pq.write_table(table, file, compression="zstd")

    def build(self, datasets: Mapping[str, DatasetFiles], catalog: list[Path], memory: int, scratch: Path) -> None:
        """`catalog` has the columns of `closure.CATALOG`."""
        self.folder.mkdir(parents=True)
        names = tuple(sorted(datasets))
        with (
            tempfile.TemporaryDirectory(dir=scratch) as folder,
            duckdb_sql.connect(memory // 2, Path(folder)) as connection,
        ):
            _declare(connection, [datasets[name].iris for name in names], names, catalog)
            duckdb_sql.save(connection, "FROM prefixes ORDER BY prefix, iris, dataset", self.path("prefixes"))

            def grouped(query: str, name: str) -> SourceGroups:
                runs = _runs(connection.sql(query).to_arrow_reader(1 << 16))
                return SourceGroups.of(Path(folder, name), group_runs(runs, memory // 2, Path(folder, name)).total())

            iris = grouped(_CANDIDATES, "iris")
            of_iris = Family(names, iris.offsets, iris.sources.astype(np.int32))
            own = {"set": iris.keys, "row": np.arange(len(of_iris)), "size": of_iris.sizes, "datasets": _lists(of_iris)}
            connection.register("iri_sets", pa.table(own))
            connection.execute(f"CREATE TABLE elements AS {_ELEMENTS.format(iris.items_sql)}")
            entities = grouped("SELECT entity, row FROM elements WHERE row IS NOT NULL", "entities")
            unions, union_of = entity_sets(of_iris, entities.offsets, entities.sources)
            ids = pa.array(unions.ids.astype(str), pa.string()).take(union_of)
            connection.register("entity_sets", pa.table({"set": entities.keys, "id": ids}))
            duckdb_sql.save(connection, _INDEX.format(entities.items_sql), self.path("elements"))
            duckdb_sql.save(
                connection, _LARGEST.format(duckdb_sql.parquet([self.path("elements")])), self.path("classes")
            )
            indexed = np.zeros(len(of_iris), np.int64)
            for row, count in connection.execute(_INDEXED).fetchall():
                indexed[row] = count
        mentioned = np.array([datasets[name].facts()["iris"] for name in names], np.int64)
        alone = mentioned - of_iris.totals(indexed)  # each of these IRIs is an entity of one dataset
        self._write_counts(unions, np.bincount(union_of, entities.counts, len(unions)).astype(np.int64), alone)
        found, named = pairs(of_iris, entities.offsets, entities.sources, entities.counts), pa.array(names, pa.string())
        ends = {"first": named.take(found.first), "second": named.take(found.second)}
        self._write("pairs", pa.table(found._asdict() | ends))
        passed_over = mentioned.sum() - of_iris.totals(iris.counts).sum()
        self.write_manifest(iris=int(alone.sum() + indexed.sum()), passed_over=int(passed_over))
        self.flush()

    def _write_counts(self, unions: Family, counts: Array, alone: Array) -> None:
        each = np.arange(len(unions.properties), dtype=np.int32)
        offsets = offsets_of(np.append(np.ones(len(each), np.int64), unions.sizes))
        sets, rows = Family.distinct(unions.properties, offsets, np.append(each, unions.members))
        entities = np.bincount(rows, np.append(alone, counts), len(sets)).astype(np.int64)
        columns = {"id": pa.array(sets.ids.astype(str), pa.string()), "datasets": _lists(sets), "entities": entities}
        self._write("sets", pa.table(columns).sort_by([("entities", "descending"), ("id", "ascending")]))


def _declare(connection: duckdb_sql.Connection, iris: list[Path], names: tuple[str, ...], catalog: list[Path]) -> None:
    numbered = {"dataset": pa.array(names, pa.string()), "number": np.arange(len(names))}
    connection.register("datasets", pa.table(numbered))
    linked = duckdb_sql.parquet(catalog, "'' AS iri, '' AS class")
    connection.execute(f"""
        SET arrow_large_buffer_size = true;
        CREATE VIEW mentions AS FROM {duckdb_sql.parquet(iris, "'' AS dataset, '' AS prefix, '' AS iri")};
        CREATE TABLE prefixes AS SELECT prefix, dataset, count(*) AS iris FROM mentions GROUP BY ALL;
        CREATE TABLE catalog AS SELECT iri, entity FROM {linked}
        JOIN (SELECT class, min(iri) AS entity FROM {linked} GROUP BY class) USING (class)""")


def _runs(batches: pa.RecordBatchReader) -> Iterator[pa.RecordBatch]:
    """From rows of a thing and one attribute."""
    for things, codes in (batch.columns for batch in batches):
        yield make_runs(things.view(pa.large_binary()), to_binary(np.arange(len(codes) + 1), from_arrow(codes)))


def _lists(family: Family) -> pa.Array:
    return pa.LargeListArray.from_arrays(family.offsets, pa.array(family.properties, pa.string()).take(family.members))
