"""Keys grouped by the sources that hold them: IRIs by datasets, or triples by versions."""

from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from ...algebra.arrays.ragged import Array, from_arrow, from_binary, row_numbers, to_arrow
from ...base.errors import InputError
from . import duckdb_sql

# What a grouping writes: each subject, or other key, with the key of its set.
SUBJECTS = pa.schema([("subject", pa.large_string()), ("set", pa.int64())])


@dataclass(frozen=True)
class SourceGroups:
    """Items, such as IRIs or triples, grouped by the set of sources that hold each.

    The Parquet files in `folder` have each item once, as `subject`, with the key of its `set` of sources.
    Set i has the key `keys[i]`, `counts[i]` items, and the ascending sources `sources[offsets[i]:offsets[i + 1]]`.
    """

    folder: Path
    keys: Array
    offsets: Array
    sources: Array
    counts: Array

    @classmethod
    def of(cls, folder: Path, tally: pa.RecordBatch) -> "SourceGroups":
        """The groups that an engine wrote to `folder`, from its tally, which has a row for each set."""
        keys = from_arrow(tally["set"])
        if len(np.unique(keys)) < len(keys):
            raise InputError("By rare chance, two sets drew the same code. Give the sources in two commands.")
        offsets, sources = from_binary(tally["codes"], np.int64)
        return cls(folder, keys, offsets, sources, from_arrow(tally["subjects"]))

    @property
    def items_sql(self) -> str:
        """A DuckDB table expression over the grouped Parquet files, with the columns `subject` and `set`."""
        return duckdb_sql.parquet(sorted(self.folder.iterdir()), "'' AS subject, 0::BIGINT AS set")

    def membership(self) -> pa.Table:
        """A table of `set` (the key) and `source`, with a row for each source of each set."""
        return pa.table({"set": to_arrow(self.keys[row_numbers(self.offsets)]), "source": to_arrow(self.sources)})


class Grouping(NamedTuple):
    """The result of grouping some sources: the groups, and what else was learnt in reading them."""

    groups: SourceGroups
    statements: list[int]  # of each source, repeats included
    skipped: list[int]  # the number of bad lines in each source
    prefixes: list[tuple[str, str]]  # as the sources declare them
    predicates: set[str]  # all that occur in the sources, as N-Triples terms
