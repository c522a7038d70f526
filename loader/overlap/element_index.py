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

from ...algebra.arrays.ragged import Array, from_arrow, offsets_of, sum_by_row, to_binary
from ...algebra.order.family import Family
from ...algebra.overlap.pairs import entity_sets, pairs
from ..engines.local import group_records
from ..scan.records import make_records
from ..storage import duckdb_sql
from ..storage.groups import SourceGroups
from ..storage.manifest import CheckedFolder, open_for_arrow
from .dataset_files import DatasetFiles

CLASSES_KEPT = 1000

# The queries read these tables:
#
#   datasets      dataset, number
#   mentions      dataset, prefix, iri: the datasets' own files
#   prefixes      as prefixes.parquet
#   catalog       iri, entity: each linked IRI
#   iri_sets      set (its key), row (its number), size, datasets: the distinct sets of datasets that mention an IRI
#   elements      entity, iri, row (in iri_sets, or null for an IRI that only a file of links has)
#   entity_sets   set (the key of a group of entities), id (of the set of datasets that mention them)

_CREATE_PREFIXES = """
    CREATE TABLE prefixes AS
    SELECT prefix, dataset, count(*) AS iris
    FROM mentions
    GROUP BY ALL"""

_CREATE_CATALOG = """
    CREATE TABLE catalog AS
    WITH first_iris AS (
        SELECT class, min(iri) AS entity
        FROM {closure}
        GROUP BY class
    )
    SELECT iri, entity
    FROM {closure} JOIN first_iris USING (class)"""

# The mentions of an entity that may be in two datasets: the IRI's prefix is in two, or else the IRI is linked.
_CANDIDATES = """
    WITH shared AS (
        SELECT prefix FROM prefixes GROUP BY prefix HAVING count(*) > 1
    )
    SELECT iri, number
    FROM mentions JOIN datasets USING (dataset)
    WHERE prefix IN (FROM shared)
    UNION ALL
    SELECT iri, number
    FROM mentions JOIN datasets USING (dataset) SEMI JOIN catalog USING (iri)
    WHERE prefix NOT IN (FROM shared)"""

# The IRIs that are linked, or are in two datasets. One that is not linked is an entity by itself.
_CREATE_ELEMENTS = """
    CREATE TABLE elements AS
    WITH candidates AS (
        SELECT subject AS iri, row, size
        FROM {grouped_iris} JOIN iri_sets USING (set)
    )
    SELECT coalesce(entity, iri) AS entity, iri, candidates.row
    FROM candidates FULL JOIN catalog USING (iri)
    WHERE entity IS NOT NULL OR size > 1"""

_IRI_SETS_OF_ENTITIES = "SELECT entity, row FROM elements WHERE row IS NOT NULL"
_ELEMENTS_PER_IRI_SET = "SELECT row, count(*) FROM elements WHERE row IS NOT NULL GROUP BY row"

_INDEX = """
    WITH set_ids AS (
        SELECT subject AS entity, id
        FROM {grouped_entities} JOIN entity_sets USING (set)
    ),
    elements_with_ids AS (
        SELECT entity, iri, row, id
        FROM elements LEFT JOIN set_ids USING (entity)
    )
    SELECT entity, iri, coalesce(datasets, []) AS datasets, id AS set
    FROM elements_with_ids LEFT JOIN (SELECT row, datasets FROM iri_sets) USING (row)
    ORDER BY entity, iri"""

_LARGEST_CLASSES = """
    SELECT entity, count(*) AS iris, min(set) AS set
    FROM {index}
    GROUP BY entity
    HAVING iris > 1
    ORDER BY iris DESC, entity
    LIMIT {limit}"""


class ElementIndex(CheckedFolder):
    """The folder of an overlap's indexes and counts, laid out as the top of this module says."""

    def path(self, table: str) -> Path:
        """The file of one of the tables, such as "pairs"."""
        return self.folder / f"{table}.parquet"

    def read(self, table: str) -> pa.Table:
        """Read all of one of the tables into memory."""
        with open_for_arrow(self.path(table)) as file:
            return pq.ParquetFile(file).read()

    def counts(self) -> tuple[Family, Array]:
        """The sets of datasets, and their direct counts."""
        ids, lists, entities = (column.combine_chunks() for column in self.read("sets").columns)
        names = tuple(sorted(pc.unique(lists.flatten()).to_pylist()))
        members = from_arrow(pc.index_in(lists.flatten(), pa.array(names, pa.string())), np.int32)
        offsets = offsets_of(from_arrow(pc.list_value_length(lists)))
        sets = Family(names, offsets, members, from_arrow(ids.cast(pa.binary(32)), "S32"))
        return sets, from_arrow(entities)

    def build(self, datasets: Mapping[str, DatasetFiles], catalog: list[Path], memory: int, scratch: Path) -> None:
        """Make the folder and write all its files, for these datasets by name.

        `catalog` is the closure of their links, as Parquet files with the columns of `closure.CATALOG`.
        """
        self.folder.mkdir(parents=True)
        names = tuple(sorted(datasets))
        half = memory // 2  # DuckDB and the grouping run at the same time
        with (
            tempfile.TemporaryDirectory(dir=scratch) as folder,
            duckdb_sql.connect(half, Path(folder)) as connection,
        ):
            _declare_inputs(connection, [datasets[name].iris for name in names], names, catalog)
            duckdb_sql.save(connection, "FROM prefixes ORDER BY prefix, iris, dataset", self.path("prefixes"))
            iris = _group(connection, _CANDIDATES, half, Path(folder, "iris"))
            iri_sets = Family(names, iris.offsets, iris.sources.astype(np.int32))
            indexed = _declare_elements(connection, iris, iri_sets)
            entities = _group(connection, _IRI_SETS_OF_ENTITIES, half, Path(folder, "entities"))
            unions, union_of_group = entity_sets(iri_sets, entities.offsets, entities.sources)
            self._write_elements(connection, entities, _ids(unions).take(union_of_group))
        mentioned = np.array([datasets[name].facts()["iris"] for name in names], np.int64)
        unindexed = mentioned - iri_sets.totals(indexed)  # each of these is an entity of one dataset
        self._write_sets(unions, sum_by_row(union_of_group, entities.counts, len(unions)), unindexed)
        self._write_pairs(iri_sets, entities)
        passed_over = mentioned.sum() - iri_sets.totals(iris.counts).sum()
        self.write_manifest(iris=int(unindexed.sum() + indexed.sum()), passed_over=int(passed_over))
        self.flush()

    def _write_elements(self, connection: duckdb_sql.Connection, entities: SourceGroups, set_ids: pa.Array) -> None:
        """Write the element index and its largest classes. `set_ids` has an id for each group of `entities`."""
        connection.register("entity_sets", pa.table({"set": entities.keys, "id": set_ids}))
        duckdb_sql.save(connection, _INDEX.format(grouped_entities=entities.items_sql), self.path("elements"))
        query = _LARGEST_CLASSES.format(index=duckdb_sql.parquet([self.path("elements")]), limit=CLASSES_KEPT)
        duckdb_sql.save(connection, query, self.path("classes"))

    def _write_sets(self, unions: Family, union_counts: Array, unindexed: Array) -> None:
        """Write the direct counts. Each dataset's `unindexed` IRIs count for the set of that dataset alone."""
        singletons = np.arange(len(unions.properties), dtype=np.int32)
        offsets = offsets_of(np.append(np.ones(len(singletons), np.int64), unions.sizes))
        sets, rows = Family.distinct(unions.properties, offsets, np.append(singletons, unions.members))
        entities = sum_by_row(rows, np.append(unindexed, union_counts), len(sets))
        table = pa.table({"id": _ids(sets), "datasets": _name_lists(sets), "entities": entities})
        self._write("sets", table.sort_by([("entities", "descending"), ("id", "ascending")]))

    def _write_pairs(self, iri_sets: Family, entities: SourceGroups) -> None:
        numbered = pairs(iri_sets, entities.offsets, entities.sources, entities.counts)
        name_column = pa.array(iri_sets.properties, pa.string())
        named = {"first": name_column.take(numbered.first), "second": name_column.take(numbered.second)}
        self._write("pairs", pa.table(numbered._asdict() | named))

    def _write(self, name: str, table: pa.Table) -> None:
        with self.path(name).open("wb") as file:
            pq.write_table(table, file, compression="zstd")


def _declare_inputs(
    connection: duckdb_sql.Connection, iri_files: list[Path], names: tuple[str, ...], catalog: list[Path]
) -> None:
    """Make the tables `datasets`, `mentions`, `prefixes` and `catalog`."""
    numbered = {"dataset": pa.array(names, pa.string()), "number": np.arange(len(names))}
    connection.register("datasets", pa.table(numbered))
    mentions = duckdb_sql.parquet(iri_files, "'' AS dataset, '' AS prefix, '' AS iri")
    closure = duckdb_sql.parquet(catalog, "'' AS iri, '' AS class")
    connection.execute("SET arrow_large_buffer_size = true")
    connection.execute(f"CREATE VIEW mentions AS FROM {mentions}")
    connection.execute(_CREATE_PREFIXES)
    connection.execute(_CREATE_CATALOG.format(closure=closure))


def _declare_elements(connection: duckdb_sql.Connection, iris: SourceGroups, iri_sets: Family) -> Array:
    """Make the tables `iri_sets` and `elements`. Returns for each of the sets how many of its IRIs are elements."""
    columns = {
        "set": iris.keys,
        "row": np.arange(len(iri_sets)),
        "size": iri_sets.sizes,
        "datasets": _name_lists(iri_sets),
    }
    connection.register("iri_sets", pa.table(columns))
    connection.execute(_CREATE_ELEMENTS.format(grouped_iris=iris.items_sql))
    indexed = np.zeros(len(iri_sets), np.int64)
    for row, count in connection.execute(_ELEMENTS_PER_IRI_SET).fetchall():
        indexed[row] = count
    return indexed


def _group(connection: duckdb_sql.Connection, query: str, memory: int, folder: Path) -> SourceGroups:
    """Group keys by their sets of numbers, into files in `folder`. Each row of the query has a key and one number."""
    records = _records(connection.sql(query).to_arrow_reader(1 << 16))
    return SourceGroups.of(folder, group_records(records, memory, folder).sets.total())


def _records(batches: pa.RecordBatchReader) -> Iterator[pa.RecordBatch]:
    """Rows of a key and one number, as the records that the engine groups."""
    for batch in batches:
        keys, numbers = batch.columns
        one_number_each = to_binary(np.arange(len(numbers) + 1), from_arrow(numbers))
        yield make_records(keys.view(pa.large_binary()), one_number_each)


def _ids(family: Family) -> pa.Array:
    return pa.array(family.ids.astype(str), pa.string())


def _name_lists(family: Family) -> pa.Array:
    """A column with the names of each set's datasets."""
    names = pa.array(family.properties, pa.string())
    return pa.LargeListArray.from_arrays(family.offsets, names.take(family.members))
