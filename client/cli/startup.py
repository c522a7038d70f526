"""Set-up and short cuts for a process that runs one command. The Python API uses none of them."""

import atexit
import gc
import logging
import signal
import sys

_ALLOCATIONS_BETWEEN_COLLECTIONS = 200_000
_DISCARD_LOG = logging.NullHandler()


def set_up_process() -> None:
    """Make the settings that hold for the whole process, and are never undone."""
    # SIGTERM raises KeyboardInterrupt, so that a command tidies up as it does for Ctrl-C.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    # py4j logs a trace to the root logger when it is interrupted, which would be printed if that had no handler.
    logging.getLogger().addHandler(_DISCARD_LOG)
    # Imports make many objects and no garbage, so collecting often, or at exit, only costs time.
    gc.set_threshold(_ALLOCATIONS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)


def import_driver_without_pandas() -> None:
    """Import Neo4j's driver with pandas hidden from it, unless pandas is already imported.

    The driver imports pandas only to take its values as parameters, and that is a third of a short command's time.
    """
    if "pandas" in sys.modules:
        return
    sys.modules["pandas"] = None  # type: ignore[assignment]  # makes `import pandas` fail
    try:
        import neo4j  # noqa: F401
    finally:
        del sys.modules["pandas"]
