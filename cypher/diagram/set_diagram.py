"""The sets of all a graph's versions and their diagram, and a copy on disk that saves reading them from Neo4j."""

import hashlib
import json
import shutil
import zlib
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...algebra.base.arrays import Array
from ...algebra.order.diagram import Diagram
from ...algebra.order.family import Family, union
from ...algebra.order.hasse import alike_together, hasse
from ...algebra.order.incremental import extend
from .nodes import BOTTOM_ID, positions

_ARRAYS = ("offsets", "members", "ids", "cover_offsets", "covers")


class Links(NamedTuple):
    """CharSet nodes and the edges among them, the bottom included."""

    ids: Array
    diagram: Diagram


class SetDiagram(NamedTuple):
    family: Family
    diagram: Diagram

    @classmethod
    def of(cls, family: Family) -> "SetDiagram":
        return cls(family, hasse(family))

    def with_sets(self, families: Sequence[Family]) -> "SetDiagram":
        family, rows = union([self.family, *families])
        ids = np.empty(len(family), "S32")
        for one, found in zip([self.family, *families], rows, strict=True):
            ids[found] = one.ids
        # Sets are written in this order. A batch then touches fewer distinct nodes, which is what Neo4j pays for.
        old, family = len(self.family), family.with_ids(ids)
        order = old + alike_together(family.take(np.arange(old, len(family))))
        family = family.take(np.append(np.arange(old), order))
        return SetDiagram(family, extend(self.diagram, family))

    def without(self, ids: Array) -> "SetDiagram":
        return SetDiagram.of(self.family.take(np.flatnonzero(positions(self.family.ids, ids) < 0)))

    def links(self, *, bottom: bool = True) -> Links:
        if not bottom:
            return Links(self.family.ids, self.diagram)
        return Links(np.append(self.family.ids, np.array(BOTTOM_ID, "S32")), self.diagram.with_bottom())


class DiagramCache:
    """A shape follows from the versions' content alone, so a copy named after that is never stale."""

    def __init__(self, graph_folder: Path) -> None:
        self._root = graph_folder / "diagram"

    def _folder(self, version_keys: Iterable[str]) -> Path:
        return self._root / hashlib.sha256(" ".join(sorted(version_keys)).encode()).hexdigest()[:24]

    def get(self, version_keys: Iterable[str]) -> SetDiagram | None:
        folder = self._folder(version_keys)
        try:
            manifest = json.loads((folder / "shape.json").read_bytes())
            arrays = [np.load(folder / f"{name}.npy") for name in _ARRAYS]
        except (OSError, ValueError, EOFError):
            return None
        if manifest["checksums"] != [zlib.crc32(array.data) for array in arrays]:
            return None
        return SetDiagram(Family(tuple(manifest["properties"]), *arrays[:3]), Diagram(*arrays[3:]))

    def put(self, version_keys: Iterable[str], shape: SetDiagram) -> None:
        shutil.rmtree(self._root, ignore_errors=True)
        folder, family = self._folder(version_keys), shape.family
        arrays = [family.offsets, family.members, family.ids, *shape.diagram]
        try:
            folder.mkdir(parents=True)
            for name, array in zip(_ARRAYS, arrays, strict=True):
                np.save(folder / f"{name}.npy", array)
            manifest = {"properties": family.properties, "checksums": [zlib.crc32(array.data) for array in arrays]}
            (folder / "shape.json").write_text(json.dumps(manifest))
        except OSError:  # a full disk must not fail a load that is already published
            shutil.rmtree(self._root, ignore_errors=True)
