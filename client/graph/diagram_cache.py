"""A copy of a graph's Hasse diagram in the home, so that a load need not read it from Neo4j."""

import hashlib
import shutil
import zlib
from collections.abc import Iterable
from pathlib import Path
from tokenize import TokenError
from typing import ClassVar

import numpy as np

from ...algebra.arrays.ragged import Array
from ...algebra.order.diagram import Diagram
from ...algebra.order.family import Family
from ...cypher.diagram.set_diagram import SetDiagram
from ...loader.storage.manifest import CheckedFolder

_ARRAYS = ("offsets", "members", "ids", "cover_offsets", "covers")
_TYPES = ["i8", "i4", "S32", "i8", "i4"]


class _Copy(CheckedFolder):
    """A folder with one .npy file for each of a diagram's arrays."""

    MANIFEST: ClassVar[str] = "shape.json"


class HomeDiagramCache:
    """The DiagramCache in a graph's folder.

    A diagram follows from the versions' content alone, so a copy that is named after their keys is never stale.
    """

    def __init__(self, graph_folder: Path) -> None:
        self._root = graph_folder / "diagram"

    def get(self, keys: Iterable[str]) -> SetDiagram | None:
        """The diagram of the versions and forecasts that have these keys, or None if it is missing or damaged."""
        copy = self._copy_for(keys)
        try:
            facts, was_sealed = copy.read_manifest()
            is_oldest_form = "checksums" in facts  # with the checksums of the arrays, and not of their files
            if not (is_oldest_form or copy.is_whole()):
                return None
            arrays = [np.load(copy.folder / f"{name}.npy") for name in _ARRAYS]
            if is_oldest_form and not _are_as_written(arrays, facts["checksums"]):
                return None
            offsets, members, ids, cover_offsets, covers = arrays
            properties = tuple(facts["properties"])
            if not was_sealed and not np.array_equal(ids, Family(properties, offsets, members).ids):
                return None
        except (OSError, ValueError, EOFError, LookupError, TypeError, SyntaxError, TokenError):
            return None  # NumPy reads a file's header as Python
        return SetDiagram(Family(properties, offsets, members, ids), Diagram(cover_offsets, covers))

    def family(self, keys: Iterable[str]) -> Family | None:
        """The sets alone of what `get` gives, which are a fraction of it. A copy that has no seal is passed over."""
        copy = self._copy_for(keys)
        files = [f"{name}.npy" for name in _ARRAYS[:3]]
        try:
            facts, was_sealed = copy.read_manifest()
            if not was_sealed or not all(map(copy.is_whole, files)):
                return None
            offsets, members, ids = (np.load(copy.folder / name) for name in files)
        except (OSError, ValueError, EOFError):  # a load may be replacing it
            return None
        return Family(tuple(facts["properties"]), offsets, members, ids)

    def put(self, keys: Iterable[str], diagram: SetDiagram) -> None:
        """Keep this diagram, and delete any other."""
        shutil.rmtree(self._root, ignore_errors=True)
        copy = self._copy_for(keys)
        family = diagram.family
        arrays = [family.offsets, family.members, family.ids, diagram.diagram.offsets, diagram.diagram.covers]
        try:
            copy.folder.mkdir(parents=True)
            for name, array in zip(_ARRAYS, arrays, strict=True):
                np.save(copy.folder / f"{name}.npy", array)
            copy.write_manifest(properties=family.properties)
        except OSError:  # a full disk must not fail a load that is already published
            shutil.rmtree(self._root, ignore_errors=True)

    def _copy_for(self, keys: Iterable[str]) -> _Copy:
        return _Copy(self._root / hashlib.sha256(" ".join(sorted(keys)).encode()).hexdigest()[:24])


def _are_as_written(arrays: list[Array], checksums: list[int]) -> bool:
    """Whether the arrays have these checksums, and the types that no checksum covers."""
    is_plain = all(array.ndim == 1 and array.dtype.isnative for array in arrays)
    types = [f"{array.dtype.kind}{array.dtype.itemsize}" for array in arrays]
    return is_plain and types == _TYPES and checksums == [zlib.crc32(array.data) for array in arrays]
