"""The copy of a graph's diagram in the home, in the form that version 0.1.0 wrote and in today's."""

import hashlib
import json
import random
import zlib

import numpy as np
import pytest
from kglattice.algebra.order.family import Family
from kglattice.client.graph.diagram_cache import HomeDiagramCache
from kglattice.cypher.diagram.set_diagram import SetDiagram
from support import flipped_bit

KEYS = ["key of v2", "key of v1"]
ARRAYS = ["offsets", "members", "ids", "cover_offsets", "covers"]


@pytest.fixture(scope="module")
def diagram():
    family, _ = Family.of(["n", "dn", "ns", "dns"])
    return SetDiagram.of(family)


def arrays_of(diagram):
    family = diagram.family
    return [family.offsets, family.members, family.ids, diagram.diagram.offsets, diagram.diagram.covers]


def write_released(graph_folder, diagram):
    """Its manifest has a checksum of each array's data, and none of the files."""
    folder = graph_folder / "diagram" / hashlib.sha256(b"key of v1 key of v2").hexdigest()[:24]
    folder.mkdir(parents=True)
    arrays = arrays_of(diagram)
    for name, array in zip(ARRAYS, arrays, strict=True):
        np.save(folder / f"{name}.npy", array)
    manifest = {"properties": diagram.family.properties, "checksums": [zlib.crc32(array.data) for array in arrays]}
    (folder / "shape.json").write_text(json.dumps(manifest))


def write_current(graph_folder, diagram):
    HomeDiagramCache(graph_folder).put(KEYS, diagram)


@pytest.fixture(params=[write_released, write_current])
def cache(request, tmp_path, diagram):
    request.param(tmp_path, diagram)
    return HomeDiagramCache(tmp_path)


def flip_last_bit(path):
    content = bytearray(path.read_bytes())
    content[-1] ^= 1
    path.write_bytes(content)


def cut_short(path):
    path.write_bytes(path.read_bytes()[:-1])


def empty(path):
    path.write_bytes(b"")


def delete(path):
    path.unlink()


def test_a_copy_is_read(cache, diagram):
    copy = cache.get(KEYS)
    assert copy.family.properties == ("d", "n", "s")
    assert [array.tolist() for array in arrays_of(copy)] == [array.tolist() for array in arrays_of(diagram)]


def test_a_copy_of_other_versions_is_not_read(cache):
    assert cache.get(KEYS[:1]) is None


@pytest.mark.parametrize("damage", [flip_last_bit, cut_short, empty, delete])
@pytest.mark.parametrize("file_name", ["shape.json", *(f"{name}.npy" for name in ARRAYS)])
def test_a_damaged_copy_is_not_read(cache, tmp_path, file_name, damage):
    (path,) = tmp_path.glob(f"diagram/*/{file_name}")
    damage(path)
    assert cache.get(KEYS) is None


@pytest.mark.filterwarnings("ignore")  # NumPy's, on reading a damaged header
def test_no_flipped_bit_gives_another_diagram(cache, tmp_path, diagram):
    rng = random.Random(0)
    expected = [array.tolist() for array in arrays_of(diagram)]
    for path in sorted(tmp_path.glob("diagram/*/*")):
        for _ in range(150):
            with flipped_bit(path, rng):
                copy = cache.get(KEYS)
            if copy is not None:
                assert copy.family.properties == diagram.family.properties
                assert [array.tolist() for array in arrays_of(copy)] == expected
