"""The closure of links against Arrow with scipy, and the walk over subsets against a scan for each.

A measured function imports its library itself, so that neither side's process holds the other's.
"""

import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from .inputs import Inputs
from .measuring import Run, measure_function, measure_self_timed, report, require, timed

PAIRS = 13_000_000
TREE_SHARE = 0.95  # of the links, those that join an IRI to its class; the rest repeat one of these in reverse
HOSTS = 300
LINKS_PER_ROW_GROUP = 2**17

DATASETS = 30
DIRECT_COUNTS = 1000
WIDEST_FOR_THE_SCAN = 20

# Pairs of a size and the number of classes that have it, by size.
ClassSizes = list[tuple[int, int]]


def _random_links(pairs: int) -> tuple[np.ndarray, np.ndarray]:
    """The IRI numbers at both ends of each link: 1.4 IRIs a link, in classes of three on average, and in no order."""
    rng = np.random.default_rng(0)
    class_sizes = 1 + rng.geometric(0.5, pairs // 2)
    class_sizes = class_sizes[: np.searchsorted(np.cumsum(class_sizes - 1), pairs * TREE_SHARE)]
    # A class is a run of IRIs. Each but its first is linked to an earlier one.
    class_start = np.repeat(np.cumsum(class_sizes) - class_sizes, class_sizes)
    iris = len(class_start)
    later = np.flatnonzero(np.arange(iris) != class_start)
    earlier = class_start[later] + rng.integers(0, later - class_start[later])
    repeats = rng.integers(0, len(later), pairs - len(later))
    order = rng.permutation(pairs)
    renumbered = rng.permutation(iris)
    firsts = np.append(later, earlier[repeats])
    seconds = np.append(earlier, later[repeats])
    return renumbered[firsts[order]], renumbered[seconds[order]]


def _iris(numbers: np.ndarray) -> pa.Array:
    hosts = pa.array(numbers % HOSTS).cast(pa.string())
    names = pa.array(numbers).cast(pa.string())
    return pc.binary_join_element_wise("http://dataset", hosts, ".example.org/resource/Thing_", names, "")


def _write_links(pairs: int, path: Path) -> None:
    firsts, seconds = _random_links(pairs)
    with pq.ParquetWriter(path, pa.schema([("first", pa.string()), ("second", pa.string())])) as writer:
        for start in range(0, pairs, LINKS_PER_ROW_GROUP):
            group = slice(start, start + LINKS_PER_ROW_GROUP)
            writer.write_table(pa.table({"first": _iris(firsts[group]), "second": _iris(seconds[group])}))


def _rows_and_bytes(path: str) -> tuple[int, int]:
    file = pq.ParquetFile(path)
    return file.metadata.num_rows, sum(batch.nbytes for batch in file.iter_batches())


def close_in_arrays(path: str) -> tuple[float, ClassSizes]:
    """The seconds for our closure of a file of links, and the sizes of its classes."""
    from kglattice.loader.overlap.closure import close, read_links

    close(np.arange(3), np.zeros(100, np.uint8))  # loads the kernels
    offsets, text = read_links([Path(path)], *_rows_and_bytes(path))
    seconds, (_, leaders) = timed(lambda: close(offsets, text))
    return seconds, _class_sizes(leaders)


def _class_sizes(class_of_iri: np.ndarray) -> ClassSizes:
    classes_by_size = np.bincount(np.bincount(class_of_iri)).tolist()
    return [(size, count) for size, count in enumerate(classes_by_size) if size and count]


def close_in_scipy(path: str) -> tuple[float, ClassSizes]:
    """The seconds for Arrow to number the IRIs and for scipy to find the components, and the sizes of the classes."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    links = pq.read_table(path)
    ends = pa.chunked_array([*links["first"].chunks, *links["second"].chunks]).cast(pa.large_string()).combine_chunks()

    def close() -> np.ndarray:
        numbered = ends.dictionary_encode()
        firsts, seconds = numbered.indices.to_numpy().reshape(2, -1)
        graph = coo_array((np.ones(len(firsts), bool), (firsts, seconds)), shape=[len(numbered.dictionary)] * 2)
        return connected_components(graph, directed=False)[1]

    seconds, class_of_iri = timed(close)
    return seconds, _class_sizes(class_of_iri)


def write_whole_catalog(path: str, target: str) -> int:
    """Read links, close them and write the catalog. Returns the number of its IRIs."""
    from kglattice.loader.overlap.closure import write_catalog

    write_catalog([Path(path)], *_rows_and_bytes(path), Path(target))
    return int(pq.read_metadata(target).num_rows)


def closure(inputs: Inputs) -> None:
    """The closure of IRIs that are in memory, and then all the work from a file of links to the catalog."""
    pairs = inputs.scaled(PAIRS)
    large_file = inputs.cached(f"links-{pairs}.parquet", partial(_write_links, pairs))
    ours = measure_self_timed(close_in_arrays, large_file)
    theirs = measure_self_timed(close_in_scipy, large_file)
    require(ours.output == theirs.output, "the sizes of the classes")
    report(f"closure of {pairs:,} links", ours, "Arrow and scipy", theirs)

    catalog = inputs.work / "catalog.parquet"
    run = measure_function(write_whole_catalog, large_file, catalog)
    catalog.unlink()
    print(f"From Parquet links to a Parquet catalog of {run.output:,} IRIs, as one process: {run}.", flush=True)


def _random_direct_counts(widest: int) -> tuple[np.ndarray, np.ndarray]:
    """Sets of datasets as bit masks, and the entities of each. Most sets are small, and a few datasets are hubs."""
    rng = np.random.default_rng(0)
    popularity = 1 / np.arange(1, DATASETS + 1) ** 0.7
    masks: set[int] = set()
    while len(masks) < DIRECT_COUNTS:
        size = min(1 + rng.geometric(0.22), widest) if masks else widest
        datasets = rng.choice(DATASETS, size, replace=False, p=popularity / popularity.sum())
        masks.add(sum(1 << dataset for dataset in datasets.tolist()))
    return np.array(sorted(masks)), rng.zipf(1.6, DIRECT_COUNTS).clip(max=1_000_000)


def _dataset_names(mask: int) -> list[str]:
    return [f"d{bit:02}" for bit in range(DATASETS) if mask >> bit & 1]


class _SubsetWalk:
    """Random direct counts whose largest set has `widest` datasets, and the walk over all their subsets."""

    def __init__(self, widest: int) -> None:
        from kglattice.algebra.order.family import Family

        self.masks, self.counts = _random_direct_counts(widest)
        self.sets, _ = Family.of(map(_dataset_names, self.masks.tolist()))
        next(self.chunks())  # loads the kernel

    def chunks(self) -> Iterator[Any]:
        from kglattice.algebra.overlap.subsets import SubsetFilter, Subsets

        return Subsets(self.sets, self.counts, SubsetFilter()).chunks()

    def count(self) -> int:
        return sum(len(chunk.totals) for chunk in self.chunks())


def walk_and_scan(widest: str) -> tuple[int, float, float, float]:
    """The number of subsets, and the seconds for the walk, for the walk with names, and for a scan for each subset."""
    from kglattice.algebra.overlap.subsets import SubsetFilter
    from kglattice.client.overlap.subsets import subsets as named_subsets

    walk = _SubsetWalk(int(widest))
    masks = walk.masks
    counts = walk.counts

    def count_named() -> int:
        out_of_reach = 2**40  # as the most subsets allowed
        return sum(map(len, named_subsets(walk.sets, counts, SubsetFilter(), None, out_of_reach).batches()))

    walk_seconds, subset_count = timed(walk.count)
    naming_seconds, _ = timed(count_named)
    scan_seconds = 0.0
    for chunk in walk.chunks():  # the scan is told which subsets to count, and so meets none that is empty
        subset_masks = chunk.subsets[:, 0].tolist()  # all the datasets fit in a mask's first word
        start = time.perf_counter()
        totals = [counts @ ((masks & subset) == subset) for subset in subset_masks]
        scan_seconds += time.perf_counter() - start
        require(chunk.totals.tolist() == totals, "the subsets' counts")
    return subset_count, walk_seconds, naming_seconds, scan_seconds


def walk_only(widest: str) -> tuple[float, int]:
    """The seconds for the walk, and the number of subsets."""
    return timed(_SubsetWalk(int(widest)).count)


def subsets(inputs: Inputs) -> None:
    """The walk against the scan, and then the walk alone with an entity that is in every dataset."""
    extra_width = round(np.log2(inputs.scale))  # each dataset more in the widest set doubles its subsets
    both = measure_function(walk_and_scan, WIDEST_FOR_THE_SCAN + extra_width)
    subset_count, walk_seconds, naming_seconds, scan_seconds = both.output
    for work, seconds in (
        (f"{subset_count:,} subsets of {DATASETS} datasets", walk_seconds),
        ("the same, with their names in Arrow", naming_seconds),
    ):
        report(work, Run(seconds, both.peak), "a NumPy scan for each", Run(scan_seconds, both.peak))
    widest_walk = measure_self_timed(walk_only, min(DATASETS + extra_width, DATASETS))
    print(f"All {widest_walk.output:,} subsets: {widest_walk}.", flush=True)
