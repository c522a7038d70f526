"""The process from which a local Spark forks its Python workers. Forked from here, they start with all imported."""

import gc
import sys


def main() -> None:
    """Import what the workers need, and then serve as Spark's own daemon does."""
    # pyspark is installed, so the zips that Spark adds are not needed. They hold no compiled code, and every task would
    # read their directories again.
    sys.path[:] = [entry for entry in sys.path if not entry.endswith((".zip", ".jar"))]
    sys.path_importer_cache.clear()

    from numba.core.registry import cpu_target
    from pyspark import daemon, worker  # noqa: F401

    from . import workers  # noqa: F401

    cpu_target.target_context.refresh()  # numba's own set-up, which the first kernel would wait for
    gc.freeze()  # each task ends with a collection, which need not go through all that was imported
    daemon.manager()


if __name__ == "__main__":
    main()
