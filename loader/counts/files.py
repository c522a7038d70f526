"""A version's counts on disk: a Parquet file for each table of `Counts`, and its other fields in the manifest."""

from dataclasses import dataclass
from typing import Any

import pyarrow as pa

from ...algebra.schema.counts import Arrows, CellLinks, Cells, CommonValues, Counts, Holders, Members, RareValues, Uses
from ..extents.profile_files import read_columns, write_columns
from ..storage.manifest import CheckedFolder

_TABLES = {
    "members": Members,
    "cells": Cells,
    "uses": Uses,
    "links": CellLinks,
    "common": CommonValues,
    "rare": RareValues,
    "holders": Holders,
    "arrows": Arrows,
}
_NAMES = ("class_properties", "classes", "properties")


@dataclass(frozen=True)
class StoredCounts(CheckedFolder):
    """The folder of one version's counts. They follow from its statements, and outlast those when they are pruned."""

    def save(self, counts: Counts) -> None:
        """Write the counts into a new folder."""
        self.folder.mkdir(parents=True)
        for name in _TABLES:
            write_columns(self.folder / f"{name}.parquet", getattr(counts, name)._asdict())
        self.write_manifest(share=counts.share, **{name: getattr(counts, name) for name in _NAMES})

    def read(self) -> Counts | None:
        """The counts, or None if they are missing or damaged."""
        if not self.is_whole():
            return None
        try:
            facts = self.facts()
            fields: dict[str, Any] = {
                name: table(*read_columns(self.folder / f"{name}.parquet")) for name, table in _TABLES.items()
            }
        except (OSError, pa.ArrowException):  # another process has just replaced them
            return None
        fields |= {name: tuple(facts[name]) for name in _NAMES}
        return Counts(share=facts["share"], **fields)
