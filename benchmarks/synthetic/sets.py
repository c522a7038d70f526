"""The distinct characteristic sets of the synthetic graph, found without writing its triples."""

from collections.abc import Iterator
from itertools import islice
from pathlib import Path

import numpy as np

from .items import Batch, Population
from .vocabulary import METADATA_SET, PROPERTIES

# A set's hash is the sum of these over its properties, modulo 2**64. Two of 2 M sets collide once in 10 M seeds.
_PROPERTY_HASHES = np.random.default_rng(0).integers(2**64, size=PROPERTIES, dtype=np.uint64)


class SeenSets:
    """Remembers the sets that items have had, to tell which are new."""

    def __init__(self) -> None:
        self.hashes: set[int] = set()

    def add(self, batch: Batch) -> list[list[int]]:
        """Remember the sets of a batch, and return those that are new, in the order of their first items."""
        starts = batch.starts()
        ends = np.append(starts[1:], len(batch.properties))
        hashes = np.add.reduceat(_PROPERTY_HASHES[batch.properties], starts)
        first_items = np.sort(np.unique(hashes, return_index=True)[1])
        is_new = [set_hash not in self.hashes for set_hash in hashes[first_items].tolist()]
        new_items = first_items[is_new]
        self.hashes.update(hashes[new_items].tolist())
        bounds = zip(starts[new_items].tolist(), ends[new_items].tolist(), strict=True)
        return [batch.properties[start:end].tolist() for start, end in bounds]

    def count_not_in(self, other: "SeenSets") -> int:
        """The number of sets that this has seen and the other has not."""
        return len(self.hashes - other.hashes)


def distinct_sets(seed: int = 0) -> Iterator[list[int]]:
    """Every set once, as ascending property numbers, in the order in which an ever larger dump would show them."""
    yield sorted(METADATA_SET)
    seen = SeenSets()
    for batch in Population(seed).batches():
        yield from seen.add(batch)


def write_sets(count: int, path: Path, seed: int = 0) -> None:
    """Write the first `count` distinct sets, one to a line, with spaces between the property numbers."""
    numerals = [str(number) for number in range(PROPERTIES)]
    with path.open("w") as file:
        for properties in islice(distinct_sets(seed), count):
            file.write(" ".join(map(numerals.__getitem__, properties)) + "\n")
