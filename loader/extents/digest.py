"""The digest of a version's content: equal for two sources exactly if they give the same subjects the same sets.

Each set has two sums of hashes of its subjects' IRIs, so order and syntax do not matter. Blank nodes are only counted.
"""

import hashlib
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from ...algebra.arrays.ragged import Array, from_arrow, from_binary

SEEDS = (0x44494731, 0x7A1E5F3C9B2D4E87)  # stored digests depend on these


def is_blank_node(subjects: pa.Array) -> Array:
    """Whether each starts with an underscore, as no stored IRI does. An IRI may be empty."""
    offsets, text = from_binary(subjects)
    has_bytes = np.diff(offsets) > 0
    is_blank = np.zeros(len(subjects), bool)
    is_blank[has_bytes] = text[offsets[:-1][has_bytes]] == ord("_")
    return is_blank


def subject_hashes(subjects: pa.Array, is_blank: Array) -> list[Array]:
    """For each of SEEDS, what each subject adds to its set's sum."""
    from ..sources.byte_ops import hash_rows  # numba is slow to import, and most readers of extents need no digest

    return [np.where(is_blank, 0, hash_rows(*from_binary(subjects), seed)) for seed in SEEDS]


def content_digest(ids: Array, subjects: Array, blanks: Array, hash_sums: Array) -> str:
    """The digest of the sets with these ids and counts. `hash_sums` has a row for each of SEEDS."""
    order = np.argsort(ids)
    numbers = np.vstack([subjects, blanks, hash_sums])[:, order].astype("<i8", order="C")
    return hashlib.sha256(ids[order].tobytes() + numbers.tobytes()).hexdigest()[:32]


class Recount(NamedTuple):
    """What a version's files of subjects add up to: its digest, and each set's subjects and blank nodes."""

    digest: str
    subjects: Array
    blanks: Array


def digest_of_files(paths: Iterable[Path], ids: Array, rows_of: Callable[[Array], Array]) -> Recount:
    """Count and hash the subjects in these files again. Raises ValueError if a file contradicts itself.

    `rows_of` gives the position in `ids` of the set with each key, or -1.
    """
    sums = np.zeros((2 + len(SEEDS), len(ids)), np.int64)
    for path in paths:
        for subjects, keys in _row_groups(path):
            rows = rows_of(keys)
            if np.any(rows < 0):
                raise ValueError("a subject has an unknown set")
            is_blank = is_blank_node(subjects)
            tallies = [np.ones(len(rows), np.int64), is_blank.astype(np.int64), *subject_hashes(subjects, is_blank)]
            for total, tally in zip(sums, tallies, strict=True):
                np.add.at(total, rows, tally)
    return Recount(content_digest(ids, sums[0], sums[1], sums[2:]), sums[0], sums[1])


def _row_groups(path: Path) -> Iterator[tuple[pa.Array, Array]]:
    """The subjects and the keys of their sets. The statistics are checked too, since DuckDB skips rows by them."""
    file = pq.ParquetFile(path, page_checksum_verification=True)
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
