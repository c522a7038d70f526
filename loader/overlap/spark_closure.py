"""The closure of sameAs links as a Spark job, for more links than one machine's memory holds.

In a round, each IRI joins the first of itself and its neighbours under a fresh pseudo-random order, and the links that
still run between different groups go on to the next round. Each round shrinks every class by a constant share on
average, long chains too. What is left is finished in arrays as soon as it fits.
"""

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

from pyspark.sql import DataFrame
from pyspark.sql import functions as sql

from ..engines.spark.engine import SparkEngine
from ..engines.spark.hadoop import literal
from .closure import memory_for, write_catalog

_LINKS = "first string, second string"
_CATALOG = "iri string, class string"
_BYTES_PER_PARTITION = 128 << 20


def write_catalog_on_spark(engine: SparkEngine, files: Sequence[Path], size: int, memory: int, folder: Path) -> None:
    """Close the links in `files`, and write the catalog as Parquet files in the new `folder`.

    `size` is the links' bytes, and `memory` what arrays may take.
    """
    partitions = max(engine.context.defaultParallelism, size // _BYTES_PER_PARTITION)
    with engine.workspace("the links") as (private, shared):
        job = _Workspace(engine, private, shared)
        for number, file in enumerate(files):
            engine.hadoop.put(file, f"{shared}/links/{number}.parquet")
        links = job.read("links", _LINKS)

        rounds: list[DataFrame] = []  # the leaders of each
        while True:
            number = len(rounds)
            rounds.append(job.checkpoint(_leaders(links, number, partitions), f"leaders-{number}", _CATALOG))
            links = job.checkpoint(_between_groups(links, rounds[-1], partitions), f"links-{number}", _LINKS)
            ((count, text_bytes),) = links.selectExpr("count(*)", "sum(octet_length(first || second))").collect()
            text_bytes = text_bytes or 0  # the sum of no rows is null
            if memory_for(count, text_bytes) <= memory:
                break

        # Close the links that are left in arrays, and carry their catalog back through the rounds, from the last.
        write_catalog(job.fetch(f"links-{number}"), count, text_bytes, private / "last")
        engine.hadoop.put(private / "last", f"{shared}/last.parquet")
        catalog = job.read("last.parquet", _CATALOG)
        for number, leaders in reversed(list(enumerate(rounds))):
            catalog = job.checkpoint(_final_classes(leaders, catalog, partitions), f"catalog-{number}", _CATALOG)
        parts = job.fetch("catalog-0")
        folder.mkdir()
        for part in parts:
            part.rename(folder / part.name)


class _Workspace(NamedTuple):
    """Where one closure keeps its frames, by their names."""

    engine: SparkEngine
    private: Path  # a folder on the driver
    shared: str  # one that the workers reach too

    def checkpoint(self, frame: DataFrame, name: str, schema: str) -> DataFrame:
        """Write a frame and read it back, so that a lost worker costs one round, and plans do not grow with rounds."""
        self.engine.watch("Closing the links on Spark", partial(frame.write.parquet, f"{self.shared}/{name}"))
        return self.read(name, schema)

    def read(self, name: str, schema: str) -> DataFrame:
        return self.engine.session().read.schema(schema).parquet(literal(f"{self.shared}/{name}"))

    def fetch(self, name: str) -> list[Path]:
        """Copy a checkpoint to the driver, and return its Parquet files."""
        self.engine.fetch(f"{self.shared}/{name}", self.private / name)
        return sorted((self.private / name).glob("part-*"))


def _leaders(links: DataFrame, seed: int, partitions: int) -> DataFrame:
    """Each IRI with its leader as `class`: the first of itself and its neighbours, in the order that `seed` gives."""
    ends = sql.array("first", "second")
    ranked = [
        sql.struct(sql.xxhash64(end, sql.lit(seed)).alias("rank"), sql.col(end).alias("iri")) for end in links.columns
    ]
    offers = links.select(sql.explode(ends).alias("iri"), sql.least(*ranked).alias("offer"))
    return offers.repartition(partitions, "iri").groupBy("iri").agg(sql.min("offer")["iri"].alias("class"))


def _between_groups(links: DataFrame, leaders: DataFrame, partitions: int) -> DataFrame:
    """The distinct links between different leaders, once each end is replaced by its leader."""
    for end, other_end in (("first", "second"), ("second", "first")):
        leader_of_end = leaders.toDF(end, "leader").repartition(partitions, end)
        joined = links.repartition(partitions, end).join(leader_of_end, end)
        links = joined.select(sql.col("leader").alias(end), other_end)
    ordered = links.select(sql.least("first", "second").alias("first"), sql.greatest("first", "second").alias("second"))
    return ordered.where("first <> second").repartition(partitions, "first", "second").distinct()


def _final_classes(leaders: DataFrame, later: DataFrame, partitions: int) -> DataFrame:
    """Each IRI of a round with its leader's class in the `later` catalog.

    A leader that no later round met stands for its whole class.
    """
    by_leader = leaders.repartition(partitions, "class")
    final_of_leader = later.toDF("class", "final").repartition(partitions, "class")
    joined = by_leader.join(final_of_leader, "class", "left")
    return joined.select("iri", sql.coalesce("final", "class").alias("class"))
