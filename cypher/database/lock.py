"""The right to write to one graph. Neo4j itself holds the lock, so it spans homes and ends with its holder."""

import threading
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any, NamedTuple

from ...base.progress import Progress
from ...base.threads import in_order
from ..queries import statements
from .connection import Database, Row

# A transaction runs on one of the server's cores. More writers than this mostly wait for one another's locks.
WRITERS = 2
_NOTICE_SECONDS = 3  # of waiting for the lock, before the user is told why
HEARTBEAT_SECONDS = 30.0  # hosted servers and their proxies end a connection that has been idle for a minute or more


class Batch(NamedTuple):
    """The $rows of one transaction, and how far they advance the progress bar."""

    rows: list[Any]
    work: int


class Writer:
    """Runs statements, with $graph set, for as long as the lock is held. `confirm_lock` raises if it was lost."""

    def __init__(self, database: Database, graph: str, progress: Progress, confirm_lock: Callable[[], object]) -> None:
        self.database = database
        self.graph = graph
        self.progress = progress
        self._confirm_lock = confirm_lock

    def read(self, text: str, /, **parameters: Any) -> list[Row]:
        """Run a query on the graph, and return all its rows."""
        return self.database.read(text, graph=self.graph, **parameters)

    def write(self, text: str, /, **parameters: Any) -> list[Row]:
        """Commit one statement, and return its rows."""
        return self.write_together([(text, parameters)])

    def write_together(self, steps: Sequence[tuple[str, Row]]) -> list[Row]:
        """Commit some statements in one transaction, and return the last one's rows. Every write goes through here."""
        self._confirm_lock()
        steps = [(text, parameters | {"graph": self.graph}) for text, parameters in steps]
        return self.database.write(steps, {"kglattice_writes": self.graph})

    def write_batches(
        self, text: str, batches: Iterable[Batch], advance: Callable[[int], None], **parameters: Any
    ) -> list[Row]:
        """Commit a statement once for each batch, several at a time, and return all their rows in order."""

        def write(batch: Batch) -> list[Row]:
            result = self.write(text, rows=batch.rows, **parameters)
            advance(batch.work)
            return result

        return [row for result in in_order(write, batches, WRITERS) for row in result]

    def drop_all(self, text: str) -> None:
        """Repeat a statement that deletes a limited number of relationships, until it reports none as `dropped`."""
        while self.write(text)[0]["dropped"]:
            pass


class _Heartbeat:
    """Uses the lock's connection at intervals, so that it never idles, and remembers if the lock was lost."""

    def __init__(self, ping: Callable[[], object]) -> None:
        self._ping = ping
        self._pinging = threading.Lock()  # the transaction that holds the lock serves one thread at a time
        self._failure: Exception | None = None
        self._ended = threading.Event()
        self._thread = threading.Thread(target=self._beat, daemon=True)

    def __enter__(self) -> "_Heartbeat":
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._ended.set()
        self._thread.join()

    def confirm(self) -> None:
        """Raise the driver's error if the lock is no longer held."""
        with self._pinging:
            if self._failure is not None:
                raise self._failure
            try:
                self._ping()
            except Exception as error:
                self._failure = error
                raise

    def _beat(self) -> None:
        with suppress(Exception):  # the next write raises it
            while not self._ended.wait(HEARTBEAT_SECONDS):
                self.confirm()


def without_lock(database: Database, graph: str, progress: Progress, refusal: Exception) -> Writer:
    """A Writer that only reads, for a database that gave this `refusal` of the lock. Any write raises it again."""

    def refuse() -> None:
        raise refusal

    return Writer(database, graph, progress, confirm_lock=refuse)


@contextmanager
def exclusive(database: Database, graph: str, progress: Progress) -> Iterator[Writer]:
    """Wait for a graph's write lock, and hold it for the block."""
    cypher = statements("store")
    message = f"Another command is writing to the graph {graph!r}. Waiting for it to finish."
    with database.transaction(write=True, metadata={"kglattice_locks": graph}) as holder:
        notice = threading.Timer(_NOTICE_SECONDS, progress.note, [message])
        notice.start()
        try:
            holder.run(cypher["lock"], graph=graph).consume()
            # A loader that was killed gives up the lock at once, but its last batch may still be committing.
            while database.read(cypher["other_writers"], graph=graph)[0]["writers"]:
                time.sleep(0.1)
        finally:
            notice.cancel()
        with _Heartbeat(lambda: holder.run("RETURN 1").consume()) as heartbeat:
            yield Writer(database, graph, progress, confirm_lock=heartbeat.confirm)
