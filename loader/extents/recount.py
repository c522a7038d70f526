"""Verifies extents that have no checksums, as the first release wrote them, by counting their subjects again."""

from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ...algebra.arrays.ragged import Array, from_arrow
from ...algebra.order.family import Family
from ..storage.manifest import open_parquet
from .digest import SEEDS, content_digest, subject_tallies
from .profile_files import read_profile
from .set_table import read_sets


@lru_cache(maxsize=64)  # a folder that is read-only never gets its checksums
def verify_by_recount(
    sets_file: Path,
    subject_files: tuple[Path, ...],
    properties: tuple[str, ...],
    digest: str,
    profile: tuple[Path, int | None],
    _state: object,
) -> None:
    """Raise ValueError unless the files give the digest and their own counts.

    `profile` is its folder, and the checksum of its names if there is one. A success is remembered for each `_state`.
    """
    table = read_sets(sets_file, properties, with_ids=True)
    ids = Family(properties, table.family.offsets, table.family.members).ids
    sums = np.zeros((2 + len(SEEDS), len(ids)), np.int64)
    for path in subject_files:
        for subjects, keys in _row_groups(path):
            rows = table.rows_of(keys)
            if np.any(rows < 0):
                raise ValueError("a subject has an unknown set")
            for total, tally in zip(sums, subject_tallies(subjects), strict=True):
                np.add.at(total, rows, tally)
    agreements = (
        content_digest(ids, sums[0], sums[1], sums[2:]) == digest,
        np.array_equal(ids, table.family.ids),
        np.array_equal(sums[0], table.subjects),
        np.array_equal(sums[1], table.blanks),
    )
    if not all(agreements):
        raise ValueError("the subjects do not add up to what was stored")
    profile_folder, profile_checksum = profile
    if profile_checksum is not None:
        read_profile(profile_folder, profile_checksum)  # its pages have checksums


def _row_groups(path: Path) -> Iterator[tuple[pa.Array, Array]]:
    """The subjects and the keys of their sets. The statistics are checked too, since DuckDB skips rows by them."""
    file = open_parquet(path)
    for number in range(file.num_row_groups):
        table = file.read_row_group(number)
        subjects = table["subject"].combine_chunks().cast(pa.large_binary())
        keys = table["set"].combine_chunks().cast(pa.int64())
        if subjects.null_count or keys.null_count:
            raise ValueError("a value is missing")
        for name, column in (("subject", subjects), ("set", keys)):
            stated = file.metadata.row_group(number).column(table.column_names.index(name)).statistics
            if stated is None or not len(column):
                continue
            bounds = pc.min_max(column).as_py()
            is_outside = stated.has_min_max and (bounds["min"] < stated.min_raw or bounds["max"] > stated.max_raw)
            if is_outside or stated.null_count:
                raise ValueError("the statistics are wrong")
        yield subjects, from_arrow(keys)
