"""The subsets of an overlap's datasets, as rows."""

from collections.abc import Iterator

import numpy as np
import pyarrow as pa

from ...algebra.base.arrays import Array
from ...algebra.base.errors import UsageError
from ...algebra.order.family import Family
from ...algebra.overlap.subsets import Chunk, SubsetFilter, Subsets
from ..results.overlap import Subset
from ..results.streamed import Streamed

SCHEMA = pa.schema([("datasets", pa.list_(pa.string())), ("entities", pa.int64())])
_ROWS = 1 << 15


def subsets(sets: Family, counts: Array, wanted: SubsetFilter, limit: int | None, most: int) -> Streamed[Subset]:
    found = Subsets(sets, counts, wanted)
    if limit is not None and limit < 0:
        raise UsageError(f"The limit {limit} is negative. Give 0 or more.")
    if not 0 < (limit or 0) <= most + 1 and found.exceed(most):
        raise UsageError(
            f"There are more than {most:,} such subsets, since an entity in n datasets is common to 2^n. Ask for the "
            "largest with --limit, raise --min-entities, or narrow them with --max-size, --within or --around. "
            "`overlap sets` gives the direct counts, from which all follow. --max-subsets raises the bound."
        )

    def chunks() -> Iterator[tuple[Family, Array]]:
        for whole in [found.largest(limit)] if limit else found.chunks():
            for start in range(0, len(whole.totals), _ROWS):
                chunk = Chunk(*(column[start : start + _ROWS] for column in whole))
                yield Family(sets.properties, *found.members(chunk.subsets)), chunk.totals

    def batches() -> Iterator[pa.RecordBatch]:
        names = pa.array(sets.properties, pa.string())
        for own, totals in chunks():
            lists = pa.ListArray.from_arrays(own.offsets.astype(np.int32), names.take(own.members))
            yield pa.record_batch([lists, totals], schema=SCHEMA)

    return Streamed(
        SCHEMA, lambda: (row for own, totals in chunks() for row in map(Subset, own, totals.tolist())), batches
    )
