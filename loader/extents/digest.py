"""The digest of a version's content: equal for two sources exactly if they give the same subjects the same sets.

Each set has two sums of hashes of its subjects' IRIs, so order and syntax do not matter. Blank nodes are only counted.
"""

import hashlib

import numpy as np
import pyarrow as pa

from ...algebra.arrays.ragged import Array, from_binary

SEEDS = (0x44494731, 0x7A1E5F3C9B2D4E87)  # stored digests depend on these


def is_blank_node(subjects: pa.Array) -> Array:
    """Whether each starts with an underscore, as no stored IRI does. An IRI may be empty."""
    offsets, text = from_binary(subjects)
    has_bytes = np.diff(offsets) > 0
    is_blank = np.zeros(len(subjects), bool)
    is_blank[has_bytes] = text[offsets[:-1][has_bytes]] == ord("_")
    return is_blank


def subject_tallies(subjects: pa.Array) -> list[Array]:
    """What each subject adds to its set: to its subjects, to its blank nodes, and to its sum for each of SEEDS."""
    from ..sources.byte_ops import hash_rows  # numba is slow to import, and most readers of extents need no digest

    is_blank = is_blank_node(subjects)
    hashes = [np.where(is_blank, 0, hash_rows(*from_binary(subjects), seed)) for seed in SEEDS]
    return [np.ones(len(subjects), np.int64), is_blank.astype(np.int64), *hashes]


def content_digest(ids: Array, subjects: Array, blanks: Array, hash_sums: Array) -> str:
    """The digest of the sets with these ids and counts. `hash_sums` has a row for each of SEEDS."""
    order = np.argsort(ids)
    numbers = np.vstack([subjects, blanks, hash_sums])[:, order].astype("<i8", order="C")
    return hashlib.sha256(ids[order].tobytes() + numbers.tobytes()).hexdigest()[:32]
