"""One connection to Neo4j, whose failures are raised as the errors of `failures`.

The driver is slow to import, so it is imported only once a connection is made.
"""

import logging
import os
import random
import re
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, NamedTuple

from ...base.errors import StoreError, UsageError
from .failures import ReadOnly, Unreachable, WrongPassword, connection_failure, first_line, server_failure

if TYPE_CHECKING:
    import neo4j

Row = dict[str, Any]
OLDEST_SERVER = (5, 26)
_DEADLOCK_RETRIES = 50
_GUARD_MESSAGE = r'^Text cannot be parsed to a Date\s+"kglattice: (.*)"'  # how a query of the library refuses
_NO_TIMEOUT = 0  # whereas None leaves a transaction to the server's own limit


class Address(NamedTuple):
    """Where a Neo4j database is, and how to log in. Its repr leaves the password out."""

    uri: str
    username: str
    password: str | None
    database: str | None = None

    def __repr__(self) -> str:
        return f"<Address {self.uri}>"

    @classmethod
    def configured(
        cls,
        uri: str | None = None,
        username: str | None = None,
        password: str | None = None,
        database: str | None = None,
    ) -> "Address | None":
        """The server that the arguments or the environment name, if any."""
        env = os.environ
        uri = uri or env.get("NEO4J_URI")
        if not uri:
            return None
        if "@" in uri:
            raise UsageError("NEO4J_URI holds a user or a password. Set NEO4J_USERNAME and NEO4J_PASSWORD instead.")
        return cls(
            uri=uri,
            username=username or env.get("NEO4J_USERNAME") or "neo4j",
            password=password or env.get("NEO4J_PASSWORD"),
            database=database or env.get("NEO4J_DATABASE") or None,
        )


class Database:
    """An open connection. Making one checks that the server answers and is recent enough."""

    def __init__(self, address: Address) -> None:
        import neo4j

        # Its failures are reported as errors here, and would otherwise be printed a second time.
        logging.getLogger("neo4j").addHandler(logging.NullHandler())
        self.address = address
        self._was_reached = False
        self._has_writer = True
        not_an_address = f"{address.uri!r} is no Neo4j address. Write it like bolt://localhost:7687."
        # The driver would take Browser's address for its HTTP API.
        if not address.uri.startswith(("bolt", "neo4j")):
            raise UsageError(not_an_address)
        try:
            self._driver = neo4j.GraphDatabase.driver(
                address.uri,
                auth=(address.username, address.password) if address.password else None,
                connection_timeout=10,
                liveness_check_timeout=5,
                notifications_min_severity="OFF",
                telemetry_disabled=True,
                user_agent="kglattice",
            )
        except (neo4j.exceptions.ConfigurationError, ValueError):
            raise UsageError(not_an_address) from None
        try:
            with self._explained():
                agent = self._server_agent()
            self._was_reached = True
            version = _server_version(agent)
            if version and version < OLDEST_SERVER:
                raise StoreError(f"{address.uri} is {agent}. Use Neo4j 5.26 or later.")
        except BaseException:
            self.close()
            raise

    def _server_agent(self) -> str:
        """Reach the database itself, not the user's default one, and return the server's name and version."""
        from neo4j.exceptions import SessionExpired, WriteServiceUnavailable

        try:
            with self._session() as session:
                return str(session.run("RETURN 1").consume().server.agent)
        except (SessionExpired, WriteServiceUnavailable):  # the routes to a read-only database have no writer
            if not self._has_writer:
                raise
            self._has_writer = False
        return self._server_agent()

    def _session(self, *, only_reads: bool = False) -> "neo4j.Session":
        """A session that sees all that this connection's earlier ones committed, whichever server it goes to."""
        return self._driver.session(
            database=self.address.database,
            fetch_size=10_000,
            default_access_mode="READ" if only_reads or not self._has_writer else "WRITE",
            bookmark_manager=self._driver.execute_query_bookmark_manager,
        )

    def __enter__(self) -> "Database":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Close the driver's sockets. The server keeps running."""
        self._driver.close()

    @contextmanager
    def transaction(self, *, write: bool, metadata: Mapping[str, str] | None = None) -> Iterator["neo4j.Transaction"]:
        """A transaction that is rolled back unless the caller commits it. One that writes has no time limit.

        In a cluster, reads go to the writer too, so that they are never stale.
        """
        if write and not self._has_writer:
            raise ReadOnly(self.address.uri, "no server of this database takes writes")
        session = self._session()
        timeout = _NO_TIMEOUT if write else None
        with self._explained(), _transaction_in(session, dict(metadata or {}), timeout) as transaction:
            yield transaction

    def stream(self, text: str, /, **parameters: Any) -> Iterator["neo4j.Record"]:
        """Run a query, and yield its records as they arrive."""
        with self.transaction(write=False) as transaction:
            yield from transaction.run(text, parameters)

    def read(self, text: str, /, **parameters: Any) -> list[Row]:
        """Run a query, and return all its rows."""
        return [dict(record) for record in self.stream(text, **parameters)]

    def write(self, steps: Sequence[tuple[str, Row]], metadata: Mapping[str, str] | None = None) -> list[Row]:
        """Commit some statements, each with its parameters, together, and return the last one's rows.

        Only a deadlock is retried. After a lost connection, the commit may have happened.
        """
        from neo4j.exceptions import TransientError

        for retries_left in range(_DEADLOCK_RETRIES, -1, -1):
            with self.transaction(write=True, metadata=metadata) as transaction:
                try:
                    for text, parameters in steps:
                        rows = [dict(record) for record in transaction.run(text, parameters)]
                    transaction.commit()
                    break
                except TransientError as error:
                    if not retries_left or "Deadlock" not in (error.code or ""):
                        raise
            time.sleep(random.uniform(0, 0.2))  # so that the rivals do not meet again
        return rows

    def run_user_query(self, text: str, parameters: Mapping[str, Any]) -> list[Row]:
        """Run a user's query, which the server keeps from writing."""
        import neo4j

        if self.address.uri.startswith("neo4j"):  # a reader of a cluster then waits for what any command has loaded
            with self.transaction(write=False) as on_writer:
                on_writer.run("RETURN 1").consume()
                on_writer.commit()
        with self._explained(), _transaction_in(self._session(only_reads=True)) as transaction:
            try:
                return [dict(record) for record in transaction.run(text, dict(parameters))]
            except neo4j.exceptions.ClientError as error:
                if "AccessMode" in (error.code or "") or "read access mode" in (error.message or "").lower():
                    raise UsageError("Queries here are read-only. To write, use Neo4j Browser.") from None
                if refusal := re.search(_GUARD_MESSAGE, error.message or ""):
                    raise UsageError(refusal[1]) from None
                raise UsageError(f"Neo4j refused the query: {first_line(error.message)}") from None

    @contextmanager
    def _explained(self) -> Iterator[None]:
        """Turn the driver's exceptions into StoreErrors that name the remedy."""
        from neo4j import exceptions

        uri = self.address.uri
        try:
            yield
        except exceptions.AuthError:
            raise WrongPassword(
                f"{uri} refused the password of {self.address.username}. Check NEO4J_USERNAME and NEO4J_PASSWORD."
            ) from None
        except exceptions.Neo4jError as error:
            raise server_failure(uri, self.address.database, error.code or "", error.message) from error
        except (exceptions.ServiceUnavailable, exceptions.SessionExpired, exceptions.IncompleteCommit) as error:
            if self._was_reached:
                raise Unreachable(f"Lost the connection to Neo4j at {uri}. Run the command again.") from error
            raise connection_failure(uri, error) from error
        except exceptions.DriverError as error:
            raise Unreachable(f"Cannot use Neo4j at {uri} ({first_line(str(error))}). Check NEO4J_URI.") from error


def _server_version(agent: str) -> tuple[int, ...]:
    """(5, 26) for "Neo4j/5.26.1". Empty if the agent gives no version."""
    _, _, version = agent.partition("/")
    return tuple(int(number) for number in re.findall(r"\d+", version)[:2])


@contextmanager
def _transaction_in(
    session: "neo4j.Session", metadata: Row | None = None, timeout: int | None = None
) -> Iterator["neo4j.Transaction"]:
    """Begin a transaction, and close the session afterwards, which rolls back whatever was not committed.

    A rollback would wait for a running statement, so Ctrl-C cuts the connection instead.
    """
    with session:
        try:
            yield session.begin_transaction(metadata, timeout)
        except KeyboardInterrupt:
            session._handle_cancellation()  # type: ignore[no-untyped-call]
            raise
