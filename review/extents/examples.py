"""Finds the subjects that are a profile's examples.

For each figure a profile keeps one subject that has it, as a hash of its IRI. That takes no more room than the count.
"""

from collections.abc import Sequence

import numpy as np
import pyarrow as pa

from ...algebra.arrays.ragged import from_binary
from ...loader.extents.files import Extents
from ...loader.extents.profile_files import NODE_SEED, WITNESS_BITS
from ...loader.sources.byte_ops import hash_rows


def subjects_of(extents: Extents, wanted: Sequence[int]) -> dict[int, str]:
    """The subjects of this version that have one of these hashes. It takes one pass over all its subjects."""
    iris = {}
    for batch in extents.subject_batches(["subject"]):
        subjects = batch["subject"].cast(pa.large_string())
        hashes = hash_rows(*from_binary(subjects), NODE_SEED) & WITNESS_BITS
        for row in np.flatnonzero(np.isin(hashes, wanted)).tolist():
            iris[int(hashes[row])] = subjects[row].as_py()
    return iris
