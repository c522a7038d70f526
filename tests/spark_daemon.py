"""The process from which Spark forks its Python workers, in the session that the tests share.

A failed task ends its worker, and many tests make one fail. Forked from here, a new worker has kglattice imported.
"""

import gc
import sys

# pyspark is installed, so the zips that Spark adds are not needed. Every task would read their directories again.
sys.path[:] = [entry for entry in sys.path if not entry.endswith((".zip", ".jar"))]
sys.path_importer_cache.clear()

if __name__ == "__main__":
    import kglattice.loader.engines.spark.workers
    import kglattice.loader.scan.statement_scanner  # noqa: F401
    import pandas  # noqa: F401
    from numba.core.registry import cpu_target
    from pyspark import daemon, worker  # noqa: F401

    cpu_target.target_context.refresh()  # numba's own set-up, which the first kernel would wait for
    gc.freeze()  # each task ends with a collection, which need not go through all that was imported
    daemon.manager()
