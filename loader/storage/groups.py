"""GroupKeys grouped by the sources that hold them: IRIs by datasets, or triples by versions."""

from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from ...algebra.base.arrays import Array, from_arrow, from_binary, row_numbers, to_arrow
from ...algebra.base.errors import InputError
from . import duckdb_sql

# What a grouping writes: each subject, or other key, with the key of its set.
SUBJECTS = pa.schema([("subject", pa.large_string()), ("set", pa.int64())])


@dataclass(frozen=True)
class SourceGroups:
    """The Parquet files in `folder` have each thing once, as `subject`, with the key of its `set` of sources.

    `counts[i]` things have the key `keys[i]`, and the sources `sources[offsets[i]:offsets[i + 1]]`, in ascending order.
    """

    folder: Path
    keys: Array
    offsets: Array
    sources: Array
    counts: Array

    @classmethod
    def of(cls, folder: Path, tally: pa.RecordBatch) -> "SourceGroups":
        if len(np.unique(keys := from_arrow(tally["set"]))) < len(keys):
            raise InputError("By rare chance, two sets drew the same code. Give the sources in two commands.")
        return cls(folder, keys, *from_binary(tally["codes"], np.int64), from_arrow(tally["subjects"]))

    @property
    def things(self) -> str:
        """As SQL."""
        return duckdb_sql.parquet(sorted(self.folder.iterdir()), "'' AS subject, 0::BIGINT AS set")

    def membership(self) -> pa.Table:
        """A row for each source of each set."""
        return pa.table({"set": to_arrow(self.keys[row_numbers(self.offsets)]), "source": to_arrow(self.sources)})


class Grouping(NamedTuple):
    held: SourceGroups
    skipped: list[int]  # the bad lines of each source
    prefixes: list[tuple[str, str]]  # as the sources declare them
    predicates: set[str]  # those that were met, as terms
