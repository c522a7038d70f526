import random

import networkx as nx
import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from kglattice.base.progress import Progress
from kglattice.loader.options import EngineOptions
from kglattice.loader.overlap import closure


def links(rng, count):
    """Small classes, a long chain, a hub, and links that are repeated or lead nowhere."""
    pairs = [(rng.randrange(3 * count), rng.randrange(3 * count)) for _ in range(count)]
    pairs += [(-i, -i - 1) for i in range(1, count // 10)] + [(0, rng.randrange(count)) for _ in range(count // 20)]
    pairs += [*rng.sample(pairs, 5), (10**9, 10**9)]
    rng.shuffle(pairs)
    return [tuple(f"http://é/{'x' * (end % 90)}{end}" for end in pair) for pair in pairs]


def written(folder, pairs):
    files = [folder / "a[1].parquet", folder / "b.parquet"]
    for file, own in zip(files, (pairs[::2], pairs[1::2]), strict=True):
        pq.write_table(pa.table(list(zip(*own, strict=True)), ["first", "second"]), file)
    return files, sum(len((a + b).encode()) for a, b in pairs)


def check(catalog, pairs):
    rows = pq.read_table(catalog).to_pylist()
    found = {}
    for row in rows:
        found.setdefault(row["class"], set()).add(row["iri"])
    assert all(leader in own for leader, own in found.items()) and len(rows) == sum(map(len, found.values()))
    assert sorted(map(sorted, found.values())) == sorted(map(sorted, nx.connected_components(nx.Graph(pairs))))


@pytest.mark.parametrize("count", [10, 20_000])
def test_arrays_give_the_connected_components(tmp_path, count):
    files, size = written(tmp_path, pairs := links(random.Random(count), count))
    closure.write_catalog(files, len(pairs), size, tmp_path / "catalog")
    check(tmp_path / "catalog", pairs)


def test_a_hash_alone_never_makes_two_iris_equal(tmp_path, monkeypatch):
    monkeypatch.setattr(closure, "hash_rows", lambda offsets, *_: np.full(len(offsets) - 1, -1))
    files, size = written(tmp_path, pairs := links(random.Random(0), 300))
    closure.write_catalog(files, len(pairs), size, tmp_path / "catalog")
    check(tmp_path / "catalog", pairs)


def test_spark_takes_rounds_until_the_rest_fits(spark, tmp_path):
    from kglattice.loader.engines.spark.engine import SparkEngine
    from kglattice.loader.overlap.spark_closure import write_catalog_on_spark

    files, size = written(tmp_path, pairs := links(random.Random(0), 3000))
    engine = SparkEngine(spark.sparkContext, EngineOptions(work_dir=f"viewfs://test{tmp_path}"), tmp_path, Progress())
    jobs = []
    watch = engine.watch
    engine.watch = lambda *given: (jobs.append(1), watch(*given))
    write_catalog_on_spark(engine, files, size, closure.memory_for(len(pairs), size) // 8, tmp_path / "catalog")
    check(tmp_path / "catalog", pairs)
    assert len(jobs) >= 6 and not list(tmp_path.glob("kglattice-*"))
