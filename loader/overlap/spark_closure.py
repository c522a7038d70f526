"""The sameAs catalog as a Spark job, for more links than one machine's memory holds.

In a round, each IRI joins the first of itself and its neighbours under a fresh pseudo-random order, and the links that
still run between different groups go on to the next round. Each round shrinks every class by a constant share on
average, long chains too. What is left is finished in arrays as soon as it fits.
"""

from collections.abc import Sequence
from functools import partial
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING

from pyspark.sql import DataFrame
from pyspark.sql import functions as sql

from ..engines.hadoop import literal
from .closure import memory_for, write_catalog

if TYPE_CHECKING:
    from ..engines.spark import SparkEngine

_LINKS, _CATALOG = "first string, second string", "iri string, class string"
_BYTES_PER_PARTITION = 128 << 20


def write_catalog_on_spark(engine: "SparkEngine", files: Sequence[Path], size: int, memory: int, folder: Path) -> None:
    """Fill the new `folder` with Parquet files. `size` is the links' bytes, and `memory` what arrays may take."""
    partitions = max(engine.spark.sparkContext.defaultParallelism, size // _BYTES_PER_PARTITION)
    with engine.workspace("the links") as (private, shared):

        def read(name: str, schema: str) -> DataFrame:
            return engine.spark.read.schema(schema).parquet(literal(f"{shared}/{name}"))

        def kept(frame: DataFrame, name: str, schema: str) -> DataFrame:
            """Written out, so that a lost worker costs one round, and plans do not grow with the rounds."""
            engine.watch("Closing the links on Spark", partial(frame.write.parquet, f"{shared}/{name}"))
            return read(name, schema)

        for number, file in enumerate(files):
            engine.hadoop.put(file, f"{shared}/links/{number}.parquet")
        links, rounds = read("links", _LINKS), []
        for number in count():
            rounds.append(kept(_leaders(links, number, partitions), f"leaders-{number}", _CATALOG))
            links = kept(_between_groups(links, rounds[-1], partitions), f"links-{number}", _LINKS)
            ((left, text),) = links.selectExpr("count(*)", "sum(octet_length(first || second))").collect()
            if memory_for(left, text or 0) <= memory:
                break
        engine.fetch(f"{shared}/links-{number}", private / "left")
        write_catalog(sorted((private / "left").glob("part-*")), left, text or 0, private / "last")
        engine.hadoop.put(private / "last", f"{shared}/last.parquet")
        catalog = read("last.parquet", _CATALOG)
        for number, leaders in reversed(list(enumerate(rounds))):
            catalog = kept(_followed(leaders, catalog, partitions), f"catalog-{number}", _CATALOG)
        engine.fetch(f"{shared}/catalog-0", private / "catalog")
        folder.mkdir()
        for part in (private / "catalog").glob("part-*"):
            part.rename(folder / part.name)


def _leaders(links: DataFrame, seed: int, partitions: int) -> DataFrame:
    ends = sql.array("first", "second")
    ranked = [
        sql.struct(sql.xxhash64(end, sql.lit(seed)).alias("rank"), sql.col(end).alias("iri")) for end in links.columns
    ]
    offers = links.select(sql.explode(ends).alias("iri"), sql.least(*ranked).alias("offer"))
    return offers.repartition(partitions, "iri").groupBy("iri").agg(sql.min("offer")["iri"].alias("class"))


def _between_groups(links: DataFrame, leaders: DataFrame, partitions: int) -> DataFrame:
    for end, other in (("first", "second"), ("second", "first")):
        joined = links.repartition(partitions, end).join(leaders.toDF(end, "leader").repartition(partitions, end), end)
        links = joined.select(sql.col("leader").alias(end), other)
    ordered = links.select(sql.least("first", "second").alias("first"), sql.greatest("first", "second").alias("second"))
    return ordered.where("first <> second").repartition(partitions, "first", "second").distinct()


def _followed(leaders: DataFrame, later: DataFrame, partitions: int) -> DataFrame:
    """A leader that no later round met stands for its whole class."""
    own, onward = (
        leaders.repartition(partitions, "class"),
        later.toDF("class", "final").repartition(partitions, "class"),
    )
    return own.join(onward, "class", "left").select("iri", sql.coalesce("final", "class").alias("class"))
