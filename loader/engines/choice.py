"""Chooses between the local engine and Spark, and starts Spark at most once for a command.

numba and pyspark are slow to import, so an engine is imported only once it is chosen.
"""

from collections.abc import Sequence
from contextlib import ExitStack, nullcontext
from pathlib import Path
from typing import TYPE_CHECKING

from ...base.errors import UsageError
from ...base.progress import Progress
from ..options import EngineOptions, ReadOptions
from ..scan.sizes import is_surely_under, size_of
from ..sources.paths import File
from .spark.submit import under_spark_submit

if TYPE_CHECKING:
    from .local import LocalEngine
    from .spark.engine import SparkEngine

# On one machine Spark is never the quicker engine. From here on, it takes at most a quarter longer.
SPARK_FROM_BYTES = 100 << 30


class Engines:
    """The engines of one command. Close it, so that a Spark which it started ends."""

    def __init__(self, options: EngineOptions, scratch: Path, progress: Progress) -> None:
        self._options = options
        self._scratch = scratch
        self._progress = progress
        self._cleanup = ExitStack()
        self._spark: SparkEngine | None = None

    def close(self, error: BaseException | None = None) -> None:
        """Stop Spark, if it was started here. If an `error` of Spark's ended the work, its log is kept."""
        with self._progress.stage("Stopping Spark") if self._spark else nullcontext():
            self._cleanup.__exit__(None if error is None else type(error), error, None)

    @property
    def is_chosen(self) -> bool:
        """Whether an engine was asked for, or Spark is running anyway."""
        asked = self._options.engine != "auto" or self._options.asks_for_spark
        return asked or self._spark is not None or under_spark_submit()

    def choose(self, files: Sequence[File], reading: ReadOptions) -> "LocalEngine | SparkEngine":
        """The engine that was asked for, or else the one that suits the size of these files."""
        from .local import LocalEngine

        local = LocalEngine(self._scratch, self._options.range_bytes, self._progress)
        if self._options.engine == "local":
            return local
        if self.is_chosen:
            return self.spark()
        if is_surely_under(files, SPARK_FROM_BYTES) or size_of(files, reading).bytes < SPARK_FROM_BYTES:
            self._progress.note(f"Using the local engine: the input is under {SPARK_FROM_BYTES >> 30} GB unpacked.")
            return local
        self._progress.note(f"Using Spark: the input is over {SPARK_FROM_BYTES >> 30} GB unpacked.")
        return self.spark()

    def spark(self) -> "SparkEngine":
        """The Spark engine, which the first call starts."""
        if self._options.engine == "local":
            raise UsageError("Only Spark can read that file system. Leave out --engine local.")
        if self._spark is None:
            from .spark.engine import SparkEngine
            from .spark.session import spark_context

            with self._progress.stage("Starting Spark"):
                context = self._cleanup.enter_context(spark_context(self._options, self._scratch, self._progress))
            self._spark = SparkEngine(context, self._options, self._scratch, self._progress)
        return self._spark

    def spark_if(self, needed: bool) -> "SparkEngine | None":
        """Spark if it was asked for, or if it is `needed` and was not ruled out."""
        if self._options.asks_for_spark or (needed and self._options.engine != "local"):
            return self.spark()
        return None
