"""Sorts a version's subjects into cells, and its untyped subjects into groups."""

from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csr_array

from ...algebra.arrays.ragged import Array
from ...algebra.schema.counts import Members, nodes_of_combinations
from ...algebra.schema.groups import group_sets
from ..extents.files import Extents
from ..extents.set_table import SetTable
from ..storage import duckdb_sql

_MOST_GROUPS = 12
_ALIKE = 0.4  # the squared distance between a set of two properties and one with a third is just under this

# A subject's classes are summed up as a hash, because DuckDB cannot spill lists. The untyped have 0.
_TABLES = """
    CREATE VIEW subjects AS
    SELECT subject, "set", classes, CASE WHEN len(classes) > 0 THEN hash(list_sort(classes)) ELSE 0 END AS typing
    FROM {files};

    CREATE TABLE cells AS
    SELECT "set", typing, count(*) AS subjects, (row_number() OVER () - 1)::INTEGER AS cell
    FROM subjects GROUP BY "set", typing"""
_CELLS = 'SELECT "set", typing, subjects FROM cells ORDER BY cell'
_CLASSES = "SELECT DISTINCT typing, unnest(classes) FROM subjects"
_NO_SUBJECTS = "'' AS subject, 0::BIGINT AS \"set\", []::BIGINT[] AS classes"


class Sorting(NamedTuple):
    """The nodes of a map, as `Counts` has them, and for each cell its set, its combination and its subjects."""

    classes: tuple[str | None, ...]
    members: Members
    sets: Array
    combinations: Array
    subjects: Array

    def nodes_by_cells(self, weights: Array) -> csr_array[Any]:
        """A matrix that has a cell's weight for each node that the cell is in."""
        of_cells = nodes_of_combinations(self.members, len(self.classes))[self.combinations]
        return csr_array(of_cells.multiply(weights[:, None]).T)


def sort_into_cells(connection: duckdb_sql.Connection, extents: Extents, table: SetTable) -> Sorting:
    """Find the cells of a version that has a profile. It leaves the view `subjects` and the table `cells` behind."""
    connection.execute(_TABLES.format(files=duckdb_sql.parquet(extents.verified("subjects"), _NO_SUBJECTS)))
    keys, typings, subjects = duckdb_sql.columns(connection, _CELLS)
    sets = table.rows_of(keys)

    entries = {iri: entry for iri, entry in extents.classes().items() if iri is not None}
    number_of = {entry.code: number for number, entry in enumerate(entries.values())}
    class_typings, codes = duckdb_sql.columns(connection, _CLASSES)
    classes = np.array([number_of[code] for code in codes.tolist()], np.int64)
    distinct_typings, class_combinations = np.unique(class_typings, return_inverse=True)
    combinations = np.searchsorted(distinct_typings, typings)

    is_untyped = typings == 0
    groups = group_sets(table.family.take(sets[is_untyped]), subjects[is_untyped], _MOST_GROUPS, _ALIKE)
    combinations[is_untyped] = len(distinct_typings) + groups
    each_group = np.unique(groups)
    members = Members(
        np.append(class_combinations, len(distinct_typings) + each_group), np.append(classes, len(entries) + each_group)
    )
    return Sorting((*entries, *[None] * len(each_group)), members, sets, combinations, subjects)
