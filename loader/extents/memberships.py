"""Reads which classes the subjects of a few sets have, without the other sets or the profile's figures."""

from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ...algebra.arrays.ragged import Array, from_arrow
from ...algebra.order.family import ID_DTYPE
from ...algebra.profile.tables import Memberships
from ..storage.manifest import open_parquet
from .files import Extents, ExtentsDamaged

_ROWS_IN_A_BATCH = 1 << 18


class SetMembers(NamedTuple):
    """Some sets of a version, and the members that each class has in them."""

    ids: Array
    subjects: Array  # of each set
    classes: tuple[str | None, ...]  # all of the version's
    memberships: Memberships  # whose sets are positions in `ids`


def members_of_sets(extents: Extents, ids: Array) -> SetMembers:
    """The members of the sets with these ids, or of those that the version has. It must have a profile."""
    classes = tuple(extents.classes())
    wanted = pa.Array.from_buffers(pa.binary(32), len(ids), [None, pa.py_buffer(ids.tobytes())])
    (sets_file,) = extents.verified("sets.parquet")
    (memberships_file,) = extents.verified("profile/memberships.parquet")
    try:
        sets = open_parquet(sets_file).read(["id", "subjects"])
        is_wanted = pc.is_in(sets["id"], wanted).combine_chunks()
        found_ids, subjects = (column.combine_chunks() for column in sets.filter(is_wanted).columns)
        file = open_parquet(memberships_file)
        batches = [batch.filter(is_wanted.take(batch["sets"])) for batch in file.iter_batches(_ROWS_IN_A_BATCH)]
        columns = pa.Table.from_batches(batches, file.schema_arrow).columns
    except (OSError, KeyError, pa.ArrowException):
        raise ExtentsDamaged(extents.folder) from None
    numbers, rows, members = (from_arrow(column.combine_chunks(), f"i{column.type.byte_width}") for column in columns)
    positions = np.searchsorted(from_arrow(pc.indices_nonzero(is_wanted)), rows)
    memberships = Memberships(numbers, positions, members)
    return SetMembers(from_arrow(found_ids, ID_DTYPE), from_arrow(subjects), classes, memberships)
