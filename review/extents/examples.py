"""Finds the subjects that a profile's witnesses stand for.

For each figure a profile keeps one subject that has it, as a hash of its IRI. That takes no more room than the count.
"""

import numpy as np
import pyarrow as pa

from ...algebra.arrays.ragged import Array, from_binary
from ...loader.extents.files import Extents
from ...loader.extents.profile_files import NODE_SEED, WITNESS_BITS
from ...loader.sources.byte_ops import hash_rows


def subjects_of(extents: Extents, witnesses: Array) -> dict[int, str]:
    """The IRIs of those witnesses that are subjects of this version. It takes one pass over all its subjects."""
    iris = {}
    for batch in extents.subject_batches(["subject"]):
        subjects = batch["subject"].cast(pa.large_string())
        hashes = hash_rows(*from_binary(subjects), NODE_SEED) & WITNESS_BITS
        for row in np.flatnonzero(np.isin(hashes, witnesses)).tolist():
            iris[int(hashes[row])] = subjects[row].as_py()
    return iris
