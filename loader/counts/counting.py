"""Counts kept statements by the cells of their subjects and objects, with joins in DuckDB."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
from scipy.sparse import csr_array

from ...algebra.arrays.ragged import Array, round_half_up, sum_by_row, to_arrow
from ...algebra.order.family import Family
from ...algebra.schema.counts import Arrows, CellLinks, Cells, CommonValues, Counts, Holders, RareValues, Uses
from ...base.errors import StoreError
from ..kept.files import BLANK, NAMED, NO_ROWS, Kept
from ..kept.reading import column_of
from ..kept.sample import thinning_to
from ..kept.sql import define_term_macros
from ..rdf.terms import iri_term
from ..storage import duckdb_sql
from .cells import Sorting, sort_into_cells

COMMON_VALUES = 100  # of each property
# A sample's figures are estimates anyway. So that a load need not wait, only part of a large one is counted.
_ENOUGH_OF_A_SAMPLE = 2_000_000  # statements
_MOST_THINNING = 4
# A link counts for each class of its subject with each class of its object. DBpedia has about ten of either.
_MOST_PAIRS_PER_STATEMENT = 200
_PAIRS_ALWAYS_ALLOWED = 2_000_000

# Terms are hashed at once, so that no join holds text. A fact's `target` is null unless it is a link.
_FACTS = """
    CREATE VIEW kept AS
    SELECT *, hash(CASE WHEN is_node(object) THEN unescaped(object) ELSE normalised(object) END) AS value
    FROM {files} WHERE bucket % {thinning} = 0;

    CREATE TABLE said AS
    SELECT DISTINCT hash(unescaped(subject)) AS subject, property, value, is_node(object) AS is_link
    FROM kept JOIN properties ON predicate = term;

    CREATE TABLE places AS
    SELECT node, cell
    FROM (SELECT hash(bracketed(subject)) AS node, "set", typing FROM subjects)
    SEMI JOIN (SELECT subject AS node FROM said UNION SELECT value FROM said WHERE is_link) USING (node)
    JOIN cells USING ("set", typing);

    CREATE TABLE facts AS
    SELECT subject, source.cell, property, value, CASE WHEN is_link THEN coalesce(target.cell, -1) END AS target
    FROM said JOIN places AS source ON source.node = subject LEFT JOIN places AS target ON target.node = value;
    DROP TABLE said;
    DROP TABLE places;

    CREATE TABLE frequencies AS SELECT property, value, count(*) AS times FROM facts GROUP BY ALL;
    CREATE TABLE common AS
    SELECT property, unnest(min_by(value, (-times, value), {common})) AS value
    FROM frequencies WHERE times > 1 GROUP BY property"""

_COUNTED = "SELECT cell, count(DISTINCT subject) FROM facts GROUP BY ALL"
_USES = """
    SELECT cell, property, count(*), count(*) - count(common.value)
    FROM facts LEFT JOIN common USING (property, value) GROUP BY ALL"""
_LINKS = "SELECT cell, property, target, count(*) FROM facts WHERE target >= 0 GROUP BY ALL"
# DuckDB's own hash may change with its release, so it is not stored. MD5 is too slow for all values.
_COMMON = """
    SELECT cell, property, lasting_hash, statements
    FROM (SELECT cell, property, value, count(*) AS statements FROM facts SEMI JOIN common USING (property, value)
          GROUP BY ALL)
    JOIN (SELECT value, (md5_number_lower(normalised(any_value(object))) >> 1)::BIGINT AS lasting_hash
          FROM kept SEMI JOIN common USING (value) GROUP BY value) USING (value)"""
# A value that a sample has once stands for as many others as there are subjects for each one in the sample.
_RARE = """
    SELECT property, sum(CASE WHEN times = 1 THEN {every} ELSE 1 END)::BIGINT
    FROM frequencies ANTI JOIN common USING (property, value) GROUP BY ALL"""
_ARROWS = """
    WITH by_subject AS (
        SELECT subject, cell, property, coalesce(node, -1) AS target_node, count(*) AS links
        FROM facts
        LEFT JOIN (SELECT cell AS target, node FROM combined JOIN members USING (combinations)) USING (target)
        WHERE target IS NOT NULL GROUP BY ALL
    ), by_combination AS (
        SELECT combinations, property, target_node, sum(links) AS links, count(*) AS subjects
        FROM by_subject JOIN combined USING (cell) GROUP BY ALL
    )
    SELECT node, property, target_node, sum(links)::BIGINT AS total, sum(subjects)::BIGINT
    FROM by_combination JOIN members USING (combinations) GROUP BY ALL"""


class TooManyLinks(StoreError):
    """The map would be far larger than the statements."""


def count_statements(kept: Kept, class_properties: Sequence[str], memory: int, scratch: Path) -> Counts:
    """The counts of a version that has a profile. What does not fit in `memory` goes to `scratch`.

    The terms that are kept beside a sample are left out, since they would weigh more than their share.
    """
    summary = kept.statements.summary()
    thinning = min(thinning_to(_ENOUGH_OF_A_SAMPLE, summary.statements), _MOST_THINNING) if summary.bits else 1
    table = kept.extents.sets()
    properties = tuple(iri for iri in table.family.properties if "<" not in iri)  # without a kind's other attributes
    files = duckdb_sql.parquet(kept.statements.files(NAMED, BLANK), NO_ROWS)
    with duckdb_sql.connect(memory, scratch) as connection:
        sorting = sort_into_cells(connection, kept.extents, table)
        define_term_macros(connection)
        _register(connection, properties, sorting)
        connection.execute(_FACTS.format(files=files, thinning=thinning, common=COMMON_VALUES))
        counted_cells, counted_subjects = duckdb_sql.columns(connection, _COUNTED)
        uses = Uses(*duckdb_sql.columns(connection, _USES))
        links = CellLinks(*duckdb_sql.columns(connection, _LINKS))
        _refuse_too_many_pairs(sorting, links, summary.statements)
        common = CommonValues(*duckdb_sql.columns(connection, _COMMON))
        rare = RareValues(*duckdb_sql.columns(connection, _RARE.format(every=thinning << summary.bits)))
        arrows = Arrows(*duckdb_sql.columns(connection, _ARROWS))
    counted = sum_by_row(counted_cells, counted_subjects, len(sorting.sets))
    has_property = _properties_of_cells(table.family, properties, sorting)
    holders = sorting.nodes_by_cells(sorting.subjects) @ has_property
    if summary.bits:
        arrows = _scaled_up(arrows, holders, sorting.nodes_by_cells(counted) @ has_property)
    listed = holders.tocoo()
    return Counts(
        share=summary.share / thinning,
        class_properties=tuple(class_properties),
        classes=sorting.classes,
        properties=properties,
        members=sorting.members,
        cells=Cells(sorting.sets, sorting.combinations, sorting.subjects, counted),
        uses=uses,
        links=links,
        common=common,
        rare=rare,
        holders=Holders(listed.row, listed.col, listed.data),
        arrows=arrows,
    )


def _register(connection: duckdb_sql.Connection, properties: Sequence[str], sorting: Sorting) -> None:
    def numbers(count: int) -> pa.Array:
        return to_arrow(np.arange(count, dtype=np.int32))

    tables = {
        "properties": {"term": column_of(map(iri_term, properties)), "property": numbers(len(properties))},
        "combined": {"cell": numbers(len(sorting.sets)), "combinations": to_arrow(sorting.combinations)},
        "members": {"combinations": to_arrow(sorting.members.combinations), "node": to_arrow(sorting.members.nodes)},
    }
    for name, columns in tables.items():
        connection.register(name, pa.table(columns))


def _refuse_too_many_pairs(sorting: Sorting, links: CellLinks, statements: int) -> None:
    classes_of_cell = np.bincount(sorting.members.combinations)[sorting.combinations]
    pairs = int(classes_of_cell[links.cells] @ classes_of_cell[links.targets])
    if pairs > _PAIRS_ALWAYS_ALLOWED + _MOST_PAIRS_PER_STATEMENT * statements:
        raise TooManyLinks(
            f"Its subjects have so many classes each that {statements:,} statements make {pairs:,} links between "
            "classes. Read it without inferred classes, or with another --class-property."
        )


def _properties_of_cells(family: Family, properties: Sequence[str], sorting: Sorting) -> csr_array[Any]:
    incidence = family.incidence(np.int8)
    if len(properties) < len(family.properties):
        incidence = incidence[:, np.flatnonzero(np.isin(family.properties, properties))]
    return incidence[sorting.sets]


def _scaled_up(arrows: Arrows, holders: csr_array[Any], counted_holders: csr_array[Any]) -> Arrows:
    """Scale each arrow of a sample by the subjects of its node that have its property, which are known in full."""
    if not len(arrows.sources):
        return arrows

    def at_arrows(matrix: csr_array[Any]) -> Array:
        matrix.sum_duplicates()  # which sorts each row, for the search
        return np.asarray(matrix[arrows.sources, arrows.properties])

    factors = at_arrows(holders) / np.maximum(at_arrows(counted_holders), 1)
    return arrows._replace(
        links=round_half_up(arrows.links * factors), subjects=round_half_up(arrows.subjects * factors)
    )
