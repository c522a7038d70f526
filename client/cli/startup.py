"""Short cuts for a process that runs one command. A caller's own process is left as it is."""

import gc
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def tuned_process() -> Iterator[None]:
    # Arrow's own allocator hands memory back so eagerly that faulting it in again shows in a scan's time.
    os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")
    # Imports make many objects and no garbage, so collecting often, or at exit, only costs time.
    gc.set_threshold(200_000)
    try:
        yield
    finally:
        gc.freeze()


def import_driver() -> None:
    """Neo4j's driver imports pandas only to take its values as parameters. That is a third of a short command."""
    if "pandas" not in sys.modules:
        sys.modules["pandas"] = None  # type: ignore[assignment]
        try:
            import neo4j  # noqa: F401
        finally:
            del sys.modules["pandas"]
