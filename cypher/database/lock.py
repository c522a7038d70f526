"""The right to write to one graph. Neo4j itself holds the lock, so it spans homes and ends with its holder."""

import threading
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from ...algebra.base.progress import Progress
from ...algebra.base.threads import in_order
from ..queries import statements
from .connection import Database, Row

# A transaction runs on one of the server's cores. More writers than this mostly wait for one another's locks.
WRITERS = 2


class Writer:
    """Runs statements, with $graph set, for as long as the lock is held."""

    def __init__(self, database: Database, graph: str, progress: Progress, confirm: Callable[[], object]) -> None:
        self.database, self.graph, self.progress = database, graph, progress
        self._confirm, self._confirming = confirm, threading.Lock()

    def read(self, text: str, /, **parameters: Any) -> list[Row]:
        return self.database.read(text, graph=self.graph, **parameters)

    def write(self, text: str, /, **parameters: Any) -> list[Row]:
        return self.write_together([(text, parameters)])

    def write_together(self, steps: Sequence[tuple[str, Row]]) -> list[Row]:
        with self._confirming:
            self._confirm()
        steps = [(text, parameters | {"graph": self.graph}) for text, parameters in steps]
        return self.database.write(steps, {"kglattice_writes": self.graph})

    def write_batches(
        self, text: str, batches: Iterable[tuple[list[Any], int]], advance: Callable[[int], None], **parameters: Any
    ) -> list[Row]:
        """A transaction for each ($rows, amount of work). Gives all their results, in order."""

        def write(batch: tuple[list[Any], int]) -> list[Row]:
            result = self.write(text, rows=batch[0], **parameters)
            advance(batch[1])
            return result

        return [row for result in in_order(write, batches, WRITERS) for row in result]


@contextmanager
def exclusive(database: Database, graph: str, progress: Progress) -> Iterator[Writer]:
    message = f"Another command is writing to the graph {graph!r}. Waiting for it to finish."
    with database.transaction(write=True, metadata={"kglattice_locks": graph}) as holder:
        notice = threading.Timer(3, progress.note, [message])
        notice.start()
        try:
            holder.run(statements("store")["lock"], graph=graph).consume()
            # A loader that was killed gives up the lock at once, but its last batch may still be committing.
            while database.read(statements("store")["other_writers"], graph=graph)[0]["writers"]:
                time.sleep(0.1)
        finally:
            notice.cancel()
        yield Writer(database, graph, progress, lambda: holder.run("RETURN 1").consume())
