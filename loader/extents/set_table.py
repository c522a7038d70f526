"""The sets of one version with their counts, and the Parquet file that holds them."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from ...algebra.arrays.ragged import Array, from_arrow, to_arrow
from ...algebra.order.family import ID_DTYPE, Family
from ..storage.manifest import open_parquet

_ROWS_PER_GROUP = 1 << 16  # reading one set takes reading so many


@dataclass(frozen=True)
class SetTable:
    """The sets of one version, with an entry in each array for each row of `family`.

    `keys` stand for the sets in the subjects' files. `subjects` are their counts, of which `blanks` are blank nodes.
    """

    family: Family
    keys: Array
    subjects: Array
    blanks: Array

    def rows_of(self, keys: Array) -> Array:
        """The row of each key, or -1 for a key that no set has."""
        if not len(self.keys):
            return np.full(len(keys), -1)
        rows_by_key, sorted_keys = self._by_key
        order = np.argsort(keys)  # sought in order, they are mostly found in the processor's cache
        ranks = np.searchsorted(sorted_keys, keys[order]) % len(sorted_keys)  # a key above all would fall past the end
        rows = np.empty(len(keys), np.int64)
        rows[order] = np.where(sorted_keys[ranks] == keys[order], rows_by_key[ranks], -1)
        return rows

    @cached_property
    def _by_key(self) -> tuple[Array, Array]:
        rows = np.argsort(self.keys)
        return rows, self.keys[rows]

    @property
    def iri_subjects(self) -> Array:
        """For each set, the number of its subjects that are not blank nodes."""
        return np.asarray(self.subjects - self.blanks)


def write_sets(path: Path, table: SetTable) -> None:
    """Write the table, with the sets' ids."""
    family = table.family
    columns = {
        "set": to_arrow(table.keys),
        "id": pa.Array.from_buffers(pa.binary(32), len(family), [None, pa.py_buffer(family.ids.tobytes())]),
        "properties": pa.LargeListArray.from_arrays(to_arrow(family.offsets), to_arrow(family.members)),
        "subjects": to_arrow(table.subjects),
        "blanks": to_arrow(table.blanks),
    }
    pq.write_table(
        pa.table(columns),
        path,
        row_group_size=_ROWS_PER_GROUP,
        compression="lz4",
        use_dictionary=["properties.list.element", "subjects", "blanks"],
        write_page_checksum=True,
    )


def read_sets(path: Path, properties: tuple[str, ...], *, with_ids: bool) -> SetTable:
    """Read the table, whose sets are numbers in `properties`."""
    columns = ["set", "properties", "subjects", "blanks"]
    if with_ids:
        columns.append("id")
    table = open_parquet(path).read(columns)
    keys, lists, subjects, blanks, *ids = (column.combine_chunks() for column in table.columns)
    offsets = from_arrow(lists.offsets) if len(lists) else np.zeros(1, np.int64)
    family = Family(properties, offsets, from_arrow(lists.values, np.int32))
    if with_ids:
        family = family.with_ids(from_arrow(ids[0], ID_DTYPE))
    return SetTable(family, from_arrow(keys), from_arrow(subjects), from_arrow(blanks))


def read_one_set(path: Path, key: int) -> list[int]:
    """The numbers of the properties of the set with this key. Raises KeyError if there is none."""
    file = open_parquet(path)
    for group in range(file.num_row_groups):
        keys = from_arrow(file.read_row_group(group, ["set"])["set"].combine_chunks())
        for row in np.flatnonzero(keys == key).tolist():
            return list(file.read_row_group(group, ["properties"])["properties"][row].as_py())
    raise KeyError(key)
