"""A version's profile on disk, in the folder "profile" of its extents.

names.json            the class properties, classes, properties and names of figures, which the others give by number
classes.parquet       for each class: code (in the subjects' column `classes`), members, member_hashes
figures.parquet       classes, properties, figures, subjects
memberships.parquet   classes, sets (rows of sets.parquet), subjects
superclasses.parquet  subclass, superclass
totals.parquet        like figures.parquet, over all classes. Optional, with the next.
witnesses.parquet     witnesses, for each row of figures.parquet
"""

import json
import zlib
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from ...algebra.arrays.ragged import Array, from_arrow, to_arrow
from ...algebra.profile.tables import Figures, Memberships, ProfileTables
from ..storage.manifest import open_parquet

NODE_SEED = 0x4E4F4445  # stored digests and witnesses depend on it
WITNESS_BITS = (1 << 63) - 1  # of a subject's hash. A blank node's is 0, which stands for no witness.

_NAME_FIELDS = ("class_properties", "classes", "properties", "figure_names")


class StoredProfile(NamedTuple):
    """A profile, with the code that stands for each of its classes in the files of subjects."""

    tables: ProfileTables
    class_codes: Array


def write_profile(folder: Path, profile: StoredProfile) -> int:
    """Write the files into a new folder. Returns the checksum of names.json, since that file cannot hold its own."""
    tables = profile.tables
    folder.mkdir()
    names = json.dumps({field: getattr(tables, field) for field in _NAME_FIELDS}).encode()
    (folder / "names.json").write_bytes(names)
    classes = {"code": profile.class_codes, "members": tables.members, "member_hashes": tables.member_hashes}
    write_columns(folder / "classes.parquet", classes)
    write_columns(folder / "figures.parquet", tables.figures._asdict())
    write_columns(folder / "memberships.parquet", tables.memberships._asdict())
    subclasses, superclasses = tables.superclasses.T
    write_columns(folder / "superclasses.parquet", {"subclass": subclasses, "superclass": superclasses})
    if tables.totals is not None and tables.witnesses is not None:
        write_columns(folder / "totals.parquet", tables.totals._asdict())
        write_columns(folder / "witnesses.parquet", {"witnesses": tables.witnesses})
    return zlib.crc32(names)


def read_names(folder: Path, checksum: int | None) -> dict[str, tuple[str, ...]]:
    """The tuples of names in `ProfileTables`, by their fields. Raises ValueError unless they have this checksum."""
    names = (folder / "names.json").read_bytes()
    if zlib.crc32(names) != checksum:
        raise ValueError("the checksum differs")
    return {field: tuple(values) for field, values in json.loads(names).items()}


def read_profile(folder: Path, checksum: int | None) -> StoredProfile:
    """What `write_profile` wrote."""
    codes, members, member_hashes = read_columns(folder / "classes.parquet")
    has_totals = (folder / "totals.parquet").exists()
    tables = ProfileTables(
        **read_names(folder, checksum),
        members=members,
        member_hashes=member_hashes,
        figures=Figures(*read_columns(folder / "figures.parquet")),
        memberships=Memberships(*read_columns(folder / "memberships.parquet")),
        superclasses=np.column_stack(read_columns(folder / "superclasses.parquet")),
        totals=Figures(*read_columns(folder / "totals.parquet")) if has_totals else None,
        witnesses=read_columns(folder / "witnesses.parquet")[0] if has_totals else None,
    )
    return StoredProfile(tables, codes)


def write_columns(path: Path, columns: Mapping[str, Array]) -> None:
    """Write columns of whole numbers as a Parquet file."""
    table = pa.table({name: to_arrow(column) for name, column in columns.items()})
    pq.write_table(table, path, compression="zstd", write_page_checksum=True)


def read_columns(path: Path) -> list[Array]:
    """The columns of one of the files, in the order that the top of this module gives."""
    table = open_parquet(path).read()
    return [from_arrow(column.combine_chunks(), f"i{column.type.byte_width}") for column in table.columns]
