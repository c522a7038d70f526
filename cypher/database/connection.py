"""One connection to Neo4j, which turns the driver's failures into errors that say what to do.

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

from ...algebra.base.errors import StoreError, UsageError

if TYPE_CHECKING:
    import neo4j

Row = dict[str, Any]
OLDEST_SERVER = (5, 26)
_DEADLOCK_RETRIES = 50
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


class Unreachable(StoreError):
    """The server or its database does not answer, or the connection was lost."""


class ServerFault(StoreError):
    """The server itself failed, as when its disk is full. It may then refuse all work until it is restarted."""


class WrongPassword(StoreError):
    """The server refused the user name or the password."""


class Database:
    """An open connection. Making one checks that the server answers and is recent enough."""

    def __init__(self, address: Address) -> None:
        import neo4j

        # Its failures are reported as errors here, and would otherwise be printed a second time.
        logging.getLogger("neo4j").addHandler(logging.NullHandler())
        self.address = address
        self._was_reached = False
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
                agent = self._driver.get_server_info().agent
            self._was_reached = True
            version = _server_version(agent)
            if version and version < OLDEST_SERVER:
                raise StoreError(f"{address.uri} is {agent}. Use Neo4j 5.26 or later.")
        except BaseException:
            self.close()
            raise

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
        session = self._driver.session(database=self.address.database, fetch_size=10_000)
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

        session = self._driver.session(database=self.address.database, default_access_mode="READ")
        with self._explained(), _transaction_in(session) as transaction:
            try:
                return [dict(record) for record in transaction.run(text, dict(parameters))]
            except neo4j.exceptions.ClientError as error:
                if "AccessMode" in (error.code or "") or "read access mode" in (error.message or "").lower():
                    raise UsageError("Queries here are read-only. To write, use Neo4j Browser.") from None
                raise UsageError(f"Neo4j refused the query: {_first_line(error.message)}") from None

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
            code = error.code or ""
            if "DatabaseNotFound" in code:
                raise StoreError(f"{uri} has no database {self.address.database!r}. Check NEO4J_DATABASE.") from None
            if "AuthenticationRateLimit" in code:
                raise StoreError(
                    f"{uri} refused too many passwords. Check NEO4J_PASSWORD, and wait a little."
                ) from None
            raise _server_failure(uri, code, error.message) from error
        except (exceptions.ServiceUnavailable, exceptions.SessionExpired, exceptions.IncompleteCommit) as error:
            if self._was_reached:
                raise Unreachable(f"Lost the connection to Neo4j at {uri}. Run the command again.") from error
            raise Unreachable(f"Cannot reach Neo4j at {uri}. Check that it runs, and check NEO4J_URI.") from error
        except exceptions.DriverError as error:
            raise Unreachable(f"Cannot use Neo4j at {uri} ({_first_line(str(error))}). Check NEO4J_URI.") from error


def _server_version(agent: str) -> tuple[int, ...]:
    """(5, 26) for "Neo4j/5.26.1". Empty if the agent gives no version."""
    _, _, version = agent.partition("/")
    return tuple(int(number) for number in re.findall(r"\d+", version)[:2])


def _server_failure(uri: str, code: str, message: str | None) -> StoreError:
    """The error for a failure that the server reported with this status code."""
    cause = _first_line(message).rstrip(".")
    advice = "Give it more heap" if "Memory" in code else "Check its log and its disk's room, and restart it"
    explanation = f"Neo4j at {uri} failed: {cause}. {advice}; then run the command again."
    if "DatabaseUnavailable" in code:
        return Unreachable(explanation)
    if "DatabaseError" in code:
        return ServerFault(explanation)
    return StoreError(explanation)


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


def _first_line(message: str | None) -> str:
    return (message or "no reason given").strip().partition("\n")[0][:400]
