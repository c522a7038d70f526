"""The closure of links against networkx, and the walk over subsets against a scan for each."""

import time
from collections import Counter
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from .inputs import Inputs
from .measuring import Run, measure_function, report, require_equal, timed

PAIRS, PAIRS_FOR_NETWORKX = 13_000_000, 4_000_000
DATASETS, DIRECT_COUNTS = 30, 1000


def _write_links(pairs: int, path: Path) -> None:
    """Shaped like those of the slides: 1.4 IRIs a pair, in classes of three on average, and in no order."""
    rng = np.random.default_rng(0)
    sizes = 1 + rng.geometric(0.5, pairs // 2)
    sizes = sizes[: np.searchsorted(np.cumsum(sizes - 1), pairs * 0.95)]
    starts = np.repeat(np.cumsum(sizes) - sizes, sizes)
    later = np.flatnonzero(np.arange(len(starts)) != starts)
    earlier = starts[later] + rng.integers(0, later - starts[later])
    again = rng.integers(0, len(later), pairs - len(later))
    order, numbers = rng.permutation(pairs), rng.permutation(len(starts))
    ends = [numbers[np.append(one, other[again])[order]] for one, other in ((later, earlier), (earlier, later))]

    def iris(own: np.ndarray) -> pa.Array:
        host, name = (pa.array(values).cast(pa.string()) for values in (own % 300, own))
        return pc.binary_join_element_wise("http://dataset", host, ".example.org/resource/Thing_", name, "")

    with pq.ParquetWriter(path, pa.schema([("first", pa.string()), ("second", pa.string())])) as writer:
        for start in range(0, pairs, 1 << 17):
            writer.write_table(pa.table([iris(own[start : start + (1 << 17)]) for own in ends], ["first", "second"]))


def _size(path: str) -> tuple[int, int]:
    file = pq.ParquetFile(path)
    return file.metadata.num_rows, sum(batch.nbytes for batch in file.iter_batches())


def close_in_arrays(path: str) -> tuple[float, list[tuple[int, int]]]:
    from kglattice.loader.overlap.closure import close, read_links

    close(np.arange(3), np.zeros(100, np.uint8))  # loads the kernels
    offsets, text = read_links([Path(path)], *_size(path))
    seconds, (_, leaders) = timed(lambda: close(offsets, text))
    return seconds, [
        (size, count) for size, count in enumerate(np.bincount(np.bincount(leaders)).tolist()) if size and count
    ]


def close_in_networkx(path: str) -> tuple[float, float, list[tuple[int, int]]]:
    import gc

    import networkx as nx

    pairs = list(zip(*pq.read_table(path).to_pydict().values(), strict=True))
    gc.disable()  # its passes over the growing graph would only slow it
    building, graph = timed(lambda: nx.Graph(pairs))
    searching, sizes = timed(lambda: Counter(map(len, nx.connected_components(graph))))
    return building, searching, sorted(sizes.items())


def write_whole_catalog(path: str, target: str) -> int:
    from kglattice.loader.overlap.closure import write_catalog

    write_catalog([Path(path)], *_size(path), Path(target))
    return int(pq.read_metadata(target).num_rows)


def closure(inputs: Inputs) -> None:
    few, many = inputs.scaled(PAIRS_FOR_NETWORKX), inputs.scaled(PAIRS)
    small, large = (inputs.made(f"links-{n}.parquet", lambda path, n=n: _write_links(n, path)) for n in (few, many))
    ours, theirs, full = (
        measure_function(*one)
        for one in ((close_in_arrays, small), (close_in_networkx, small), (close_in_arrays, large))
    )
    building, searching, expected = theirs.output
    require_equal(ours.output[1], expected, "the sizes of the classes")
    report(
        f"closure of {few:,} pairs", Run(ours.output[0], ours.peak), "networkx", Run(building + searching, theirs.peak)
    )
    print(f"networkx took {building:.2f} s for its graph and {searching:.2f} s for the components.")
    in_proportion = Run((building + searching) * many / few, theirs.peak * many // few)
    report(f"closure of {many:,} pairs", Run(full.output[0], full.peak), "networkx, in proportion", in_proportion)
    whole = measure_function(write_whole_catalog, large, catalog := inputs.work / "catalog.parquet")
    catalog.unlink()
    print(f"From Parquet links to a Parquet catalog of {whole.output:,} IRIs, as one process: {whole}.", flush=True)


def _direct_counts(widest: int) -> tuple[np.ndarray, np.ndarray]:
    """As masks. Small sets are the commonest, and a few datasets are hubs."""
    rng, masks = np.random.default_rng(0), set[int]()
    fame = 1 / np.arange(1, DATASETS + 1) ** 0.7
    while len(masks) < DIRECT_COUNTS:
        size = widest if not masks else min(1 + rng.geometric(0.22), widest)
        masks.add(sum(1 << int(one) for one in rng.choice(DATASETS, size, replace=False, p=fame / fame.sum())))
    return np.array(sorted(masks)), rng.zipf(1.6, DIRECT_COUNTS).clip(max=1_000_000)


def _found(widest: int) -> tuple:
    from kglattice.algebra.order.family import Family
    from kglattice.algebra.overlap.subsets import SubsetFilter, Subsets

    masks, counts = _direct_counts(widest)
    sets, _ = Family.of([f"d{bit:02}" for bit in range(DATASETS) if mask >> bit & 1] for mask in masks.tolist())
    next(Subsets(sets, counts, SubsetFilter()).chunks())  # loads the kernel
    return masks, counts, sets, lambda: Subsets(sets, counts, SubsetFilter()).chunks()


def walk_and_scan(widest: str) -> tuple[int, float, float, float]:
    from kglattice.algebra.overlap.subsets import SubsetFilter
    from kglattice.client.overlap.subsets import subsets as as_rows

    masks, counts, sets, chunks = _found(int(widest))
    walking = timed(lambda: sum(len(chunk.totals) for chunk in chunks()))[0]
    naming = timed(lambda: sum(map(len, as_rows(sets, counts, SubsetFilter(), None, 1 << 40).batches())))[0]
    scanning, number = 0.0, 0
    for chunk in chunks():  # the scan is told which subsets to count, and so meets none that is empty
        wanted, start = chunk.subsets[:, 0].tolist(), time.perf_counter()
        totals = [counts @ (masks & subset == subset) for subset in wanted]
        scanning, number = scanning + time.perf_counter() - start, number + len(totals)
        require_equal(chunk.totals.tolist(), totals, "the subsets' counts")
    return number, walking, naming, scanning


def walk_only(widest: str) -> tuple[float, int]:
    chunks = _found(int(widest))[3]
    return timed(lambda: sum(len(chunk.totals) for chunk in chunks()))


def subsets(inputs: Inputs) -> None:
    fewer = round(np.log2(inputs.scale))
    both = measure_function(walk_and_scan, 20 + fewer)
    number, walking, naming, scanning = both.output
    for work, seconds in (
        (f"{number:,} subsets of {DATASETS} datasets", walking),
        ("the same, with their names in Arrow", naming),
    ):
        report(work, Run(seconds, both.peak), "a NumPy scan for each", Run(scanning, both.peak))
    every = measure_function(walk_only, min(DATASETS + fewer, DATASETS))
    print(f"All {every.output[1]:,} subsets: {Run(every.output[0], every.peak)}.", flush=True)
