"""The subsets of an overlap's datasets, as rows."""

from collections.abc import Iterator

import numpy as np
import pyarrow as pa

from ...algebra.arrays.ragged import Array
from ...algebra.order.family import Family
from ...algebra.overlap.subsets import SubsetFilter, Subsets
from ...base.errors import UsageError
from ...base.results.streamed import Streamed
from ..results.overlap import Subset

SCHEMA = pa.schema([("datasets", pa.list_(pa.string())), ("entities", pa.int64())])
_BATCH_ROWS = 1 << 15


def subsets(sets: Family, counts: Array, wanted: SubsetFilter, limit: int | None, max_subsets: int) -> Streamed[Subset]:
    """The wanted subsets with their common entities: all, or the `limit` largest. Refuses over `max_subsets`."""
    search = Subsets(sets, counts, wanted)
    is_bounded_by_limit = limit is not None and 0 < limit <= max_subsets + 1
    if not is_bounded_by_limit and search.exceed(max_subsets):
        raise UsageError(
            f"There are more than {max_subsets:,} such subsets, since an entity in n datasets is common to 2^n. "
            "Ask for the largest with --limit, raise --min-entities, or narrow them with --max-size, --within or "
            "--around. `overlap sets` gives the direct counts, from which all follow. --max-subsets raises the bound."
        )

    def pieces() -> Iterator[tuple[Family, Array]]:
        """The subsets and their common entities, a batch at a time."""
        chunks = [search.largest(limit)] if limit else search.chunks()
        for chunk in chunks:
            for start in range(0, len(chunk.totals), _BATCH_ROWS):
                part = slice(start, start + _BATCH_ROWS)
                yield Family(sets.properties, *search.members(chunk.subsets[part])), chunk.totals[part]

    def rows() -> Iterator[Subset]:
        for family, totals in pieces():
            yield from map(Subset, family, totals.tolist())

    def batches() -> Iterator[pa.RecordBatch]:
        names = pa.array(sets.properties, pa.string())
        for family, totals in pieces():
            datasets = pa.ListArray.from_arrays(family.offsets.astype(np.int32), names.take(family.members))
            yield pa.record_batch([datasets, totals], schema=SCHEMA)

    return Streamed(SCHEMA, rows, batches)
